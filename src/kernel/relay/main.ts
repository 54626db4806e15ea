// The kernel's second thread: it owns the pipes to the editor, folds text, and enforces Stop.
import { Socket } from 'node:net';
import { parentPort, workerData } from 'node:worker_threads';
import { kernelPipes, messageReader, type KernelCommand, type KernelEvent } from '../../protocol/kernel.ts';
import { Signal, weightOf, type FromRelay, type ToRelay } from '../signals.ts';
import { Transcript } from './transcript.ts';
import { Watchdog } from './watchdog.ts';

const firstFlushMilliseconds = 20;
const flushMilliseconds = 200;

const signals = workerData as Int32Array;
const tell = (message: FromRelay): void => parentPort!.postMessage(message);
const watchdog = new Watchdog(signals, tell);
const commands = new Socket({ fd: kernelPipes.commands, readable: true, writable: false });
const events = new Socket({ fd: kernelPipes.events, readable: false, writable: true });

/** By execution. Only a cell's latest execution is kept. */
const transcripts = new Map<number, Transcript>();
const executionsBySource = new Map<string, number>();
const sources = new Map<number, string>();
const changed = new Set<Transcript>();
let latestExecution = 0;
let flushTimer: NodeJS.Timeout | undefined;
let lastFlush = 0;

function send(event: KernelEvent): void {
  events.write(`${JSON.stringify(event)}\n`);
}

function flush(): void {
  clearTimeout(flushTimer);
  flushTimer = undefined;
  for (const transcript of changed) transcript.takeChanges().forEach(send);
  changed.clear();
}

function flushSoon(): void {
  const wait = Math.max(firstFlushMilliseconds, lastFlush + flushMilliseconds - performance.now());
  flushTimer ??= setTimeout(() => {
    flushTimer = undefined;
    lastFlush = performance.now();
    // While the editor is behind, changes pile onto each other here instead of queueing.
    if (events.writableNeedDrain) flushSoon();
    else flush();
  }, wait);
}

function change(execution: number, edit: (transcript: Transcript) => void): void {
  const transcript = transcripts.get(execution);
  if (!transcript) return;
  edit(transcript);
  changed.add(transcript);
  if (!flushTimer) flushSoon();
}

function onMessage(message: ToRelay): void {
  if (message.type === 'text') {
    change(message.execution, (transcript) => transcript.write(message.stream, message.text));
    Atomics.sub(signals, Signal.backlog, weightOf(message.text));
  } else if (message.type === 'display') {
    change(message.execution, (transcript) => transcript.display(message.key, message.output));
  } else if (message.type === 'event') {
    flush();
    send(message.event);
    if (message.event.type === 'done') forgetEarlierRun(message.event.execution);
  } else {
    flush();
    events.write('', () => {
      Atomics.store(signals, Signal.flushed, 1);
      Atomics.notify(signals, Signal.flushed);
    });
  }
}

function forgetEarlierRun(execution: number): void {
  const source = sources.get(execution)!;
  sources.delete(execution);
  transcripts.delete(executionsBySource.get(source) ?? 0);
  executionsBySource.set(source, execution);
}

function onCommand(command: KernelCommand): void {
  if (command.type === 'execute') {
    latestExecution = command.execution;
    transcripts.set(command.execution, new Transcript(command.execution));
    sources.set(command.execution, command.source);
  } else if (command.type === 'interrupt') {
    Atomics.store(signals, Signal.stopUpTo, latestExecution);
    watchdog.watch();
  }
  tell(command);
}

/** The main thread may be spinning, and `process.exit` would end this thread alone. Node supports this on Windows too. */
function die(): void {
  try {
    // Where the kernel leads a process group, what the user's code started goes with it.
    process.kill(-process.pid, 'SIGKILL');
  } catch {
    process.kill(process.pid, 'SIGKILL');
  }
}

commands.setEncoding('utf8').on('data', messageReader(onCommand));
commands.on('end', die).on('error', die);
events.on('error', die);
parentPort!.on('message', onMessage);
