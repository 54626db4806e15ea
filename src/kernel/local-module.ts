import { readFileSync } from 'node:fs';
import { isModuleNamespaceObject } from 'node:util/types';
import { detectEncoding } from '../formats/encoding.ts';

export type Namespace = Record<string, unknown>;

/** A file or a cell, as the one that imports. */
export interface Importer {
  /** Where its imports start from. */
  readonly path: string;
  readonly module?: LocalModule;
}

/** One evaluation of one of the user's files. */
export class LocalModule {
  readonly text: string;
  readonly namespace: Namespace = Object.create(null, { [Symbol.toStringTag]: { value: 'Module' } });
  readonly dependencies = new Set<LocalModule>();
  /** The modules whose evaluation it is waiting for. */
  readonly awaited = new Set<LocalModule>();
  /** By importer, so that a cell that is run again replaces its own. */
  readonly listeners = new Map<string, () => void>();
  /** `module`, for CommonJS and JSON. */
  commonJs?: { exports: unknown };
  evaluated: Promise<void> = Promise.resolve();
  isEvaluated = false;
  private isNotifying = false;

  constructor(readonly path: string) {
    this.text = readText(path);
  }

  export(getters: Record<string, () => unknown>): void {
    for (const [name, get] of Object.entries(getters)) {
      if (!(name in this.namespace)) Object.defineProperty(this.namespace, name, { get, enumerable: true });
    }
  }

  changed(): void {
    // Modules that export from one another would tell each other for ever.
    if (this.isNotifying) return;
    this.isNotifying = true;
    try {
      for (const listener of this.listeners.values()) listener();
    } finally {
      this.isNotifying = false;
    }
  }

  /** Whether this file, or one that it imports, is no longer what was evaluated. */
  isStale(current: ReadonlyMap<string, LocalModule>): boolean {
    const reached = reachable(this, (module) => module.dependencies);
    return [...reached].some((module) => current.get(module.path) !== module || !module.isUnchanged());
  }

  isWaitingFor(other: LocalModule): boolean {
    return reachable(this, (module) => module.awaited).has(other);
  }

  private isUnchanged(): boolean {
    try {
      return readText(this.path) === this.text;
    } catch {
      return false;
    }
  }
}

function reachable(start: LocalModule, next: (module: LocalModule) => Iterable<LocalModule>): Set<LocalModule> {
  const reached = new Set([start]);
  for (const module of reached) for (const other of next(module)) reached.add(other);
  return reached;
}

function readText(path: string): string {
  const bytes = readFileSync(path);
  return new TextDecoder(detectEncoding(bytes)).decode(bytes);
}

/** Named exports are also looked for on the default, since Node cannot always find those of CommonJS. */
export function readExport(namespace: Namespace, name: string): { value: unknown } | undefined {
  if (name === '*') return { value: namespace };
  try {
    const mayBeCommonJs = !(name in namespace) && isModuleNamespaceObject(namespace) && isObject(namespace.default);
    const holder = mayBeCommonJs ? (namespace.default as Namespace) : namespace;
    if (!(name in holder)) return undefined;
    const value = holder[name];
    // CommonJS that was compiled from a module keeps its default export one level down.
    const isWrapped = name === 'default' && isObject(value) && value.__esModule === true && 'default' in value;
    return { value: isWrapped ? value.default : value };
  } catch (error) {
    // In a cycle, a constant may have no value yet. The importer is told when it has.
    if (error instanceof ReferenceError) return { value: undefined };
    throw error;
  }
}

export function isObject(value: unknown): value is Namespace {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}
