import Papa from 'papaparse';
import type { Cell } from '../src/protocol/outputs.ts';
import type { Send } from './editor.ts';

/** Titles may hold users' names, so only letters and digits reach the file's name. */
export function save(
  send: Send,
  title: string,
  extension: string,
  content: string,
  encoding: 'utf8' | 'base64' = 'utf8',
): void {
  const stem = (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['karush']).join('-').slice(0, 60);
  send({ type: 'save-export', name: `${stem}.${extension}`, content, encoding });
}

/** Text that a spreadsheet would run as a formula gains an apostrophe; numbers stay numbers. */
export function toCsv(lines: (Cell | undefined)[][]): string {
  return `${Papa.unparse(lines, { escapeFormulae: /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/, quotes: (cell) => /[;\t]/.test(String(cell)) })}\r\n`;
}

export function saveCsv<R>(
  send: Send,
  title: string,
  columns: { title: string; cell(row: R): Cell | undefined }[],
  rows: R[],
): void {
  const lines = [
    columns.map((column) => column.title),
    ...rows.map((row) => columns.map((column) => column.cell(row))),
  ];
  save(send, title, 'csv', toCsv(lines));
}
