import type { Definition, Problem, Variables } from '../model/definition.ts';
import { readDefinition } from '../model/parts.ts';

/**
 * Defines an optimization problem, to pass to `solve`. A malformed definition is an error that names the field.
 * Functions are read afresh by every solve, so they see the current values of what they capture.
 *
 * @example
 * const can = problem({
 *   variables: { r: { start: 1, lower: 0.1 }, h: { start: 1, lower: 0.1 } },
 *   minimize: ({ r, h }) => 2 * Math.PI * r * (r + h),
 *   subjectTo: { volume: ({ r, h }) => Math.PI * r ** 2 * h === 330 },
 * });
 */
export function problem<V extends Variables, C extends string = never>(definition: Definition<V, C>): Problem<V, C> {
  readDefinition(definition);
  return { name: definition.name ?? 'problem', definition };
}
