import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { kernelFlags, kernelPipes } from '../../src/protocol/kernel.ts';

export const dist = resolve(process.env.KARUSH_DIST ?? 'dist');

const cleanUps = [];

/** Ends every kernel and removes every folder. */
export async function cleanUp() {
  for (const undo of cleanUps.splice(0).reverse()) await undo();
}

/** A folder outside the project, with a name as awkward as users' are. */
export function createFolder(files = {}) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'karush ü #')));
  cleanUps.push(() => rmSync(path, { recursive: true, force: true }));
  const write = (more) => {
    for (const [name, text] of Object.entries(more)) {
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), text);
    }
  };
  write(files);
  return { path, write };
}

/** The built kernel, driven as the extension drives it. */
export function startKernel(folder = createFolder(), flags = []) {
  const child = spawn(process.execPath, [...kernelFlags, ...flags, join(dist, 'kernel.js')], {
    cwd: folder.path,
    stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
  });
  const exited = once(child, 'close');
  cleanUps.push(() => (child.kill(), exited));
  const events = [];
  const listeners = new Set();
  let [executions, requests, partial] = [0, 0, ''];

  child.stdio[kernelPipes.events].setEncoding('utf8').on('data', (chunk) => {
    const lines = (partial + chunk).split('\n');
    partial = lines.pop();
    events.push(...lines.map((line) => JSON.parse(line)));
    listeners.forEach((listener) => listener());
  });
  const send = (command) => child.stdio[kernelPipes.commands].write(`${JSON.stringify(command)}\n`);

  /** The first truthy result of `find`, tried after every event. */
  const until = (find) =>
    new Promise((found, fail) => {
      const check = () => {
        const result = find();
        if (result) listeners.delete(check);
        if (result) found(result);
      };
      listeners.add(check);
      check();
      exited.then(() => fail(new Error('The kernel exited.')));
    });

  function start(code, options = {}) {
    const execution = ++executions;
    const names = { source: `cell:${execution}`, label: `Cell ${execution}` };
    send({ type: 'execute', execution, code, directory: folder.path, ...names, ...options });
    const own = (type) => events.filter((event) => event.execution === execution && event.type === type);
    const cell = {
      ...names,
      own,
      get outputs() {
        const outputs = [];
        for (const { slot, output } of own('output')) {
          if (slot > outputs.length) throw new Error(`Slot ${slot} came before slot ${outputs.length}.`);
          outputs[slot] = output;
        }
        return outputs;
      },
      get text() {
        return cell.outputs.map((output) => output.text ?? '').join('');
      },
      get value() {
        return cell.outputs.find((output) => output.output_type === 'execute_result')?.data['text/plain'];
      },
      get error() {
        return cell.outputs.find((output) => output.output_type === 'error');
      },
      views: (kind) => cell.outputs.flatMap((output) => output.data?.[`application/vnd.karush.${kind}+json`] ?? []),
      printed: (text) => until(() => cell.text.includes(text)),
      finished: async () => Object.assign(cell, await until(() => own('done')[0])),
    };
    return cell;
  }

  const run = (code, options) => start(code, options).finished();
  return {
    child,
    exited,
    folder,
    until,
    start,
    run,
    interrupt: () => send({ type: 'interrupt' }),
    /** Runs the cells, none of which may fail, and gives the last one's value as text. */
    async value(...cells) {
      let cell;
      for (const code of cells) {
        cell = await run(code);
        if (cell.outcome !== 'ok') throw new Error(cell.error?.traceback.join('\n') ?? cell.outcome);
      }
      return cell.value;
    },
    async request(kind, parameters) {
      const request = ++requests;
      send({ type: 'request', request, kind, parameters });
      const reply = await until(() => events.find((event) => event.request === request));
      if (reply.error) throw new Error(reply.error);
      return reply.result;
    },
  };
}
