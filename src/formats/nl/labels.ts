import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { withoutByteOrderMark } from './encoding.ts';

/**
 * The first `count` names of a .col or .row file, or undefined if there is no such file. Up to `spare` more may follow,
 * as the objectives' names do. A file of another length belongs to another model, and would mislabel this one.
 */
export function readLabels(path: string, noun: string, count: number, spare = 0): string[] | undefined {
  if (!existsSync(path)) return undefined;
  const bytes = withoutByteOrderMark(readFileSync(path));
  const lines = bytes.toString('utf8').split(/\r*\n|\r/);
  if (!isUtf8(bytes) || bytes.includes(0)) {
    const line = lines.findIndex((text) => text.includes('\uFFFD') || text.includes('\0')) + 1;
    throw new Error(`${path}, line ${line}: this is not UTF-8 text. Save the file as UTF-8, or delete it.`);
  }
  const names = lines.map((text) => text.trim()).filter((name) => name !== '');
  if (names.length < count || names.length > count + spare) {
    throw new Error(
      `${path} has ${names.length} names, but the model has ${count} ${noun}. ` +
        'Write it again together with the .nl file, or delete it.',
    );
  }
  return names.slice(0, count);
}
