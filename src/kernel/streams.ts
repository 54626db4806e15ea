import { StringDecoder } from 'node:string_decoder';

export type StreamName = 'stdout' | 'stderr';

let isMuted = false;

/** Diverts all that JavaScript writes to the standard streams, `console` included. */
export function captureStreams(take: (stream: StreamName, text: string) => void): void {
  for (const name of ['stdout', 'stderr'] as const) {
    const decoder = new StringDecoder();
    const consoleCallback = callbackOfConsole(name);
    process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
      const bytes = typeof chunk === 'string' && encoding ? Buffer.from(chunk, encoding) : chunk;
      const text = typeof bytes === 'string' ? bytes : decoder.write(bytes as Buffer);
      if (text !== '' && !isMuted) take(name, text);
      const callback = rest.at(-1);
      // The console's own callback only looks for errors, and a million of them would pile up in a loop that prints.
      if (typeof callback === 'function' && callback !== consoleCallback) process.nextTick(callback);
      return true;
    };
  }
}

function callbackOfConsole(name: StreamName): unknown {
  let callback: unknown;
  process[name].write = (_: unknown, given?: unknown): boolean => {
    callback = given;
    return true;
  };
  console[name === 'stdout' ? 'log' : 'error']();
  return callback;
}

/** Views call the user's functions, whose printing is then no part of any cell's output. */
export function muted<T>(work: () => T): T {
  const outer = isMuted;
  isMuted = true;
  try {
    return work();
  } finally {
    isMuted = outer;
  }
}

/** For after execution was terminated, which skips `finally`. */
export function unmute(): void {
  isMuted = false;
}
