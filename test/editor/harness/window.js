import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findBrowser } from '../../../scripts/editor/browser.js';
import { workbenchUrl } from '../../../scripts/editor/server.js';
import { patience, writeFiles } from './basics.js';
import { listenForDriver } from './driver.js';
import { removeFolder, startInstalledServer } from './install.js';

/** A blank browser page that reaches only loopback, a server for it, and a workspace folder that holds `files`. */
export async function prepareWindow({
  files = {},
  trusted = true,
  forSuite = false,
  width = 1400,
  height = 900,
  scale = 1,
} = {}) {
  const cleanUps = [];
  const close = async () => {
    while (cleanUps.length > 0) await cleanUps.pop()();
  };
  try {
    const parent = realpathSync(mkdtempSync(join(tmpdir(), 'karush-')));
    cleanUps.push(() => removeFolder(parent));
    const folder = join(parent, 'my modèles');
    mkdirSync(folder);
    writeFiles(folder, files);

    let serverUrl = trusted && !forSuite ? process.env.KARUSH_TEST_SERVER : undefined;
    if (!serverUrl) {
      const server = await startInstalledServer({ workspaceTrust: !trusted, forSuite });
      cleanUps.push(server.stop);
      serverUrl = server.url;
    }
    const driver = await listenForDriver(join(parent, 'driver-port'));
    cleanUps.push(driver.close);

    // The rule covers frames, workers and sockets alike, and unlike request routing it leaves the cache on.
    const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server', '--disable-gpu'];
    const browser = await chromium.launch({ ...(await findBrowser()), args });
    cleanUps.push(() => browser.close());
    const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor: scale, locale: 'en-US' });
    page.setDefaultTimeout(patience);
    page.on('dialog', (dialog) => dialog.accept());
    return { page, folder, driver, close, url: (payload) => workbenchUrl(serverUrl, folder, payload) };
  } catch (error) {
    await close();
    throw error;
  }
}
