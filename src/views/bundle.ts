import { encode } from '../protocol/encoding.ts';
import { mimeTypes, outputVersion } from '../protocol/outputs.ts';
import type { MimeBundle, OutputKind, Outputs, Thinned } from '../protocol/outputs.ts';
import type { Finding } from '../protocol/results.ts';
import { worstFirst } from '../protocol/severity.ts';
import { printable } from '../protocol/wording.ts';

/** With the plain text, this leaves an output under 1 MB. */
const dataBytes = 900_000;
const textLength = 12_000;
/** A notebook file puts each value on a line of its own, this much further in than the output's root. */
const notebookIndent = 12;

/** How many of something an output has room for, given how many it would like. */
export type Room = (wanted: number) => number;

export const ampleRoom: Room = (wanted) => wanted;

/** Builds an output with less and less room until it fits. */
export function bundle<K extends OutputKind>(
  kind: K,
  build: (room: Room) => Outputs[K],
  describe: (output: Outputs[K]) => string,
): MimeBundle {
  for (let share = 1; ; share *= 0.6) {
    const output = build((wanted) => Math.ceil(wanted * share));
    const data = encode({ version: outputVersion, ...output });
    const fits = savedBytes(data) <= dataBytes;
    if (!fits && share >= 1e-4) continue;
    const text = clip(describe(output), textLength).split('\n').map(printable).join('\n');
    return { ...(fits && { [mimeTypes[kind]]: data }), 'text/plain': text };
  }
}

function savedBytes(data: unknown): number {
  const text = JSON.stringify(data, null, 2);
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return Buffer.byteLength(text) + lines * notebookIndent;
}

/** Cuts the middle out of long text: a label's end holds its indices. */
export function clip(text: string, length = 120): string {
  if (text.length <= length) return text;
  const tail = Math.floor(length / 5);
  const start = text.slice(0, length - tail - 1).replace(/[\ud800-\udbff]$/, '');
  return `${start}…${text.slice(-tail).replace(/^[\udc00-\udfff]/, '')}`;
}

export function clipMessage(text: string): string {
  return clip(text, 2000);
}

export function firstOf<T, U>(list: readonly T[], count: number, convert: (item: T) => U): Thinned<U> {
  return { total: list.length, items: list.slice(0, count).map(convert) };
}

/** The gravest first. */
export function savedFindings(findings: readonly Finding[], room: Room): Thinned<Finding> {
  return firstOf(worstFirst(findings), room(50), ({ code, severity, message, advice, involves, location }) => ({
    code,
    severity,
    message: clipMessage(message),
    advice: clipMessage(advice),
    involves: involves.slice(0, 20).map((label) => clip(label)),
    location: location && location.source.length <= 4096 ? { ...location } : undefined,
  }));
}
