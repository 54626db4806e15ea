import { decode } from '../../src/protocol/encoding.ts';
import type { Json } from '../../src/protocol/encoding.ts';
import { mimeTypes, outputVersion } from '../../src/protocol/outputs.ts';
import type { OutputKind, Outputs } from '../../src/protocol/outputs.ts';
import { shapes } from './shapes.ts';

export type Reading =
  | { [K in OutputKind]: { kind: K; output: Outputs[K]; json: Json } }[OutputKind]
  | { kind: 'unreadable'; message: string };

const tooNew = 'This output was saved by a newer version of Karush. Update Karush, or run the cell again.';

export function damaged(cause: string): string {
  return `This output is damaged and cannot be drawn (${cause}). Run the cell again.`;
}

export function readOutput(mimeType: string, parse: () => Json): Reading {
  const unreadable = (message: string): Reading => ({ kind: 'unreadable', message });
  const kind = (Object.keys(mimeTypes) as OutputKind[]).find((name) => mimeTypes[name] === mimeType);
  if (!kind) return unreadable(tooNew);
  try {
    const json = parse();
    const output = decode(json) as { version?: unknown } | null;
    const version = output?.version;
    if (typeof version !== 'number' || !(version >= 1)) return unreadable(damaged('it has no version'));
    if (version > outputVersion) return unreadable(tooNew);
    const path = shapes[kind](output);
    return path === undefined
      ? ({ kind, output, json } as Reading)
      : unreadable(damaged(`${path.slice(1)} is missing or wrong`));
  } catch {
    return unreadable(damaged('it is not readable JSON'));
  }
}
