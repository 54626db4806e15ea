import { norm2 } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import type { Context, Steps } from '../../algorithm.ts';
import { armijo, lineFrom } from '../../parts/line.ts';
import { predictedDecrease, predictionAlong } from '../../parts/quadratic.ts';
import { decreaseRatio, roundingIn } from '../../parts/radius.ts';
import { startWalk } from '../../parts/walk.ts';
import { wolfe } from '../../parts/wolfe.ts';
import { namedReferences, namedSteps, ownReference, ownStep, radiusRule } from './choices.ts';
import { createCurvature } from './curvatures.ts';
import type { Parts } from './types.ts';

/** The trust-region loop that every choice of parts shares. */
export function* customSteps(model: Model, parts: Parts, { checkpoint }: Context): Steps {
  const walk = startWalk(model);
  const curvature = createCurvature(model, parts);
  const reference =
    typeof parts.reference === 'function'
      ? ownReference(parts.reference, walk.at.f)
      : namedReferences[parts.reference](walk.at.f, parts);
  const nextRadius = radiusRule(parts);
  let radius = parts.initialRadius;
  yield walk.start({ radius, reference: reference.value() });

  for (;;) {
    const at = walk.at;
    // A user's step may well divide by ‖g‖.
    const rule = typeof parts.step === 'function' && norm2(at.g) === 0 ? 'cauchy' : parts.step;
    const solved =
      typeof rule === 'function'
        ? ownStep(rule, at.g, curvature, radius)
        : { ...namedSteps[rule](at.g, curvature, radius, checkpoint), details: {} };
    const { step, kind } = solved;
    const ending = walk.ending(step);
    if (ending) return ending;

    const prediction = predictionAlong(at.g, curvature.multiply, step);
    const predicted = predictedDecrease(prediction);
    const trial = walk.tryStep(step);
    const noise = roundingIn(at.f);
    const ratio = predicted > 0 ? decreaseRatio(reference.value() - trial.f, predicted, noise) : -Infinity;
    const accepted = ratio >= parts.acceptRatio && walk.reaches(trial);
    const details = {
      radius,
      ratio,
      reference: reference.value(),
      kind,
      predicted,
      ...reference.details?.(),
      ...solved.details,
    };
    const notes = { details, prediction, region: { radius } };

    if (accepted) yield walk.move(trial, notes);
    else if (parts.afterPoorStep === 'shrink' || !(prediction.slope < 0)) yield walk.stay(trial, notes);
    else {
      const line = lineFrom(walk, step, { known: trial });
      const conditions = { reference: reference.value(), sufficient: 1e-4, curvature: 0.9, noise, interpolate: true };
      const t =
        parts.afterPoorStep === 'armijo'
          ? armijo(line, conditions.reference, conditions.sufficient)
          : wolfe(line, conditions)?.t;
      yield* line.finish(t, notes, prediction.curvature);
    }

    if (walk.at !== at) {
      reference.record(walk.at.f);
      curvature.follow(at, walk.at);
    }
    const judged = Number.isNaN(trial.f) ? NaN : ratio;
    radius = nextRadius(
      { radius, ratio: judged, accepted, stepNorm: norm2(step), gradientNorm: norm2(walk.at.g) },
      at,
      walk.at,
    );
  }
}
