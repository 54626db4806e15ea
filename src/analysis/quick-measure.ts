import { lagrangianGradient, type Evaluated } from '../model/evaluated.ts';
import type { Vector } from '../linalg/vector.ts';
import type { Iterate, Model } from '../model/model.ts';
import type { KktResiduals } from '../protocol/results.ts';
import { impliedBoundMultiplier, slackOf, violationOf } from './kkt.ts';

/** What the driver needs at every iterate, from one pass over the vectors. */
export interface QuickMeasure {
  /** Equal to `kktBreakdown(...).largest`. */
  kkt: KktResiduals;
  /** The largest term of the Lagrangian's gradient. */
  gradientTerms: number;
  /** The same with each term times its variable's size, so in the objective's units. */
  objectiveTerms: number;
  /** The most that moving one variable, or releasing one row, could gain to first order. */
  gain: number;
  /** The largest violation relative to max(1, |limit|). */
  violation: number;
  /** The largest min(relative multiplier, slack), which shows a limit that is neither active nor released. */
  undecided: number;
}

export function quickMeasure(model: Model, iterate: Iterate, point: Evaluated, typical: Vector): QuickMeasure {
  const { x, boundMultipliers } = iterate;
  const { lower, upper, rowLower, rowUpper } = model;
  const multipliers = iterate.multipliers ?? new Float64Array(model.rowCount);
  const { gradient, constraints } = point;
  const { rowStart, columns } = point.jacobian.pattern;
  const { values } = point.jacobian;
  const residual = lagrangianGradient(point, multipliers);
  let [stationarity, feasibility, complementarity, dualSign] = [0, 0, 0, 0];
  let [gradientTerms, objectiveTerms, gain, violation, undecided] = [0, 0, 0, 0, 0];

  for (let j = 0; j < x.length; j++) {
    const size = Math.max(Math.abs(x[j]), typical[j]);
    const term = Math.abs(gradient[j]);
    if (term > gradientTerms) gradientTerms = term;
    if (term * size > objectiveTerms) objectiveTerms = term * size;
    const r = residual[j];
    if (lower[j] === -Infinity && upper[j] === Infinity) {
      stationarity = Math.max(stationarity, Math.abs(r));
      if (Math.abs(r) * size > gain) gain = Math.abs(r) * size;
      continue;
    }
    const z = boundMultipliers ? boundMultipliers[j] : impliedBoundMultiplier(r, x[j], lower[j], upper[j]);
    stationarity = Math.max(stationarity, Math.abs(r + z));
    feasibility = Math.max(feasibility, violationOf(x[j], lower[j], upper[j]));
    gain = Math.max(gain, Math.abs(r) * Math.min(size, slackOf(-r, x[j], lower[j], upper[j])));
    if (z === 0) continue;
    const slack = slackOf(z, x[j], lower[j], upper[j]);
    if (slack === Infinity) dualSign = Math.max(dualSign, Math.abs(z));
    else complementarity = Math.max(complementarity, Math.abs(z) * slack);
  }

  for (let i = 0; i < constraints.length; i++) {
    const c = constraints[i];
    const excess = violationOf(c, rowLower[i], rowUpper[i]);
    feasibility = Math.max(feasibility, excess);
    violation = Math.max(violation, excess / Math.max(1, Math.abs(c < rowLower[i] ? rowLower[i] : rowUpper[i])));
    const y = Math.abs(multipliers[i]);
    if (y === 0) continue;
    let rowSize = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const entry = Math.abs(values[k]);
      if (y * entry > gradientTerms) gradientTerms = y * entry;
      rowSize = Math.max(rowSize, entry * Math.max(Math.abs(x[columns[k]]), typical[columns[k]]));
    }
    objectiveTerms = Math.max(objectiveTerms, y * rowSize);
    const slack = slackOf(multipliers[i], c, rowLower[i], rowUpper[i]);
    gain = Math.max(gain, y * Math.min(slack, rowSize));
    if (slack === Infinity) dualSign = Math.max(dualSign, y);
    else complementarity = Math.max(complementarity, y * slack);
  }

  const unit = Math.max(1, gradientTerms);
  for (let j = 0; j < x.length; j++) {
    const r = Math.abs(residual[j]) / unit;
    if (r > undecided) undecided = Math.max(undecided, Math.min(r, slackOf(-residual[j], x[j], lower[j], upper[j])));
  }
  for (let i = 0; i < constraints.length; i++) {
    const slack = slackOf(multipliers[i], constraints[i], rowLower[i], rowUpper[i]);
    undecided = Math.max(undecided, Math.min(Math.abs(multipliers[i]) / unit, slack));
  }
  violation = Math.max(violation, constraints.length === 0 ? feasibility : 0);
  const kkt = { stationarity, feasibility, complementarity, dualSign };
  return { kkt, gradientTerms, objectiveTerms, gain, violation, undecided };
}
