import { inspect } from 'node:util';
import { isList } from '../../model/shapes.ts';
import type { DebugVariable, Requests } from '../../protocol/kernel.ts';

const longestPreview = 200;
/** For a client that does not ask by the page. */
const mostChildren = 10_000;

/** The values that the Variables view can open during one pause. */
export class VariableTree {
  private readonly readers: (() => unknown)[] = [];

  /** Its contents are not read until it is opened. */
  scope(name: string, read: () => unknown): DebugVariable {
    return { name, value: '', reference: this.readers.push(read) };
  }

  describe(name: string, value: unknown): DebugVariable {
    const opens = typeof value === 'object' && value !== null;
    const reference = opens ? this.readers.push(() => value) : 0;
    return { name, value: preview(value), reference, indexed: isList(value) ? value.length : undefined };
  }

  children({ reference, filter, start = 0, count }: Requests['variables']['parameters']): DebugVariable[] {
    const value = this.readers[reference - 1]?.();
    if (typeof value !== 'object' || value === null) return [];
    const end = start + Math.min(count || mostChildren, mostChildren);
    if (filter === (isList(value) ? 'named' : 'indexed')) return [];
    if (isList(value)) {
      const length = Math.min(end, value.length) - start;
      return Array.from({ length }, (_, k) => this.describe(String(start + k), value[start + k]));
    }
    const entries = value instanceof Map || value instanceof Set ? [...value.entries()] : Object.entries(value);
    return entries.slice(start, end).map(([name, entry]) => this.describe(String(name), entry));
  }
}

function preview(value: unknown): string {
  const text = inspect(value, { depth: 1, maxArrayLength: 6, breakLength: Infinity, compact: true });
  return text.length > longestPreview ? `${text.slice(0, longestPreview)}…` : text;
}
