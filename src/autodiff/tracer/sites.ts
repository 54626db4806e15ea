import type { SourceLocation } from '../../protocol/results.ts';

/** The places in one compiled function: `karush:pure|any:source:line.column,line.column,…`, its own place first. */
export interface SiteTable {
  text: string;
  /** The number of its first site. */
  first: number;
  /** Whether the function has no effects of its own. */
  pure: boolean;
}

const byText = new Map<string, SiteTable>();
const inOrder: SiteTable[] = [];
let nextSite = 1;

export function siteTable(text: string): SiteTable {
  let table = byText.get(text);
  if (!table) {
    table = { text, first: nextSite, pure: text.startsWith('karush:pure') };
    nextSite += text.split(',').length;
    byText.set(text, table);
    inOrder.push(table);
  }
  return table;
}

export function locate(site: number): SourceLocation | undefined {
  const table = inOrder.findLast(({ first }) => first <= site);
  return table && decode(table.text, site - table.first);
}

/** Where a function was written; undefined if it did not go through the compiler. */
export function locateFunction(code: object): SourceLocation | undefined {
  const text = /karush:(?:pure|any):[^:\s]*:\d+\.\d+/.exec(Function.prototype.toString.call(code))?.[0];
  return text === undefined ? undefined : decode(text, 0);
}

/** True of bound functions too, which hide what they call. */
export function isNative(code: object): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(code));
}

function decode(text: string, index: number): SourceLocation {
  const [, , source, positions] = text.split(':');
  const [line, column] = positions.split(',')[index].split('.').map(Number);
  return { source: decodeURIComponent(source), line, column };
}
