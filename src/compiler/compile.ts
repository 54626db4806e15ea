import ts from 'typescript';
import type { SourceLocation } from '../protocol/results.ts';
import { addRecordingCopies } from './functions.ts';

export interface CompileOptions {
  /** A file's path or a cell's URI: what findings, syntax errors and the source map call this text. */
  source: string;
  /** Laid over the defaults, which keep `import` and `export` as they are and target Node 20. */
  compilerOptions?: ts.CompilerOptions;
}

export interface Compiled {
  /** JavaScript, with no `sourceMappingURL` comment. */
  code: string;
  /** A version 3 source map as JSON, whose only source is `options.source`. */
  map: string;
}

/** A syntax error in the user's text. */
export class CompileError extends SyntaxError {
  constructor(
    reason: string,
    readonly location: SourceLocation,
  ) {
    const place = `${location.source}:${location.line}:${location.column}`;
    super(`${reason} (line ${location.line}, column ${location.column})`);
    this.stack = `SyntaxError: ${this.message}\n    at ${place}`;
  }
}

function transpile(text: string, source: string, options: ts.TranspileOptions): ts.TranspileOutput {
  try {
    return ts.transpileModule(text, options);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const reason = 'An expression in this code is too long or too deeply nested. Split it up, or use a loop.';
    throw new CompileError(reason, { source, line: 1, column: 1 });
  }
}

const defaults: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.Preserve,
  removeComments: true,
  newLine: ts.NewLineKind.LineFeed,
};

/**
 * Turns TypeScript or JavaScript into JavaScript whose functions can be traced. Types are not checked.
 *
 * The code needs no import and no prologue, and runs as a script, a module or a function body. Each function gains a
 * first statement that tests the global `__karush`, which the tracer sets only while it runs, and then switches to a
 * recording copy of the body. Top-level statements are left as they are.
 *
 * @throws CompileError
 */
export function compile(text: string, options: CompileOptions): Compiled {
  const { source } = options;
  const output = transpile(text, source, {
    fileName: 'input.ts',
    reportDiagnostics: true,
    compilerOptions: { ...defaults, ...options.compilerOptions, sourceMap: true },
    transformers: { after: [addRecordingCopies(source)] },
  });
  const fault = output.diagnostics?.find(({ file, category }) => file && category === ts.DiagnosticCategory.Error);
  if (fault?.file) {
    const { line, character } = fault.file.getLineAndCharacterOfPosition(fault.start ?? 0);
    const reason = ts.flattenDiagnosticMessageText(fault.messageText, '\n');
    throw new CompileError(reason, { source, line: line + 1, column: character + 1 });
  }
  const { mappings } = JSON.parse(output.sourceMapText!) as { mappings: string };
  return {
    code: output.outputText.replace(/\/\/# sourceMappingURL=input\.js\.map\s*$/, ''),
    map: JSON.stringify({ version: 3, sources: [source], names: [], mappings }),
  };
}
