import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellMethod, newNotebook, parseNotebook, writeNotebook } from '../../src/formats/notebook.ts';

const sample = {
  cells: [
    {
      id: 'a',
      cell_type: 'markdown',
      metadata: {},
      source: ['# é\n', 'x'],
      attachments: { 'p.png': { 'image/png': ['AAAA'] } },
    },
    { id: 'b', cell_type: 'raw', metadata: { format: 'text/latex' }, source: ['\\alpha'] },
    {
      id: 'c',
      cell_type: 'code',
      metadata: { karush: { method: 'l-bfgs' }, theirs: { lines: ['1\n', '2'] } },
      source: ['1;\n', '2'],
      execution_count: 3,
      outputs: [
        { output_type: 'stream', name: 'stdout', text: ['a\n', 'b\n'] },
        {
          output_type: 'display_data',
          metadata: { w: 1 },
          data: { 'text/plain': ['t'], 'application/x+json': ['not\n', 'lines'] },
        },
        { output_type: 'error', ename: 'E', evalue: 'v', traceback: ['one', 'two'] },
        { output_type: 'hologram', text: ['left\n', 'alone'] },
      ],
    },
    { id: 'd', cell_type: 'future', metadata: {}, source: [], shape: 7 },
  ],
  metadata: { authors: [{ name: 'Ü' }] },
  nbformat: 4,
  nbformat_minor: 5,
};
const text = JSON.stringify(sample, null, 1);
const parse = (content) => parseNotebook(Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)));
const written = (notebook) => JSON.parse(Buffer.from(writeNotebook(notebook)).toString());

test('all that a file holds survives a save, known or not', () => {
  expect(written(parse(text))).toEqual(sample);
});

test('lines are joined in text, and left alone in JSON', () => {
  const cell = parse(text).cells[2];
  expect([cell.source, cell.outputs[0].text, cellMethod(cell.metadata)]).toEqual(['1;\n2', 'a\nb\n', 'l-bfgs']);
  expect(cell.outputs[1].data).toEqual({ 'text/plain': 't', 'application/x+json': ['not\n', 'lines'] });
});

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
  ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a file with %s reads the same', (_, bytes) => {
  expect(parseNotebook(bytes)).toEqual(parse(text));
});

test('any source and metadata come back as they were', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom('\n', '\r', '\u2028', '"', 'a', '😀') }),
      fc.json(),
      (source, json) => {
        const notebook = newNotebook();
        Object.assign(notebook.cells[0], { source, metadata: { extra: JSON.parse(json) } });
        expect(parseNotebook(writeNotebook(notebook))).toEqual(notebook);
      },
    ),
    { seed: 1 },
  );
});

test('an empty file is a new notebook', () => {
  expect(parse('\ufeff \n').cells).toMatchObject([{ cell_type: 'code', source: '' }]);
});

test('what is written meets the schema: unique ids, and only the fields of each kind of cell', () => {
  const cell = { cell_type: 'markdown', metadata: {}, source: '', outputs: [], execution_count: 1 };
  const cells = [
    { ...cell, id: 'x' },
    { ...cell, id: 'x' },
    { ...cell, id: 'a b' },
    { cell_type: 'code', metadata: {}, source: '' },
  ];
  const file = written({ cells, metadata: {}, nbformat: 4, nbformat_minor: 2 });
  expect(file.nbformat_minor).toBe(5);
  expect(new Set(file.cells.map(({ id }) => id.match(/^[\w-]{1,64}$/)[0])).size).toBe(4);
  expect(Object.keys(file.cells[0])).toEqual(['cell_type', 'id', 'metadata', 'source']);
  expect(file.cells[3]).toMatchObject({ outputs: [], execution_count: null });
});

test.each([
  [text.slice(0, 200), /not valid JSON/],
  [text.replace('"raw",', '"raw"'), /at line 2\d/],
  [text.replace(' "cells"', '<<<<<<< HEAD\n "cells"'), /merge conflict at line 2/],
  ['[]', /no "nbformat"/],
  [{ nbformat: 3, worksheets: [] }, /"nbformat" is 3/],
  [{ nbformat: 4 }, /"cells"/],
  [{ nbformat: 4, cells: [null] }, /cell 1 has no "cell_type"/],
  [{ nbformat: 4, cells: [{ cell_type: 'code', source: [1] }] }, /"source" of cell 1/],
  [
    { nbformat: 4, cells: [{ cell_type: 'code', source: '', outputs: [{ output_type: 'stream' }] }] },
    /output 1 of cell 1/,
  ],
])('corrupt file %# is an error that names the cause', (content, cause) => {
  expect(() => parse(content)).toThrow(cause);
});

test('a legacy code page is refused, not misread', () => {
  expect(() => parseNotebook(Buffer.from(text, 'latin1'))).toThrow(/line \d+ is not UTF-8/);
});
