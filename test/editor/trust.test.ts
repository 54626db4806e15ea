import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { notebook, openEditor, until } from './harness/index.js';

test('an untrusted workspace shows a notebook, and runs it only once it is trusted', async () => {
  const cell = {
    source: "import { writeFileSync } from 'node:fs';\nwriteFileSync('ran', '');",
    outputs: [{ output_type: 'display_data', data: { 'text/plain': 'a saved verdict' }, metadata: {} }],
  };
  const editor = await openEditor({ trusted: false, files: { 'a.optnb': notebook(cell) } });
  onTestFinished(editor.close);
  const hasRun = () => existsSync(join(editor.folder, 'ran'));
  const dialogButton = (name) => editor.page.getByRole('dialog').getByRole('button', { name });

  await editor.open('a.optnb');
  await editor.output('text=a saved verdict');
  const refused = editor.command('notebook.execute');
  await dialogButton('Cancel').click();
  await refused;
  expect(await editor.cell(0)).toMatchObject({ text: 'a saved verdict' });
  expect(hasRun()).toBe(false);

  await editor.start(0);
  await dialogButton(/^Trust/).click();
  await until(hasRun);
});
