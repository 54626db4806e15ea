import type { Expressions, Graph } from '../../autodiff/graph.ts';
import { Op, operationNames } from '../../autodiff/operations.ts';
import { clamp } from '../../linalg/vector.ts';
import type { NamedModel } from '../../model/model.ts';
import { printable } from '../../protocol/wording.ts';
import { continuesList, Group, type Layout, layOut, mentionedVariables, splitLinearParts } from './layout.ts';
import { lowerToNl } from './lower.ts';
import { Opcode, opcodes } from './opcodes.ts';

/** The text of an .nl file and of its two label files. */
export function formatNl(model: NamedModel): { nl: string; col: string; row: string } {
  const { variableCount: n, rowCount: m, sense } = model;
  const expressions = writableExpressions(model);
  const { graph, outputs } = lowerToNl(expressions, [...expressions.rows, expressions.objective]);
  if (sense < 0) outputs[m] = graph.push(Op.negate, outputs[m]);
  const splits = splitLinearParts(graph, outputs);
  const bodies = (from: number, to: number): number[] =>
    splits.slice(from, to).flatMap(({ body }) => (body < 0 ? [] : body));
  const layout = layOut(graph, bodies(m, m + 1), bodies(0, m));

  const byGroup = (nodes: number[]): number[][] =>
    Object.values(Group).map((group) => nodes.filter((node) => layout.group[node] === group));
  const variableGroups = byGroup(range(n));
  const definedGroups = byGroup(range(graph.size).filter((node) => layout.defined[node]));
  const variables = variableGroups.flat();
  const numbers = new Int32Array(graph.size).fill(-1);
  [...variables, ...definedGroups.flat()].forEach((node, number) => (numbers[node] = number));
  const rows = range(m).sort((i, k) => +(splits[i].body < 0) - +(splits[k].body < 0));
  const { rowStart, columns } = mentionedVariables(graph, outputs, numbers.subarray(0, n));
  const objectiveCount = +model.hasObjective;

  const col = variables.map((j) => oneLine(model.variableLabel(j)));
  const row = [...rows.map((i) => oneLine(model.rowLabel(i))), ...(model.hasObjective ? ['objective'] : [])];
  const [inBoth, inRows, inObjective] = variableGroups.map((group) => group.length);
  const rangeCount = rows.filter((i) => limitsText(model.rowLower[i], model.rowUpper[i]).startsWith('0')).length;
  const equalityCount = rows.filter((i) => model.rowLower[i] === model.rowUpper[i]).length;
  const lines = [
    `g3 1 1 0\t# problem ${oneLine(model.name).slice(0, 50)}`,
    ` ${n} ${m} ${objectiveCount} ${rangeCount} ${equalityCount}\t# variables, constraints, objectives, ranges, equalities`,
    ` ${bodies(0, m).length} ${bodies(m, m + 1).length}\t# nonlinear constraints, objectives`,
    ' 0 0\t# network constraints',
    // The second count covers a prefix of the variables, and so those of the constraints if it has any of its own.
    ` ${inBoth + inRows} ${inBoth + (inObjective && inRows + inObjective)} ${inBoth}\t# nonlinear variables in constraints, objectives, both`,
    ' 0 0 0 1\t# network variables, imported functions, arithmetic, flags',
    ' 0 0 0 0 0\t# discrete variables',
    ` ${rowStart[m]} ${rowStart[m + 1] - rowStart[m]}\t# nonzeros in the Jacobian, the gradient`,
    ` ${longest(row)} ${longest(col)}\t# longest names`,
    ` ${definedGroups.map((group) => group.length).join(' ')} 0\t# defined variables`,
  ];

  const write = (node: number): void => writeExpression(lines, graph, layout, numbers, node);
  for (const node of definedGroups.flat()) {
    lines.push(`V${numbers[node]} 0 0`);
    // The AMPL Solver Library's Hessian reader (2019) takes such sums apart and then gets their gradient wrong. It leaves
    // the minimum of one operand whole.
    if (layout.addsDefined[node]) lines.push(`o${Opcode.minList}\n1`);
    write(~node);
  }
  rows.forEach((i, k) => {
    lines.push(`C${k}`);
    if (splits[i].body < 0) lines.push('n0');
    else write(splits[i].body);
  });
  if (model.hasObjective) {
    lines.push(`O0 ${sense < 0 ? 1 : 0}`);
    if (splits[m].body < 0) lines.push(`n${numberText(splits[m].constant)}`);
    else write(splits[m].body);
  }

  const segment = (heading: string, entries: (string | number)[]): void => {
    if (entries.length > 0) lines.push(heading, entries.join('\n'));
  };
  const { startMultipliers } = model;
  if (startMultipliers)
    segment(
      `d${m}`,
      rows.map((i, k) => `${k} ${-sense * startMultipliers[i]}`),
    );
  segment(
    `x${n}`,
    variables.map((j, k) => `${k} ${model.start[j]}`),
  );
  // A linear row has no body to hold its constant.
  const shift = (i: number): number => (splits[i].body < 0 ? splits[i].constant : 0);
  segment(
    'r',
    rows.map((i) => limitsText(model.rowLower[i] - shift(i), model.rowUpper[i] - shift(i))),
  );
  segment(
    'b',
    variables.map((j) => limitsText(model.lower[j], model.upper[j])),
  );
  const columnEnds = new Int32Array(n);
  for (const j of columns.subarray(0, rowStart[m])) columnEnds[j]++;
  for (let j = 1; j < n; j++) columnEnds[j] += columnEnds[j - 1];
  lines.push([`k${n - 1}`, ...columnEnds.subarray(0, n - 1)].join('\n'));
  [...rows, m].forEach((i, k) => {
    const entries = Array.from(columns.subarray(rowStart[i], rowStart[i + 1]), (j) => {
      return `${j} ${numberText(splits[i].linear.get(variables[j]) ?? 0)}`;
    });
    segment(`${i === m ? 'G0' : `J${k}`} ${entries.length}`, entries);
  });
  return { nl: fileText(lines), col: fileText(col), row: fileText(row) };
}

function writableExpressions(model: NamedModel): Expressions {
  const refusal = `${model.name} cannot be written as an .nl file, which holds only formulas.`;
  const expressions = model.expressions(clamp(model.start, model.lower, model.upper));
  if (!expressions) {
    const causes = model.notes.map(({ message, advice }) => `${message} ${advice}`).join(' ');
    throw new Error(
      `${refusal} ${causes || 'A function with its own gradient or jacobian is a black box: remove those.'}`,
    );
  }
  const [guard] = expressions.guards ?? [];
  if (!guard) return expressions;
  const place = expressions.locate(expressions.graph.site[guard.node]);
  throw new Error(
    `${refusal} Its code branches on the variables${place ? ` at line ${place.line} of ${place.source}` : ''}, ` +
      'so the formula would hold only near the start. Write the choice as a ? b : c, or with Math.min, max or abs.',
  );
}

const listOpcodes: Record<number, number> = {
  [Op.add]: Opcode.sumList,
  [Op.min]: Opcode.minList,
  [Op.max]: Opcode.maxList,
};

/** In prefix order. `~node` writes a defined variable's own expression in place of its number. */
function writeExpression(
  lines: string[],
  graph: Graph,
  { uses, defined }: Layout,
  numbers: Int32Array,
  root: number,
): void {
  const { op, a, b, c } = graph;
  const stack = [root];
  for (let item = stack.pop(); item !== undefined; item = stack.pop()) {
    let node = item < 0 ? ~item : item;
    if (item >= 0 && numbers[node] >= 0) lines.push(`v${numbers[node]}`);
    else if (op[node] === Op.constant) lines.push(`n${numberText(graph.value[node])}`);
    else {
      const before = stack.length;
      for (; continuesList(graph, node, uses) && !defined[a[node]]; node = a[node]) stack.push(b[node]);
      for (const operand of [c[node], b[node], a[node]]) if (operand >= 0) stack.push(operand);
      const count = stack.length - before;
      const opcode = opcodes[operationNames[op[node]]];
      const isList = opcode === undefined || (op[node] === Op.add && count > 2);
      lines.push(isList ? `o${listOpcodes[op[node]]}\n${count}` : `o${opcode}`);
    }
  }
}

function numberText(value: number): string {
  if (!Number.isNaN(value)) return String(value);
  throw new Error('The model has a constant that is NaN, which an .nl file cannot hold. Check the data that it uses.');
}

function limitsText(lower: number, upper: number): string {
  if (lower === upper) return `4 ${lower}`;
  if (lower === -Infinity) return upper === Infinity ? '3' : `1 ${numberText(upper)}`;
  return upper === Infinity ? `2 ${numberText(lower)}` : `0 ${numberText(lower)} ${numberText(upper)}`;
}

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);
const oneLine = (text: string): string => printable(text).trim() || '_';
const longest = (names: string[]): number => names.reduce((most, name) => Math.max(most, Buffer.byteLength(name)), 0);
const fileText = (lines: string[]): string => (lines.length > 0 ? `${lines.join('\n')}\n` : '');
