import type { Definition, Variables } from '../model/definition.ts';

/** One problem of the library at one size: its definition, without a name, and what is known about it. */
export interface Instance<V extends Variables = Variables, C extends string = string> {
  definition: Definition<V, C>;
  /** The best known objective; absent where none is known at this size. */
  optimum?: number;
  /** The objective at other local solutions that methods reach from the standard start. */
  localOptima?: number[];
}

/** The numbers of variables that a scalable problem takes. */
export interface Sizes {
  default: number;
  /** @default 1 */
  min?: number;
  max?: number;
  multipleOf?: number;
}

export interface LibraryEntry<V extends Variables = Variables, C extends string = string> {
  /** Where the formula comes from: 'Hock and Schittkowski (1981), problem 71'. */
  source: string;
  /** Absent for a problem of one size. */
  sizes?: Sizes;
  /** Called on each request, so that nothing is computed at import. `size` is 0 without `sizes`. */
  build(size: number): Instance<V, C>;
}

/** Infers the variables' and constraints' names, so that they complete in a cell. */
export function entry<V extends Variables, C extends string = never>(fields: LibraryEntry<V, C>): LibraryEntry<V, C> {
  return fields;
}
