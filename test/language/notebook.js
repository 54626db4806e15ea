import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';
import { createLanguageService } from '../../src/language/service.ts';

export const dist = resolve(process.env.KARUSH_DIST ?? 'dist');
export const service = createLanguageService(dist);

/** A workspace with nothing installed. */
export const directory = realpathSync(mkdtempSync(join(tmpdir(), 'karush language ')));
afterAll(() => rmSync(directory, { recursive: true, force: true }));

export function write(files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
}

/** The notebook and the offset that `‸` marks in one of its cells. */
export function caret(...marked) {
  const cell = marked.findIndex((text) => text.includes('‸'));
  return [{ directory, cells: marked.map((text) => text.replace('‸', '')), cell }, marked[cell].indexOf('‸')];
}

/** Every error in the cells, as `text: message`. */
export function errorsIn(cells, folder = directory) {
  return cells.flatMap((text, cell) =>
    service
      .problems({ directory: folder, cells, cell })
      .map(({ start, end, message }) => `${text.slice(start, end)}: ${message}`),
  );
}

export const can = `const can = problem({
  variables: { r: { start: 1, lower: 0.1 }, h: 1, path: [1, 2] },
  minimize: ({ r, h }) => r * (r + h),
  subjectTo: { full: ({ r, h }) => r ** 2 * h === 330, short: ({ h }) => h <= 9 },
});
const run = await solve(can);`;
