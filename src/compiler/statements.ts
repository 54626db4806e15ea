import ts from 'typescript';
import { rewritePattern } from './assignments.ts';
import { block, name, runtime, sequence } from './build.ts';
import { isLogical, test } from './conditions.ts';
import type { Recording } from './recording.ts';
import { rewriteAsSelect } from './selects.ts';

const { factory } = ts;

export function rewriteStatements(statements: readonly ts.Statement[], recording: Recording): ts.Statement[] {
  return statements.map((statement, index) => {
    if (!ts.isIfStatement(statement)) return recording.visit(statement);
    return rewriteStatement(statement, statements.slice(index + 1), recording) as ts.Statement;
  });
}

/** Rewrites the statements that test or catch a value; undefined for any other node. */
export function rewriteStatement(
  node: ts.Node,
  following: readonly ts.Statement[],
  recording: Recording,
): ts.Node | undefined {
  const replacing = (part: ts.Node | undefined, rewrite: (part: ts.Expression) => ts.Node): ts.Node =>
    recording.children(node, (child) => (child === part ? rewrite(child as ts.Expression) : recording.visit(child)));
  const testing = (condition?: ts.Expression): ts.Node => replacing(condition, (part) => test(part, recording));

  if (ts.isBlock(node)) return factory.updateBlock(node, rewriteStatements(node.statements, recording));
  if (ts.isIfStatement(node)) return rewriteAsSelect(node, following, recording) ?? testing(node.expression);
  if (ts.isExpressionStatement(node) && isLogical(node.expression)) return testing(node.expression);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node)) return testing(node.expression);
  if (ts.isForStatement(node)) return testing(node.condition);
  if ((ts.isForOfStatement(node) || ts.isForInStatement(node)) && !ts.isVariableDeclarationList(node.initializer)) {
    return replacing(node.initializer, (pattern) => rewritePattern(pattern, recording));
  }
  if (ts.isSwitchStatement(node)) return rewriteSwitch(node, recording);
  if (ts.isCatchClause(node)) return rewriteCatch(node, recording);
  return undefined;
}

/** `switch (v) { case a: }` as `switch (true) { case v === a: }`. */
function rewriteSwitch(node: ts.SwitchStatement, recording: Recording): ts.Statement {
  const subject = recording.temporary();
  const start = sequence(factory.createAssignment(subject, recording.visit(node.expression)), factory.createTrue());
  const clauses = node.caseBlock.clauses.map((clause) => {
    if (ts.isDefaultClause(clause)) return recording.children(clause);
    const site = recording.site(clause);
    const equal = runtime(
      'compare',
      factory.createStringLiteral('==='),
      subject,
      recording.visit(clause.expression),
      site,
    );
    return factory.updateCaseClause(clause, runtime('test', equal, site), clause.statements.map(recording.visit));
  });
  return factory.updateSwitchStatement(node, start, factory.updateCaseBlock(node.caseBlock, clauses));
}

/** The user's `catch` must not swallow the refusal of a graph that is too large. */
function rewriteCatch(node: ts.CatchClause, recording: Recording): ts.CatchClause {
  const rewritten = recording.children(node);
  const declaration = rewritten.variableDeclaration ?? factory.createVariableDeclaration('__e');
  if (!ts.isIdentifier(declaration.name)) return rewritten;
  const check = factory.createExpressionStatement(runtime('caught', name(declaration.name.text)));
  return factory.updateCatchClause(node, declaration, block([check, ...rewritten.block.statements]));
}
