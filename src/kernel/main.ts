// A notebook's kernel process; src/protocol/kernel.ts says how to start it and talk to it.
import { Worker } from 'node:worker_threads';
import { Signal, signalCount, type FromRelay } from './signals.ts';

const signals = new Int32Array(new SharedArrayBuffer(signalCount * Int32Array.BYTES_PER_ELEMENT));
signals[Signal.patience] = -1;

// The relay starts up while this thread loads the compiler.
const relay = new Worker(new URL('./chunks/relay.js', import.meta.url), { workerData: signals, execArgv: [] });
const early: FromRelay[] = [];
let receive = (message: FromRelay): void => void early.push(message);
relay.on('message', (message: FromRelay) => receive(message));
relay.on('error', (error) => {
  process.stderr.write(`${error.stack}\n`);
  process.exit(1);
});

const { Kernel } = await import('./kernel.ts');
const kernel = new Kernel(signals, (message) => relay.postMessage(message));
receive = (message) => kernel.receive(message);
early.forEach(receive);
