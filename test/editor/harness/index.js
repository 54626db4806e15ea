// A real VS Code with the packaged extension, for browser tests, benchmarks and screenshots. See docs/testing.md.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { closeAll, until, writeFiles } from './basics.js';
import { prepareWindow } from './window.js';

export { notebook, until } from './basics.js';

/** The name of each theme, and the class that it gives the workbench. */
const themes = {
  light: ['Default Light Modern', 'vs'],
  dark: ['Default Dark Modern', 'vs-dark'],
  'high-contrast': ['Default High Contrast', 'hc-black'],
  'high-contrast-light': ['Default High Contrast Light', 'hc-light'],
};

/**
 * Opens a window on a fresh folder.
 * @param {{ files?: Record<string, string | Buffer>, theme?: keyof typeof themes, trusted?: boolean,
 *   width?: number, height?: number, scale?: number }} options
 */
export async function openEditor({ theme = 'light', files, ...options } = {}) {
  const settings = JSON.stringify({ 'workbench.colorTheme': themes[theme][0] });
  const window = await prepareWindow({ ...options, files: { '.vscode/settings.json': settings, ...files } });
  const { page, folder, driver } = window;
  const load = (navigate) => Promise.all([driver.nextConnection(), navigate()]);

  const editor = {
    /** The Playwright page, the workspace's path, and the end of both. */
    page,
    folder,
    close: window.close,

    /** Runs `(vscode, ...args) => result` in the extension host. It sees no outer variables; data passes as JSON. */
    evaluate: driver.evaluate,

    /** Runs a command by its id. */
    command: (id, ...args) =>
      editor.evaluate(async (vscode, ...all) => void (await vscode.commands.executeCommand(...all)), id, ...args),

    /** Opens a file of the workspace in the first editor group, after writing `content` to it if that is given. */
    async open(name, content) {
      if (content !== undefined) writeFiles(folder, { [name]: content });
      await editor.evaluate(
        async (vscode, path) => {
          const uri = vscode.Uri.file(path);
          if (!/\.(optnb|ipynb)$/.test(path)) return void (await vscode.window.showTextDocument(uri));
          await vscode.extensions.getExtension('karush.karush').activate();
          const document = await vscode.workspace.openNotebookDocument(uri);
          await vscode.window.showNotebookDocument(document, { viewColumn: 1, preview: false });
        },
        join(folder, name),
      );
    },

    /** Closes every editor and drops unsaved changes. */
    closeAll: () => editor.evaluate(closeAll),

    /** Starts a cell of the visible notebook, counted from 0, and does not wait for its end. */
    async start(index) {
      await editor.evaluate((vscode, start) => {
        const document = vscode.window.visibleNotebookEditors[0].notebook.uri;
        void vscode.commands.executeCommand('notebook.cell.execute', { ranges: [{ start, end: start + 1 }], document });
      }, index);
    },

    /** Runs a cell to its end, and returns it as `cell` does. */
    async run(index) {
      const before = (await editor.cell(index)).endTime;
      await editor.start(index);
      return until(async () => {
        const cell = await editor.cell(index);
        return cell.endTime !== undefined && cell.endTime !== before && cell;
      }, `cell ${index} to end`);
    },

    /** A cell of the visible notebook. `outputs` maps MIME types to text; `text` joins the readable ones. */
    cell: (index) =>
      editor.evaluate((vscode, at) => {
        const cell = vscode.window.visibleNotebookEditors[0].notebook.cellAt(at);
        const outputs = cell.outputs.map(({ items }) => {
          const byType = {};
          for (const { mime, data } of items) byType[mime] = (byType[mime] ?? '') + new TextDecoder().decode(data);
          return byType;
        });
        const readable = ([mime]) => /^text\/plain|\.notebook\.(std|error)/.test(mime);
        const text = outputs.map((output) => Object.entries(output).find(readable)?.[1] ?? '').join('\n');
        const { success, timing, executionOrder } = cell.executionSummary ?? {};
        const { metadata, document } = cell;
        return { source: document.getText(), metadata, outputs, text, success, executionOrder, ...timing };
      }, index),

    /** Waits for a Playwright selector to be visible in the notebook's outputs, and returns its first locator. */
    output: (selector) => findInWebview(page, selector, 'notebookRenderer'),

    /** The same, in a webview panel such as the inspector. */
    panel: (selector) => findInWebview(page, selector, null),

    async setTheme(name) {
      await editor.evaluate(
        (vscode, label) => vscode.workspace.getConfiguration('workbench').update('colorTheme', label),
        themes[name][0],
      );
      await page.locator(`.monaco-workbench.${themes[name][1]}`).waitFor();
    },

    resize: (width, height) => page.setViewportSize({ width, height }),

    async screenshot(path, screenshotOptions) {
      mkdirSync(dirname(path), { recursive: true });
      await page.screenshot({ path, ...screenshotOptions });
    },

    /** Reloads the window, which ends its extension host. */
    reload: () => load(() => page.reload()),
  };

  try {
    await load(() => page.goto(window.url()));
  } catch (error) {
    await window.close();
    throw error;
  }
  return editor;
}

/** A webview's content is a frame inside a frame whose address names its purpose. */
function findInWebview(page, selector, purpose) {
  return until(async () => {
    for (const frame of page.frames()) {
      const host = frame.parentFrame()?.url();
      if (!host?.includes('/webview/') || new URL(host).searchParams.get('purpose') !== purpose) continue;
      const locator = frame.locator(selector).filter({ visible: true }).first();
      const shown = async () => (await locator.count()) > 0 && (await frame.parentFrame().frameElement()).isVisible();
      if (await shown().catch(() => false)) return locator;
    }
  }, `${selector} in a webview`);
}

export async function screenshotIfFailed(editor, task) {
  if (task.result.state === 'fail') await editor.screenshot(join('.cache', 'failures', `${task.id}.png`));
}
