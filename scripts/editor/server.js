// The real VS Code server and workbench, which the npm package code-server holds.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, run } from '../programs.js';
import { fetchPackage } from './fetch-package.js';

/** By the value of KARUSH_VSCODE. code-server 4.x.y holds VS Code 1.x.y. */
const releases = {
  oldest: { codeServer: '4.100.3' },
  current: { codeServer: '4.139.1', node: '24.23.0' },
};

async function fetchNode(version) {
  const platform = { win32: 'win', darwin: process.arch === 'arm64' ? 'bin-darwin' : 'darwin' }[process.platform];
  const folder = await fetchPackage(`node-${platform ?? process.platform}-${process.arch}`, version);
  return join(folder, 'bin', process.platform === 'win32' ? 'node.exe' : 'node');
}

function installDependencies(folder) {
  // Without scripts there is no native build; the server does without its native modules.
  for (const part of ['lib/vscode', 'lib/vscode/extensions']) {
    npm(['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--force'], join(folder, part));
  }
}

/** The program and first arguments that run the server on the settings and extensions kept in `dataFolder`. */
async function serverCommand(dataFolder) {
  const name = process.env.KARUSH_VSCODE ?? 'oldest';
  if (!Object.hasOwn(releases, name)) throw new Error(`KARUSH_VSCODE must be oldest or current, not "${name}".`);
  const { codeServer, node } = releases[name];
  const folder = await fetchPackage('code-server', codeServer, installDependencies);
  return [
    node ? await fetchNode(node) : process.execPath,
    join(folder, 'lib/vscode/out/server-main.js'),
    ...['--server-data-dir', dataFolder, '--extensions-dir', join(dataFolder, 'extensions')],
  ];
}

export async function installExtension(dataFolder, vsix) {
  const [node, ...args] = await serverCommand(dataFolder);
  run(node, [...args, '--install-extension', vsix, '--force']);
}

/** A file's path as the workbench's URLs write it: /C:/folder on Windows. */
const urlPath = (path) => decodeURIComponent(pathToFileURL(path).pathname);

/** The address that opens `folder`, with `payload` as the workbench's start-up arguments. */
export function workbenchUrl(serverUrl, folder, payload = {}) {
  const url = new URL(serverUrl);
  const remote = (path) => `vscode-remote://${url.host}${pathToFileURL(path).pathname}`;
  const entries = Object.entries(payload).map(([key, path]) => [key, remote(path)]);
  const query = `&folder=${encodeURIComponent(urlPath(folder))}`;
  return url.href + query + (entries.length > 0 ? `&payload=${encodeURIComponent(JSON.stringify(entries))}` : '');
}

/** Starts the server on loopback, behind a fresh token that its `url` carries. */
export async function startServer(dataFolder, { workspaceTrust = false, forSuite = false, port = 0 } = {}) {
  const [node, ...args] = await serverCommand(dataFolder);
  const token = randomUUID();
  const tokenFile = join(dataFolder, `token-${process.pid}`);
  mkdirSync(dataFolder, { recursive: true });
  writeFileSync(tokenFile, token, { mode: 0o600 });
  args.push('--host', '127.0.0.1', '--port', String(port), '--connection-token-file', tokenFile);
  args.push('--accept-server-license-terms', '--disable-telemetry');
  // Newer servers load an extension-API suite only with this flag, which also turns dialogs off.
  if (forSuite) args.push('--enable-smoke-test-driver');
  if (!workspaceTrust) args.push('--disable-workspace-trust');

  // An empty gallery keeps the server from asking a marketplace for updates.
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}' };
  const server = spawn(node, args, { env, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = () => server.kill();
  process.once('exit', kill);
  const exited = once(server, 'exit').finally(() => {
    process.off('exit', kill);
    rmSync(tokenFile, { force: true });
  });
  const listeningPort = await new Promise((resolve, reject) => {
    let log = '';
    const read = (chunk) => {
      log = (log + chunk).slice(-10_000);
      const match = /listening on (\d+)\s/.exec(log);
      if (match) resolve(match[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    exited.then(() => reject(new Error(`The VS Code server stopped before it was ready.\n${log}`)), reject);
  });
  return {
    url: `http://127.0.0.1:${listeningPort}/?tkn=${token}`,
    exited,
    async stop() {
      kill();
      await exited;
    },
  };
}
