// What compiled cells and modules expect of whoever runs them. This file does not load TypeScript.

/**
 * A notebook's variable is a property of the global object, which V8 reads as fast as a local constant. This invisible
 * character after its name keeps it apart from the globals that Node and npm packages rely on.
 */
export const variableMark = '\u200c';

/** The value of a mirror's field until its variable is assigned. Being fractional, it makes V8 store doubles in place. */
export const unassigned = 1.2345678901234567e-301;

/** A loop's copies of the variables that it keeps in registers. A key is the name, a `$`, and a serial number. */
export type Mirror = Record<string, unknown>;

/** Takes the values of imported names, again whenever they change. */
export type Binder = (values: unknown[]) => void;

export interface Runtime {
  meta: object;
  import(specifier: string): Promise<object>;
  /** A static import of `names`, where '*' is the namespace. Those in `optional` may be types, which have no value. */
  link(specifier: string, names: string[], optional: string[], bind: Binder): Promise<void>;
  /** Before each `await`: a promise to wait on for ever in place of the operand, if the cell is being stopped. */
  halted(): Promise<never> | undefined;
  /** After each `await`: throws if the cell was stopped meanwhile. */
  resumed<T>(value: T): T;
}

export interface CellRuntime extends Runtime {
  declare(kind: 'const' | 'let', variables: Record<string, unknown>): void;
  /** Declares `var`s that do not exist yet. */
  hoist(names: string[]): void;
  imported(names: string[]): Binder;
  /** What a name means in its own initializer, as in `const problem = problem(...)`. */
  outer(name: string): unknown;
  mirror(mirror: Mirror): void;
  publish(mirror: Mirror): void;
}

export interface ModuleRuntime extends Runtime {
  export(getters: Record<string, () => unknown>): void;
  exportAll(specifier: string): Promise<void>;
  /** Tells importers that an export has a new value. */
  changed<T>(value?: T): T | undefined;
}

/** A script whose value is a function. */
export interface Unit {
  code: string;
  /** The place in the user's text of a place in `code`; all numbers count from 1. */
  locate(line: number, column: number): { line: number; column: number } | undefined;
}

/** Its function takes a `CellRuntime` and resolves to the value of the last expression. */
export interface CellUnit extends Unit {
  /** The variables and globals that the cell mentions. */
  names: string[];
  /** Those that its functions mention. */
  captured: string[];
  /** The globals that it creates with `globalThis.name = ...`. */
  globals: string[];
}

/** Its function takes `require`, `__filename`, `__dirname` and `module`, and returns one that takes a `ModuleRuntime`. */
export interface ModuleUnit extends Unit {
  commonJs: boolean;
}
