// Between nbformat's outputs and the editor's. The metadata has the names that the built-in .ipynb serializer reads.
import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { Json } from '../../protocol/encoding.ts';
import type { ForeignOutput, NotebookOutput } from '../../protocol/notebook.ts';

type AnyOutput = NotebookOutput | ForeignOutput;

const { NotebookCellOutput: Output, NotebookCellOutputItem: Item } = vscode;
const stdoutType = Item.stdout('').mime;
const stderrType = Item.stderr('').mime;
const errorType = Item.error(new Error()).mime;

const isMimeType = (type: string): boolean => /^[\w.+-]+\/[\w.+-]+$/.test(type);
const isJson = (type: string): boolean => /^application\/(.*\+)?json$/.test(type);
const isBinary = (type: string): boolean => /^(image\/(?!svg)|application\/pdf$)/.test(type);

export function toCellOutput(output: NotebookOutput): vscode.NotebookCellOutput {
  const outputType = output.output_type;
  switch (output.output_type) {
    case 'stream':
      return new Output([output.name === 'stderr' ? Item.stderr(output.text) : Item.stdout(output.text)], {
        outputType,
      });
    case 'error': {
      const error = { name: output.ename, message: output.evalue, stack: output.traceback.join('\n') };
      return new Output([Item.error(error)], { outputType, originalError: output });
    }
    case 'display_data':
    case 'execute_result': {
      const items = Object.entries(output.data)
        .filter(([type]) => isMimeType(type))
        .map(([type, value]) => toItem(type, value));
      const count = output.output_type === 'execute_result' ? { executionCount: output.execution_count } : {};
      return new Output(items, { outputType, metadata: output.metadata, ...count });
    }
    default:
      return new Output([Item.text(`An output of the unknown kind "${outputType}". It is kept when you save.`)]);
  }
}

/** For an output from a file: what the editor's form cannot hold travels with it, to be written back unchanged. */
export function readOutput(output: AnyOutput): vscode.NotebookCellOutput {
  const converted = toCellOutput(output as NotebookOutput);
  if (!isDeepStrictEqual(writeOutput(converted), output)) {
    converted.metadata = { ...converted.metadata, original: output };
  }
  return converted;
}

export function writeOutput({ items, metadata = {} }: vscode.NotebookCellOutput): AnyOutput {
  const kept = metadata.original ?? metadata.originalError;
  if (kept) return kept;
  const type = items[0]?.mime;
  if (type === stdoutType || type === stderrType) {
    return { output_type: 'stream', name: type === stderrType ? 'stderr' : 'stdout', text: items.map(textOf).join('') };
  }
  if (type === errorType) {
    const { name = 'Error', message = '', stack = '' } = JSON.parse(textOf(items[0]));
    return { output_type: 'error', ename: name, evalue: message, traceback: stack.split('\n') };
  }
  const data = Object.fromEntries(items.map((item) => [item.mime, valueOf(item)]));
  const fields = { data, metadata: metadata.metadata ?? {} };
  return metadata.outputType === 'execute_result'
    ? { output_type: 'execute_result', ...fields, execution_count: metadata.executionCount ?? null }
    : { output_type: 'display_data', ...fields };
}

export function valueOf(item: vscode.NotebookCellOutputItem): Json {
  if (isBinary(item.mime)) return Buffer.from(item.data).toString('base64');
  return isJson(item.mime) && item.data.length > 0 ? JSON.parse(textOf(item)) : textOf(item);
}

function toItem(type: string, value: Json): vscode.NotebookCellOutputItem {
  if (isJson(type) || typeof value !== 'string') return Item.text(JSON.stringify(value), type);
  return isBinary(type) ? new Item(Buffer.from(value, 'base64'), type) : Item.text(value, type);
}

function textOf(item: vscode.NotebookCellOutputItem): string {
  return new TextDecoder().decode(item.data);
}
