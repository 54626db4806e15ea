export type { Constraint, Definition, Point, Problem, Tensor, Variable, Variables } from '../model/definition.ts';
export type { Finding, KktResiduals, Row } from '../protocol/results.ts';
export type { Method } from '../methods/algorithm.ts';
export type { MethodId } from '../methods/catalog.ts';
export type { Iteration, Run, SolveOptions, Stepper } from './types.ts';
export * from '../methods/unconstrained/public.ts';
export * from '../library/index.ts';
export * from './nl-files.ts';
