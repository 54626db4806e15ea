import type { Verdict } from '../../analysis/evidence.ts';
import { withUnmeasuredAsNaN } from '../../model/differences.ts';
import type { Reduction } from '../../model/fixed-variables.ts';
import { lagrangianGradient } from '../../model/evaluated.ts';
import type { Model } from '../../model/model.ts';

/** A verdict on the free variables, over all of them. A fixed variable's bound takes up its whole gradient. */
export function overAllVariables(verdict: Verdict, model: Model, reduction: Reduction): Verdict {
  if (reduction.model === model) return verdict;
  const x = reduction.expandPoint(verdict.x);
  const gradient = lagrangianGradient(
    { gradient: model.gradient(x), jacobian: model.jacobian(x) },
    verdict.multipliers,
  );
  const boundMultipliers = reduction.expandVector(verdict.boundMultipliers);
  const activeBounds = Int8Array.from(reduction.expandVector(Float64Array.from(verdict.activeBounds)));
  for (let j = 0; j < x.length; j++) {
    if (model.lower[j] === model.upper[j]) [boundMultipliers[j], activeBounds[j]] = [-gradient[j], 1];
  }
  const curved = verdict.negativeCurvature;
  const negativeCurvature = curved && { ...curved, direction: reduction.expandVector(curved.direction) };
  return {
    ...{ ...verdict, x, activeBounds, negativeCurvature },
    boundMultipliers: withUnmeasuredAsNaN(model, verdict.multipliers, boundMultipliers),
  };
}
