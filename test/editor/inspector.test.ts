import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { notebook, openEditor, screenshotIfFailed, until } from './harness/index.js';
import { rosenbrock } from './models.js';

const saved = readFileSync(new URL('../views/format-1.optnb', import.meta.url), 'utf8');
const savedCells = JSON.parse(saved).cells;
const chart = (title, part = '.scatterlayer .trace') => `figure[aria-label="${title}"] ${part}`;
let editor;

beforeAll(async () => {
  editor = await openEditor({ width: 1500, height: 1100 });
  await editor.command('workbench.action.closeSidebar');
});
afterEach(async ({ task }) => {
  await screenshotIfFailed(editor, task);
  await editor.closeAll();
});
afterAll(() => editor?.close());

const click = async (found) => (await found).click();
const showView = (name) => click(editor.panel(`role=tab[name="${name}"]`));
const openInspector = () => click(editor.output('role=button[name="Open Inspector"]'));

async function inspect(name, code) {
  await editor.open(name, notebook(code));
  expect((await editor.run(0)).success).toBe(true);
  await openInspector();
}

async function exported(button, name) {
  await click(editor.panel(`role=button[name="${button}"]`));
  return accepted(name);
}

/** Accepts the name that the save dialog offers, and reads the file. */
async function accepted(name) {
  const dialog = editor.page.locator('.quick-input-widget');
  await expect.poll(() => dialog.locator('input[type=text]').inputValue()).toContain(name);
  await dialog.getByRole('button', { name: /^(OK|Export)$/ }).click();
  const path = join(editor.folder, name);
  return until(() => existsSync(path) && readFileSync(path).length > 0 && readFileSync(path));
}

test('the slider, the arrow keys, a plot and a row each select the step that the landscape shows', async () => {
  await inspect('valley.optnb', `${rosenbrock}\nawait solve(valley, { method: 'trust-newton' });`);
  await showView('Landscape');
  await editor.panel(chart('Landscape', '.contour path'));
  const landscape = await editor.panel(chart('Landscape', '.scatterlayer'));
  const marker = () => landscape.locator('.point').last().getAttribute('transform');
  const atTheEnd = await marker();
  const slider = await editor.panel('role=slider');
  await slider.fill('1');
  await expect.poll(marker).not.toBe(atTheEnd);
  await editor.panel('role=button[name="trust region"]');

  await (await editor.panel('role=button[name="Whole path"]')).press('ArrowRight');
  await editor.panel('text="at step 2"');

  const plot = await editor.panel(chart('Objective', '.js-plotly-plot'));
  const span = () => plot.evaluate(({ layout: { xaxis } }) => xaxis.range[1] - xaxis.range[0]);
  const whole = await span();
  await plot.press('+');
  await expect.poll(span).toBeCloseTo(whole / 2);
  await plot.press('0');
  await expect.poll(span).toBeGreaterThan(0.9 * whole);

  const point = await (await editor.panel(chart('Objective'))).locator('.point').nth(9).boundingBox();
  const [x, y] = [point.x + point.width / 2, point.y + point.height / 2];
  await editor.page.mouse.move(x, y);
  await editor.panel(chart('Objective', '.hoverlayer text'));
  await editor.page.mouse.click(x, y);
  await editor.panel('text="at step 9"');

  await showView('Iterations');
  await click(editor.panel('role=gridcell[name="rejected"]'));
  await editor.panel('output:has-text("rejected")');
  await showView('Step');
  await editor.panel('text=The step was refused.');
  await showView('Curvature');
  await editor.panel(chart('Spectrum of the reduced Hessian'));

  const label = await editor.panel(chart('Objective', '.xtick text'));
  const colour = () => label.evaluate((text) => text.style.fill);
  const light = await colour();
  await editor.setTheme('dark');
  await expect.poll(colour).not.toBe(light);
  await editor.setTheme('light');
});

test('names that look like markup or formulas stay text in views and exports', async () => {
  const [image, link, formula] = ['<img src=x onerror=alert(1)>', '<a href="#">a</a>', '=1+1'];
  await inspect(
    'names.optnb',
    `const [image, link, formula] = ${JSON.stringify([image, link, formula])};
await solve(problem({
  name: link,
  variables: { [image]: { start: 3, lower: 1 }, [link]: 4, ...Object.fromEntries(range(9).map((k) => ['v' + k, 1])), [formula]: 1 },
  minimize: (p) => sum(Object.values(p).map((value) => value ** 2)),
  subjectTo: { [link]: (p) => p[link] >= 1 },
}));`,
  );
  const markup = (root) => root.locator('img, a').count();
  await click(editor.output('role=tab[name="Solution"]'));
  const output = await editor.output('.karush:has([role=grid])');
  expect(await output.textContent()).toContain(image);
  expect(await markup(output)).toBe(0);

  const panel = await editor.panel('.karush');
  await showView('Limits');
  await editor.panel(chart('Variables'));
  await (await editor.panel(chart('Variables', '.k-plot'))).hover();
  await editor.panel(`.hoverlayer text:has-text("${image}")`);
  expect(await markup(panel)).toBe(0);
  const views = { KKT: '[role=gridcell]', Limits: '.ytick text', Sparsity: '.ytick text', Landscape: '.g-ytitle' };
  for (const [name, part] of Object.entries(views)) {
    await showView(name);
    await editor.panel(`[role=tabpanel] ${part}:has-text("<a href")`);
    expect(await markup(panel)).toBe(0);
  }
  const svg = String(await exported('Save Landscape as SVG', 'landscape.svg'));
  expect(svg).not.toMatch(/<(img|a) /);
  const parsed = (_, text) =>
    new DOMParser().parseFromString(text, 'image/svg+xml').querySelector('.xtitle')?.textContent;
  expect(await panel.evaluate(parsed, svg)).toBe(image);
  expect(String((await exported('Save Landscape as PNG', 'landscape.png')).subarray(1, 4))).toBe('PNG');

  await showView('Iterations');
  const { problem, trace } = JSON.parse(await exported('Export trace as JSON', 'a-href-a-a-trace.json'));
  const lines = String(await exported('Export trace as CSV', 'a-href-a-a-trace.csv'))
    .trim()
    .split('\r\n');
  expect(problem).toBe(link);
  expect(lines.slice(1).map((line) => Number(line.split(',')[2]))).toEqual(trace.map(({ objective }) => objective));

  await output.getByRole('button', { name: 'Save variables as CSV' }).click();
  expect(String(await accepted('variables.csv'))).toContain(`"'${formula}"`);
});

test('a table of 100,000 rows draws only those in view, and sorts and filters them all', async () => {
  await inspect(
    'large.optnb',
    `await solve(problem({
  variables: { x: range(100_000).map(() => 0) },
  minimize: ({ x }) => sum(x.length, (i) => (x[i] - (i === 54_321 ? 9 : 1)) ** 2),
}), { method: 'l-bfgs' });`,
  );
  await showView('Solution');
  const grid = await editor.panel('[role=grid][aria-rowcount="100001"]');
  await grid.press('End');
  await editor.panel('role=gridcell[name="x[99999]"]');
  expect(await grid.getByRole('row').count()).toBeLessThan(50);
  await grid.press('Home');
  for (let clicks = 0; clicks < 2; clicks++) await grid.getByRole('button', { name: 'value' }).click();
  await editor.panel('[aria-rowindex="2"]:has-text("x[54321]")');
  await (await editor.panel('role=searchbox')).fill('x[7777');
  await editor.panel('text=11 of 100,000 rows');
});

test('every kind of output saved in format 1 draws with no kernel', async () => {
  await editor.open('format-1.optnb', saved);
  const drawn = {
    hs71: chart('KKT residuals'),
    fit: chart('Sum of squares'),
    paused: 'text=Paused',
    batch: 'text=30 solves',
    cmp1: chart('Largest KKT residual'),
    cmpN: chart('Performance profile'),
    multi: 'text=3 distinct local solutions',
    plot: chart('Decay'),
    table: 'role=gridcell[name="=1+1"]',
    problem: 'role=gridcell[name="≥ 25"]',
    findings: 'text=Nothing depends on z.',
  };
  for (const [index, { id }] of savedCells.entries()) {
    await editor.evaluate((vscode, at) => {
      vscode.window.visibleNotebookEditors[0].revealRange(
        new vscode.NotebookRange(at, at + 1),
        vscode.NotebookEditorRevealType.AtTop,
      );
    }, index);
    await editor.output(drawn[id]);
  }
});

test('with no kernel the inspector breaks down saved residuals, and says what it cannot show', async () => {
  const withData = (change) => {
    const [output] = savedCells[0].outputs;
    const type = 'application/vnd.karush.run+json';
    return { outputs: [{ ...output, data: { [type]: { ...output.data[type], ...change } } }], source: '' };
  };
  await editor.open('saved.optnb', notebook(withData({}), withData({ version: 2 }), withData({ trace: 3 })));
  await editor.output('text=newer version of Karush');
  await editor.output('text=This output is damaged');
  await openInspector();
  await editor.panel('text=Showing saved data');
  await (await editor.panel('role=slider')).fill('0');
  const start = savedCells[0].outputs[0].data['application/vnd.karush.run+json'].history.steps[0];
  await editor.panel(`[role=row]:has-text("sphere") [title="${start.constraints.value[1]}"]`);
  await showView('Landscape');
  await editor.panel('text=This view needs the kernel');
});

test('a live output keeps its tab and its elements while it grows', async () => {
  const slowly = `{ method: 'narushima', tolerance: 1e-300, onIteration() { for (const end = Date.now() + 100; Date.now() < end; ); } }`;
  await editor.open('live.optnb', notebook(`${rosenbrock}\nawait solve(valley, ${slowly});`));
  await editor.start(0);
  await click(editor.output('role=tab[name="Iterations"]'));
  const grid = await (await editor.output('role=grid')).elementHandle();
  const rows = async () => Number(await grid.getAttribute('aria-rowcount'));
  const before = await rows();
  await expect.poll(rows).toBeGreaterThan(before);
  await editor.command('notebook.cancelExecution');
  await editor.output('role=tab[name="Solution"]');
  await editor.output('role=tab[name="Iterations"][selected]');
});

test('compare draws a performance profile, and a row of its runs opens in the inspector', async () => {
  const code = `const valleys = [1, 10, 100].map((depth) => problem({
  name: 'valley ' + depth,
  variables: { x: -1.2, y: 1 },
  minimize: ({ x, y }) => depth * (y - x ** 2) ** 2 + (1 - x) ** 2,
}));
await compare(valleys, ['trust-newton', 'l-bfgs']);`;
  await editor.open('compare.optnb', notebook(code));
  expect((await editor.run(0)).success).toBe(true);
  await editor.output('text=6 of 6 runs locally optimal');
  await editor.output(chart('Performance profile', '.scatterlayer .trace:nth-child(2) .js-line'));
  await click(editor.output('role=tab[name="Runs"]'));
  await click(editor.output('role=gridcell[name="l-bfgs"]'));
  await editor.panel('.k-headline:has-text("l-bfgs")');
});
