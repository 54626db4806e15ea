import { normInf, subtract, type Vector } from '../../linalg/vector.ts';
import { nearbyPoint } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import type { Inquiry } from './support/inquiry.ts';
import { variableLabels } from './support/outputs.ts';
import { agreeing, listOf, valuesOf } from './support/wording.ts';

const mostVariables = 50;
const stride = 0.03;

/**
 * A fit that misses its data and is only a constant: each parameter shifts all residuals alike, or has no effect.
 * No slope leads off such a plateau, so nothing shows it to be a minimum.
 */
export function* collapsedFit({ model, x, sizes, idle, succeeded }: Inquiry): Generator<Finding> {
  const { residuals } = model;
  if (!succeeded || !residuals || residuals.count < 3 || model.rowCount > 0 || x.length > mostVariables) return;
  const here = residuals.values(x);
  const misfit = normInf(here);
  // A parameter that started next to zero, as after an earlier solve, may only seem dead at its own size.
  const [near, far] = [sizes, sizes.map((size) => Math.max(size, 1))].map((by) => nearbyPoint(model, x, by, stride, 1));
  const changeAt = (moved: Vector, j: number): Vector => subtract(residuals.values(x.with(j, moved[j])), here);
  const dead: number[] = [];
  for (let j = 0; j < x.length; j++) {
    // Only traced code proves a variable unused.
    if (near[j] === x[j] || (idle.has(j) && model.exactHessian)) continue;
    let change = changeAt(near, j);
    if (far[j] !== near[j] && normInf(change) <= 1e-9 * misfit) change = changeAt(far, j);
    const shift = Math.abs(change[0]);
    const isUniform = change.every((one) => Math.abs(one - change[0]) <= 1e-9 * (misfit + shift));
    if (!isUniform || misfit <= 1e-5 * shift) return;
    if (shift <= 1e-9 * misfit) dead.push(j);
  }
  if (dead.length === 0) return;
  for (const j of dead) idle.add(j);
  const involves = variableLabels(model, dead);
  yield {
    ...{ code: 'flat-direction', severity: 'error', involves, location: model.objectiveLocation },
    message:
      `The fit is stuck on a plateau: near ${valuesOf(model, dead, x)} the model is only a constant, and ` +
      `${listOf(involves)} ${agreeing(dead, 'has', 'have')} no effect on any residual.`,
    advice:
      'Start from values that suit the data: a midpoint or a peak within their range, and a rate or a width that ' +
      'matches their spread.',
  };
}
