import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { codeCell, pages, runCells } from './run-notebook.ts';

const fenced = /^ *```(\w*).*\n([^]*?)^ *```$/gm;
const link = /\]\(<?([^)\s>]+)|\b(?:src|href|srcset)="([^"]+)"|^\[[^\]]+\]: +(\S+)/gm;

const textOf = (page) => readFileSync(page, 'utf8').replaceAll('\r\n', '\n');
const proseOf = (page) => textOf(page).replace(fenced, '');

function snippetsOf(page) {
  return [...textOf(page).matchAll(fenced)]
    .filter(([, kind]) => /^(ts|typescript)$/.test(kind))
    .map((match) => match[2]);
}

/** As GitHub derives them from the headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ +(.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf(page) {
  const targets = [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(link),
  ].map((match) => match[1] ?? match[2] ?? match[3]);
  return targets.filter((target) => !/^[a-z]+:/i.test(target));
}

function isBroken(page, target) {
  const [path, anchor] = decodeURI(target).split('#');
  const file = path ? join(dirname(page), path) : page;
  return !existsSync(file) || (anchor && file.endsWith('.md') && !anchorsOf(file).includes(anchor));
}

test('snippets and links are found, and a snippet that throws or a link that leads nowhere fails', () => {
  expect(snippetsOf('docs/csv.md')[0]).toContain('readCsv');
  expect(relativeLinksOf('docs/csv.md')).toContain('../examples/cooling.csv');
  expect(() => runCells([codeCell("await readCsv('absent.csv')")])).toThrow('absent.csv');
  expect(['absent.md', '#absent', '#limits'].filter((target) => isBroken('docs/csv.md', target))).toEqual([
    'absent.md',
    '#absent',
  ]);
});

test.each(pages.filter((page) => snippetsOf(page).length > 0))('the snippets of %s run as one notebook', (page) => {
  runCells(snippetsOf(page).map(codeCell));
});

test.each(pages)('the links and images of %s exist', (page) => {
  expect(relativeLinksOf(page).filter((target) => isBroken(page, target))).toEqual([]);
});
