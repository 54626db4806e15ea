import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { kernelFlags, kernelPipes, messageReader } from '../../protocol/kernel.ts';
import type { KernelCommand, KernelEvent, KernelRequest, RequestKind, Requests } from '../../protocol/kernel.ts';

export interface KernelSettings {
  script: string;
  directory: string;
  /** In megabytes. */
  memoryLimit: number;
}

export interface KernelListener {
  event(event: Exclude<KernelEvent, { type: 'reply' }>): void;
  /** What went straight to the process's own streams, from a child process or native code. */
  printed(stream: 'stdout' | 'stderr', text: string): void;
  /** With a sentence that says how. Not called after `kill`. */
  died(cause: string): void;
}

export interface KernelProcess {
  send(command: KernelCommand): void;
  /** Rejects if the kernel refuses, or ends before it answers. */
  request<K extends RequestKind>(kind: K, parameters: Requests[K]['parameters']): Promise<Requests[K]['result']>;
  kill(): void;
}

/** Where V8's dump of its heap and stack begins. */
const heapDump = /\s{0,4}(<--- Last few GCs --->|FATAL ERROR: .*(out of memory|invalid (array length|table size)))/i;
const longestBlank = 1000;

/** How long a dead kernel's pipes may stay open, held by a process that it left behind. */
const drainMilliseconds = 1000;

/** Starts a kernel on the editor's own Node. */
export function startKernel(settings: KernelSettings, listener: KernelListener): KernelProcess {
  // What the user's code starts ends with the kernel: Windows sees to that, and elsewhere a process group does.
  const hasGroup = process.platform !== 'win32';
  const flags = [...kernelFlags, `--max-old-space-size=${settings.memoryLimit}`];
  const child = spawn(process.execPath, [...flags, settings.script], {
    cwd: existsSync(settings.directory) ? settings.directory : undefined,
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'pipe'],
    detached: hasGroup,
    windowsHide: true,
  });
  const waiting = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
  let requests = 0;
  let ended = false;
  let outOfMemory = false;

  function killAll(): void {
    try {
      if (hasGroup && child.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The group is empty already.
    }
    child.kill();
  }

  function end(cause?: string): void {
    if (ended) return;
    ended = true;
    for (const { reject } of waiting.values()) reject(new Error('The kernel has ended.'));
    if (cause) listener.died(cause);
  }

  function receive(event: KernelEvent): void {
    if (ended) return;
    if (event.type !== 'reply') return listener.event(event);
    if (event.error === undefined) waiting.get(event.request)?.resolve(event.result as never);
    else waiting.get(event.request)?.reject(new Error(event.error));
    waiting.delete(event.request);
  }

  function describeExit(): string {
    if (outOfMemory) {
      return `The kernel ran out of memory (the setting karush.kernel.memoryLimit allows ${settings.memoryLimit} MB).`;
    }
    if (child.signalCode === 'SIGKILL') return 'The kernel was killed, perhaps because the machine ran out of memory.';
    return `The kernel exited with ${child.signalCode ? `signal ${child.signalCode}` : `code ${child.exitCode}`}.`;
  }

  function print(stream: 'stdout' | 'stderr', text: string): void {
    if (!ended && !outOfMemory && text !== '') listener.printed(stream, text);
  }

  /** Blank lines wait for what follows them, since V8's dump begins with some. */
  let blank = '';
  function printError(piece: string): void {
    const text = blank + piece;
    blank = text.trim() === '' ? text.slice(-longestBlank) : '';
    const dump = text.search(heapDump);
    if (!blank) print('stderr', dump < 0 ? text : text.slice(0, dump));
    outOfMemory ||= dump >= 0;
  }

  (child.stdio[kernelPipes.events] as Readable).setEncoding('utf8').on('data', messageReader(receive));
  child.stdout?.setEncoding('utf8').on('data', (text: string) => print('stdout', text));
  child.stderr?.setEncoding('utf8').on('data', printError);
  // A broken pipe means that the kernel is gone, which its exit reports.
  for (const pipe of child.stdio) pipe?.on('error', () => {});
  child.on('error', (error) => end(`The kernel could not be started: ${error.message}.`));
  child.on('close', () => end(describeExit()));
  child.on('exit', () => {
    killAll();
    setTimeout(() => end(describeExit()), drainMilliseconds);
  });

  function send(command: KernelCommand): void {
    (child.stdio[kernelPipes.commands] as Writable).write(`${JSON.stringify(command)}\n`);
  }

  return {
    send,
    request: (kind, parameters) =>
      new Promise((resolve, reject) => {
        waiting.set(++requests, { resolve, reject });
        send({ type: 'request', request: requests, kind, parameters } as KernelRequest);
      }),
    kill() {
      end();
      killAll();
    },
  };
}
