// Renders media/icon.png, since an extension's icon may not be an SVG. Run it after changing media/icon.svg.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findBrowser } from './editor/browser.js';
import { root } from './paths.js';

const browser = await chromium.launch(await findBrowser());
const page = await browser.newPage();
await page.setContent(readFileSync(join(root, 'media/icon.svg'), 'utf8'));
await page.locator('svg').screenshot({ path: join(root, 'media/icon.png'), omitBackground: true });
await browser.close();
