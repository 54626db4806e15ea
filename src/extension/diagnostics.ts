import * as vscode from 'vscode';
import type { Done } from '../protocol/kernel.ts';
import type { Finding } from '../protocol/results.ts';
import type { Kernels } from './execution/kernels.ts';
import { onNotebookClosed } from './notebook/documents.ts';
import { positionOf, resolveSource } from './notebook/locations.ts';

/** A finding in the document that it points at, with the cell whose run reported it. */
interface Mark {
  reporter: vscode.NotebookCell;
  uri: vscode.Uri;
  diagnostic: vscode.Diagnostic;
}

const severities = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  note: vscode.DiagnosticSeverity.Information,
};

/** Findings as squiggles and in the Problems panel, until their cell runs again or the text is edited. */
export function registerDiagnostics(context: vscode.ExtensionContext, kernels: Kernels): void {
  const collection = vscode.languages.createDiagnosticCollection('karush');
  const textWhenRun = new WeakMap<vscode.TextDocument, string>();
  let marks: Mark[] = [];

  function publish(next: Mark[]): void {
    if (next.length === marks.length) return;
    marks = next;
    // Several cells can solve one problem, and report the same thing at the same place.
    const key = ({ uri, diagnostic }: Mark): string => JSON.stringify([`${uri}`, diagnostic.range, diagnostic.message]);
    const distinct = new Map(marks.map((mark) => [key(mark), mark]));
    collection.clear();
    collection.set([...distinct.values()].map(({ uri, diagnostic }) => [uri, [diagnostic]]));
  }

  const drop = (isStale: (mark: Mark) => boolean): void => publish(marks.filter((mark) => !isStale(mark)));

  /** A location is of the text that ran: the cell as it was then, or the file on disk. */
  function hasChanged(document: vscode.TextDocument): boolean {
    return textWhenRun.has(document) ? textWhenRun.get(document) !== document.getText() : document.isDirty;
  }

  function place(reporter: vscode.NotebookCell, { location }: Finding): vscode.Location {
    const uri = location && resolveSource(reporter.notebook, location.source);
    const document = vscode.workspace.textDocuments.find((open) => `${open.uri}` === `${uri}`);
    if (!location || !uri || (document && hasChanged(document))) return solveCall(reporter.document);
    const position = positionOf(location);
    return new vscode.Location(
      uri,
      document?.getWordRangeAtPosition(position, /[\w$.]+|[-+*/%<>=!?&|]+|\S/) ?? position,
    );
  }

  function add(reporter: vscode.NotebookCell, { findings }: Done): void {
    if (reporter.index < 0 || hasChanged(reporter.document)) return;
    const added = findings.map((finding): Mark => {
      const { uri, range } = place(reporter, finding);
      const diagnostic = new vscode.Diagnostic(
        range,
        `${finding.message}\n${finding.advice}`,
        severities[finding.severity],
      );
      return { reporter, uri, diagnostic: Object.assign(diagnostic, { source: 'Karush', code: finding.code }) };
    });
    publish([...marks, ...added]);
  }

  function dropAround({ uri }: vscode.TextDocument): void {
    drop((mark) => `${mark.uri}` === `${uri}` || `${mark.reporter.document.uri}` === `${uri}`);
  }

  context.subscriptions.push(
    collection,
    kernels.onProgress(({ cell, done }) => {
      if (done) return add(cell, done);
      textWhenRun.set(cell.document, cell.document.getText());
      drop(({ reporter }) => reporter === cell);
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) dropAround(document);
    }),
    vscode.workspace.onDidChangeNotebookDocument(({ contentChanges }) => {
      const removed = contentChanges.flatMap((change) => change.removedCells);
      for (const cell of removed) if (cell.index < 0) dropAround(cell.document);
    }),
    onNotebookClosed((notebook) => drop(({ reporter }) => reporter.notebook === notebook)),
  );
}

/** For a finding that has no line: the cell's call to the solver if it has just one, or else the cell's start. */
function solveCall(document: vscode.TextDocument): vscode.Location {
  const calls = [...document.getText().matchAll(/\b(solve|diagnose|debug|compare|multistart)(?=\()/g)];
  const [start, length] = calls.length === 1 ? [calls[0].index, calls[0][0].length] : [0, 0];
  return new vscode.Location(
    document.uri,
    new vscode.Range(document.positionAt(start), document.positionAt(start + length)),
  );
}
