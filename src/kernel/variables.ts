import type { Surroundings } from '../compiler/cells/cell.ts';
import { unassigned, variableMark } from '../compiler/cells/runtime.ts';
import type { Binder, CellUnit, Mirror } from '../compiler/cells/runtime.ts';

/** An import of a name that has no value: a type. */
export const absent = Symbol('absent');

const globals = globalThis as Record<string, unknown>;

/** The variables that a notebook's cells share. They live on the global object, so a process has one set. */
export class Variables implements Surroundings {
  /** How each was last declared; an import is known by the function that keeps it up to date. */
  private readonly kinds = new Map<string, 'const' | 'let' | Binder>();
  private readonly captured = new Set<string>();
  /** Names that cells mention and that nothing defines yet. */
  private readonly unknown = new Set<string>();
  private readonly mirrors = new Set<Mirror>();

  /** @param fixed globals that nobody replaces, and so can be copied */
  constructor(private readonly fixed: ReadonlySet<string>) {}

  isAssignable(name: string): boolean {
    return this.kinds.get(name) === 'let';
  }

  isCaptured(name: string): boolean {
    return this.captured.has(name);
  }

  has(name: string): boolean {
    return this.kinds.has(name);
  }

  get(name: string): unknown {
    // The debugger can ask while a loop is paused.
    this.mirrors.forEach(copyOut);
    return globals[name + variableMark];
  }

  /** Makes the globals that a cell mentions visible to it. */
  prepare({ names, captured, globals: created }: CellUnit): void {
    for (const name of captured) this.captured.add(name);
    for (const name of names) this.unknown.add(name);
    for (const name of created) if (!this.has(name)) this.forward(name);
    this.findGlobals();
  }

  /** To be called when other code may have created globals. */
  findGlobals(): void {
    for (const name of this.unknown) {
      if (this.has(name)) this.unknown.delete(name);
      else if (Object.hasOwn(globalThis, name)) this.forward(name);
    }
  }

  /** Gives a name a meaning for as long as no cell declares it. */
  provide(name: string, value: unknown): void {
    if (!this.has(name)) define(name, { value });
  }

  declare(kind: 'const' | 'let' | Binder, variables: Record<string, unknown>): void {
    for (const [name, value] of Object.entries(variables)) {
      this.kinds.set(name, kind);
      define(name, { value, writable: kind === 'let' });
    }
  }

  hoist(names: string[]): void {
    for (const name of names) {
      if (!this.isAssignable(name)) this.declare('let', { [name]: this.has(name) ? this.get(name) : undefined });
    }
  }

  imported(names: string[]): Binder {
    let isLinked = false;
    const bind: Binder = (values) => {
      names.forEach((name, index) => {
        const value = values[index];
        const isDue = !isLinked || (this.kinds.get(name) === bind && !Object.is(this.get(name), value));
        if (isDue && value !== absent) this.declare(bind, { [name]: value });
      });
      isLinked = true;
    };
    return bind;
  }

  outer(name: string): unknown {
    if (Object.hasOwn(globalThis, name)) return globals[name];
    if (Object.hasOwn(globalThis, name + variableMark)) return this.get(name);
    throw new ReferenceError(`Cannot access '${name}' before initialization`);
  }

  mirror(mirror: Mirror): void {
    this.mirrors.add(mirror);
  }

  publish(mirror: Mirror): void {
    if (this.mirrors.delete(mirror)) copyOut(mirror);
  }

  /** Keeps the work of loops that were stopped, and so never reached their `finally`. */
  publishAll(): void {
    for (const mirror of this.mirrors) this.publish(mirror);
  }

  private forward(name: string): void {
    this.unknown.delete(name);
    if (Object.hasOwn(globalThis, name + variableMark)) return;
    const accessor = { get: () => globals[name], set: (value: unknown) => void (globals[name] = value) };
    define(name, this.fixed.has(name) ? { value: globals[name] } : accessor);
  }
}

function copyOut(mirror: Mirror): void {
  for (const [key, value] of Object.entries(mirror)) {
    if (value !== unassigned) globals[key.slice(0, key.lastIndexOf('$')) + variableMark] = value;
  }
}

function define(name: string, descriptor: PropertyDescriptor): void {
  // V8 treats a global as a constant only until it first changes, unless it is made anew.
  delete globals[name + variableMark];
  Object.defineProperty(globalThis, name + variableMark, { ...descriptor, configurable: true });
}
