import ts from 'typescript';
import type { Completion, LanguageQuestions, Place, Signature } from '../protocol/language.ts';
import { describe, markdownOf } from './documentation.ts';
import { occurrencesOf } from './occurrences.ts';
import { problemsOf } from './problems.ts';
import { createProject, type OpenCell } from './project.ts';
import { nodeAround, spanOf } from './syntax.ts';

const preferences: ts.UserPreferences = {
  includeCompletionsWithInsertText: true,
  importModuleSpecifierEnding: 'js',
  quotePreference: 'single',
};

/**
 * Answers an editor's questions about cells. It reads files, and runs none of them.
 * @param dist the built product, which holds the declarations
 */
export function createLanguageService(dist: string): LanguageQuestions {
  const open = createProject(dist);
  return {
    problems: (at) => problemsOf(open(at)),
    occurrences: (at, offset) => occurrencesOf(open(at), offset),

    completions(at, offset, trigger) {
      const { service, file } = open(at);
      const triggerCharacter = trigger as ts.CompletionsTriggerCharacter | undefined;
      const list = service.getCompletionsAtPosition(file.fileName, offset, { ...preferences, triggerCharacter });
      return list?.entries.map(toCompletion) ?? [];
    },

    completionDetails(at, offset, name) {
      const { service, file } = open(at);
      const details = service.getCompletionEntryDetails(
        file.fileName,
        offset,
        name,
        {},
        undefined,
        preferences,
        undefined,
      );
      return details && describe(details.displayParts, details);
    },

    hover(at, offset) {
      const cell = open(at);
      const info = cell.service.getQuickInfoAtPosition(cell.file.fileName, offset);
      return (
        info && { ...describe(declaredSignature(cell, info) ?? info.displayParts, info), ...spanOf(info.textSpan) }
      );
    },

    signatures(at, offset) {
      const { service, file } = open(at);
      const help = service.getSignatureHelpItems(file.fileName, offset, undefined);
      if (!help) return undefined;
      const { isVariadic, parameters } = help.items[help.selectedItemIndex];
      const argument = isVariadic ? Math.min(help.argumentIndex, parameters.length - 1) : help.argumentIndex;
      return { all: help.items.map(toSignature), active: help.selectedItemIndex, argument };
    },

    definitions(at, offset) {
      const cell = open(at);
      const found = cell.service.getDefinitionAtPosition(cell.file.fileName, offset) ?? [];
      return found.map((definition) => toPlace(cell, definition));
    },

    format(at, { tabSize, insertSpaces }) {
      const { service, file } = open(at);
      const style = {
        ...ts.getDefaultFormatCodeSettings(),
        tabSize,
        indentSize: tabSize,
        convertTabsToSpaces: insertSpaces,
      };
      const edits = service.getFormattingEditsForDocument(file.fileName, style);
      return edits.map(({ span, newText }) => ({ ...spanOf(span), text: newText }));
    },
  };
}

/** With a model's variables filled in for each type parameter, a signature would push its doc comment out of sight. */
function declaredSignature(
  { service, checker, file }: OpenCell,
  info: ts.QuickInfo,
): ts.SymbolDisplayPart[] | undefined {
  const { parent } = nodeAround(file, spanOf(info.textSpan));
  if (!parent || !ts.isCallExpression(parent) || parent.expression.getStart() !== info.textSpan.start) return undefined;
  const declaration = checker.getResolvedSignature(parent)?.declaration;
  if (!declaration || !ts.isFunctionDeclaration(declaration) || !declaration.typeParameters || !declaration.name)
    return undefined;
  return service.getQuickInfoAtPosition(declaration.getSourceFile().fileName, declaration.name.getStart())
    ?.displayParts;
}

function toCompletion(entry: ts.CompletionEntry): Completion {
  const { name, kind, kindModifiers, sortText, insertText, replacementSpan } = entry;
  const isOptional = kindModifiers?.includes('optional') ?? false;
  return { name, kind, isOptional, sortText, insertText, replaces: replacementSpan && spanOf(replacementSpan) };
}

function toSignature(item: ts.SignatureHelpItem): Signature {
  let signature = ts.displayPartsToString(item.prefixDisplayParts);
  const parameters = item.parameters.map(({ displayParts, documentation }, index) => {
    if (index > 0) signature += ts.displayPartsToString(item.separatorDisplayParts);
    const start = signature.length;
    signature += ts.displayPartsToString(displayParts);
    return { start, end: signature.length, documentation: markdownOf(documentation) };
  });
  signature += ts.displayPartsToString(item.suffixDisplayParts);
  const tags = item.tags.filter(({ name }) => name !== 'param');
  return { ...describe([], { ...item, tags }), signature, parameters };
}

function toPlace({ program, cells }: OpenCell, { fileName, textSpan }: ts.DefinitionInfo): Place {
  const cell = cells.findIndex((source) => source.fileName === fileName);
  if (cell >= 0) return { cell, ...spanOf(textSpan) };
  const position = program.getSourceFile(fileName)?.getLineAndCharacterOfPosition(textSpan.start);
  return { path: fileName, line: 0, character: 0, ...position };
}
