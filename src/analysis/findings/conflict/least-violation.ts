import { seededRandom } from '../../../linalg/random.ts';
import { cachedByPattern, type Pattern, type SparseMatrix } from '../../../linalg/sparse.ts';
import { allFinite, clamp, gather, multiplyEntries, type Vector } from '../../../linalg/vector.ts';
import { evaluateAt } from '../../../model/evaluated.ts';
import type { Model } from '../../../model/model.ts';
import { deriveModel } from '../../../model/derived.ts';
import { scaled } from '../../../model/scaling.ts';
import { rowTermSizes, sizesAt } from '../../../model/sizes.ts';
import type { Verdict } from '../../evidence.ts';
import { FeasibilityTest, sharesWithoutOffsets } from '../../feasibility.ts';
import { violationOf } from '../../../protocol/rows.ts';
import type { Inquiry } from '../support/inquiry.ts';
import { solveInUnits } from './small-units.ts';
import { rowPicker, spread } from './subsystem.ts';

/** 'conflict': no nearby point violates the limits less. 'unknown': the helper solve failed. */
export interface Attempt {
  outcome: 'feasible' | 'conflict' | 'unknown';
  x: Vector;
  /** The largest violation, relative to the rows' sizes at the start. */
  level: number;
  /** Each row's share in the conflict, and the same for each variable's bounds. */
  rowShares: Vector;
  boundShares: Vector;
}

/** Ends a helper solve at the first feasible point that it evaluates. */
class FeasiblePoint extends Error {
  constructor(readonly x: Vector) {
    super();
  }
}

/** Ends a helper solve that has stopped gaining, as it does at a kink. */
class Stagnant extends Error {}

/** How many Jacobians may go by without a lower violation. */
const patience = 150;

/** With no objective to hold them, variables drift far out. Sizes that they reach in this way count for little. */
function moderateSizes({ start, typical }: Inquiry, x: Vector): Vector {
  return sizesAt(x, typical).map((size, j) =>
    Math.max(Math.min(size, 10 * Math.max(1, Math.abs(start[j]))), 1e-5 * size),
  );
}

/** The verdict's own measure, except that drift excuses no violation. */
export function relativeViolation(inquiry: Inquiry, system: Model, x: Vector): number {
  const { rowLower, rowUpper } = system;
  const point = evaluateAt(system, x);
  const sizes = sizesAt(x, inquiry.typical);
  const [full, moderate] = [sizes, moderateSizes(inquiry, x)].map((by) => rowTermSizes(point.jacobian, by));
  const test = new FeasibilityTest(system, point, sizes);
  let worst = test.strictError(1e-7);
  point.constraints.forEach((value, i) => {
    const excess = violationOf(value, rowLower[i], rowUpper[i]);
    const limit = Math.abs(value < rowLower[i] ? rowLower[i] : rowUpper[i]);
    if (excess > 0 && moderate[i] < full[i]) worst = Math.max(worst, excess / Math.max(limit, moderate[i]));
  });
  return Math.max(worst, inquiry.magnification * test.error(1e-7 / inquiry.magnification));
}

/** The system with each row divided by its size, and by a seeded factor that breaks ties between rows. */
export function withUnitRows(inquiry: Inquiry, system: Model): Model {
  const jacobian = system.jacobian(system.start);
  const terms = rowTermSizes(jacobian, moderateSizes(inquiry, system.start));
  const random = seededRandom(3);
  const finite = (value: number): number => (Math.abs(value) < Infinity ? Math.abs(value) : 0);
  // A conflict that is slight beside large variables, as among timestamps, is measured as the verdict measured it.
  const { model, point, sizes } = inquiry;
  const isSlight = inquiry.isDefined && new FeasibilityTest(model, point, sizes).error(1e-5) <= 1e-5;
  const shares = isSlight ? sharesWithoutOffsets(jacobian, sizes, point.x, inquiry.start) : undefined;
  const rows = terms.map((term, i) => {
    const limit = Math.min(...[system.rowLower[i], system.rowUpper[i]].map(Math.abs));
    const size = Math.max(finite(term), finite(limit)) * Math.min(shares?.[i] ?? 1, 1 / inquiry.magnification);
    return (1 + 0.3 * random()) / (size > 1e-100 ? size : 1);
  });
  return scaled(system, { objective: 1, rows }).model;
}

/** A helper solve whose time and interruption are those of the checks. */
export function solveHelper(inquiry: Inquiry, helper: Model): Verdict {
  inquiry.checkpoint();
  const solve = (model: Model): Verdict => inquiry.evidence.solve(model, 0.6 * inquiry.secondsLeft);
  const verdict = inquiry.smallUnits ? solveInUnits(helper, inquiry.smallUnits, solve) : solve(helper);
  inquiry.checkpoint();
  return verdict;
}

/**
 * Minimizes the largest violation. For linear rows its multipliers are a vertex of the Farkas polyhedron, whose
 * support is an irreducible conflict (Gleeson and Ryan, 1990).
 */
export function leastViolation(inquiry: Inquiry, given: Model, from: Vector, mayRepeat = true): Attempt {
  const n = given.variableCount;
  const system = deriveModel(given, { start: clamp(from, given.lower, given.upper) });
  const unit = withUnitRows(inquiry, system);
  const none = { level: 0, rowShares: new Float64Array(0), boundShares: new Float64Array(0) };
  const largest = (values: Vector): number =>
    values.reduce((most, value, i) => Math.max(most, violationOf(value, unit.rowLower[i], unit.rowUpper[i])), 0);
  let best = { x: system.start, level: Infinity };
  let idleSteps = 0;
  const watch = (x: Vector, values: Vector): void => {
    const level = largest(values);
    if (level <= 1e-7 && relativeViolation(inquiry, system, x) <= 1e-7) throw new FeasiblePoint(x.slice());
    if (level < (1 - 1e-4) * best.level) idleSteps = 0;
    if (level < best.level) best = { x: x.slice(), level };
  };
  try {
    const values = unit.constraints(system.start);
    watch(system.start, values);
    const { model, rows } = minimax(unit, allFinite(values) ? largest(values) : 1, watch);
    const jacobian = (x: Vector): SparseMatrix => {
      if (++idleSteps > patience) throw new Stagnant();
      return model.jacobian(x);
    };
    const verdict = solveHelper(inquiry, deriveModel(model, { jacobian }));
    const x = verdict.x.slice(0, n);
    if (relativeViolation(inquiry, system, x) <= 1e-6) return { ...none, outcome: 'feasible', x };
    const level = Math.min(largest(unit.constraints(x)), verdict.objective);
    // Sizes taken at a far start can make a real violation look like none.
    if (level < 1e-4 && mayRepeat) return leastViolation(inquiry, given, x, false);
    const sizes = sizesAt(x, inquiry.typical);
    return {
      ...{ x, level, outcome: verdict.status === 'optimal' && level > 1e-7 ? 'conflict' : 'unknown' },
      rowShares: spread(verdict.multipliers, rows, system.rowCount).map(Math.abs),
      boundShares: multiplyEntries(verdict.boundMultipliers.subarray(0, n), sizes).map(Math.abs),
    };
  } catch (error) {
    if (error instanceof FeasiblePoint) return { ...none, outcome: 'feasible', x: error.x };
    if (error instanceof Stagnant) return { ...none, ...best, outcome: 'unknown' };
    throw error;
  }
}

/** min t with c + t ≥ lower and c − t ≤ upper. t may go a little below 0, so that an interior point is reached early. */
function minimax(
  system: Model,
  level: number,
  watch: (x: Vector, values: Vector) => void,
): { model: Model; rows: number[] } {
  const n = system.variableCount;
  const [rows, signs]: number[][] = [[], []];
  for (let i = 0; i < system.rowCount; i++) {
    for (const sign of [1, -1]) {
      if (!Number.isFinite(sign > 0 ? system.rowLower[i] : system.rowUpper[i])) continue;
      rows.push(i);
      signs.push(sign);
    }
  }
  const slopes = Float64Array.from(signs);
  const withLast = (head: Vector, last: number): Vector =>
    Float64Array.from({ length: n + 1 }, (_, j) => head[j] ?? last);
  const gradient = withLast(new Float64Array(n), 1);
  const pick = rowPicker(rows, slopes);
  const widened = cachedByPattern(({ rowStart, columns }): Pattern => ({
    rowCount: n + 1,
    columnCount: n + 1,
    columns,
    rowStart: Int32Array.from([...rowStart, columns.length]),
  }));
  const model = deriveModel(system, {
    variableCount: n + 1,
    rowCount: rows.length,
    start: withLast(system.start, 1.1 * level + 0.01),
    lower: withLast(system.lower, -0.01),
    upper: withLast(system.upper, Infinity),
    rowLower: slopes.map((sign, k) => (sign > 0 ? system.rowLower[rows[k]] : -Infinity)),
    rowUpper: slopes.map((sign, k) => (sign < 0 ? system.rowUpper[rows[k]] : Infinity)),
    objective: (x) => x[n],
    gradient: () => gradient,
    constraints(x) {
      const values = system.constraints(x.subarray(0, n));
      watch(x.subarray(0, n), values);
      return gather(values, rows).map((value, k) => value + slopes[k] * x[n]);
    },
    jacobian: (x) => pick(system.jacobian(x.subarray(0, n))),
    hessian(x, _weight, multipliers) {
      const { pattern, values } = system.hessian(x.subarray(0, n), 0, spread(multipliers, rows, system.rowCount));
      return { pattern: widened(pattern), values };
    },
  });
  return { model, rows };
}
