import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installExtension, startServer } from '../../../scripts/editor/server.js';
import { vsix } from '../../../scripts/paths.js';

const userSettings = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'chat.disableAIFeatures': true,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.exclude': { '.vscode': true },
  'git.enabled': false,
  'remote.autoForwardPorts': false,
  'security.workspace.trust.startupPrompt': 'never',
  'typescript.disableAutomaticTypeAcquisition': true,
};

export const removeFolder = (folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 10 });

/** A VS Code server with the packaged extension and the test driver installed, in a temporary folder. */
export async function startInstalledServer(serverOptions) {
  if (!existsSync(vsix)) throw new Error(`There is no ${vsix}. Run "npm run package" first.`);
  const dataFolder = mkdtempSync(join(tmpdir(), 'karush sërver '));
  const driver = fileURLToPath(new URL('driver', import.meta.url));
  cpSync(driver, join(dataFolder, 'extensions', 'karush.test-driver-0.0.0'), { recursive: true });
  mkdirSync(join(dataFolder, 'data', 'User'), { recursive: true });
  writeFileSync(join(dataFolder, 'data', 'User', 'settings.json'), JSON.stringify(userSettings));
  await installExtension(dataFolder, vsix);

  const server = await startServer(dataFolder, serverOptions);
  return {
    url: server.url,
    async stop() {
      await server.stop();
      removeFolder(dataFolder);
    },
  };
}
