import { useRef } from 'preact/hooks';
import { once } from '../../src/protocol/once.ts';
import type { Cell } from '../../src/protocol/outputs.ts';
import { formatNumber } from '../../src/protocol/wording.ts';
import { useTheme } from '../charts/theme.ts';

export interface GridColumn<R> {
  key: string;
  title: string;
  /** What the column sorts and exports by. */
  cell(row: R): Cell | undefined;
  /** 'name' is text in the editor's font. @default 'number' */
  kind?: 'number' | 'text' | 'name';
  digits?: number;
  /** Shown in place of the cell's own text. */
  text?(row: R): string | undefined;
  tone?(row: R): string | false | undefined;
  /** The length of a bar behind the cell, from 0 to 1. */
  meter?(row: R): number;
}

/** A column that shows one field of its rows. */
export function field<R>(key: keyof R & string, title: string, more: Partial<GridColumn<R>> = {}): GridColumn<R> {
  return { key, title, cell: (row) => row[key] as number | string | undefined, ...more };
}

export function cellText<R>(column: GridColumn<R>, row: R): string {
  const cell = column.cell(row);
  return column.text?.(row) ?? (typeof cell === 'number' ? formatNumber(cell, column.digits) : (cell ?? ''));
}

const widestColumn = 360;
const sharedRuler = once(() => document.createElement('canvas').getContext('2d')!);

/** Columns fit what has been seen in them and never shrink, so that they hold still while the rows change. */
export function useColumnWidths<R>(columns: GridColumn<R>[], rows: (R | undefined)[]): string {
  const { font, codeFont } = useTheme();
  const seen = useRef(new Map<string, number>()).current;
  const ruler = sharedRuler();
  const widest = (texts: string[], family: string): number => {
    ruler.font = `12px ${family}`;
    return Math.max(0, ...texts.map((text) => ruler.measureText(text.replace(/\d/g, '0')).width));
  };
  const widths = columns.map((column) => {
    const texts = rows.map((row) => (row === undefined ? '' : cellText(column, row)));
    const needed = Math.max(
      widest([`${column.title} ↓`], font) - 6,
      widest(texts, column.kind === 'name' ? codeFont : font),
    );
    const width = Math.min(widestColumn, Math.max(seen.get(column.key) ?? 0, Math.ceil(needed)));
    seen.set(column.key, width);
    return `minmax(${width + 18}px, ${width + 56}px)`;
  });
  return widths.join(' ');
}
