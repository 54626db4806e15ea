// Gives cells the kernel's scope by adding to the table in which TypeScript looks up a module's top-level names.
// Generated imports would make each `let` read-only and each hover an alias, and would shift every position.
// `locals` and `exportSymbol` are not in TypeScript's public types; the version is bundled, and the tests hold it to them.
import ts from 'typescript';
import { identifiersOf, isReadAtOnce } from './syntax.ts';

type Names = Map<ts.__String, ts.Symbol>;
type BoundFile = ts.SourceFile & { locals: Names };

/** A name that a cell reads before its own declaration has run, and which so has its earlier meaning. */
interface EarlyRead {
  name: ts.__String;
  isInOwnInitializer: boolean;
}

/** A parsed file outlives a program, so what it declares itself is kept apart from what it was lent. */
const declared = new WeakMap<ts.SourceFile, Names>();
const earlyReads = new WeakMap<ts.SourceFile, Map<ts.__String, EarlyRead>>();

/** To be called before the program's checker has looked at any code. */
export function shareScope(program: ts.Program, cells: ts.SourceFile[], api: ts.SourceFile): void {
  const checker = program.getTypeChecker();
  const globalNamed = (name: ts.__String): ts.Symbol | undefined =>
    checker.resolveName(ts.unescapeLeadingUnderscores(name), undefined, ts.SymbolFlags.Value, false);
  const apiNames: Names = new Map();
  for (const symbol of checker.getExportsOfModule(checker.getSymbolAtLocation(api)!)) {
    apiNames.set(symbol.escapedName, symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  }

  // The API is global in the files that cells import, too.
  for (const file of program.getSourceFiles()) {
    if (!file.isDeclarationFile && ts.isExternalModule(file)) lend(file, apiNames);
  }

  // A function may use a name that only a later cell declares.
  const visible: Names = new Map(cells.toReversed().flatMap((cell) => [...declaredIn(cell)]));
  for (const name of visible.keys()) if (globalNamed(name)) visible.delete(name);
  for (const [name, symbol] of apiNames) visible.set(name, symbol);

  for (const cell of cells) {
    const own = declaredIn(cell);
    const locals = lend(cell, visible);
    for (const [key, { name, isInOwnInitializer }] of earlyReadsOf(cell, checker)) {
      const global = apiNames.get(name) ?? globalNamed(name);
      locals.set(key, (isInOwnInitializer ? (global ?? visible.get(name)) : (visible.get(name) ?? global))!);
    }
    for (const [name, symbol] of own) visible.set(name, symbol);
  }
}

/** The names that a file declares at its top level. */
export function declaredIn(file: ts.SourceFile): Names {
  let names = declared.get(file);
  if (!names) {
    const locals: Map<ts.__String, ts.Symbol & { exportSymbol?: ts.Symbol }> = (file as BoundFile).locals;
    names = new Map([...locals].map(([name, symbol]) => [name, symbol.exportSymbol ?? symbol]));
    declared.set(file, names);
  }
  return names;
}

function lend(file: ts.SourceFile, names: Names): Names {
  return ((file as BoundFile).locals = new Map([...names, ...declaredIn(file)]));
}

/** Renames each early read in the tree, as in `const problem = problem(...)`, to a key that no code can spell. */
function earlyReadsOf(cell: ts.SourceFile, checker: ts.TypeChecker): Map<ts.__String, EarlyRead> {
  let reads = earlyReads.get(cell);
  if (reads) return reads;
  earlyReads.set(cell, (reads = new Map()));
  for (const node of identifiersOf(cell)) {
    const symbol = declaredIn(cell).get(node.escapedText);
    const declaration = symbol?.valueDeclaration;
    if (!declaration || !(symbol.flags & (ts.SymbolFlags.BlockScopedVariable | ts.SymbolFlags.Class))) continue;
    const variable = ts.findAncestor(declaration, ts.isVariableDeclaration);
    const isInOwnInitializer = !!variable && node.pos >= variable.name.end && node.end <= variable.end;
    if (!isInOwnInitializer && node.end > (variable ?? declaration).pos) continue;
    if (!isReadAtOnce(node) || checker.resolveName(node.text, node, ts.SymbolFlags.Value, false) !== symbol) continue;
    const key = `${node.text} ${isInOwnInitializer ? 'outside' : 'above'}` as ts.__String;
    reads.set(key, { name: node.escapedText, isInOwnInitializer });
    Object.assign(node, { escapedText: key });
  }
  return reads;
}
