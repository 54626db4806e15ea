import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { notebook, openEditor, screenshotIfFailed, until } from './harness/index.js';
import { parabolaNl } from './models.js';

const examples = readdirSync('examples');
const model = `const can = problem({
  variables: { radius: { start: 1, lower: 0.1 }, height: 1 },
  minimize: ({ radius, height }) => radius * (radius + height),
  subjectTo: { full: ({ radius, height }) => radius ** 2 * height === 330 },
});
const run = await solve(can);`;
let editor;
let page;

beforeAll(async () => {
  const files = Object.fromEntries(examples.map((name) => [name, readFileSync(join('examples', name))]));
  editor = await openEditor({ files });
  page = editor.page;
});
afterEach(async ({ task }) => {
  await screenshotIfFailed(editor, task);
  await page.keyboard.press('Escape');
  await editor.closeAll();
});
afterAll(() => editor?.close());

const errors = () =>
  editor.evaluate((vscode) =>
    vscode.window.visibleNotebookEditors[0].notebook
      .getCells()
      .flatMap(({ document, index }) =>
        vscode.languages.getDiagnostics(document.uri).map(({ range, code }) => [index, document.getText(range), code]),
      ),
  );

/** What all of the editor's providers say together. `summary` is the body of a function of their `answer`. */
const provided = (provider, cell, [line, character], summary) =>
  editor.evaluate(
    async (vscode, command, index, position, body) => {
      const { uri } = vscode.window.visibleNotebookEditors[0].notebook.cellAt(index).document;
      const answer = await vscode.commands.executeCommand(command, uri, new vscode.Position(...position));
      return new Function(`return ${body}`)()(answer);
    },
    `vscode.execute${provider}Provider`,
    cell,
    [line, character],
    String(summary),
  );
const hoverTexts = (hovers) => hovers.map(({ contents }) => contents.map(({ value }) => value).join(''));
const labels = ({ items }) => items.map(({ label }) => label.label ?? label);

/** The colour of the first piece of code on screen with this text. */
const colourOf = (text) =>
  page
    .locator('.view-line span span')
    .getByText(text, { exact: true })
    .first()
    .evaluate((element) => getComputedStyle(element).color);

test('a variable from an earlier cell completes, and a true type error comes and goes', async () => {
  await editor.open('typing.optnb', notebook(model, { cell_type: 'markdown', source: 'Now' }, 'run.x.width'));
  await expect.poll(errors).toEqual([[2, 'width', 2339]]);
  await page.locator('.squiggly-error').first().waitFor();

  await page.locator('.view-line', { hasText: 'run.x.width' }).click();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('ca');
  const suggestions = page.locator('.suggest-widget.visible .monaco-list-row .label-name');
  await suggestions.getByText('can', { exact: true }).waitFor();
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('run.x.');
  await expect.poll(() => suggestions.allTextContents()).toEqual(['height', 'radius']);
  await page.keyboard.press('Enter');
  await expect.poll(async () => (await editor.cell(2)).source).toBe('run.x.height');
  await expect.poll(errors).toEqual([]);

  await page.locator('.view-line').getByText('solve', { exact: true }).hover();
  await page.locator('.monaco-hover', { hasText: 'function solve' }).getByText('local optimum').waitFor();
  expect(await provided('Hover', 2, [0, 1], hoverTexts)).toEqual([expect.stringContaining('const run: Run<')]);
  expect(await provided('Definition', 2, [0, 1], ([{ range }]) => range.start)).toEqual({ line: 5, character: 6 });
  expect(await provided('Definition', 0, [5, 20], ([{ uri }]) => uri.path)).toMatch(/solve\.d\.ts$/);
  expect(await provided('SignatureHelp', 0, [5, 24], ({ signatures }) => signatures[0].label)).toMatch(/^solve\(/);
  expect(await provided('Reference', 2, [0, 1], (places) => places.length)).toBe(2);

  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.type('constrai');
  await suggestions.getByText('constrained', { exact: true }).click();
  await expect.poll(async () => (await editor.cell(2)).source).toContain('budget: ({ x, y }) => x ** 2 + y ** 2 <= 5');
});

test('the API is highlighted in cells and not in .ts files, and .nl files have colours', async () => {
  const code = 'solve(1);\nother({\nminimize: 1,\nordinary: 2 });\nother.compare(3);';
  await editor.open('colours.optnb', notebook(code));
  await until(async () => (await colourOf('minimize')) !== (await colourOf('ordinary:')));
  expect(await colourOf('solve')).not.toBe(await colourOf('other'));
  expect(await colourOf('compare')).toBe(await colourOf('other'));
  await editor.closeAll();

  await editor.open('colours.ts', code);
  await until(async () => (await colourOf('minimize:')) === (await colourOf('ordinary:')));
  expect(await colourOf('solve')).toBe(await colourOf('other'));

  await editor.open('parabola.nl', parabolaNl);
  await until(async () => new Set(await Promise.all(['O0', 'o5', 'v0', 'n2'].map(colourOf))).size === 4);
});

test('an .ipynb file on our kernel gets one answer to each question, and is not changed', async () => {
  await editor.open('typing.ipynb', notebook(model, 'run.x.width;\nfunction local() {}', 'const broken = (1;'));
  // The editor's own TypeScript has the cells until Karush is chosen.
  await expect.poll(errors).toEqual([[2, ';', 1005]]);
  await editor.command('notebook.selectKernel', { id: 'karush-jupyter', extension: 'karush.karush' });
  await expect.poll(errors).toEqual([
    [1, 'width', 2339],
    [2, ';', 1005],
  ]);
  await expect
    .poll(() => provided('Hover', 1, [0, 1], hoverTexts))
    .toEqual([expect.stringContaining('const run: Run<')]);
  const names = await provided('CompletionItem', 1, [1, 0], labels);
  const wanted = ['Math', 'constrained', 'local', 'solve'];
  expect(names.filter((name) => wanted.includes(name)).sort()).toEqual(wanted);
  expect(await editor.evaluate((vscode) => vscode.window.visibleNotebookEditors[0].notebook.isDirty)).toBe(false);

  await editor.open('ordinary.ts', 'const size = 1;');
  const hoverInFile = () =>
    editor.evaluate(async (vscode) => {
      const { uri } = vscode.window.activeTextEditor.document;
      const hovers = await vscode.commands.executeCommand(
        'vscode.executeHoverProvider',
        uri,
        new vscode.Position(0, 7),
      );
      return hovers[0]?.contents[0].value;
    });
  await expect.poll(hoverInFile).toMatch(/^\s*```\w+\nconst size: 1/);
});

test('open notebooks do not share names, and their errors go when they close', async () => {
  await editor.open('first.optnb', notebook('const size = 1, only = 2;', 'size.trim()'));
  await expect.poll(errors).toEqual([[1, 'trim', 2339]]);
  await editor.open('second.optnb', notebook("const size = '';", 'size.trim(); only'));
  await expect.poll(errors).toEqual([[1, 'only', 2304]]);
  await editor.closeAll();
  const marked = (vscode) =>
    vscode.languages.getDiagnostics().filter(([uri, list]) => uri.path.endsWith('.optnb') && list.length > 0);
  await expect.poll(() => editor.evaluate(marked)).toEqual([]);
});

test('a TypeScript cell that is pasted in runs', async () => {
  await editor.open('pasted.optnb', notebook('1'));
  await editor.evaluate(async (vscode) => {
    const cell = new vscode.NotebookCellData(vscode.NotebookCellKind.Code, 'sum([20, 22])', 'typescript');
    const edit = new vscode.WorkspaceEdit();
    edit.set(vscode.window.visibleNotebookEditors[0].notebook.uri, [vscode.NotebookEdit.insertCells(1, [cell])]);
    await vscode.workspace.applyEdit(edit);
  });
  const language = (vscode) => vscode.window.visibleNotebookEditors[0].notebook.cellAt(1).document.languageId;
  await expect.poll(() => editor.evaluate(language)).toBe('karush');
  expect((await editor.run(1)).text).toBe('42');
});

test.each(examples.filter((name) => name.endsWith('.optnb')))('%s shows no false error', async (name) => {
  // Cells are checked in order, so the error in an added last cell shows that all of them have been.
  const { cells } = JSON.parse(readFileSync(join('examples', name), 'utf8'));
  const code = cells.filter(({ cell_type }) => cell_type === 'code');
  await editor.open(name, notebook(...code, 'undeclared'));
  await expect.poll(errors).toEqual([[code.length, 'undeclared', 2304]]);
});
