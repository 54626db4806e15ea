import { range } from '../../model/helpers.ts';
import type { Instance, LibraryEntry, Sizes } from '../entry.ts';

type Flat = { x: number[] };
type Known = Omit<Instance, 'definition'>;

/** A function of one vector `x`, as residuals or as an objective, with its start and what is known about it. */
export type Formula = Known & { start: number[] } & (
    { residuals(x: number[]): number[] } | { minimize(x: number[]): number }
  );

export function unconstrained(
  source: string,
  formula: (n: number) => Formula,
  sizes?: Sizes,
): LibraryEntry<Flat, never> {
  return {
    source,
    sizes,
    build(size) {
      const { start, optimum, localOptima, ...form } = formula(size);
      const objective =
        'residuals' in form
          ? { residuals: ({ x }: Flat) => form.residuals(x) }
          : { minimize: ({ x }: Flat) => form.minimize(x) };
      return { definition: { variables: { x: start }, ...objective }, optimum, localOptima };
    },
  };
}

export function mgh(number: number): string {
  return `Moré, Garbow and Hillstrom (1981), problem ${number}`;
}

/** n entries that repeat the pattern. */
export function repeat(n: number, ...pattern: number[]): number[] {
  return range(n).map((i) => pattern[i % pattern.length]);
}

/** term(1), …, term(count), numbered as the formulas are. */
export function terms(count: number, term: (i: number) => number): number[] {
  return range(count).map((i) => term(i + 1));
}

/** What `of` gives for each block of `width` variables in turn. */
export function blocks(x: number[], width: number, of: (...block: number[]) => number | number[]): number[] {
  return range(x.length / width).flatMap((k) => of(...x.slice(k * width, (k + 1) * width)));
}
