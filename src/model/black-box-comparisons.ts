import { isCondition } from '../autodiff/tracer/logic.ts';
import { type Call, keepComparisons } from '../autodiff/tracer/session.ts';
import type { Vector } from '../linalg/vector.ts';
import {
  changedLimits,
  type Comparison,
  comparisonLayout,
  formOf,
  limitIn,
  type LimitSide,
  readComparisons,
  rowValue,
  valueForm,
} from './comparison-rows.ts';
import { nearbyPoint, unasked } from './nearby.ts';
import { checkCount, type Layout } from './outputs.ts';
import type { Part } from './parts.ts';
import { toPoint, type VariableLayout } from './variables.ts';

/** What the comparisons at one site compared in one call, and whether they stand where a row can. */
interface Sighting {
  operands: number[];
  canBeRow: boolean;
}

/**
 * The rows of a comparison constraint that is not traced. The compiled code still reports both sides of a comparison,
 * but not which of them depend on the variables: that is seen by trying points near the start.
 */
export function blackBoxComparisons(
  part: Part,
  variables: VariableLayout,
  start: Vector,
): { layout: Layout; values(x: Vector): Vector } {
  if (!part.compiled) {
    throw new Error(
      `${part.field} returns comparisons, which only work in code that Karush compiled. ` +
        `Write it as ${valueForm}, or run the file with \`karush run\`.`,
    );
  }
  const rowSites = new Set<number>();
  const run = <T>(x: Vector, keeps: (site: number) => boolean, read: (call: Call) => T): T =>
    keepComparisons(() => part.code(toPoint(variables, x)), keeps, read);
  // Only comparisons that end up as rows are kept, so the rest of the code sees real booleans.
  const rowsAt = (x: Vector, steered = false): ReturnType<typeof readComparisons> =>
    run(
      x,
      (site) => rowSites.has(site),
      ({ result }) => readComparisons(part, { result, steered }),
    );

  function findRowSites(x: Vector): void {
    const sight = (at: Vector): Map<number, Sighting> =>
      run(
        at,
        () => true,
        ({ result }) => sightings(result),
      );
    const [here, others] = [sight(x), around(variables, x, sight)];
    for (const [site, { operands, canBeRow }] of here) {
      const differs = (other?: Sighting): boolean => operands.some((value, i) => value !== other?.operands[i]);
      if (canBeRow || others.some((other) => differs(other.get(site)))) rowSites.add(site);
    }
  }

  findRowSites(start);
  const steered =
    !part.location ||
    run(
      start,
      () => true,
      (call) => call.steered,
    );
  const { rows, shape } = rowsAt(start, steered);
  const others = around(variables, start, (x) => rowsAt(x).rows);
  const sides = rows.map((row, i): LimitSide => {
    const isConstant = (side: 'left' | 'right'): boolean =>
      others.length > 0 && others.every((other) => other[i]?.[side] === row[side]);
    return row.site === 0 || isConstant('right') ? 'right' : isConstant('left') ? 'left' : 'neither';
  });
  const layout = comparisonLayout(part, rows, sides, shape);
  const differs = (row: Comparison, i: number): boolean => formOf(row) !== formOf(rows[i]);

  function values(x: Vector): Vector {
    let found = rowsAt(x).rows;
    if (found.length !== rows.length || found.some(differs)) {
      findRowSites(x);
      found = rowsAt(x).rows;
      checkCount(part, layout, found.length);
      if (found.some(differs)) throw changedLimits(part, shape, found.findIndex(differs));
    }
    return Float64Array.from(found, (row, i) => rowValue(row, sides[i], limitIn(layout, i)));
  }

  return { layout, values };
}

/** The results at two points near x, where there are any. */
function around<T>(variables: VariableLayout, x: Vector, evaluate: (x: Vector) => T): T[] {
  return [1e-4, 1e-2].flatMap(
    (fraction, seed) => unasked(() => [evaluate(nearbyPoint(variables, x, fraction, seed))]) ?? [],
  );
}

function sightings(result: unknown): Map<number, Sighting> {
  const found = new Map<number, Sighting>();
  const seen = new Set<unknown>();
  const pending = [{ value: result, negated: false, canBeRow: true }];
  for (const { value, negated, canBeRow } of pending) {
    if (seen.has(value)) continue;
    seen.add(value);
    if (Array.isArray(value)) for (const entry of value) pending.push({ value: entry, negated, canBeRow });
    if (!isCondition(value)) continue;
    const { formula, site } = value;
    if (formula.kind === 'comparison') {
      const sighting = found.get(site) ?? { operands: [], canBeRow };
      sighting.operands.push(Number(formula.left), Number(formula.right));
      sighting.canBeRow &&= canBeRow && formula.relation !== (negated ? '===' : '!==');
      found.set(site, sighting);
    } else {
      const flips = formula.kind === 'not';
      const joinsRows = flips || (formula.kind === 'and' || formula.kind === 'every') !== negated;
      for (const entry of formula.parts) {
        pending.push({ value: entry, negated: negated !== flips, canBeRow: canBeRow && joinsRows });
      }
    }
  }
  return found;
}
