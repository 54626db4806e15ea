// Where the objective has next to no slope or curvature, as after an underflow, only a look farther off can tell more.
import { addScaled, clamp, scale, type Vector } from '../linalg/vector.ts';
import { nearbyPoint } from '../model/sizes.ts';
import { feasibleTrial, type Neighbourhood } from './probes.ts';
import type { Bend } from './quadratic-model.ts';

/** Past this many variables and rows, the many trials for each idle variable would cost more than the solve. */
const largestSearched = 200;
const mostIdle = 10;
const idleFactors = [0.5, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-8, 2, 1e1, 1e2, 1e3];
const decades = Array.from({ length: 14 }, (_, k) => 10 ** k);
/** Level ground ends where the objective has changed by this many times the least gain that counts. */
const edgeHeight = 100;

/** A better feasible point beyond a stretch on which the objective changes by less than `slight`. */
export function belowLevelGround(
  around: Neighbourhood,
  flattest: Bend | undefined,
  slight: number,
): Vector | undefined {
  const worthwhile = Math.max(100 * slight, around.noise);
  const idle = idleVariables(around, slight);
  return (
    (around.lagrangian.scale <= slight ? bestOf(around, allAround(around), around.noise) : undefined) ??
    bestOf(around, alongIdleAxes(around, idle), worthwhile) ??
    pastEdges(around, idle, worthwhile) ??
    (flattest && downValley(around, flattest, worthwhile))
  );
}

function bestOf(around: Neighbourhood, targets: Vector[], leastDecrease: number): Vector | undefined {
  let best: { x: Vector; decrease: number } | undefined;
  for (const target of targets) {
    const trial = feasibleTrial(around, target);
    if (trial && trial.decrease > (best?.decrease ?? leastDecrease) && trial.decrease < Infinity) best = trial;
  }
  return best?.x;
}

function allAround({ lagrangian: { model, point, sizes } }: Neighbourhood): Vector[] {
  return [0.1, 0.5, 0.9, 1].flatMap((fraction, seed) => [
    scale(1 - fraction, point.x),
    ...[0, 1, 2].map((k) => nearbyPoint(model, point.x, sizes, 3 * fraction, 4 * seed + k)),
  ]);
}

function idleVariables({ lagrangian: { model, sizes, terms } }: Neighbourhood, slight: number): number[] {
  if (!model.hasFixedCost || model.variableCount + model.rowCount > largestSearched) return [];
  return [...sizes.keys()].filter((j) => terms[j] * sizes[j] <= slight).slice(0, mostIdle);
}

/** A rate or a width of the wrong order of magnitude switches its term off. */
function alongIdleAxes({ lagrangian: { point } }: Neighbourhood, idle: number[]): Vector[] {
  const { x } = point;
  return idle.flatMap((j) => (x[j] === 0 ? [] : idleFactors.map((factor) => x.with(j, factor * x[j]))));
}

/**
 * So does a midpoint or a peak that lies far from the data, and then the stretch that is better can be too narrow for
 * any ladder of trials. It begins where the level ground ends, which bisection finds.
 */
function pastEdges(around: Neighbourhood, idle: number[], leastDecrease: number): Vector | undefined {
  const { model, point, sizes } = around.lagrangian;
  const { x } = point;
  for (const j of idle) {
    // The rows cost far more to restore than the objective does to evaluate, so they wait until an edge is found.
    const isLevel = (value: number): boolean =>
      Math.abs(model.objective(clamp(x.with(j, value), model.lower, model.upper)) - point.objective) <=
      edgeHeight * leastDecrease;
    const ladders = [
      decades.map((factor) => x[j] + factor * sizes[j]),
      decades.map((factor) => x[j] - factor * sizes[j]),
      decades.map((factor) => x[j] / factor ** 4),
    ];
    for (const ladder of ladders) {
      const rung = ladder.findIndex((value) => !isLevel(value));
      if (rung < 0) continue;
      let [inside, outside] = [ladder[rung - 1] ?? x[j], ladder[rung]];
      for (let round = 0; round < 50; round++) {
        const middle = (inside + outside) / 2;
        if (isLevel(middle)) inside = middle;
        else outside = middle;
      }
      // A term that comes back with the wrong sign helps once its factor, which is idle too, is reversed.
      const edge = x.with(j, outside);
      const reversed = idle.filter((k) => k !== j).map((k) => edge.with(k, -x[k]));
      const better = bestOf(around, [edge, ...reversed], leastDecrease);
      if (better) return better;
    }
  }
  return undefined;
}

/**
 * A valley can be too flat for the Hessian's rounding, and yet fall a long way, as in a line fitted to timestamps.
 * Its fall grows in proportion to the distance, which tells it from the noise far out in a valley that is level.
 */
function downValley(around: Neighbourhood, { direction, curvature }: Bend, leastDecrease: number): Vector | undefined {
  const { lagrangian } = around;
  if (!lagrangian.model.hasFixedCost || !(Math.abs(curvature) <= 1e-12 * lagrangian.scale)) return undefined;
  for (const sign of [1, -1]) {
    let best: { x?: Vector; decrease: number } = { decrease: 0 };
    let steadyFalls = 0;
    for (let t = 0.1; t < 1e13; t *= 10) {
      const trial = feasibleTrial(around, addScaled(lagrangian.point.x, sign * t, direction));
      if (!trial || !(trial.decrease > best.decrease && trial.decrease < Infinity)) break;
      if (Math.abs(trial.decrease - 10 * best.decrease) < best.decrease) steadyFalls++;
      best = trial;
    }
    if (steadyFalls >= 2 && best.decrease > leastDecrease) return best.x;
  }
  return undefined;
}
