import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { InspectorTarget, PanelMessage, PanelUpdate } from '../../protocol/inspector.ts';
import type { Kernels } from '../execution/kernels.ts';
import { notebookName } from '../notebook/documents.ts';
import { serveRequest } from './requests.ts';

export interface InspectorPanel {
  view: vscode.WebviewPanel;
  show(target: InspectorTarget): void;
}

/** Opens a notebook's inspector beside it, and passes its queries to that notebook's kernel. */
export function createPanel(
  extensionUri: vscode.Uri,
  kernels: Kernels,
  notebook: vscode.NotebookDocument,
  target: InspectorTarget,
): InspectorPanel {
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const view = vscode.window.createWebviewPanel(
    'karush.inspector',
    `Inspector: ${notebookName(notebook)}`,
    vscode.ViewColumn.Beside,
    { enableScripts: true, enableForms: false, localResourceRoots: [dist], retainContextWhenHidden: true },
  );
  const { webview } = view;
  view.iconPath = vscode.Uri.joinPath(extensionUri, 'media', 'icon.png');
  webview.html = page(webview.asWebviewUri(vscode.Uri.joinPath(dist, 'inspector.js')), webview.cspSource);

  const post = (update: PanelUpdate): void => void webview.postMessage(update);
  const show = (next: InspectorTarget): void => post({ ...(target = next), type: 'show' });

  const listener = webview.onDidReceiveMessage(async (message: PanelMessage) => {
    if (message.type === 'ready') return show(target);
    if (message.type !== 'query') return serveRequest(notebook, message);
    const { request, solve, query } = message;
    // No answer tells the panel that there is no kernel.
    const answer = await kernels.request(notebook, 'query', { solve, query }).catch(() => undefined);
    post({ type: 'answer', request, answer });
  });
  view.onDidDispose(() => listener.dispose());
  return { view, show };
}

function page(script: vscode.Uri, ownFiles: string): string {
  const nonce = randomUUID();
  // Plotly draws heat maps and exports through data and blob images.
  const policy = `default-src 'none'; script-src 'nonce-${nonce}' ${ownFiles}; style-src ${ownFiles}; img-src data: blob:`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Karush Inspector</title>
  </head>
  <body><script type="module" nonce="${nonce}" src="${script}"></script></body>
</html>`;
}
