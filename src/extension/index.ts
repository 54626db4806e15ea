import type * as vscode from 'vscode';
import { registerExamples } from './commands/examples.ts';
import { registerNewNotebook } from './commands/new-notebook.ts';
import { registerDebugger } from './debug/index.ts';
import { registerDiagnostics } from './diagnostics.ts';
import { registerInspector } from './inspector/inspector.ts';
import { registerKernels } from './execution/kernels.ts';
import { registerLanguage } from './language/index.ts';
import { registerMethodPicker } from './method-picker.ts';
import { registerCellIds } from './notebook/cells.ts';
import { registerSerializer } from './notebook/serializer.ts';

export function activate(context: vscode.ExtensionContext): void {
  registerSerializer(context);
  registerCellIds(context);
  const kernels = registerKernels(context);
  const inspector = registerInspector(context, kernels);
  registerDebugger(context, kernels, inspector);
  registerDiagnostics(context, kernels);
  registerLanguage(context, kernels);
  registerMethodPicker(context, kernels);
  registerNewNotebook(context);
  registerExamples(context);
}
