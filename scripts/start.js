// Builds the extension and opens the tour in the desktop editor, or else in a VS Code server on this machine.
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installExtension, startServer, workbenchUrl } from './editor/server.js';
import { cache, root, vsix } from './paths.js';
import { onPath, run } from './programs.js';
import { stage } from './stage.js';

// Copies, so that running and saving them leaves the checkout clean. Edits are kept from one start to the next.
const folder = join(cache, 'examples');
const settingsFile = join(folder, '.vscode', 'settings.json');
cpSync(join(root, 'examples'), folder, { recursive: true, force: false });
mkdirSync(join(folder, '.vscode'), { recursive: true });
const settings = { 'git.openRepositoryInParentFolders': 'never', 'files.exclude': { '.vscode': true } };
if (!existsSync(settingsFile)) writeFileSync(settingsFile, JSON.stringify(settings));

const launcher = join(root, 'scripts/editor/launcher');
const desktop = onPath('code');
if (desktop) {
  const extension = stage(join(cache, 'extension'));
  const paths = [extension, launcher].map((path) => `--extensionDevelopmentPath=${path}`);
  run(desktop, ['--new-window', ...paths, folder], { stdio: 'inherit' });
} else {
  run(process.execPath, [join(root, 'scripts/package.js')], { cwd: root, stdio: 'inherit' });
  const dataFolder = join(cache, 'server-data');
  cpSync(launcher, join(dataFolder, 'extensions', 'karush.tour-launcher-0.0.0'), { recursive: true });
  await installExtension(dataFolder, vsix);
  const server = await startServer(dataFolder, { port: process.env.PORT });
  console.log(`\nOpen this address in a browser. Ctrl+C stops the server.\n`);
  console.log(workbenchUrl(server.url, folder));
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => server.stop());
  await server.exited;
}
