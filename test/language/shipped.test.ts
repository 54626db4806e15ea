import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import snippets from '../../snippets/karush.json';
import { parseNotebook } from '../../src/formats/notebook.ts';
import { notebook } from '../editor/harness/basics.js';
import { directory, dist, errorsIn, write } from './notebook.js';

test.each(readdirSync('examples').filter((name) => name.endsWith('.optnb')))('%s has no type error', (name) => {
  const { cells } = parseNotebook(readFileSync(join('examples', name)));
  const code = cells.filter(({ cell_type }) => cell_type === 'code').map(({ source }) => source);
  expect(errorsIn(code, resolve('examples'))).toEqual([]);
});

/** A snippet's text when every placeholder is left as it is. */
function expand({ body }) {
  const defaults = {};
  const mirror = (text) => text.replace(/\$(\d)/g, (_, stop) => defaults[stop]);
  return mirror(body.join('\n').replace(/\$\{(\d):([^}]*)\}/g, (_, stop, text) => (defaults[stop] = mirror(text))));
}

test.each(Object.keys(snippets))('the snippet "%s" has no type error', (name) => {
  expect(errorsIn([expand(snippets[name])])).toEqual([]);
});

test('every snippet runs, and its solves end well', () => {
  const checks = {
    sweep: 'optima.length === 11 && optima.every(Number.isFinite)',
    compare: "comparison.results.every(({ run }) => run.status === 'optimal')",
    multistart: 'optima.length === 4 && best.objective < 1e-9',
    debug: "stepper.current.outcome === 'rejected'",
  };
  const cells = Object.values(snippets).flatMap((snippet) => [
    `const run = undefined;`,
    expand(snippet),
    `if (!(${checks[snippet.prefix] ?? "run.status === 'optimal'"})) throw new Error('${snippet.prefix} ended badly');`,
  ]);
  write({ 'data.csv': 'time,level\n0,2.1\n1,1.2\n2,0.7\n3,0.5\n', 'snippets.optnb': notebook(...cells) });
  const command = [join(dist, 'cli.js'), 'run', join(directory, 'snippets.optnb')];
  const { status, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  expect(status, stderr).toBe(0);
});

test('every function that the grammar highlights is in the API', () => {
  const grammar = readFileSync('syntaxes/karush.tmLanguage.json', 'utf8');
  const names = [...grammar.matchAll(/\(([\w|]+)\)\(\?=\\\\s\*\[\(/g)].flatMap(([, list]) => list.split('|'));
  expect(names).toEqual(expect.arrayContaining(['solve', 'sum']));
  expect(errorsIn([names.join(';')])).toEqual([]);
});
