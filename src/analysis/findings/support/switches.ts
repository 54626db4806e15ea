// Operations that change their formula where some quantity, the switch, passes a threshold.
import { Op, operationNames } from '../../../autodiff/operations.ts';
import type { GraphView } from './graph-view.ts';

export const isRounding = (op: number): boolean => op >= Op.sign;
const isComparison = (op: number): boolean => op === Op.less || op === Op.lessOrEqual;
export const isRoot = (op: number): boolean => op === Op.sqrt || op === Op.hypot;

/** A root has a kink only as a norm, at its centre. Roots are common, so they are looked at only on request. */
export function isSwitch(op: number, withRoots: boolean): boolean {
  const isCorner = op === Op.abs || op === Op.min || op === Op.max || op === Op.remainder;
  return isCorner || isComparison(op) || isRounding(op) || (withRoots && isRoot(op));
}

/** The switch is `plus − minus` (-1 for none), and is `gap` past its nearest threshold. */
export function switchOf({ graph, values }: GraphView, node: number): { plus: number; minus: number; gap: number } {
  const [op, plus, second] = [graph.op[node], graph.a[node], graph.b[node]];
  const value = values[plus];
  if (op === Op.min || op === Op.max || isComparison(op)) return { plus, minus: second, gap: value - values[second] };
  if (op === Op.remainder) return { plus, minus: -1, gap: value - values[second] * Math.round(value / values[second]) };
  if (op === Op.hypot) return { plus: node, minus: -1, gap: values[node] };
  if (op === Op.round) return { plus, minus: -1, gap: value - Math.floor(value) - 0.5 };
  if (op === Op.trunc && Math.abs(value) < 1) return { plus, minus: -1, gap: value - (value < 0 ? -1 : 1) };
  return { plus, minus: -1, gap: op > Op.sign ? value - Math.round(value) : value };
}

export function nameOf(op: number): string {
  return isComparison(op) ? 'branch' : op === Op.remainder ? 'remainder (%)' : operationNames[op];
}

export const stepAdvice =
  'A solver that follows slopes cannot see steps. Use the unrounded value while solving and round the result, or ' +
  'solve once for each possible value, or use a smooth step such as 1 / (1 + Math.exp(-k * u)).';

export function reformulationOf(op: number): string {
  if (op === Op.abs) {
    return (
      'Replace Math.abs(u) by a new variable t with the constraints t >= u and t >= -u, which is exact where a ' +
      'smaller value is better. Or smooth it: Math.sqrt(u * u + 1e-8).'
    );
  }
  if (op === Op.min || op === Op.max) {
    const [name, relation, better] = op === Op.max ? ['max', '>=', 'smaller'] : ['min', '<=', 'larger'];
    return (
      `Replace Math.${name}(u, v) by a new variable t with the constraints t ${relation} u and t ${relation} v, which is exact ` +
      `where a ${better} value is better. Otherwise solve once for each of the two cases.`
    );
  }
  if (isRoot(op)) return 'Use the square of the distance, or add a small number under the root: Math.sqrt(d + 1e-8).';
  if (!isComparison(op)) return stepAdvice;
  return (
    'Solve once for each branch, with its condition as a constraint, and keep the better result. If the branch picks ' +
    'the larger of two values, use a new variable that is at least each. Or join the branches with equal slopes.'
  );
}
