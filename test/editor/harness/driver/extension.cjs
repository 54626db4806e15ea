// Installed beside Karush in tests only. It calls the test that opened this window and runs what that test sends.
/* eslint-disable @typescript-eslint/no-require-imports */
const { readFileSync } = require('node:fs');
const { connect } = require('node:net');
const { join } = require('node:path');
const { createInterface } = require('node:readline');
const vscode = require('vscode');

exports.activate = () => {
  const port = readFileSync(join(vscode.workspace.workspaceFolders[0].uri.fsPath, '..', 'driver-port'), 'utf8');
  const socket = connect({ port: Number(port), host: '127.0.0.1', noDelay: true });
  const reply = (message) => socket.write(`${JSON.stringify(message)}\n`);
  createInterface({ input: socket }).on('line', async (line) => {
    const { id, source, args } = JSON.parse(line);
    try {
      reply({ id, value: await (0, eval)(`(${source})`)(vscode, ...args) });
    } catch (error) {
      reply({ id, error: String(error?.stack ?? error) });
    }
  });
};
