import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundleSuite } from '../../scripts/editor/bundle-suite.js';
import { until, writeFiles } from './harness/basics.js';
import { prepareWindow } from './harness/window.js';

test('the extension-API suite passes on the installed extension', { timeout: 600_000 }, async () => {
  const { page, folder, url, close } = await prepareWindow({ forSuite: true });
  onTestFinished(close);
  // The editor runs a suite only for an extension under development, so it is given an empty one.
  const host = join(dirname(folder), 'suite');
  const manifest = { name: 'suite', publisher: 'karush', version: '0.0.0', engines: { vscode: '^1.100.0' } };
  writeFiles(host, {
    'package.json': JSON.stringify({ ...manifest, main: 'main.cjs', activationEvents: [] }),
    'main.cjs': '',
  });

  const log = [];
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  await page.exposeFunction('codeAutomationExit', exit);
  await page.exposeFunction('codeAutomationLog', (_type, args) => {
    const line = args.join(' ');
    log.push(line);
    if (/^(ok|FAILED|suite):/.test(line)) console.log(line);
  });
  await page.goto(url({ extensionDevelopmentPath: host, extensionTestsPath: await bundleSuite(host) }));
  await until(() => log.some((line) => /^(ok|FAILED):/.test(line)), 'the suite to start');
  expect(await exited, log.join('\n')).toBe(0);
  expect(log.join('\n')).toMatch(/suite: [1-9]\d* passed, 0 failed/);
});
