import ts from 'typescript';
import type { Completion, LanguageQuestions, Place, Signature } from '../protocol/language.ts';
import { describe, markdownOf } from './documentation.ts';
import { occurrencesOf } from './occurrences.ts';
import { problemsOf } from './problems.ts';
import { createProject, type OpenCell } from './project.ts';
import { spanOf } from './syntax.ts';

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
      const { service, file } = open(at);
      const info = service.getQuickInfoAtPosition(file.fileName, offset);
      return info && { ...describe(info.displayParts, info), ...spanOf(info.textSpan) };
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
