import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import type { Unit } from '../compiler/cells/runtime.ts';
import { variableMark } from '../compiler/cells/runtime.ts';
import type { SourceLocation } from '../protocol/results.ts';

/** Where a compiled script came from. */
interface Origin {
  source: string;
  label: string;
  locate: Unit['locate'];
}

/** By script name. That name is no file, or `assert` would quote the file at the compiled code's positions. */
const origins = new Map<string, Origin>();
const thrownAt = new WeakMap<object, SourceLocation>();
const ownFolder = new URL('.', import.meta.url).href.replace(/chunks\/$/, '');

/** Evaluates compiled code, so that stack traces will name the user's own text. */
export function evaluateUnit<T>(unit: Unit, source: string, label: string): T {
  const filename = `karush:${origins.size}`;
  origins.set(filename, { source, label, locate: unit.locate });
  try {
    return new Script(unit.code, { filename }).runInThisContext() as T;
  } catch (error) {
    // V8 finds faults that the compiler does not, such as a name declared twice. Node puts their place before the stack.
    const [, line, indent] = /^karush:\d+:(\d+)\n.*\n(\s*)/.exec((error as Error).stack ?? '') ?? [];
    const place = line ? unit.locate(Number(line), indent.length + 1) : undefined;
    throw place ? syntaxErrorAt((error as Error).message, { source, ...place }, label) : error;
  }
}

export function syntaxErrorAt(message: string, location: SourceLocation, label: string): SyntaxError {
  const error = new SyntaxError(message);
  error.stack = `SyntaxError: ${message}\n    at ${label}:${location.line}:${location.column}`;
  thrownAt.set(error, location);
  return error;
}

/** The innermost place in the user's code on an error's stack. */
export function locationOf(error: unknown): SourceLocation | undefined {
  try {
    // Reading the stack is what formats it.
    return (error as Error).stack ? thrownAt.get(error as Error) : undefined;
  } catch {
    return undefined;
  }
}

/** From now on, stacks show the user's cells, files and packages, and nothing of Karush or of Node's insides. */
export function mapStackTraces(): void {
  Error.stackTraceLimit = 100;
  const showsAll = Boolean(process.env.KARUSH_FULL_STACKS);
  Error.prepareStackTrace = (error, sites) => {
    const lines = sites.flatMap((site) => {
      const file = site.getFileName() ?? '';
      const origin = origins.get(file);
      if (!origin) return showsAll || !isInternal(file) ? [String(site)] : [];
      const place = origin.locate(site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1);
      if (!place) return [];
      if (!thrownAt.has(error)) thrownAt.set(error, { source: origin.source, ...place });
      const where = `${origin.label}:${place.line}:${place.column}`;
      const name = site.getFunctionName()?.replace('$karushDefault', 'default');
      return [name ? `${name} (${where})` : where];
    });
    const frames = lines.slice(0, showsAll ? undefined : 12).map((line) => `\n    at ${line}`);
    return `${Error.prototype.toString.call(error)}${frames.join('')}`.replaceAll(variableMark, '');
  };
}

function isInternal(file: string): boolean {
  if (file === '' || /^(node|wasm):/.test(file)) return true;
  const url = file.startsWith('file:') ? file : pathToFileURL(file).href;
  return url.startsWith(ownFolder) && !url.slice(ownFolder.length).includes('node_modules/');
}
