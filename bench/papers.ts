// Sets our counts beside the published ones, for every paper that has a table. docs/papers.md reads the result.
import { benchConstrained } from './papers/constrained.ts';
import { benchUnconstrained } from './papers/unconstrained.ts';

await benchUnconstrained();
await benchConstrained();
