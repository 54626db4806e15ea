import { randomUUID } from 'node:crypto';
import type { Json } from '../protocol/encoding.ts';
import type { Notebook, NotebookCell } from '../protocol/notebook.ts';
import { detectEncoding, lineAt } from './encoding.ts';

type Fields = { [name: string]: Json };
/** Converts one of nbformat's multi-line strings between its form in a file and in memory. */
type Recode = (text: string) => Json;

const cellId = /^[a-zA-Z0-9_-]{1,64}$/;
const jsonType = /^application\/(.*\+)?json$/;

/** A notebook with one empty code cell. */
export function newNotebook(): Notebook {
  return {
    cells: [{ id: newCellId(), cell_type: 'code', metadata: {}, source: '', outputs: [], execution_count: null }],
    metadata: {
      kernelspec: { name: 'karush', display_name: 'Karush', language: 'typescript' },
      language_info: { name: 'typescript', file_extension: '.ts' },
    },
    nbformat: 4,
    nbformat_minor: 5,
  };
}

export function newCellId(): string {
  return randomUUID().slice(0, 8);
}

/** The method that a cell's metadata picks for solves that name none. */
export function cellMethod(metadata: { karush?: unknown }): string | undefined {
  const method = isFields(metadata.karush) ? metadata.karush.method : undefined;
  return typeof method === 'string' ? method : undefined;
}

/**
 * Reads nbformat 4 from UTF-8 or UTF-16. An empty file is a new notebook. Every cell of the result has an id.
 * @throws an Error that says what is wrong with the file
 */
export function parseNotebook(content: Uint8Array): Notebook {
  const text = decode(content);
  if (text.trim() === '') return newNotebook();
  const file = parseJson(text);
  if (!isFields(file) || file.nbformat === undefined) throw corrupt('it is JSON, but has no "nbformat" version');
  if (file.nbformat !== 4) {
    throw corrupt(`its "nbformat" is ${JSON.stringify(file.nbformat)}, and must be the number 4`);
  }
  if (!Array.isArray(file.cells)) throw corrupt('"cells" is not a list');
  return {
    ...file,
    cells: withIds(file.cells.map(readCell)),
    metadata: readMetadata(file, 'the notebook'),
    nbformat: 4,
    nbformat_minor: typeof file.nbformat_minor === 'number' ? file.nbformat_minor : 5,
  };
}

/** Writes nbformat 4.5, laid out as Jupyter does, except that JSON outputs take one line each. */
export function writeNotebook(notebook: Notebook): Uint8Array {
  const cells = withIds(notebook.cells).map((cell) => {
    const { outputs = [], execution_count = null, attachments, ...common } = cell;
    const known = {
      code: { ...common, outputs, execution_count },
      markdown: { ...common, attachments },
      raw: { ...common, attachments },
    };
    const fields = Object.hasOwn(known, cell.cell_type) ? known[cell.cell_type as keyof typeof known] : cell;
    return recodeCell(fields as Fields, (text) => text.match(/[^\n]*\n|[^\n]+/g) ?? []);
  });
  const file = { ...notebook, cells, nbformat: 4, nbformat_minor: Math.max(5, notebook.nbformat_minor) };
  return new TextEncoder().encode(`${print(file, '')}\n`);
}

function decode(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lineAt(lenient, lenient.indexOf('\ufffd'));
    throw corrupt(`line ${line} is not ${encoding.toUpperCase()} text. Save the file as UTF-8`);
  }
}

function parseJson(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch (error) {
    const conflict = text.search(/^<{7} /m);
    if (conflict >= 0) throw corrupt(`it has an unresolved merge conflict at line ${lineAt(text, conflict)}`);
    const reason = (error as Error).message.replace(
      / in JSON at position (\d+).*/,
      (_, position: string) => ` at line ${lineAt(text, Number(position))}`,
    );
    throw corrupt(`it is not valid JSON (${reason.replace(/\s+/g, ' ')})`);
  }
}

function readCell(cell: Json, index: number): NotebookCell {
  const name = `cell ${index + 1}`;
  if (!isFields(cell) || typeof cell.cell_type !== 'string') throw corrupt(`${name} has no "cell_type"`);
  const isKnown = ['code', 'markdown', 'raw'].includes(cell.cell_type);
  const source = isKnown ? cell.source : (cell.source ?? '');
  if (!isText(source)) throw corrupt(`the "source" of ${name} is not text`);
  const read: Fields = { ...cell, source, metadata: readMetadata(cell, name) };
  if (cell.cell_type === 'code') {
    const outputs = cell.outputs ?? [];
    if (!Array.isArray(outputs)) throw corrupt(`the "outputs" of ${name} are not a list`);
    outputs.forEach((output, place) => checkOutput(output, `output ${place + 1} of ${name}`));
    read.outputs = outputs;
    read.execution_count = typeof cell.execution_count === 'number' ? cell.execution_count : null;
  }
  return recodeCell(read, (text) => text) as unknown as NotebookCell;
}

function readMetadata(owner: Fields, name: string): Fields {
  const metadata = owner.metadata ?? {};
  if (!isFields(metadata)) throw corrupt(`the "metadata" of ${name} is not an object`);
  return metadata;
}

function checkOutput(output: Json, name: string): void {
  if (!isFields(output) || typeof output.output_type !== 'string') throw corrupt(`${name} has no "output_type"`);
  if (output.output_type === 'stream' && !isText(output.text)) throw corrupt(`${name} has no "text"`);
  if (output.output_type === 'error' && !(Array.isArray(output.traceback) && isText(output.traceback))) {
    throw corrupt(`${name} has no "traceback"`);
  }
  if (hasData(output) && !isFields(output.data)) throw corrupt(`${name} has no "data"`);
}

function recodeCell(cell: Fields, recode: Recode): Fields {
  const multiline = (value: Json): Json => (isText(value) ? recode([value].flat().join('')) : value);
  const bundle = (data: Json): Json =>
    mapFields(data, (value, type) => (jsonType.test(type) ? value : multiline(value)));
  const output = (fields: Fields): Fields => {
    if (fields.output_type === 'stream') return { ...fields, text: multiline(fields.text) };
    return hasData(fields) ? { ...fields, data: bundle(fields.data), metadata: fields.metadata ?? {} } : fields;
  };
  const recoded: Fields = { ...cell, source: multiline(cell.source) };
  if (cell.attachments) recoded.attachments = mapFields(cell.attachments, bundle);
  if (cell.cell_type === 'code') recoded.outputs = (cell.outputs as Fields[]).map(output);
  return recoded;
}

function withIds(cells: NotebookCell[]): NotebookCell[] {
  const taken = new Set<string>();
  return cells.map((cell) => {
    let { id } = cell;
    while (typeof id !== 'string' || !cellId.test(id) || taken.has(id)) id = newCellId();
    taken.add(id);
    return { ...cell, id };
  });
}

/** JSON with sorted keys and an indent of one space. A line for each number would make a plot many times its size. */
function print(value: unknown, indent: string, key = ''): string {
  if (typeof value !== 'object' || value === null || jsonType.test(key)) return JSON.stringify(value) ?? 'null';
  const inner = `${indent} `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const lines = Array.isArray(value)
    ? value.map((item) => print(item, inner))
    : Object.entries(value)
        .filter(([, field]) => field !== undefined)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([name, field]) => `${JSON.stringify(name)}: ${print(field, inner, name)}`);
  return lines.length === 0 ? open + close : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}

function mapFields(value: Json, change: (field: Json, name: string) => Json): Json {
  if (!isFields(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, change(field, name)]));
}

function hasData(output: Fields): boolean {
  return output.output_type === 'display_data' || output.output_type === 'execute_result';
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isText(value: unknown): value is string | string[] {
  return typeof value === 'string' || (Array.isArray(value) && value.every((line) => typeof line === 'string'));
}

function corrupt(cause: string): Error {
  return new Error(`This file cannot be read as a notebook: ${cause}.`);
}
