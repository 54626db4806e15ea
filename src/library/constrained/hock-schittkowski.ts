import type { Instance, LibraryEntry } from '../entry.ts';

/** One vector of variables, x. */
export type VectorVariables = { x: { start: number[]; lower?: number | number[]; upper?: number | number[] } };

/** A problem by its number in Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes". */
export function hockSchittkowski<C extends string = never>(
  number: number,
  build: () => Instance<VectorVariables, C>,
): LibraryEntry<VectorVariables, C> {
  return { source: `Hock and Schittkowski (1981), problem ${number}`, build };
}

/** The constraints of problems 78, 80 and 81. */
export function sphereAndCubic({ x: [x1, x2, x3, x4, x5] }: { x: number[] }): boolean[] {
  return [
    x1 ** 2 + x2 ** 2 + x3 ** 2 + x4 ** 2 + x5 ** 2 === 10,
    x2 * x3 - 5 * x4 * x5 === 0,
    x1 ** 3 + x2 ** 3 === -1,
  ];
}
