// Makes the README's picture in the real editor, from the .vsix that was packed last.
import { fileURLToPath } from 'node:url';
import { notebook, openEditor } from '../test/editor/harness/index.js';

const cell = `const hs71 = problem({
  variables: { x: { start: [1, 5, 5, 1], lower: 1, upper: 5 } },
  minimize: ({ x }) => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2],
  subjectTo: {
    product: ({ x }) => x[0] * x[1] * x[2] * x[3] >= 25,
    sphere: ({ x }) => dot(x, x) === 40,
  },
});
await solve(hs71);`;

const editor = await openEditor({ files: { 'hs71.optnb': notebook(cell) }, width: 1440, height: 990, scale: 1.5 });
try {
  await editor.command('workbench.action.closeSidebar');
  await editor.open('hs71.optnb');
  // The second run shows the time of a warm kernel.
  await editor.run(0);
  await editor.run(0);
  await (await editor.output('role=button[name="Open Inspector"]')).click();
  await (await editor.panel('role=slider')).fill('3');
  await (await editor.panel('role=tab[name="Landscape"]')).click();
  await editor.panel('figure:has-text("at step 3") .contour path');
  await editor.output('figure[aria-label="KKT residuals"] .scatterlayer .trace');
  await editor.command('notifications.clearAll');
  await editor.page.mouse.move(0, 0);
  const clip = await editor.page.locator('.part.editor').boundingBox();
  await editor.screenshot(fileURLToPath(new URL('../docs/images/notebook.png', import.meta.url)), { clip });
} finally {
  await editor.close();
}
