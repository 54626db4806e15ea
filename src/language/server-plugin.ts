// A plugin for the editor's own TypeScript server, which takes each `typescript` cell of an .ipynb file for a lone script
// that knows nothing of Karush. It keeps that server quiet about the notebooks that Karush answers for, and no others.
import type ts from 'typescript';

const silence = {
  getCompletionsAtPosition: undefined,
  getQuickInfoAtPosition: undefined,
  getSignatureHelpItems: undefined,
  getDefinitionAtPosition: undefined,
  getDefinitionAndBoundSpan: undefined,
  findReferences: undefined,
  getDocumentHighlights: undefined,
  getSyntacticDiagnostics: [],
  getSemanticDiagnostics: [],
  getSuggestionDiagnostics: [],
} satisfies Partial<Record<keyof ts.LanguageService, unknown>>;

/** The paths of the notebooks' URIs. */
let notebooks: string[] = [];
let refreshErrors: (() => void) | undefined;

/** The editor names a cell `^/vscode-notebook-cell/<authority>/<path>#<fragment>`. */
function isOurs(fileName: string): boolean {
  return fileName.includes('/vscode-notebook-cell/') && notebooks.some((path) => fileName.includes(`${path}#`));
}

export default function initialize(): ts.server.PluginModule {
  return {
    create({ languageService, config, project }) {
      refreshErrors = () => project.refreshDiagnostics();
      notebooks = config.notebooks ?? notebooks;
      const quiet = Object.entries(silence).map(([name, nothing]) => [
        name,
        (fileName: string, ...rest: unknown[]) =>
          isOurs(fileName) ? nothing : Reflect.get(languageService, name)(fileName, ...rest),
      ]);
      return { ...languageService, ...Object.fromEntries(quiet) };
    },
    onConfigurationChanged(config) {
      notebooks = config.notebooks;
      // The server may have marked the cells before Karush was chosen.
      refreshErrors?.();
    },
  };
}
