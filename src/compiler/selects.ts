import ts from 'typescript';
import { placeOf } from './assignments.ts';
import { arrow, block, runtime, undefinedValue } from './build.ts';
import { selectTest } from './conditions.ts';
import { operatorOf } from './operators.ts';
import type { Recording } from './recording.ts';
import { contains, isAssignment, isPure, statementsOf } from './syntax.ts';

const { factory } = ts;

/** Each `if` of a chain repeats the rest of it, so longer chains are left to guards. */
const maximumBranches = 12;

type Statements = readonly ts.Statement[];

/** Statements without effects that come down to one value. */
interface Outcome {
  constants: Statements;
  value: ts.Expression | Fork;
}

interface Fork {
  condition: ts.Expression;
  whenTrue: Outcome;
  whenFalse: Outcome;
}

/** How a path through an `if` gives its value, and what becomes of that value. */
interface Form {
  /** Whether a path that reaches the end of a branch goes on to the statements after the `if`. */
  continues: boolean;
  valueOf(statement: ts.Statement | undefined): ts.Expression | undefined;
  use(value: ts.Expression): ts.Statement;
}

/**
 * An `if` whose branches only return a value, or only update one variable, can stay in the graph as a select:
 * `if (isCondition(c = …) && (v = merge(c, () => a, () => b)) !== undefined) return v; else if (test(c)) …`.
 * Undefined for any other `if`.
 */
export function rewriteAsSelect(
  node: ts.IfStatement,
  following: Statements,
  recording: Recording,
): ts.Node | undefined {
  const form = updateForm(node, recording) ?? returnForm;
  const fork = forkOf(node, form.continues ? following : [], form, { branches: maximumBranches });
  if (!fork) return undefined;
  const [condition, value, site] = [recording.temporary(), recording.temporary(), recording.site(node)];
  const isTraced = runtime('isCondition', factory.createAssignment(condition, selectTest(node.expression, recording)));
  const merge = runtime('merge', condition, thunk(fork.whenTrue, recording), thunk(fork.whenFalse, recording), site);
  const merged = factory.createStrictInequality(factory.createAssignment(value, merge), undefinedValue());
  const guarded = recording.children(node, (child) =>
    child === node.expression ? runtime('test', condition, site) : recording.visit(child),
  );
  return factory.createIfStatement(factory.createLogicalAnd(isTraced, merged), form.use(value), guarded);
}

const returnForm: Form = {
  continues: true,
  valueOf: (statement) => (statement && ts.isReturnStatement(statement) ? statement.expression : undefined),
  use: (value) => factory.createReturnStatement(value),
};

function assignmentIn(statement: ts.Statement | undefined): ts.BinaryExpression | undefined {
  const expression = statement && ts.isExpressionStatement(statement) ? statement.expression : undefined;
  return expression && isAssignment(expression) && ts.isIdentifier(expression.left) ? expression : undefined;
}

/** For `+=` and `-=` the select holds only the term, so that a sum stays a sum of small terms. */
function updateForm(node: ts.IfStatement, recording: Recording): Form | undefined {
  const first = assignmentIn(statementsOf(node.thenStatement).at(-1));
  if (!first || !['=', '+=', '-='].includes(operatorOf(first))) return undefined;
  const variable = first.left as ts.Identifier;
  const isShadow = (inner: ts.Node): boolean =>
    (ts.isVariableDeclaration(inner) || ts.isBindingElement(inner)) &&
    ts.isIdentifier(inner.name) &&
    inner.name.text === variable.text;
  if (contains(node, isShadow)) return undefined;
  const adds = operatorOf(first) !== '=';
  return {
    continues: false,
    valueOf(statement) {
      if (!statement) return adds ? factory.createNumericLiteral(0) : variable;
      const update = assignmentIn(statement);
      if (!update || (update.left as ts.Identifier).text !== variable.text) return undefined;
      if (operatorOf(update) === (adds ? '+=' : '=')) return update.right;
      return adds && operatorOf(update) === '-=' ? factory.createPrefixMinus(update.right) : undefined;
    },
    use(value) {
      const updated = adds ? runtime('addTerm', variable, value, recording.site(first)) : value;
      return factory.createExpressionStatement(placeOf(variable, recording).assign(updated));
    },
  };
}

function forkOf(node: ts.IfStatement, rest: Statements, form: Form, budget: { branches: number }): Fork | undefined {
  if (--budget.branches < 0) return undefined;
  const { thenStatement, elseStatement } = node;
  const whenTrue = outcomeOf(statementsOf(thenStatement), form, budget);
  const otherwise = !elseStatement
    ? rest
    : ts.isIfStatement(elseStatement)
      ? [elseStatement, ...rest]
      : statementsOf(elseStatement);
  const whenFalse = whenTrue && outcomeOf(otherwise, form, budget);
  return whenFalse && { condition: node.expression, whenTrue, whenFalse };
}

function outcomeOf(statements: Statements, form: Form, budget: { branches: number }): Outcome | undefined {
  const isConstant = (node?: ts.Statement): boolean =>
    node !== undefined && ts.isVariableStatement(node) && (node.declarationList.flags & ts.NodeFlags.BlockScoped) !== 0;
  let count = 0;
  while (isConstant(statements[count]) && isPure(statements[count])) count++;
  const [last, ...rest]: (ts.Statement | undefined)[] = statements.slice(count);
  // A declaration further on would be hoisted over the value, and an update has to be the last thing done.
  if (rest.length > 0 && (!form.continues || rest.some((node) => ts.isFunctionDeclaration(node!)))) return undefined;
  const constants = statements.slice(0, count);
  if (last && ts.isIfStatement(last)) {
    const value = isPure(last.expression) ? forkOf(last, rest as Statements, form, budget) : undefined;
    return value && { constants, value };
  }
  const value = form.valueOf(last);
  return value && isPure(value) ? { constants, value } : undefined;
}

function thunk({ constants, value }: Outcome, recording: Recording): ts.Expression {
  const result =
    'kind' in value
      ? recording.visit(value)
      : runtime(
          'select',
          selectTest(value.condition, recording),
          thunk(value.whenTrue, recording),
          thunk(value.whenFalse, recording),
          recording.site(value.condition),
        );
  if (constants.length === 0) return arrow(result);
  return arrow(block([...constants.map(recording.visit), factory.createReturnStatement(result)]));
}
