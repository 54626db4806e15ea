// Along a valley that bends, as that of Peano's (y − x²)(y − 2x²) does, every straight line climbs a wall.
import { add, addScaled, scale, type Vector } from '../linalg/vector.ts';
import { evaluateAt, hasFiniteDerivatives, hasFiniteValues } from '../model/evaluated.ts';
import { unasked } from '../model/nearby.ts';
import { lagrangianAt } from './lagrangian.ts';
import { escapeTo, explainedGain, feasibleTrial, type Escape, type Neighbourhood } from './probes.ts';
import { QuadraticModel, type Bend } from './quadratic-model.ts';

/** In variables and rows. Each step to the floor takes a Hessian, which costs a black box 2n gradients. */
const largestSearched = { exact: 200, blackBox: 6 };
const stride = 1e-2;
const mostSteps = 4;

/** Takes a short step along a direction with no curvature, and minimizes over the other directions from there. */
export function alongBentValley(
  around: Neighbourhood,
  { direction: forward, curvature }: Bend,
  newtonDecrease: number,
  checkpoint: () => void,
): Escape | undefined {
  const { model, point, sizes } = around.lagrangian;
  if (model.variableCount + model.rowCount > largestSearched[model.exactHessian ? 'exact' : 'blackBox'])
    return undefined;
  if (sizes.length < 2 || !(Math.abs(curvature) <= 1e-6 * around.lagrangian.scale)) return undefined;
  const main = forward.findIndex((move, j) => Math.abs(move) >= 0.999 * sizes[j]);
  for (const direction of [forward, scale(-1, forward)]) {
    const explained = explainedGain(around, { direction, curvature }, stride, newtonDecrease);
    let trial = feasibleTrial(around, addScaled(point.x, stride, direction));
    // A valley that is straight, or that the curvature accounts for, has been probed already.
    if (!trial || trial.decrease >= -explained) continue;
    for (let steps = 0; steps < mostSteps; steps++) {
      const { decrease } = trial;
      trial = nearerFloor(around, trial.x, main, checkpoint);
      if (trial && trial.decrease > explained) return escapeTo(trial.x, { direction, curvature });
      if (!trial || !(trial.decrease > 0.5 * decrease && trial.decrease < -explained)) break;
    }
  }
  return undefined;
}

/** Newton's step from x, with one variable pinned. */
function nearerFloor(
  around: Neighbourhood,
  x: Vector,
  pinned: number,
  checkpoint: () => void,
): ReturnType<typeof feasibleTrial> {
  const { model, sizes, multipliers } = around.lagrangian;
  const step = unasked(() => {
    const point = evaluateAt(model, x);
    if (!hasFiniteValues(point) || !hasFiniteDerivatives(point)) return undefined;
    const quadratic = new QuadraticModel(lagrangianAt(model, point, sizes, multipliers), checkpoint);
    quadratic.pin([pinned], []);
    return quadratic.newtonStep().step;
  });
  return step && feasibleTrial(around, add(x, step));
}
