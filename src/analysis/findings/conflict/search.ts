import { seededRandom } from '../../../linalg/random.ts';
import { normInf, type Vector } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import { sizesAt } from '../../../model/sizes.ts';
import { violationOf } from '../../kkt.ts';
import { OutOfTime, type Inquiry } from '../support/inquiry.ts';
import { indicesWhere } from '../support/outputs.ts';
import { findDependence, uncancelled } from '../support/row-dependence.ts';
import { leastViolation, type Attempt } from './least-violation.ts';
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

/** Finds an irreducible set among limits that cannot all be met. */
export class ConflictSearch {
  /** Bounds can be dropped only where no code of the user's would then run outside them. */
  readonly canDropBounds: boolean;
  readonly isLinear: boolean[];

  constructor(private readonly inquiry: Inquiry) {
    const expressions = wholeGraph(inquiry.model, inquiry.x);
    this.canDropBounds = expressions !== undefined;
    this.isLinear = expressions ? linearRows(expressions) : [];
  }

  /** A nonlinear set is called a conflict only if other starts find no feasible point either. */
  test(limits: Limits, from: Vector): Test {
    const system = subsystem(this.inquiry.model, limits, from);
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

  /** Shrinks limits that `whole` has shown to conflict: to the multipliers' support, then by a deletion filter. */
  reduce(all: Limits, whole: Test): Conflict {
    let [limits, { x }] = [all, whole];
    let doubt: string | undefined;
    const adopt = (smaller: Limits, test: Test): void => void ([limits, x] = [smaller, test.x]);
    try {
      if (this.isGlobal(whole.support) && this.isCircuit(whole.support, x)) limits = whole.support;
      else adopt(...this.grown(all, whole));
      if (!(this.isGlobal(limits) && this.isCircuit(limits, x))) {
        // Later limits go first, so of two that say the same the earlier is named.
        const members = [
          ...(this.canDropBounds ? limits.bounds.map((index) => ['bounds', index] as const) : []),
          ...limits.rows.map((index) => ['rows', index] as const).reverse(),
        ];
        for (const [kind, index] of members) {
          const smaller = { ...limits, [kind]: limits[kind].filter((other) => other !== index) };
          if (smaller.rows.length === 0) continue;
          const test = this.test(smaller, x);
          if (test.outcome === 'unknown') doubt = 'a helper solve failed';
          if (test.outcome === 'conflict')
            adopt(this.canDropBounds ? smaller : { ...smaller, bounds: test.support.bounds }, test);
        }
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      doubt = 'time ran out';
      if (limits === all && whole.support.rows.length > 0) limits = whole.support;
    }
    if (!this.canDropBounds && limits.bounds.length > 0) doubt ??= 'this code cannot be tried outside its bounds';
    return { ...limits, x, doubt, isGlobal: this.isGlobal(limits) };
  }

  private isGlobal({ rows }: Limits): boolean {
    return rows.length > 0 && rows.every((i) => this.isLinear[i]);
  }

  /** The support of a local conflict may be feasible elsewhere. The limits that rule such points out then join it. */
  private grown(all: Limits, whole: Test): [Limits, Test] {
    const { model } = this.inquiry;
    let limits = whole.support;
    for (let round = 0; round < 6 && limits.rows.length > 0; round++) {
      const test = this.test(limits, whole.x);
      if (test.outcome === 'conflict')
        return [this.canDropBounds ? limits : { ...limits, bounds: test.support.bounds }, test];
      if (test.outcome === 'unknown') break;
      const values = subsystem(model, all, whole.x).constraints(test.x);
      const [rows, bounds] = [new Set(limits.rows), new Set(limits.bounds)];
      limits = {
        rows: all.rows.filter(
          (i, k) => rows.has(i) || violationOf(values[k], model.rowLower[i], model.rowUpper[i]) !== 0,
        ),
        bounds: all.bounds.filter((j) => bounds.has(j) || violationOf(test.x[j], model.lower[j], model.upper[j]) > 0),
      };
    }
    return [this.canDropBounds ? all : { ...all, bounds: whole.support.bounds }, whole];
  }

  /** A linear conflict whose gradients cancel in just one way, using every member, is irreducible with no more solves. */
  private isCircuit({ rows, bounds }: Limits, x: Vector): boolean {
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
    const isLarge = system.rowCount > 200;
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
    const violation = ({ x }: Test): Vector =>
      system.constraints(x).map((value, i) => violationOf(value, system.rowLower[i], system.rowUpper[i]));
    if (!second) return first;
    const [one, other] = [normInf(violation(first)), normInf(violation(second))];
    const isAlike = first.level > 1e-4 && Math.abs(one - other) <= 1e-3 * one;
    return isAlike ? { ...first, outcome: 'conflict' } : first;
  }
}

function supportOf({ rowShares, boundShares }: Attempt, { rows, bounds }: Limits): Limits {
  const least = 1e-6 * normInf(rowShares);
  return {
    rows: indicesWhere(rowShares.length, (k) => rowShares[k] > least).map((k) => rows[k]),
    bounds: bounds.filter((j) => boundShares[j] > least),
  };
}
