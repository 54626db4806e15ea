import { clamp } from '../linalg/vector.ts';
import type { Vector } from '../linalg/vector.ts';
import type { NamedModel } from '../model/model.ts';
import type { Axis, Surface } from '../protocol/outputs.ts';
import { clip } from './bundle.ts';
import { highest, positions } from '../protocol/thin.ts';

/** The variables of a slice. */
export type Plane = [number] | [number, number];

const shownEqualities = 6;
/** Relative to the limit. Rounding in a constraint that merely holds must not shade the whole slice. */
const slack = 1e-6;

/** The objective, with the user's sign, and the constraints. Both are undefined where the user's code throws. */
export function evaluate(model: NamedModel, x: Vector): { objective: number; rows?: Vector } {
  let objective = NaN;
  try {
    objective = model.sense * model.objective(x);
    return { objective, rows: model.rowCount > 0 ? model.constraints(x) : undefined };
  } catch {
    return { objective };
  }
}

/** `chosen` completed with the variables that move most among `points`. Undefined if every variable is fixed. */
export function choosePlane(
  model: NamedModel,
  points: Vector[],
  chosen: (number | undefined)[] = [],
): Plane | undefined {
  const travel = (k: number): number => {
    if (model.lower[k] === model.upper[k] || chosen.includes(k)) return -1;
    let farthest = 0;
    for (const x of points) farthest = Math.max(farthest, Math.abs(x[k] - points[0][k]) || 0);
    return farthest;
  };
  const spare = highest(model.variableCount, 2, travel).filter((k) => travel(k) >= 0);
  const plane = [chosen[0] ?? spare.shift(), chosen[1] ?? spare.shift()].filter((k) => k !== undefined);
  return plane.length > 0 ? ([...new Set(plane)] as Plane) : undefined;
}

/** A range around `values` with a margin, inside the variable's bounds. */
export function rangeAround(model: NamedModel, position: number, values: number[]): [number, number] {
  const inside = values
    .filter(Number.isFinite)
    .map((value) => Math.min(Math.max(value, model.lower[position]), model.upper[position]));
  const [low, high] = inside.length > 0 ? [Math.min(...inside), Math.max(...inside)] : [0, 0];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high === low ? 0.25 * (size || 1) : 0.3 * Math.max(high - low, 1e-11 * size);
  return [Math.max(low - margin, model.lower[position]), Math.min(high + margin, model.upper[position])];
}

interface Sample {
  objective: number;
  violation: number;
  equalities: number[];
}

/**
 * Samples the plane through `base` on finer and finer nested grids, up to `finest` intervals a side (a power of two),
 * and returns the finest that was done in time; undefined if not even the coarsest was.
 */
export function sampleSurface(
  model: NamedModel,
  base: Vector,
  plane: Plane,
  ranges: [number, number][],
  { finest, milliseconds }: { finest: number; milliseconds: number },
): Surface | undefined {
  const started = performance.now();
  const inside = clamp(base, model.lower, model.upper);
  const ticks = ranges.map(([low, high]) =>
    positions(finest + 1).map((k) => Math.min(low + (high - low) * (k / finest), high)),
  );
  const pointAt = (...at: number[]): Vector => {
    const x = inside.slice();
    plane.forEach((position, axis) => (x[position] = ticks[axis][at[axis]]));
    return x;
  };
  const equalities = varyingEqualities(model, () => [
    pointAt(0, 0),
    pointAt(finest, finest / 4),
    pointAt(finest / 4, finest),
  ]);
  const samples = new Map<number, Sample>();

  const gridOf = (kept: number[], deadline: number): Sample[] | undefined => {
    const grid: Sample[] = [];
    for (const j of plane.length === 2 ? kept : [0]) {
      for (const i of kept) {
        const key = j * (finest + 1) + i;
        if (!samples.has(key)) {
          if (performance.now() > deadline) return undefined;
          samples.set(key, sampleAt(model, pointAt(i, j), equalities));
        }
        grid.push(samples.get(key)!);
      }
    }
    return grid;
  };

  let surface: Surface | undefined;
  for (let intervals = 4; intervals <= finest; intervals *= 2) {
    const kept = positions(intervals + 1).map((k) => (k * finest) / intervals);
    // A coarse picture is worth a longer wait than a finer one.
    const grid = gridOf(kept, started + milliseconds * (intervals <= 8 ? 4 : 1));
    if (!grid) break;
    const [x, y] = plane.map((position, axis): Axis => ({
      position,
      label: clip(model.variableLabel(position)),
      lower: model.lower[position],
      upper: model.upper[position],
      ticks: kept.map((k) => ticks[axis][k]),
    }));
    surface = {
      x,
      y,
      held: model.variableCount - plane.length,
      maximize: model.sense < 0,
      objective: grid.map((sample) => sample.objective),
      violation: grid.some((sample) => sample.violation > 0) ? grid.map((sample) => sample.violation) : undefined,
      equalities: equalities.map((row, k) => ({
        label: clip(model.rowLabel(row)),
        values: grid.map((sample) => sample.equalities[k]),
      })),
    };
  }
  return surface;
}

/** The first equalities that depend on the plane's variables. */
function varyingEqualities(model: NamedModel, probes: () => Vector[]): number[] {
  const rows = positions(model.rowCount).filter((row) => model.rowLower[row] === model.rowUpper[row]);
  if (rows.length === 0) return rows;
  const [first, ...others] = probes().map((x) => evaluate(model, x).rows);
  return rows
    .filter((row) => others.some((values) => !first || values?.[row] !== first[row]))
    .slice(0, shownEqualities);
}

function sampleAt(model: NamedModel, x: Vector, equalities: number[]): Sample {
  const { objective, rows } = evaluate(model, x);
  let violation = rows ? -Infinity : NaN;
  for (let row = 0; rows && row < rows.length; row++) {
    const [lower, upper] = [model.rowLower[row], model.rowUpper[row]];
    if (lower === upper) continue;
    if (lower > -Infinity) violation = Math.max(violation, lower - rows[row] - slack * Math.abs(lower));
    if (upper < Infinity) violation = Math.max(violation, rows[row] - upper - slack * Math.abs(upper));
  }
  return { objective, violation, equalities: equalities.map((row) => (rows ? rows[row] - model.rowLower[row] : NaN)) };
}
