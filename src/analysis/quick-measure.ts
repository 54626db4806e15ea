import { largestTerm, normInf, type Vector } from '../linalg/vector.ts';
import { boundedCount } from '../model/bounds.ts';
import { lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { KktResiduals } from '../protocol/results.ts';
import { impliedBoundMultiplier, slackOf } from './kkt.ts';
import { violationOf } from '../protocol/rows.ts';

/** What the driver needs at every iterate, without the vectors of a full breakdown. */
export interface QuickMeasure {
  /** Equal to `kktBreakdown(...).largest`. */
  kkt: KktResiduals;
  /** The largest entries of the objective's gradient, and of x. */
  slope: number;
  reach: number;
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
  const plain = model.rowCount === 0 && boundedCount(model) === 0 ? measureWithoutLimits(point, typical) : undefined;
  if (plain) return plain;
  const multipliers = iterate.multipliers ?? new Float64Array(model.rowCount);
  const residual = lagrangianGradient(point, multipliers);
  // Each loop has a function to itself, which the JIT compiles sooner than one with several.
  const measure = measureVariables(model, point, residual, iterate.boundMultipliers, typical);
  measureRows(measure, model, point, multipliers, typical);
  const unit = Math.max(1, measure.gradientTerms);
  // With no bound in the way, the largest residual is the one that counts.
  const ofVariables =
    boundedCount(model) > 0
      ? undecidedAmong(residual, -1 / unit, point.x, model.lower, model.upper)
      : (1 / unit) * measure.kkt.stationarity;
  const ofRows = undecidedAmong(multipliers, 1 / unit, point.constraints, model.rowLower, model.rowUpper);
  measure.undecided = Math.max(ofVariables, ofRows);
  return measure;
}

/** The same figures from three quick passes. Undefined if a NaN needs the general rules. */
function measureWithoutLimits({ x, gradient }: Evaluated, typical: Vector): QuickMeasure | undefined {
  const [slope, reach, gain] = [normInf(gradient), normInf(x), largestTerm(gradient, x, typical)];
  if (Number.isNaN(reach + gain)) return undefined;
  const kkt = { stationarity: slope, feasibility: 0, complementarity: 0, dualSign: 0 };
  const undecided = (1 / Math.max(1, slope)) * slope;
  return { kkt, slope, reach, gradientTerms: slope, objectiveTerms: gain, gain, violation: 0, undecided };
}

function measureVariables(
  { lower, upper }: Model,
  { x, gradient }: Evaluated,
  residual: Vector,
  boundMultipliers: Vector | undefined,
  typical: Vector,
): QuickMeasure {
  const kkt = { stationarity: 0, feasibility: 0, complementarity: 0, dualSign: 0 };
  let stationarity = 0;
  let slope = 0;
  let reach = 0;
  let objectiveTerms = 0;
  let gain = 0;
  for (let j = 0; j < x.length; j++) {
    const magnitude = Math.abs(x[j]);
    if (magnitude > reach) reach = magnitude;
    const size = magnitude > typical[j] ? magnitude : typical[j];
    const term = Math.abs(gradient[j]);
    if (term > slope) slope = term;
    if (term * size > objectiveTerms) objectiveTerms = term * size;
    const r = residual[j];
    let z = 0;
    let room = size;
    if (lower[j] > -Infinity || upper[j] < Infinity) {
      z = boundMultipliers ? boundMultipliers[j] : impliedBoundMultiplier(r, x[j], lower[j], upper[j]);
      room = Math.min(size, slackOf(-r, x[j], lower[j], upper[j]));
      measureLimit(kkt, z, x[j], lower[j], upper[j]);
    }
    if (!(Math.abs(r + z) <= stationarity)) stationarity = Math.max(stationarity, Math.abs(r + z));
    if (Math.abs(r) * room > gain) gain = Math.abs(r) * room;
  }
  kkt.stationarity = stationarity;
  const violation = kkt.feasibility;
  return { kkt, slope, reach, gradientTerms: slope, objectiveTerms, gain, violation, undecided: 0 };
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
