// What to say about an operation that is undefined, or has no derivative, at its arguments.
import { Op, operationNames } from '../../../autodiff/operations.ts';
import type { GraphView } from './graph-view.ts';
import { short } from './wording.ts';

const symbols: Record<number, string> = {
  [Op.add]: '+',
  [Op.subtract]: '-',
  [Op.multiply]: '*',
  [Op.divide]: '/',
  [Op.power]: '**',
  [Op.remainder]: '%',
};

/** `log(-0.3)`, `1 / 0` */
export function writtenOut({ graph, values }: GraphView, node: number): string {
  const op = graph.op[node];
  const operands = [graph.a[node], graph.b[node], graph.c[node]].filter((operand) => operand >= 0);
  const texts = operands.map((operand) => short(values[operand]));
  if (!symbols[op]) return `${operationNames[op]}(${texts.join(', ')})`;
  return texts.map((text) => (text.startsWith('-') ? `(${text})` : text)).join(` ${symbols[op]} `);
}

export interface Fault {
  cause: string;
  advice: string;
  /** The operands that are at fault. */
  operands: number[];
}

const keep = (what: string): string =>
  `Choose a start where ${what}, and keep it so with bounds (lower, upper) on the variables. The solver stays inside ` +
  'bounds, but it may cross constraints on its way: if the argument is an expression, give it a bounded variable of ' +
  'its own and tie the two with a constraint.';

const domains = new Map<number, string>([
  ...[Op.log, Op.log2, Op.log10].map((op) => [op, 'above 0'] as const),
  ...[Op.asin, Op.acos, Op.atanh].map((op) => [op, 'between -1 and 1'] as const),
  [Op.log1p, 'above -1'],
  [Op.acosh, 'above 1'],
]);

/** Why a node whose operands are finite has no finite value or slope. */
export function faultOf({ graph, values }: GraphView, node: number): Fault {
  const [op, a, b] = [graph.op[node], graph.a[node], graph.b[node]];
  const domain = domains.get(op);
  if (domain)
    return { cause: `its argument must be ${domain}`, advice: keep(`the argument is ${domain}`), operands: [a] };
  if ((op === Op.divide || op === Op.remainder) && values[b] === 0) {
    return {
      cause: 'a division by zero',
      advice: `${keep('the divisor is not 0')} Or multiply it out.`,
      operands: [b],
    };
  }
  if (op === Op.atan2) {
    return { cause: 'the origin has no angle', advice: keep('one argument is not 0'), operands: [a, b] };
  }
  const isRoot = op === Op.sqrt || op === Op.cbrt || op === Op.power;
  if (isRoot && values[a] < 0 && (Number.isNaN(values[node]) || Math.abs(values[node]) < 1e150)) {
    const cause =
      op === Op.sqrt ? 'its argument must not be negative' : 'a negative base allows only a fixed, whole exponent';
    return { cause, advice: keep(`the ${op === Op.sqrt ? 'argument' : 'base'} is above 0`), operands: [a] };
  }
  if (isRoot && values[a] === 0 && Number.isFinite(values[node])) {
    const advice =
      'Start where the argument is not 0, and bound it away from 0 (lower: 1e-8). For a distance, use its square, ' +
      'or add a small number under the root: Math.sqrt(d + 1e-12).';
    return { cause: 'it is infinitely steep where its argument is 0', advice, operands: [a] };
  }
  if (op === Op.power && values[a] === 0) {
    return { cause: 'a negative power of 0 is a division by zero', advice: keep('the base is not 0'), operands: [a] };
  }
  const advice =
    'Start from smaller values, bound the variables, or change their units. Or rewrite the formula so that no part ' +
    'of it is huge: work with logarithms, and subtract the largest exponent before calling Math.exp.';
  return { cause: 'an overflow, since numbers end at 1.8e+308', advice, operands: b < 0 ? [a] : [a, b] };
}
