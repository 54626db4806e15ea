import type { Problem, Variables } from '../model/definition.ts';
import { constrainedProblems } from './constrained/index.ts';
import type { LibraryEntry, Sizes } from './entry.ts';
import { unconstrainedProblems } from './unconstrained/index.ts';

type Library = typeof unconstrainedProblems & typeof constrainedProblems;

/** The names that `testProblem` takes. */
export type TestProblemName = keyof Library;

/** A problem of the library, with what is known about it. */
export interface TestProblem<V extends Variables = Variables, C extends string = string> extends Problem<V, C> {
  /** Where the formula comes from. */
  readonly source: string;
  /** The best known objective; absent where none is known at this size. */
  readonly optimum?: number;
  /** The objective at other local solutions that methods reach from the start. */
  readonly localOptima: readonly number[];
}

type ProblemOf<Entry> = Entry extends LibraryEntry<infer V, infer C> ? TestProblem<V, C> : never;

const largestSize = 1_000_000;

function entries(): Record<string, unknown> {
  return { ...unconstrainedProblems, ...constrainedProblems };
}

/**
 * A standard test problem by name. `size` is the number of variables of a scalable one.
 *
 * @example
 * const valley = testProblem('extended-rosenbrock', { size: 1000 });
 * (await solve(valley)).objective - valley.optimum;
 */
export function testProblem<Name extends TestProblemName>(
  name: Name,
  options: { size?: number } = {},
): ProblemOf<Library[Name]> {
  const library = entries();
  if (!Object.hasOwn(library, name)) {
    const alike = Object.keys(library).filter((known) => known.includes(String(name).toLowerCase().slice(0, 4)));
    const hint = alike.length > 0 ? ` Similar names: ${alike.slice(0, 8).join(', ')}.` : '';
    throw new RangeError(`There is no test problem '${String(name)}'.${hint} listTestProblems() gives them all.`);
  }
  if (typeof options !== 'object' || options === null || Object.keys(options).some((key) => key !== 'size')) {
    throw new TypeError(`The only option of testProblem is size, as in testProblem('${name}', { size: 100 }).`);
  }
  const { source, sizes, build } = library[name] as LibraryEntry;
  const size = checkedSize(name, sizes, options.size);
  const { definition, optimum, localOptima = [] } = build(size);
  const title = sizes ? `${name} (n = ${size})` : name;
  const built: TestProblem = { name: title, definition: { name: title, ...definition }, source, optimum, localOptima };
  return built as ProblemOf<Library[Name]>;
}

function checkedSize(name: string, sizes: Sizes | undefined, size: number | undefined): number {
  if (size === undefined) return sizes?.default ?? 0;
  if (!sizes) throw new RangeError(`${name} has one size only, so leave out size.`);
  const { multipleOf = 1, min = multipleOf, max = largestSize } = sizes;
  if (Number.isInteger(size) && size >= min && size <= max && size % multipleOf === 0) return size;
  const kind = multipleOf > 1 ? `a multiple of ${multipleOf}` : 'a whole number';
  throw new RangeError(`The size of ${name} must be ${kind} from ${min} to ${max}, but it is ${size}.`);
}

/** Every test problem. `constrained` ones have bounds or constraints, and `scalable` ones take a size. */
export function listTestProblems(): {
  name: TestProblemName;
  source: string;
  constrained: boolean;
  scalable: boolean;
}[] {
  return Object.entries(entries()).map(([name, entry]) => {
    const { source, sizes } = entry as LibraryEntry;
    return {
      name: name as TestProblemName,
      source,
      constrained: name in constrainedProblems,
      scalable: sizes !== undefined,
    };
  });
}
