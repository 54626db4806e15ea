import { IntList } from '../int-list.ts';
import { Op } from '../operations.ts';
import { type Partial, rules } from '../rules.ts';
import { Step, type Tape } from './tape.ts';

/** The second partial derivatives of single steps: entry i is that of `step[i]` along the edges `first[i] ≤ second[i]`. */
export interface Curvature {
  step: Int32Array;
  first: Int32Array;
  second: Int32Array;
  /** By slot: whether it lies below a curved step, so that its gradient enters the Hessian. */
  underCurve: Uint8Array;
}

export function findCurvature(tape: Tape): Curvature {
  const { variableCount, stepCount, op, start, operand, differentiable, values, outputs } = tape;
  const [step, first, second] = [new IntList(stepCount), new IntList(stepCount), new IntList(stepCount)];
  const underCurve = new Uint8Array(values.length);
  const add = (k: number, e: number, f: number): void => {
    if (!differentiable[e] || !differentiable[f]) return;
    step.push(k);
    first.push(e);
    second.push(f);
    underCurve[operand[e]] = underCurve[operand[f]] = 1;
  };
  // A step that only steers a branch is not reached, and adds no entries.
  const reached = new Uint8Array(values.length);
  for (let i = 0; i < outputs.length; i++) reached[outputs[i]] = 1;
  for (let k = stepCount - 1; k >= 0; k--) {
    if (!reached[variableCount + k]) continue;
    for (let e = start[k]; e < start[k + 1]; e++) {
      if (!differentiable[e]) continue;
      reached[operand[e]] = 1;
      underCurve[operand[e]] |= underCurve[variableCount + k];
    }
    if (op[k] === Step.sum) continue;
    const e = start[k];
    const rule = rules[op[k]];
    if (op[k] === Step.square || rule.aa) add(k, e, e);
    if (rule.ab) add(k, e, e + 1);
    if (rule.bb) add(k, e + 1, e + 1);
  }
  return { step: step.view(), first: first.view(), second: second.view(), underCurve };
}

/** Writes each entry, times its step's adjoint, from `target[offset]` on. */
export function evaluateCurvature(
  tape: Tape,
  curvature: Curvature,
  adjoint: Float64Array,
  target: Float64Array,
  offset: number,
): void {
  const { variableCount, op, start, operand, open, values } = tape;
  const { step, first, second } = curvature;
  for (let i = 0; i < step.length; i++) {
    const k = step[i];
    const e = first[i];
    const f = second[i];
    let entry = open[e] && open[f] ? adjoint[variableCount + k] : 0;
    if (op[k] === Step.square) entry *= 2;
    else if (op[k] !== Op.multiply && entry !== 0) {
      const rule = rules[op[k]];
      const partial = (e !== f ? rule.ab : e === start[k] ? rule.aa : rule.bb) as Partial;
      entry *= partial(values[operand[start[k]]], values[variableCount + k], values[operand[start[k + 1] - 1]]);
    }
    // In x * x both mixed derivatives fall on the one diagonal entry.
    target[offset + i] = e !== f && operand[e] === operand[f] ? 2 * entry : entry;
  }
}

/** An upper bound on the Hessian's entries, from a bound on the number of variables behind each step. */
export function boundHessianEntries(tape: Tape, { step, first, second, underCurve }: Curvature): number {
  const { variableCount, stepCount, start, operand, differentiable } = tape;
  let curvedVariables = 0;
  for (let j = 0; j < variableCount; j++) curvedVariables += underCurve[j];
  const support = new Int32Array(variableCount + stepCount).fill(1, 0, variableCount);
  for (let k = 0; k < stepCount; k++) {
    let count = 0;
    for (let e = start[k]; e < start[k + 1]; e++) if (differentiable[e]) count += support[operand[e]];
    support[variableCount + k] = Math.min(count, curvedVariables);
  }
  let entries = 0;
  for (let i = 0; i < step.length; i++) {
    const size = support[operand[first[i]]];
    entries += first[i] === second[i] ? (size * (size + 1)) / 2 : size * support[operand[second[i]]];
  }
  return Math.min(entries, (curvedVariables * (curvedVariables + 1)) / 2);
}
