import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { notebook, openEditor, screenshotIfFailed, until } from './harness/index.js';
import { hs71, parabolaNl, rosenbrock, untraceable } from './models.js';

const drawnCurve = '.js-plotly-plot .scatterlayer .trace';
const corrupt = `<<<<<<< ours\n${notebook('1')}`;
// Each step is slowed, so that the solve outlasts the test's patience.
const slow = `await solve(valley, { method: 'l-bfgs', onIteration() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2000);
} })`;
let editor;
let page;

beforeAll(async () => {
  editor = await openEditor({ files: { 'parabola.nl': parabolaNl, 'corrupt.optnb': corrupt }, height: 1100 });
  page = editor.page;
});
afterEach(async ({ task }) => {
  await screenshotIfFailed(editor, task);
  await page.keyboard.press('Escape');
  await editor.closeAll();
});
afterAll(() => editor?.close());

const save = () => editor.evaluate((vscode) => vscode.window.visibleNotebookEditors[0].notebook.save());
const read = (name) => readFileSync(join(editor.folder, name), 'utf8');
const toolbarButton = (name) => page.locator('.notebook-toolbar-container').getByRole('button', { name });
const choice = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
const cursor = () =>
  editor.evaluate((vscode) => {
    const { document, selection } = vscode.window.activeTextEditor ?? {};
    return document?.lineAt(selection.active).text;
  });

test('a model is solved, plotted, inspected, interrupted, saved and drawn again after a reload', async () => {
  await editor.open('hs71.optnb', notebook(hs71, 'console.log("looping"); while (true) {}', 'run.objective'));
  await page
    .getByRole('button', { name: /^Execute Cell \(/ })
    .first()
    .click();
  await editor.output('text=17.014017');
  await editor.output(drawnCurve);

  await (await editor.output('role=button[name="Open Inspector"]')).click();
  await editor.panel('role=slider');
  await editor.panel(drawnCurve);
  await page
    .getByRole('tab', { name: /^Inspector/ })
    .getByRole('button', { name: /^Close/ })
    .click();

  await editor.start(1);
  await until(async () => (await editor.cell(1)).text.includes('looping'));
  await toolbarButton('Interrupt').click();
  await until(async () => (await editor.cell(1)).endTime);
  expect((await editor.run(2)).text).toMatch(/^17\.014017/);

  await save();
  await editor.closeAll();
  await editor.reload();
  await editor.open('hs71.optnb');
  await editor.output('text=17.014017');
  await editor.output(drawnCurve);
  expect((await editor.cell(0)).endTime).toBeUndefined();
});

test('a long solve redraws in place, and Stop ends it with its best point', async () => {
  await editor.open('live.optnb', notebook(`${rosenbrock}\n${slow}`));
  await editor.start(0);
  const plot = await (await editor.output('.js-plotly-plot')).elementHandle();
  const headline = await editor.output('.k-headline');
  const before = await headline.textContent();
  await until(async () => (await headline.textContent()) !== before);
  await toolbarButton('Interrupt').click();
  await until(async () => (await editor.cell(0)).endTime);
  const run = JSON.parse((await editor.cell(0)).outputs[0]['application/vnd.karush.run+json']);
  expect(run.verdict.stop.reason).toBe('interrupted');
  expect(await plot.evaluate((element) => element.isConnected)).toBe(true);
});

test.each(['optnb', 'ipynb'])(
  'a solve that was saved midway in an .%s file does not claim to go on',
  async (ending) => {
    await editor.open(`midway.${ending}`, notebook(`${rosenbrock}\n${slow}`));
    await editor.start(0);
    await editor.output('.k-headline:has-text("Solving")');
    await save();
    const file = read(`midway.${ending}`);
    expect(file).not.toContain('karushLive');
    await editor.output('.k-headline:has-text("Solving")');
    await editor.command('karush.restartKernel');
    await editor.output('.k-headline:has-text("Stopped without a result")');
    await editor.output(drawnCurve);
    await editor.closeAll();

    await editor.open(`reopened.${ending}`, file);
    await editor.output('.k-headline:has-text("Not finished")');
    await editor.output('text=The solve had not finished when the notebook was saved');
    await (await editor.output('role=button[name="Open Inspector"]')).click();
    await editor.panel('.k-headline:has-text("Not finished")');
    await editor.panel(drawnCurve);
  },
);

test.each(['optnb', 'ipynb'])('an .%s notebook that is closed during a solve stays closed', async (ending) => {
  const stuck = `await solve(valley, { method: 'l-bfgs', onIteration({ index }) {
    if (index === 3) console.log('stuck');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, index < 3 ? 200 : Infinity);
  } })`;
  await editor.open(`closed.${ending}`, notebook(`${rosenbrock}\n${stuck}`));
  await editor.start(0);
  await until(async () => (await editor.cell(0)).text.includes('stuck'));
  await editor.output(drawnCurve);
  await save();
  await editor.command('workbench.action.closeActiveEditor');
  // A document that was opened through the API outlives its tab, and the editor shows it again if it turns dirty.
  const state = () =>
    editor.evaluate((vscode, name) => {
      const document = vscode.workspace.notebookDocuments.find(({ uri }) => uri.path.endsWith(name));
      const ended = document.cellAt(0).executionSummary?.timing !== undefined;
      return { ended, dirty: document.isDirty, tabs: vscode.window.tabGroups.activeTabGroup.tabs.length };
    }, `closed.${ending}`);
  await until(async () => (await state()).ended);
  expect(await state()).toEqual({ ended: true, dirty: false, tabs: 0 });

  await editor.open(`closed.${ending}`);
  await editor.output('.k-headline:has-text("Stopped without a result")');
  await editor.output(drawnCurve);
});

test('a restart ends the output of a solve that has outlived its cell', async () => {
  await editor.open('late.optnb', notebook(`${rosenbrock}\nvoid setTimeout(async () => ${slow}, 100)`));
  await editor.start(0);
  await editor.output('.k-headline:has-text("Solving")');
  await editor.command('karush.restartKernel');
  await editor.output('.k-headline:has-text("Stopped without a result")');
  await editor.output(drawnCurve);
});

test('a restart ends the output of a comparison', async () => {
  const stuck = 'onIteration: () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)';
  await editor.open('race.optnb', notebook(`${rosenbrock}\nawait compare(valley, ['l-bfgs'], { ${stuck} })`));
  await editor.start(0);
  await editor.output('.k-headline:has-text("Comparing")');
  await editor.command('karush.restartKernel');
  await editor.output('.k-headline:has-text("Stopped")');
});

test('a finding on a test problem, which has no file, has no link and marks the call', async () => {
  await editor.open('library.optnb', notebook("await diagnose(testProblem('nondia'))"));
  await editor.run(0);
  expect(await (await editor.output('[data-code="unused-variable"]')).getByRole('button').count()).toBe(0);
  const marked = await editor.evaluate((vscode) =>
    vscode.languages
      .getDiagnostics()
      .filter(([, marks]) => marks.some(({ code }) => code === 'unused-variable'))
      .map(([uri]) => uri.scheme),
  );
  expect(marked).toEqual(['vscode-notebook-cell']);
});

test('a finding is a squiggle and a problem, and leads to its line even after the cells have moved', async () => {
  await editor.open('finding.optnb', notebook(untraceable, 'await diagnose(broken)'));
  await editor.run(0);
  await editor.run(1);
  await page.locator('.cell-editor-part .squiggly-info').first().waitFor();
  await editor.command('workbench.actions.view.problems');
  await page.locator('.markers-panel').getByText('finite-differences').waitFor();
  await editor.command('workbench.action.closePanel');

  await editor.command('notebook.cell.insertCodeCellAtTop');
  await save();
  await editor.closeAll();
  await editor.open('moved.optnb', read('finding.optnb'));
  await (await editor.output('[data-code="finite-differences"] button')).click();
  await expect.poll(cursor).toContain('Float64Array.of(x)');
});

test('a method picked from the status bar is saved, and is the one in the verdict', async () => {
  await editor.open('picker.optnb', notebook(hs71));
  await editor.run(0);
  await page.getByText('Method: auto').click();
  await page.locator('.quick-input-box input').fill('trust-newton');
  expect(await choice('trust-newton').textContent()).toMatch(/constraint/);
  await page.locator('.quick-input-box input').fill('zhu-affine');
  await choice('zhu-affine-scaling').click();
  await page.getByText('Method: zhu-affine-scaling').waitFor();
  await editor.run(0);
  await editor.output('.k-headline:has-text("zhu-affine-scaling")');
  await save();
  expect(JSON.parse(read('picker.optnb')).cells[0].metadata).toEqual({ karush: { method: 'zhu-affine-scaling' } });
});

test('a kernel that exits says so in the cell, and the next run starts a new one', async () => {
  await editor.open('exit.optnb', notebook('process.exit(3)', '6 * 7'));
  expect((await editor.run(0)).success).toBe(false);
  await editor.output('text=The kernel exited with code 3');
  expect(await editor.run(1)).toMatchObject({ text: '42', executionOrder: 1 });
});

test('a million lines fold, and the notebook goes on working', async () => {
  await editor.open('lines.optnb', notebook('for (let i = 1; i <= 1e6; i++) console.log(`line ${i}`)', '6 * 7'));
  const { text } = await editor.run(0);
  expect(text.length).toBeLessThan(1e6);
  await editor.output('text=line 1000000');
  expect((await editor.run(1)).text).toBe('42');
});

test('a corrupt file shows its cause, and Save leaves it as it was', async () => {
  await page.getByRole('treeitem', { name: 'corrupt.optnb' }).click();
  const dialog = page.locator('.monaco-dialog-box');
  expect(await dialog.textContent()).toContain('unresolved merge conflict at line 1');
  await dialog
    .getByRole('button', { name: /^(Cancel|Close Dialog)/ })
    .first()
    .click();
  await dialog.waitFor({ state: 'hidden' });
  await page.locator('.notifications-toasts').getByText('corrupt.optnb: This file cannot be read').waitFor();
  await editor.command('workbench.action.files.save');
  await editor.command('notifications.clearAll');
  expect(read('corrupt.optnb')).toBe(corrupt);
});

test('an .ipynb draws its saved plot again', async () => {
  await editor.open('hs71.ipynb', notebook(hs71));
  await editor.run(0);
  await save();
  await editor.closeAll();
  await editor.open('copy.ipynb', read('hs71.ipynb'));
  await editor.output('text=17.014017');
  await editor.output(drawnCurve);
});

test("an .nl file's editor offers a notebook that solves it", async () => {
  await editor.open('parabola.nl');
  await page.getByRole('button', { name: 'Open in Karush Notebook' }).click();
  await toolbarButton('Run All').click();
  expect(await (await editor.output('.k-headline:has-text("optimal")')).textContent()).toMatch(/\b7/);
});

test('an untitled notebook keeps its variables when it is saved', async () => {
  await editor.command('karush.newNotebook');
  await until(async () => (await cursor()) === '');
  await page.keyboard.insertText(
    'process.env.runs = String(Number(process.env.runs ?? 0) + 1); Number(process.env.runs)',
  );
  await until(async () => (await editor.cell(0)).source);
  expect((await editor.run(0)).text).toBe('1');
  const saving = editor.command('workbench.action.files.save');
  await page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await saving;
  await until(() => editor.evaluate((vscode) => vscode.window.activeNotebookEditor?.notebook.isUntitled === false));
  expect((await editor.run(0)).text).toBe('2');
});

test('Open Example lists notebooks by their headings', async () => {
  const opened = editor.command('karush.openExample');
  await choice(/tour/i).click();
  await opened;
  await page.getByRole('tab', { name: /tour\.optnb/ }).waitFor();
});
