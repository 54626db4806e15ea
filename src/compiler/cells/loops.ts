import ts from 'typescript';
import { runtime, type Draft } from './draft.ts';
import { assignmentOf, isDeferred, walk, type Reference } from './references.ts';
import { unassigned, variableMark } from './runtime.ts';

let serial = 0;

/**
 * Makes top-level loops work on local copies of the notebook variables that they assign, because storing a number in a
 * shared variable allocates, which makes a tight loop about eight times slower. Each assignment is also stored in a
 * mirror, which costs next to nothing, and from which the variable is set when the loop ends or is stopped.
 *
 * @param isEligible whether a variable can be assigned at a loop, and is seen by no function
 * @returns the references that now mean a local copy
 */
export function localizeLoops(
  draft: Draft,
  references: Reference[],
  isEligible: (name: string, loop: ts.Node) => boolean,
): Set<Reference> {
  const localized = new Set<Reference>();
  for (const loop of outermostLoops(draft.file)) {
    const inside = references.filter(({ node }) => node.pos >= loop.pos && node.end <= loop.end);
    const assignments = new Map<string, ts.Node[]>();
    for (const { node, name } of inside) {
      const assignment = assignmentOf(node);
      if (assignment) assignments.set(name, [...(assignments.get(name) ?? []), assignment]);
    }
    // The head of a for-of loop assigns without an expression that could be wrapped.
    const names = [...assignments.keys()].filter(
      (name) => isEligible(name, loop) && !assignments.get(name)!.some((node) => ts.isIterationStatement(node, false)),
    );
    if (names.length === 0) continue;

    // Keys of its own give each mirror a shape of its own, which strings stored by another loop cannot slow down.
    const suffix = `$${++serial}`;
    for (const name of names) {
      for (const assignment of assignments.get(name)!) {
        draft.wrap(assignment, '($karushValue = (', `), $karushMirror.${name}${suffix} = ${name}, $karushValue)`);
      }
    }
    const copies = names.map((name) => `${name} = ${name}${variableMark}`).join(', ');
    const fields = names.map((name) => `${name}${suffix}: ${unassigned}`).join(', ');
    draft.wrap(
      loop,
      `{ let ${copies}, $karushValue; const $karushMirror = { ${fields} }; ${runtime}.mirror($karushMirror); try { `,
      ` } finally { ${runtime}.publish($karushMirror); } }`,
    );
    for (const reference of inside) if (names.includes(reference.name)) localized.add(reference);
  }
  return localized;
}

function outermostLoops(file: ts.SourceFile): ts.Node[] {
  const loops: ts.Node[] = [];
  walk(file, (node) => {
    const isLoop = ts.isIterationStatement(node, true);
    if (isLoop) loops.push(node);
    return !isLoop && !isDeferred(node) && !ts.isExpression(node);
  });
  return loops;
}
