import type { Vector } from '../linalg/vector.ts';
import { lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { KktResiduals } from '../protocol/results.ts';
import { impliedBoundMultiplier, slackOf } from './kkt.ts';
import { violationOf } from '../protocol/rows.ts';

/** What the driver needs at every iterate, without the vectors of a full breakdown. */
export interface QuickMeasure {
  /** Equal to `kktBreakdown(...).largest`. */
  kkt: KktResiduals;
  /** The largest term of the Lagrangian's gradient. */
  gradientTerms: number;
  /** The same with each term times its variable's size, so in the objective's units. */
  objectiveTerms: number;
  /** The most that moving one variable, or releasing one row, could gain to first order. */
  gain: number;
  /** The largest violation of a row relative to max(1, |limit|), or of a bound. */
  violation: number;
  /** The largest min(relative multiplier, slack), which shows a limit that is neither active nor released. */
  undecided: number;
}

export function quickMeasure(model: Model, iterate: Iterate, point: Evaluated, typical: Vector): QuickMeasure {
  const multipliers = iterate.multipliers ?? new Float64Array(model.rowCount);
  const residual = lagrangianGradient(point, multipliers);
  const kkt = { stationarity: 0, feasibility: 0, complementarity: 0, dualSign: 0 };
  const measure = { kkt, gradientTerms: 0, objectiveTerms: 0, gain: 0, violation: 0, undecided: 0 };
  // Each loop has a function to itself, which the JIT compiles sooner than one with several.
  measureVariables(measure, model, point, residual, iterate.boundMultipliers, typical);
  measure.violation = kkt.feasibility;
  measureRows(measure, model, point, multipliers, typical);
  const unit = Math.max(1, measure.gradientTerms);
  measure.undecided = Math.max(
    undecidedAmong(residual, -1 / unit, point.x, model.lower, model.upper),
    undecidedAmong(multipliers, 1 / unit, point.constraints, model.rowLower, model.rowUpper),
  );
  return measure;
}

function measureVariables(
  measure: QuickMeasure,
  { lower, upper }: Model,
  { x, gradient }: Evaluated,
  residual: Vector,
  boundMultipliers: Vector | undefined,
  typical: Vector,
): void {
  const { kkt } = measure;
  for (let j = 0; j < x.length; j++) {
    const size = Math.max(Math.abs(x[j]), typical[j]);
    const term = Math.abs(gradient[j]);
    if (term > measure.gradientTerms) measure.gradientTerms = term;
    if (term * size > measure.objectiveTerms) measure.objectiveTerms = term * size;
    const r = residual[j];
    let z = 0;
    let room = size;
    if (lower[j] > -Infinity || upper[j] < Infinity) {
      z = boundMultipliers ? boundMultipliers[j] : impliedBoundMultiplier(r, x[j], lower[j], upper[j]);
      room = Math.min(size, slackOf(-r, x[j], lower[j], upper[j]));
      measureLimit(kkt, z, x[j], lower[j], upper[j]);
    }
    if (!(Math.abs(r + z) <= kkt.stationarity)) kkt.stationarity = Math.max(kkt.stationarity, Math.abs(r + z));
    if (Math.abs(r) * room > measure.gain) measure.gain = Math.abs(r) * room;
  }
}

function measureRows(
  measure: QuickMeasure,
  { rowLower, rowUpper }: Model,
  { x, constraints, jacobian }: Evaluated,
  multipliers: Vector,
  typical: Vector,
): void {
  const { rowStart, columns } = jacobian.pattern;
  const { values } = jacobian;
  for (let i = 0; i < constraints.length; i++) {
    const c = constraints[i];
    const limit = Math.abs(c < rowLower[i] ? rowLower[i] : rowUpper[i]);
    measure.violation = Math.max(measure.violation, violationOf(c, rowLower[i], rowUpper[i]) / Math.max(1, limit));
    measureLimit(measure.kkt, multipliers[i], c, rowLower[i], rowUpper[i]);
    const y = Math.abs(multipliers[i]);
    if (y === 0) continue;
    let rowSize = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const entry = Math.abs(values[k]);
      if (y * entry > measure.gradientTerms) measure.gradientTerms = y * entry;
      const term = entry * Math.max(Math.abs(x[columns[k]]), typical[columns[k]]);
      if (term > rowSize) rowSize = term;
    }
    const gain = y * Math.min(slackOf(multipliers[i], c, rowLower[i], rowUpper[i]), rowSize);
    if (y * rowSize > measure.objectiveTerms) measure.objectiveTerms = y * rowSize;
    if (gain > measure.gain) measure.gain = gain;
  }
}

function measureLimit(kkt: KktResiduals, multiplier: number, value: number, lower: number, upper: number): void {
  kkt.feasibility = Math.max(kkt.feasibility, violationOf(value, lower, upper));
  if (multiplier === 0) return;
  const slack = slackOf(multiplier, value, lower, upper);
  if (slack === Infinity) kkt.dualSign = Math.max(kkt.dualSign, Math.abs(multiplier));
  else kkt.complementarity = Math.max(kkt.complementarity, Math.abs(multiplier) * slack);
}

function undecidedAmong(multipliers: Vector, factor: number, values: Vector, lower: Vector, upper: Vector): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const multiplier = factor * multipliers[i];
    if (Math.abs(multiplier) <= largest) continue;
    largest = Math.max(largest, Math.min(Math.abs(multiplier), slackOf(multiplier, values[i], lower[i], upper[i])));
  }
  return largest;
}
