import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startKernel } from '../../src/extension/execution/process.ts';
import { createFolder, dist } from './client.ts';

test.each([
  ['stdout', 1],
  ['stderr', 2],
])('a line break that reaches %s by itself is kept', async (name, descriptor) => {
  const { path: directory } = createFolder();
  let text = '';
  const kernel = startKernel(
    { script: join(dist, 'kernel.js'), directory, memoryLimit: 512 },
    { event() {}, died() {}, printed: (stream, more) => (text += stream === name ? more : '') },
  );
  onTestFinished(kernel.kill);
  // As a child process does that prints a word, a break and a word, with work in between.
  const code = `for (const piece of ['one', '\\n', 'two']) {
    require('node:fs').writeSync(${descriptor}, piece);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }`;
  kernel.send({ type: 'execute', execution: 1, code, source: 'cell', label: 'Cell 1', directory });
  await expect.poll(() => text, { timeout: 60_000 }).toContain('two');
  expect(text).toBe('one\ntwo');
});

test("a kernel that runs out of memory says so, and V8's dump is not shown", async () => {
  const { path: directory } = createFolder();
  let text = '';
  const cause = await new Promise((died) => {
    const kernel = startKernel(
      { script: join(dist, 'kernel.js'), directory, memoryLimit: 128 },
      { event() {}, died, printed: (_stream, more) => (text += more) },
    );
    const code = 'const all = []; for (;;) all.push(new Array(1e5).fill(0.5));';
    kernel.send({ type: 'execute', execution: 1, code, source: 'cell', label: 'Cell 1', directory });
  });
  expect([cause, text]).toEqual([expect.stringContaining('ran out of memory (the setting'), '']);
});
