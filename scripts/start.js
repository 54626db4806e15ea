// Builds the extension and opens the tour in the desktop editor, or else in a VS Code server on this machine.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { installExtension, startServer, workbenchUrl } from './editor/server.js';
import { cache, root, vsix } from './paths.js';
import { onPath, run } from './programs.js';
import { stage } from './stage.js';

// Copies, so that running and saving them leaves the checkout clean. Edits are kept from one start to the next.
const folder = join(cache, 'examples');
const tour = join(folder, 'tour.optnb');
cpSync(join(root, 'examples'), folder, { recursive: true, force: false });

const desktop = onPath('code');
if (desktop) {
  const extension = stage(join(cache, 'extension'));
  run(desktop, ['--new-window', `--extensionDevelopmentPath=${extension}`, folder, tour], { stdio: 'inherit' });
} else {
  run(process.execPath, [join(root, 'scripts/package.js')], { cwd: root, stdio: 'inherit' });
  const dataFolder = join(cache, 'server-data');
  await installExtension(dataFolder, vsix);
  const server = await startServer(dataFolder, { port: process.env.PORT });
  console.log(`\nOpen this address in a browser. Ctrl+C stops the server.\n`);
  console.log(workbenchUrl(server.url, folder, { openFile: tour }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.stop());
  await server.exited;
}
