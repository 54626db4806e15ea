import { expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../src/extension/language/client.ts';
import { caret, directory, dist, write } from './notebook.js';

function start(folder) {
  const logged = [];
  const client = createClient(folder, (message) => logged.push(message));
  onTestFinished(client.stop);
  return { client, logged };
}

test('the built worker answers', async () => {
  const answer = await start(dist).client.ask({ kind: 'hover', parameters: caret('const a = sum([1]);', '‸a') });
  expect(answer.signature).toBe('const a: number');
});

test('a worker that dies is replaced, and a cancelled question is never put', async () => {
  write({
    'language/worker.cjs': `const { parentPort } = require('node:worker_threads');
      let count = 0;
      parentPort.on('message', ({ kind }) => {
        if (kind === 'exit') process.exit(1);
        if (kind === 'throw') throw new Error('Broken');
        parentPort.postMessage({ result: ++count });
      });`,
  });
  const { client, logged } = start(directory);
  const ask = (kind) => client.ask({ kind }, { isCancellationRequested: kind === 'cancelled' });
  const answers = await Promise.all(['count', 'cancelled', 'count', 'exit', 'count', 'throw', 'count'].map(ask));
  expect(answers).toEqual([1, undefined, 2, undefined, 1, undefined, 1]);
  expect(logged).toEqual([expect.stringContaining('ended'), expect.stringContaining('Broken')]);
});
