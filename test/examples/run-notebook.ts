import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { expect } from 'vitest';
import { newNotebook, parseNotebook, writeNotebook } from '../../src/formats/notebook.ts';
import { createFolder, dist } from '../kernel/client.ts';

export const exampleNames = readdirSync('examples')
  .filter((file) => file.endsWith('.optnb'))
  .map((file) => file.replace('.optnb', ''));

export const pages = [...readdirSync('.'), ...readdirSync('docs').map((file) => `docs/${file}`)].filter((file) =>
  file.endsWith('.md'),
);

export function exampleCells(name) {
  return parseNotebook(readFileSync(`examples/${name}.optnb`)).cells;
}

export function codeCell(source) {
  return { cell_type: 'code', metadata: {}, source };
}

/** Runs cells through the built `karush run`, in a new folder that holds the examples' data files. Returns the folder. */
export function runCells(cells) {
  const folder = createFolder({ 'cells.optnb': writeNotebook({ ...newNotebook(), cells }) });
  cpSync('examples', folder.path, { recursive: true, filter: (path) => !path.endsWith('.optnb') });
  const command = [join(dist, 'cli.js'), 'run', join(folder.path, 'cells.optnb')];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 110_000 });
  expect(status, stderr).toBe(0);
  return folder.path;
}

/** Runs an example, and returns the values that these of its variables end with. */
export function runExample(name, variables) {
  const report = `(await import('node:fs')).writeFileSync('values.bin', (await import('node:v8')).serialize({ ${variables} }));`;
  return deserialize(readFileSync(join(runCells([...exampleCells(name), codeCell(report)]), 'values.bin')));
}
