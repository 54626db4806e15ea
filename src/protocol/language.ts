// What the extension asks the language worker. Every question carries its whole notebook, so the worker can be
// replaced at any moment. Offsets count UTF-16 units of a cell's text.

/** A notebook's code cells, and the one asked about. */
export interface CellInNotebook {
  /** Where imports start from. */
  directory: string;
  cells: string[];
  cell: number;
}

export interface Span {
  start: number;
  end: number;
}

export interface TypeProblem extends Span {
  message: string;
  code: number;
}

export interface Completion {
  name: string;
  /** One of TypeScript's `ScriptElementKind`s. */
  kind: string;
  isOptional: boolean;
  sortText: string;
  insertText?: string;
  replaces?: Span;
}

export interface Description {
  /** As TypeScript. */
  signature: string;
  /** As Markdown. */
  documentation: string;
}

export interface Signature extends Description {
  /** Each one's place in `signature`. */
  parameters: (Span & { documentation: string })[];
}

/** In a file, lines and characters count from 0. */
export type Place = (Span & { cell: number }) | { path: string; line: number; character: number };

export interface Edit extends Span {
  text: string;
}

/** A use of a name. A new name goes between `prefix` and `suffix`, as in `{ old: new }`. */
export interface Occurrence extends Span {
  cell: number;
  prefix?: string;
  suffix?: string;
}

export interface LanguageQuestions {
  problems(at: CellInNotebook): TypeProblem[];
  completions(at: CellInNotebook, offset: number, trigger?: string): Completion[];
  completionDetails(at: CellInNotebook, offset: number, name: string): Description | undefined;
  hover(at: CellInNotebook, offset: number): (Description & Span) | undefined;
  signatures(at: CellInNotebook, offset: number): { all: Signature[]; active: number; argument: number } | undefined;
  definitions(at: CellInNotebook, offset: number): Place[];
  /** `isOwn` says whether cells alone declare the name, so that it can be renamed. */
  occurrences(at: CellInNotebook, offset: number): { all: Occurrence[]; isOwn: boolean };
  format(at: CellInNotebook, style: { tabSize: number; insertSpaces: boolean }): Edit[];
}

export type QuestionKind = keyof LanguageQuestions;

export interface Question<K extends QuestionKind = QuestionKind> {
  kind: K;
  parameters: Parameters<LanguageQuestions[K]>;
}

export interface Answer {
  result?: unknown;
  error?: string;
}
