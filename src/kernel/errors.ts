import { inspect, types } from 'node:util';
import * as api from '../api/index.ts';
import { variableMark } from '../compiler/cells/runtime.ts';
import type { NotebookOutput } from '../protocol/notebook.ts';

export type ErrorOutput = Extract<NotebookOutput, { output_type: 'error' }>;

const longestMessage = 20_000;
const deepestCause = 4;
const constantAssigned = new RegExp(`^Cannot assign to read only property '(.*)${variableMark}' of .*`);
const notCallable = new RegExp(`^([\\w$]+)${variableMark} is not a function`);

/** Whatever was thrown, in the user's own terms. */
export function errorOutput(thrown: unknown): ErrorOutput {
  const { name, message, frames } = readError(thrown);
  const traceback = [`${name}: ${message}`, ...frames];
  let cause = causeOf(thrown);
  for (let depth = 0; cause !== undefined && depth < deepestCause; depth++, cause = causeOf(cause)) {
    const inner = readError(cause);
    traceback.push(`Caused by ${inner.name}: ${inner.message}`, ...inner.frames);
  }
  return { output_type: 'error', ename: name, evalue: message, traceback };
}

function causeOf(thrown: unknown): unknown {
  return types.isNativeError(thrown) ? Object.getOwnPropertyDescriptor(thrown, 'cause')?.value : undefined;
}

function readError(thrown: unknown): { name: string; message: string; frames: string[] } {
  try {
    if (!(thrown instanceof Error || types.isNativeError(thrown)))
      return { name: 'Uncaught', message: shorten(inspect(thrown)), frames: [] };
    const message = String(thrown.message);
    // A message may itself quote a stack.
    const frames = String(thrown.stack)
      .replace(message, '')
      .split('\n')
      .filter((line) => line.startsWith('    at '));
    return { name: String(thrown.name), message: shorten(reword(message)), frames: frames.slice(0, 100) };
  } catch {
    return { name: 'Uncaught', message: 'a value that cannot be shown', frames: [] };
  }
}

function reword(message: string): string {
  const callee = notCallable.exec(message)?.[1];
  const advice =
    callee && Object.hasOwn(api, callee)
      ? `. A variable of this notebook hides Karush's ${callee}; \`import { ${callee} } from 'karush'\` brings it back.`
      : '';
  return (
    message.replace(constantAssigned, "Assignment to constant variable '$1'.").replaceAll(variableMark, '') + advice
  );
}

function shorten(text: string): string {
  return text.length > longestMessage ? `${text.slice(0, longestMessage)}…` : text;
}
