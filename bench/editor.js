// Times the packaged extension in a real VS Code: `npm run package && npm run bench:editor`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { notebook, openEditor, until } from '../test/editor/harness/index.js';
import { hs71 } from '../test/editor/models.js';

const repeats = 5;
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const curve = '.js-plotly-plot .scatterlayer .trace';

async function medianOf(measure) {
  const values = [];
  for (let repeat = 0; repeat < repeats; repeat++) values.push(await measure(repeat));
  return median(values);
}

/** From the click on Run to the frame in which the plot is drawn, both by the browser's clock. */
async function runToPlot(editor) {
  await editor.command('notebook.clearAllCellsOutputs');
  const frame = await outputFrame(editor);
  await frame.locator(curve).first().waitFor({ state: 'detached' });
  const button = editor.page.getByRole('button', { name: /^Execute Cell \(/ }).first();
  await editor.page.evaluate(() => {
    window.ranAt = NaN;
    window.addEventListener('pointerdown', () => (window.ranAt = Date.now()), { capture: true, once: true });
  });
  const drawn = drawnAt(frame);
  await button.click();
  const seconds = ((await drawn) - (await editor.page.evaluate(() => window.ranAt))) / 1000;
  await until(async () => (await editor.cell(0)).endTime);
  return seconds;
}

/** The frame of the one open notebook, which exists before it has any output. */
function outputFrame({ page }) {
  return until(async () => {
    const frame = page.frames().find((inner) => inner.parentFrame()?.url().includes('purpose=notebookRenderer'));
    return (
      (await frame
        ?.locator('#container')
        .count()
        .catch(() => 0)) && frame
    );
  });
}

async function drawnAt(frame) {
  const time = await frame.waitForFunction((selector) => document.querySelector(selector) && Date.now(), curve);
  return time.jsonValue();
}

/** A new kernel and a new output frame, which has yet to load the renderer and Plotly. Run is pressed at once. */
async function coldRun(editor, repeat) {
  await editor.closeAll();
  await editor.open(`cold-${repeat}.optnb`, notebook(hs71));
  return runToPlot(editor);
}

/** As the editor's own Running Extensions view reports it: loading the code and calling `activate`. */
async function activation(editor, repeat) {
  await editor.closeAll();
  await editor.reload();
  await editor.open(`activation-${repeat}.optnb`, notebook(''));
  await editor.command('workbench.action.showRuntimeExtensions');
  const row = editor.page.locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'Karush' });
  return Number(/(\d+)ms/.exec(await row.locator('.activation-time').textContent())[1]) / 1000;
}

async function reopenFiftyRuns(editor) {
  await editor.closeAll();
  await editor.open('one.optnb', notebook(hs71));
  await editor.run(0);
  await editor.command('workbench.action.files.save');
  const [{ id, ...cell }] = JSON.parse(readFileSync(join(editor.folder, 'one.optnb'), 'utf8')).cells;
  return medianOf(async (repeat) => {
    await editor.closeAll();
    const began = Date.now();
    await editor.open(`fifty-${repeat}.optnb`, notebook(...Array(50).fill(cell)));
    return ((await drawnAt(await outputFrame(editor))) - began) / 1000;
  });
}

/** The kernel's heap and buffers after a full collection, in MB, after every 100 solves with their outputs shown. */
async function kernelMemory(editor) {
  const measure = `import { setFlagsFromString } from 'node:v8';
    import { runInNewContext } from 'node:vm';
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    const { heapUsed, external } = process.memoryUsage();
    (heapUsed + external) / 2 ** 20`;
  await editor.closeAll();
  await editor.open('memory.optnb', notebook(hs71, 'for (let k = 0; k < 100; k++) await solve(hs71);', measure));
  await editor.run(0);
  const megabytes = [];
  while (megabytes.length < 10) {
    await editor.run(1);
    megabytes.push(Number((await editor.run(2)).text));
  }
  return megabytes;
}

const editor = await openEditor({ height: 1100 });
try {
  const report = (what, seconds, aim) => console.log(`${what}: ${seconds.toFixed(3)} s${aim ? ` (aim ${aim} s)` : ''}`);
  console.log(`VS Code ${await editor.evaluate((vscode) => vscode.version)}; medians of ${repeats}`);
  report('Run to a drawn plot, cold', await medianOf((repeat) => coldRun(editor, repeat)), 2);
  report('Run to a drawn plot, warm', await medianOf(() => runToPlot(editor)), 0.3);
  report('Reopening 50 saved runs, to the first plot', await reopenFiftyRuns(editor));
  const megabytes = await kernelMemory(editor);
  console.log(`Kernel memory after 100, 200... 1,000 solves: ${megabytes.map((size) => size.toFixed(1)).join(' ')} MB`);
  report('Activation', await medianOf((repeat) => activation(editor, repeat)), 0.1);
} finally {
  await editor.close();
}
