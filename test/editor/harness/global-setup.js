import { findBrowser } from '../../../scripts/editor/browser.js';
import { startInstalledServer } from './install.js';

/** One server and one install for all test files, each of which opens a window of its own. */
export default async function setUp() {
  await findBrowser();
  const server = await startInstalledServer();
  process.env.KARUSH_TEST_SERVER = server.url;
  return server.stop;
}
