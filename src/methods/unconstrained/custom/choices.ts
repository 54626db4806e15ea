import { symmetricEigen } from '../../../linalg/dense-decompositions.ts';
import { norm2, type Vector } from '../../../linalg/vector.ts';
import type { Details } from '../../../protocol/results.ts';
import { secantPair } from '../../parts/curvature.ts';
import { denseDogleg, newtonStep, shiftedNewtonStep } from '../../parts/dogleg.ts';
import { exactStep, subspaceStep } from '../../parts/exact-step.ts';
import { gradientPathStep } from '../../parts/gradient-path.ts';
import { cauchyStep, type RegionStep } from '../../parts/quadratic.ts';
import { bandedRadius, largestRadius } from '../../parts/radius.ts';
import {
  blendReference,
  daiZhangReference,
  maxReference,
  meanReference,
  zhangHagerReference,
  type Reference,
} from '../../parts/reference.ts';
import { steihaug } from '../../parts/steihaug.ts';
import type { Point } from '../../parts/walk.ts';
import { badPart, checkedVector, described } from './checked.ts';
import type { Curvature } from './curvatures.ts';
import type { Parts, RadiusPart, ReferencePart, StepPart } from './types.ts';

type NamedStep = (g: Vector, curvature: Curvature, radius: number, checkpoint: () => void) => RegionStep;

export const namedSteps: Record<Extract<Parts['step'], string>, NamedStep> = {
  exact: (g, { matrix }, radius) => {
    const newton = newtonStep(g, matrix());
    return newton && norm2(newton) <= radius ? { step: newton, kind: 'newton' } : exactStep(g, matrix(), radius);
  },
  dogleg: (g, { matrix }, radius) => denseDogleg(g, matrix(), radius),
  subspace: (g, { matrix, multiply }, radius) =>
    subspaceStep(g, multiply, [g, shiftedNewtonStep(g, matrix()).step], radius),
  'gradient-path': (g, { matrix }, radius) => gradientPathStep(g, symmetricEigen(matrix()), radius),
  'conjugate-gradient': (g, { multiply }, radius, checkpoint) => steihaug(g, multiply, radius, { checkpoint }),
  cauchy: (g, { multiply }, radius) => cauchyStep(g, multiply, radius),
};

export function ownStep(
  part: StepPart,
  g: Vector,
  curvature: Curvature,
  radius: number,
): RegionStep & { details?: Details } {
  const given = part({
    gradient: Array.from(g),
    radius,
    multiply: (v) => Array.from(curvature.multiply(checkedVector(v, g.length, 'step', 'pass to multiply'))),
    matrix: () => curvature.matrix().map((row) => Array.from(row)),
  });
  const { step: entries, details } =
    typeof given === 'object' && given && 'step' in given ? given : { step: given, details: undefined };
  const step = checkedVector(entries, g.length, 'step', 'return');
  if (norm2(step) > (1 + 1e-6) * radius)
    throw badPart('step', `stay within the radius, ${radius}`, `its step has length ${norm2(step)}`);
  for (const [name, value] of Object.entries(details ?? {})) {
    if (typeof value !== 'number' && typeof value !== 'string')
      throw badPart('step', 'give numbers or strings as details', `${name} is ${described(value)}`);
  }
  return { step, kind: 'custom', details };
}

export const namedReferences: Record<
  Extract<Parts['reference'], string>,
  (start: number, parts: Parts) => Reference
> = {
  monotone: (start) => maxReference(start, 0),
  max: (start, { nonmonotoneMemory }) => maxReference(start, nonmonotoneMemory),
  mean: (start, { nonmonotoneMemory }) => meanReference(start, nonmonotoneMemory + 1),
  blend: (start, { nonmonotoneMemory, weight }) => blendReference(start, nonmonotoneMemory, () => weight),
  'dai-zhang': (start, { nonmonotoneMemory }) =>
    daiZhangReference(start, { memory: nonmonotoneMemory, patience: 4, holdLimit: 20, spread: 10 }),
  'zhang-hager': (start, { weight }) => zhangHagerReference(start, () => weight),
};

export function ownReference(part: ReferencePart, start: number): Reference {
  const objectives: number[] = [];
  let value = start;
  const record = (objective: number): void => {
    objectives.push(objective);
    value = part(objectives.slice());
    if (!Number.isFinite(value)) throw badPart('reference', 'return a finite number', `it gave ${described(value)}`);
    if (value < objective - 1e-12 * Math.abs(objective))
      throw badPart('reference', `return at least the newest objective, ${objective}`, `it gave ${value}`);
    value = Math.max(value, objective);
  };
  record(start);
  return { value: () => value, record };
}

/** The next radius, from a trial and the iterates before and after it. */
export function radiusRule({
  radius: rule,
  acceptRatio,
}: Parts): (trial: Parameters<RadiusPart>[0], before: Point, after: Point) => number {
  const bands = { low: Math.max(0.25, acceptRatio), high: 0.75, shrink: 0.25, grow: 2 };
  let factor = 1;
  return (trial, before, after) => {
    if (typeof rule === 'function') {
      const next = rule(trial);
      if (typeof next !== 'number' || !(next > 0 || (next === 0 && trial.gradientNorm === 0)))
        throw badPart('radius', 'return a positive number', `it gave ${described(next)}`);
      return Math.min(next, largestRadius);
    }
    const banded = bandedRadius(trial.radius, trial.ratio, bands, trial.stepNorm);
    if (rule === 'banded') return banded;
    factor = bandedRadius(factor, trial.ratio, bands);
    const { step, change } = secantPair(before, after);
    const adaptive = (factor * trial.gradientNorm * norm2(step)) / norm2(change);
    return adaptive > 0 && adaptive < largestRadius ? adaptive : banded;
  };
}
