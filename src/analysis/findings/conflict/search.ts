import { seededRandom } from '../../../linalg/random.ts';
import { equal, normInf, subtract, type Vector } from '../../../linalg/vector.ts';
import type { Model, NamedModel } from '../../../model/model.ts';
import { sizesAt } from '../../../model/sizes.ts';
import { violationOf } from '../../../protocol/rows.ts';
import { OutOfTime, type Inquiry } from '../support/inquiry.ts';
import { indicesWhere } from '../support/outputs.ts';
import { findDependence, uncancelled } from '../support/row-dependence.ts';
import { leastViolation, relativeViolation, type Attempt } from './least-violation.ts';
import { withRoundCorners } from './smoothing.ts';
import { linearRows, subsystem, wholeGraph, type Limits } from './subsystem.ts';

export interface Conflict extends Limits {
  /** Where the violation is least. */
  x: Vector;
  /** Linear rows conflict everywhere if they do anywhere. */
  isGlobal: boolean;
  /** Why the set may be larger than it need be; absent if it is irreducible. */
  doubt?: string;
}

/** An attempt on some limits, with those of them that its multipliers point at. */
type Test = Attempt & { support: Limits };

/** A linear conflict of more rows than this is first tried for a proof that needs no solves. */
const mostFiltered = 40;

/** Finds an irreducible set among limits that cannot all be met. */
export class ConflictSearch {
  /** Bounds can be dropped only where no code of the user's would then run outside them. */
  readonly canDropBounds: boolean;
  readonly isLinear: boolean[];
  readonly rounded?: NamedModel;

  constructor(private readonly inquiry: Inquiry) {
    const expressions = wholeGraph(inquiry.model, inquiry.x);
    this.canDropBounds = expressions !== undefined;
    this.isLinear = expressions ? linearRows(expressions) : [];
    this.rounded = withRoundCorners(inquiry);
  }

  /** What the rows with round corners show counts only if the true rows bear it out. */
  test(limits: Limits, from: Vector): Test {
    const system = subsystem(this.inquiry.model, limits, from);
    if (!this.rounded) return this.testFromStarts(system, limits, from);
    const stand = subsystem(this.rounded, limits, from);
    const test = this.testFromStarts(stand, limits, from);
    const [rough, smooth] = [system, stand].map((one) => violations(one, test.x));
    const isBorneOut =
      test.outcome === 'feasible'
        ? relativeViolation(this.inquiry, system, test.x) <= 1e-6
        : test.outcome === 'conflict' && normInf(subtract(rough, smooth)) <= 0.05 * normInf(smooth);
    return isBorneOut ? test : this.testFromStarts(system, limits, test.x);
  }

  /** A nonlinear set is called a conflict only if other starts find no feasible point either. */
  private testFromStarts(system: Model, limits: Limits, from: Vector): Test {
    const failures: Test[] = [];
    let found: Test | undefined;
    for (const start of this.starts(system, from)) {
      const attempt = leastViolation(this.inquiry, system, start);
      const test = { ...attempt, support: supportOf(attempt, limits) };
      if (test.outcome === 'feasible') return test;
      if (test.outcome === 'conflict' && this.isGlobal(test.support)) return test;
      if (test.outcome === 'conflict') found ??= test;
      else if (failures.push(test) === 2) break;
    }
    return found ?? this.agreement(system, failures);
  }

  /**
   * Shrinks limits that `whole` has shown to conflict: to the multipliers' support, then by a deletion filter. Rows go
   * first, with all bounds in force, so that no row is named only to stand in for a bound.
   */
  reduce(all: Limits, whole: Test): Conflict {
    let [limits, latest] = [all, whole];
    let doubt: string | undefined;
    const shrinksTo = (smaller: Limits, isLast = false): boolean => {
      const test = smaller.rows.length > 0 ? this.test(smaller, latest.x) : undefined;
      if (test?.outcome === 'conflict') [limits, latest] = [smaller, test];
      if (test?.outcome === 'unknown' && isLast) doubt = 'a helper solve failed';
      return test?.outcome === 'conflict';
    };
    // Whole blocks are dropped where they can be.
    const drop = (kind: keyof Limits, block: number[]): void => {
      const dropped = new Set(block);
      const smaller = { ...limits, [kind]: limits[kind].filter((index) => !dropped.has(index)) };
      if (block.length === 0 || shrinksTo(smaller, block.length === 1) || block.length === 1) return;
      const size = block.length <= 4 ? 1 : Math.ceil(block.length / 2);
      for (let first = 0; first < block.length; first += size) drop(kind, block.slice(first, first + size));
    };
    try {
      if (whole.support.rows.length > mostFiltered && this.isCircuit(whole.support, whole.x)) limits = whole.support;
      else {
        [limits, latest] = this.grown(all, whole);
        // Of two rows that say the same, the earlier is named.
        drop('rows', limits.rows.toReversed());
        const likely = { ...limits, bounds: latest.support.bounds };
        if (!this.canDropBounds || this.isCircuit(likely, latest.x)) limits = likely;
        else {
          if (likely.bounds.length < limits.bounds.length) shrinksTo(likely);
          drop('bounds', limits.bounds);
        }
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      doubt = 'time ran out';
      if (latest.support.rows.length > 0) limits = latest.support;
    }
    if (!this.canDropBounds && limits.bounds.length > 0) doubt ??= 'this code cannot be tried outside its bounds';
    return { ...limits, x: latest.x, doubt, isGlobal: this.isGlobal(limits) };
  }

  isGlobal({ rows }: Limits): boolean {
    return rows.length > 0 && rows.every((i) => this.isLinear[i]);
  }

  /** The rows that support a local conflict may be feasible elsewhere. Those that rule such points out then join them. */
  private grown(all: Limits, whole: Test): [Limits, Test] {
    const { model } = this.inquiry;
    let { rows } = whole.support;
    for (let round = 0; round < 6 && rows.length > 0 && rows.length < all.rows.length; round++) {
      const test = this.test({ ...all, rows }, whole.x);
      if (test.outcome === 'conflict') return [{ ...all, rows }, test];
      if (test.outcome === 'unknown') break;
      const excess = violations(subsystem(model, all, whole.x), test.x);
      const named = new Set(rows);
      rows = all.rows.filter((i, k) => named.has(i) || excess[k] !== 0);
    }
    return [all, whole];
  }

  /** A linear conflict whose gradients cancel in just one way, using every member, is irreducible with no more solves. */
  private isCircuit({ rows, bounds }: Limits, x: Vector): boolean {
    if (!this.isGlobal({ rows, bounds })) return false;
    const { model, typical, checkpoint } = this.inquiry;
    const sizes = sizesAt(x, typical);
    for (const j of bounds) sizes[j] = 0;
    const jacobian = subsystem(model, { rows, bounds }, x).jacobian(x);
    const found = findDependence({ jacobian, rows: rows.map((_row, k) => k), sizes, tolerance: 1e-10, checkpoint });
    return (
      !!found?.isSingle &&
      found.rows.length === rows.length &&
      uncancelled(jacobian, found.weights).length === bounds.length
    );
  }

  private *starts(system: Model, from: Vector): Generator<Vector> {
    const { start, typical } = this.inquiry;
    yield from;
    const sizes = sizesAt(from, typical).map((size, j) => Math.max(size, Math.abs(start[j]), 1));
    const isLarge = system.rowCount > 20;
    if (start.some((value, j) => value !== from[j])) yield start;
    // Each seed comes with its mirror image, so that every variable is tried on both sides.
    for (const [seed, radius] of isLarge
      ? [[1, 1]]
      : [
          [1, 2],
          [1, -2],
          [2, 10],
          [2, -10],
        ]) {
      const random = seededRandom(seed);
      yield from.map((value, j) => {
        const [low, high] = [
          Math.max(system.lower[j], value - Math.abs(radius) * sizes[j]),
          Math.min(system.upper[j], value + Math.abs(radius) * sizes[j]),
        ];
        const share = (random() < 0.5 ? -1 : 1) * (0.25 + 0.25 * random());
        return low + (0.5 + Math.sign(radius) * share) * (high - low);
      });
    }
  }

  /** At a kink, or where the least violation is only approached, no solve converges. Two that end alike still count. */
  private agreement(system: Model, failures: Test[]): Test {
    const [first, second] = failures;

    if (!second) return first;
    const [one, other] = [first, second].map(({ x }) => normInf(violations(system, x)));
    const isAlike = first.level > 1e-4 && Math.abs(one - other) <= 1e-3 * one && !equal(first.x, second.x);
    return isAlike ? { ...first, outcome: 'conflict' } : first;
  }
}

function violations(system: Model, x: Vector): Vector {
  return system.constraints(x).map((value, i) => violationOf(value, system.rowLower[i], system.rowUpper[i]));
}

function supportOf({ rowShares, boundShares }: Attempt, { rows, bounds }: Limits): Limits {
  const least = 1e-6 * normInf(rowShares);
  return {
    rows: indicesWhere(rowShares.length, (k) => rowShares[k] > least).map((k) => rows[k]),
    bounds: bounds.filter((j) => boundShares[j] > least),
  };
}
