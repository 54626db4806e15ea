import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { notebook, openEditor, screenshotIfFailed, until } from './harness/index.js';
import { hs71, rosenbrock } from './models.js';

let editor;

beforeAll(async () => {
  editor = await openEditor({ width: 1600, height: 1200 });
});
afterEach(async ({ task }) => {
  await screenshotIfFailed(editor, task);
  await editor.evaluate((vscode) => vscode.debug.stopDebugging());
  await editor.closeAll();
});
afterAll(() => editor?.close());

const shown = (selector, hasText) => editor.page.locator(selector, { hasText }).first();
const pausedAt = (text) => shown('.debug-call-stack .stack-frame', text).waitFor();
const press = (name) => editor.page.locator('.debug-toolbar').getByRole('button', { name }).first().click();
const sessionEnded = () => until(() => editor.evaluate((vscode) => !vscode.debug.activeDebugSession));

async function debug(name, code) {
  await editor.open(name, notebook(code));
  await editor.command('karush.debugSolver');
  await editor.command('workbench.view.debug');
  await pausedAt('step 0 (start)');
}

async function evaluate(expression) {
  await editor.command('workbench.debug.action.focusRepl');
  await editor.page.keyboard.insertText(expression);
  await editor.page.keyboard.press('Enter');
}

test('a session steps the solver, shows its variables, and is followed by the inspector', async () => {
  await debug('steps.optnb', hs71);
  await shown('.debug-variables .monaco-list-row', /index\s*=\s*0/).waitFor();
  await editor.command('karush.openInspector');
  await press('Step Over');
  await pausedAt('step 1');
  await press('Step Over');
  await pausedAt('interior-point: step 2');
  await shown('.debug-variables .monaco-list-row', /index\s*=\s*2/).waitFor();
  await editor.panel('text=Step 2 of 2');
  await shown('.debug-variables .scope', 'Method').click();
  await shown('.debug-variables .monaco-list-row', /barrier\s*=/).waitFor();
  await evaluate('constraints.product[0].lower + index');
  await shown('.repl .evaluation-result', '27').waitFor();
  await editor.screenshot(join('.cache', 'debugger.png'));

  await press('Restart');
  await pausedAt('step 0 (start)');
  await press('Continue');
  await sessionEnded();
  expect((await editor.cell(0)).text).toContain('17.014017');
});

test('it breaks on a rejected step and on a condition, and Stop keeps the best point', async () => {
  await debug('breaks.optnb', `${rosenbrock}\nconst run = await solve(valley, { method: 'trust-newton' });`);
  const rejected = shown('.debug-breakpoints .monaco-list-row', 'Rejected step').getByRole('checkbox');
  await rejected.click();
  await press('Continue');
  await pausedAt('(rejected)');
  await rejected.click();

  await editor.evaluate((vscode) => vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint('objective < 0.1')]));
  await shown('.debug-breakpoints .monaco-list-row', 'objective < 0.1').waitFor();
  await press('Continue');
  await pausedAt('(accepted)');
  await evaluate('objective < 0.1 && objective > 1e-6');
  await shown('.repl .evaluation-result', 'true').waitFor();

  await press('Stop');
  await sessionEnded();
  expect((await editor.cell(0)).text).toContain('best point so far');
});
