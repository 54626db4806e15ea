import { inspect } from 'node:util';
import type { Cell, Column, MimeBundle } from '../protocol/outputs.ts';
import { bundle, clip, firstOf } from './bundle.ts';
import { textRows, textTable } from './text.ts';
import { positions } from '../protocol/thin.ts';

const keptCells = 20_000;
const keptColumns = 100;

interface MatrixLike {
  rows: number;
  columns: number;
  get(row: number, column: number): number;
}

/** ml-matrix's own test, which also holds for a copy of the package in the user's workspace. */
export function isMatrix(value: object): value is MatrixLike {
  return (value as { klass?: unknown }).klass === 'Matrix' && typeof (value as MatrixLike).get === 'function';
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function renderMatrix(matrix: MatrixLike): MimeBundle {
  return renderTable(matrix.rows, positions(matrix.columns).map(String), (row, column) =>
    matrix.get(row, Number(column)),
  );
}

/** Undefined if the records have no fields. */
export function renderRecords(records: Record<string, unknown>[]): MimeBundle | undefined {
  const names = new Set<string>();
  for (const record of records.slice(0, keptCells)) for (const name of Object.keys(record)) names.add(name);
  if (names.size === 0) return undefined;
  return renderTable(records.length, [...names], (row, name) => {
    const record = records[row];
    if (!Object.hasOwn(record, name)) return undefined;
    const isPreviewed = row < textRows || row === records.length - 1;
    return isPreviewed || !isDeferred(record, name) ? record[name] : '{ … }';
  });
}

/** Whether reading the field would build a large part of a result, such as a point of a trace. See `provide`. */
function isDeferred(record: object, name: string): boolean {
  return Object.hasOwn(record, inspect.custom) && Object.getOwnPropertyDescriptor(record, name)?.get !== undefined;
}

function toCell(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (value === undefined) return null;
  return clip(
    typeof value === 'string'
      ? value
      : inspect(value, { depth: 1, maxArrayLength: 10, breakLength: Infinity, compact: true }),
    200,
  );
}

function renderTable(rows: number, names: string[], read: (row: number, name: string) => unknown): MimeBundle {
  return bundle(
    'table',
    (room) => {
      const kept = positions(Math.min(rows, room(keptCells / Math.min(names.length, keptColumns))));
      const column = (name: string): Column => ({
        name: clip(name),
        values: kept.map((row) => toCell(read(row, name))),
      });
      return { rows, columns: firstOf(names, keptColumns, column) };
    },
    ({ columns }) => {
      const shown = columns.items.slice(0, 12);
      const lines = (shown[0]?.values ?? []).slice(0, textRows).map((_, row) => shown.map(({ values }) => values[row]));
      const text = textTable(
        shown.map(({ name }) => name),
        lines,
        rows,
      );
      return columns.total > shown.length ? `${text}\n(${shown.length} of ${columns.total} columns)` : text;
    },
  );
}
