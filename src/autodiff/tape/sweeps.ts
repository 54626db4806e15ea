import { applyOperation, Op } from '../operations.ts';
import { type Partial, rules } from '../rules.ts';
import { Step, type Tape } from './tape.ts';

// Where modules are not bundled, as in the tests, each use of an import is a call.
const { sum, square } = Step;
const { multiply, divide, power, sqrt, exp, log, sin, cos, select, min, max } = Op;

/** Fills in the steps' values from those of the variables and terms. */
export function computeValues({ variableCount, stepCount, op, start, operand, partial, values }: Tape): void {
  for (let k = 0; k < stepCount; k++) {
    const first = start[k];
    const end = start[k + 1];
    const code = op[k];
    let value = values[operand[first]];
    if (code === sum) {
      value *= partial[first];
      for (let e = first + 1; e < end; e++) value += partial[e] * values[operand[e]];
    } else if (code === square) value *= value;
    else if (code === multiply) value *= values[operand[first + 1]];
    else if (code === divide) value /= values[operand[first + 1]];
    // Through `applyOperation` these common ones would allocate a number for each call.
    else if (code === power) value **= values[operand[first + 1]];
    else if (code === sqrt) value = Math.sqrt(value);
    else if (code === exp) value = Math.exp(value);
    else if (code === log) value = Math.log(value);
    else if (code === sin) value = Math.sin(value);
    else if (code === cos) value = Math.cos(value);
    else if (code === select) value = values[operand[value ? first + 1 : first + 2]];
    else value = applyOperation(code, value, values[operand[end - 1]], 0);
    values[variableCount + k] = value;
  }
}

/** Fills in `partial` and `open` from the values. */
export function computePartials(tape: Tape): void {
  const { variableCount, stepCount, op, start, operand, partial, open, values } = tape;
  if (open !== tape.differentiable) chooseBranches(tape);
  for (let k = 0; k < stepCount; k++) {
    const code = op[k];
    if (code === sum) continue;
    const first = start[k];
    const last = start[k + 1] - 1;
    const a = values[operand[first]];
    const b = values[operand[last]];
    if (code === square) partial[first] = 2 * a;
    else if (code === multiply) {
      partial[first] = b;
      partial[last] = a;
    } else if (code === select || code === min || code === max) partial[last - 1] = partial[last] = 1;
    else {
      const value = values[variableCount + k];
      if (open[first]) partial[first] = (rules[code].a as Partial)(a, value, b);
      if (last > first && open[last]) partial[last] = (rules[code].b as Partial)(a, value, b);
    }
  }
}

/** Whether 0 op b stays 0 as b moves. */
function absorbsZero(op: number, b: number): boolean {
  return op === Op.multiply || op === Op.divide || (op === Op.power && b > 0);
}

/** Closes the edges to branches that are not taken, and to whatever that leaves constant near the point. */
function chooseBranches({ variableCount, stepCount, op, start, operand, differentiable, open, values }: Tape): void {
  const varies = new Uint8Array(values.length).fill(1, 0, variableCount);
  for (let k = 0; k < stepCount; k++) {
    const code = op[k];
    const first = start[k];
    const last = start[k + 1] - 1;
    const a = values[operand[first]];
    const b = values[operand[last]];
    let closed = -1;
    if (code === select) closed = a ? last : last - 1;
    else if (code === min) closed = b < a ? first : last;
    else if (code === max) closed = b > a ? first : last;
    else if (a === 0 && !varies[operand[first]] && absorbsZero(code, b)) closed = last;
    else if (code === multiply && b === 0 && !varies[operand[last]]) closed = first;
    for (let e = first; e <= last; e++) {
      open[e] = e === closed ? 0 : differentiable[e] & varies[operand[e]];
      varies[variableCount + k] |= open[e];
    }
  }
}

/**
 * Derivatives of a weighted sum of outputs by each variable and step. `reached` tells a slot that the sum does not
 * depend on from one whose adjoint happens to be 0: only the second turns an infinite slope below it into NaN.
 */
export interface Adjoints {
  adjoint: Float64Array;
  reached: Uint8Array;
}

export function createAdjoints({ variableCount, stepCount }: Tape): Adjoints {
  return { adjoint: new Float64Array(variableCount + stepCount), reached: new Uint8Array(variableCount + stepCount) };
}

export function seed({ adjoint, reached }: Adjoints, slot: number, weight: number): void {
  if (weight === 0 || slot >= adjoint.length) return;
  adjoint[slot] += weight;
  reached[slot] = 1;
}

/** Carries seeded adjoints from `lastSlot` down to the variables. */
export function reverseSweep(tape: Tape, { adjoint, reached }: Adjoints, lastSlot: number): void {
  const { variableCount, start, operand, partial, open } = tape;
  for (let slot = Math.min(lastSlot, adjoint.length - 1); slot >= variableCount; slot--) {
    if (!reached[slot]) continue;
    const weight = adjoint[slot];
    for (let e = start[slot - variableCount], end = start[slot - variableCount + 1]; e < end; e++) {
      if (!open[e]) continue;
      adjoint[operand[e]] += weight * partial[e];
      reached[operand[e]] = 1;
    }
  }
}
