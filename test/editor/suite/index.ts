// The extension-API suite. The VS Code server and @vscode/test-electron both load it and call `run`.
import * as vscode from 'vscode';
import { closeAll } from '../harness/basics.js';
import commands from './commands.ts';
import files from './files.ts';
import findings from './findings.ts';
import kernel from './kernel.ts';

export async function run() {
  const failures = [];
  const tests = Object.entries({ ...files, ...kernel, ...findings, ...commands });
  for (const [name, test] of tests) {
    const began = Date.now();
    try {
      await test();
      console.log(`ok: ${name} (${Date.now() - began} ms)`);
    } catch (error) {
      console.log(`FAILED: ${name}\n${error.stack}`);
      failures.push(name);
    }
  }
  // Not after each test: in the browser, closing a notebook that is still loading its renderer holds up the next for 30 s.
  await closeAll(vscode);
  console.log(`suite: ${tests.length - failures.length} passed, ${failures.length} failed`);
  if (failures.length > 0) throw new Error(`Failed: ${failures.join('; ')}`);
}
