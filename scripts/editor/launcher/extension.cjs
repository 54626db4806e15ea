// A file named at the editor's first start opens as plain text, before any extension has claimed it. This comes later.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { commands, Uri, window, workspace } = require('vscode');

exports.activate = async () => {
  if (!workspace.workspaceFolders || window.visibleNotebookEditors.length > 0) return;
  const tour = Uri.joinPath(workspace.workspaceFolders[0].uri, 'tour.optnb');
  await workspace.fs.stat(tour);
  await commands.executeCommand('vscode.openWith', tour, 'karush-notebook', { preview: false });
};
