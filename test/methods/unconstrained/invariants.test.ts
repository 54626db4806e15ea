import assert from 'node:assert/strict';
import { expect, test } from 'vitest';
import { symmetricEigen } from '../../../src/linalg/dense-decompositions.ts';
import { symmetricToDense } from '../../../src/linalg/dense.ts';
import { dot, norm2, normInf, subtract } from '../../../src/linalg/vector.ts';
import { allVariants, libraryModel, records } from './harness.ts';

const problems = [
  'rosenbrock',
  'wood',
  'beale',
  'helical-valley',
  'box-3d',
  'trigonometric',
  'broyden-tridiagonal',
  'chebyquad',
  'extended-himmelblau',
];

function atMost(value, limit, what, slack = 1e-7) {
  assert.ok(value <= limit + slack * Math.max(Math.abs(value), Math.abs(limit)), `${what}: ${value} is above ${limit}`);
}

function near(value, target, what, slack = 1e-6) {
  atMost(value, target, what, slack);
  atMost(target, value, what, slack);
}

/** The trial steps above the rounding floor, with what the checks need measured from the model itself. */
function trialsOf(variant, model) {
  const trials = [];
  const history = [model.objective(model.start)];
  for (const record of records(variant, model, 60)) {
    const { from, x, trial, prediction, details, objective, moved } = record;
    if (!from) continue;
    const g = model.gradient(from.x);
    const tried = subtract(trial ?? x, from.x);
    if (norm2(g) < 1e-4 || norm2(tried) < 1e-6) break;
    const u = 1 / (1 - (prediction.horizon ?? 0));
    const predicted = -u * (prediction.slope + (u * prediction.curvature) / 2);
    const recentMax = (memory) => Math.max(...history.slice(0, count).slice(-memory - 1));
    const count = history.length;
    const spectrum = () => symmetricEigen(symmetricToDense(model.hessian(from.x, 1, new Float64Array(0)))).values;
    trials.push({
      ...details,
      ...record,
      f: from.objective,
      f0: history[0],
      g,
      tried,
      taken: subtract(x, from.x),
      predicted,
      recentMax,
      spectrum,
      last: trials.at(-1),
      model,
    });
    if (moved) history.push(objective);
  }
  return trials;
}

const falls = ({ moved, objective, f }) => !moved || atMost(objective, f, 'f falls', 1e-14);
const armijo = ({ moved, objective, g, taken }, reference, c) =>
  !moved || atMost(objective, reference + c * dot(g, taken), 'Armijo', 1e-12);
const slopeAfter = ({ model, x, taken }) => dot(model.gradient(x), taken);
const cauchyBound = ({ g, radius }, size) => norm2(g) * Math.min(radius, norm2(g) / size);

function everyMethod(t) {
  assert.equal(t.objective, t.model.objective(t.x));
  if (!t.moved) assert.equal(t.x, t.from.x);
  atMost(t.objective, t.f0, 'f stays below its start');
  atMost(Math.abs(t.prediction.slope - dot(t.g, t.tried)), 1e-6 * norm2(t.g) * norm2(t.tried), 'the recorded slope');
  near(t.stepNorm, norm2(t.moved ? t.taken : t.tried), 'the recorded length');
  if (t.region)
    atMost(norm2(t.tried.map((s, i) => s / (t.region.scale?.[i] ?? 1))), t.region.radius, 'the step is in the region');
}

const invariants = {
  'trust-newton'(t) {
    falls(t);
    if (t.stepLength > 1) assert.equal(t.kind, 'newton');
    else assert.ok(t.predicted > 0);
  },
  'l-bfgs'(t, options) {
    armijo(t, t.f, options.sufficientDecrease);
    if (t.moved) atMost(options.curvatureCondition * dot(t.g, t.taken), slopeAfter(t), 'curvature condition');
    atMost(t.pairs, options.memory, 'pairs');
  },
  'shultz-schnabel-byrd'(t, options) {
    falls(t);
    if (t.moved) atMost(options.acceptRatio * t.predicted, t.f - t.objective, 'the ratio');
    if (t.last && t.radius < t.last.radius)
      assert.ok(!(t.last.ratio >= options.poorRatio), 'the radius falls only after a poor ratio');
    if (options.scaled || options.hardCaseSign === 'printed') return;
    const values = t.spectrum();
    const isLanczos = options.step.startsWith('lanczos');
    if (options.step === 'line-search') return assert.ok(t.predicted > 0);
    atMost((t.kind === 'bii' ? 0.2 : 0.5) * cauchyBound(t, normInf(values)), t.predicted, 'Condition 1');
    if (values[0] < 0) atMost((isLanczos ? 0.25 : 0.5) * -values[0] * t.radius ** 2, t.predicted, 'Condition 2');
    const isNewton = Math.abs(t.prediction.slope + t.prediction.curvature) <= 1e-6 * t.predicted;
    if (values[0] > 1e-9 && norm2(t.tried) < 0.999 * t.radius) assert.ok(isNewton, 'Condition 3');
    if (isLanczos) atMost(t.lanczosCalls, t.g.length, 'Lanczos calls');
  },
  'zhu-curvilinear'(t, options) {
    assert.equal(t.reference, t.recentMax(options.nonmonotoneMemory));
    armijo(t, t.reference, options.sufficientDecrease);
    atMost(t.radius, options.maxRadius, 'the radius');
    if (options.curvature !== 'exact') return;
    const bound = cauchyBound(t, normInf(t.spectrum()));
    atMost(bound / 2, t.predicted, '(2.8)');
    atMost(t.prediction.slope, -bound / 3, '(2.17)');
  },
  'mo-yan-liu'(t, options) {
    atMost(t.f, t.reference, 'f is below the reference');
    atMost(t.reference, t.f0, 'Lemma 3.2');
    atMost(t.objective, t.reference, '(3.2)');
    assert.ok(t.best <= t.f && t.f <= t.candidate && t.sinceBest <= options.patience);
    assert.equal(t.recentMax(options.nonmonotoneMemory), t.details.recentMax);
    if (t.last && t.reference > t.last.reference) assert.equal(t.referenceRule, 'reset');
    if (t.kind.endsWith('search') && t.moved) {
      armijo(t, t.reference, options.sufficientDecrease);
      atMost(options.curvatureCondition * dot(t.g, t.taken), slopeAfter(t), '(2.7)');
    } else if (t.region && options.curvature === 'exact')
      atMost(cauchyBound(t, normInf(t.spectrum())) / 2, t.predicted, '(2.2)');
  },
  'wang-ding-qu'(t, options) {
    const largest = t.recentMax(options.nonmonotoneMemory);
    near(t.reference, t.weight * largest + (1 - t.weight) * t.f, '(6)');
    atMost(t.objective, t.reference, 'f falls below R');
    assert.ok(t.predicted > 0 && t.prediction.slope < 0 && t.prediction.curvature > 0);
    if (options.denominator === 'printed') {
      atMost(Math.min(t.weight, t.plainRatio), t.ratio, 'the ratio is a mean', 1e-4);
      atMost(t.ratio, Math.max(t.weight, t.plainRatio), 'the ratio is a mean', 1e-4);
    }
    if (!t.last?.moved || options.radiusRule !== 'adaptive') return;
    assert.ok([options.shrink, 1, options.grow].some((factor) => t.factor === factor * t.last.factor));
    near(t.radius, (t.factor * norm2(t.last.taken) * norm2(t.g)) / norm2(subtract(t.g, t.last.g)), '(7)');
  },
  'cui-conic'(t, options) {
    atMost(1 - options.horizonLimit, t.denominator, 'the pole is outside');
    assert.ok(t.predicted > 0 && t.reference >= t.f);
    if (t.moved) atMost(t.objective, t.reference - options.acceptRatio * t.predicted, 'the ratio');
    if (t.moved) atMost(options.acceptRatio, t.averageRatio, 'the average ratio');
    if (options.nonmonotoneMemory === 0) falls(t);
    if (t.last && !t.last.moved) near(t.radius, options.shrink * t.last.radius, 'a rejection');
    if (options.model === 'quadratic') assert.equal(t.horizonNorm, 0);
  },
  'saeidian-peyghami'(t, options) {
    near(-dot(t.g, t.tried), norm2(t.g) * norm2(t.tried), 'the step is along −g');
    atMost(norm2(t.tried), Math.min(options.maxRadius, norm2(t.g) / t.gamma), 'Remark 3');
    atMost(cauchyBound(t, t.gamma) / 2, t.predicted, 'Lemma 1');
    assert.ok(t.gamma >= 1e-6 && t.gamma <= 1e6 && t.factor > 0 && t.factor <= options.maxFactor);
    assert.ok(t.f <= t.reference && t.reference <= t.recentMax(options.nonmonotoneMemory));
    if (t.moved) atMost(t.objective, t.reference - options.acceptRatio * t.predicted, 'the ratio');
  },
  'yang-limited-memory'(t, options) {
    falls(t);
    assert.ok(t.predicted > 0 && t.radius <= options.maxRadius);
    if (options.matrix !== 'dense') atMost(t.pairs, options.memory, 'pairs');
    if (options.matrix !== 'dense' && t.last && !t.moved) assert.equal(t.pairs, t.last.pairs);
    if (options.matrix === 'stored') return;
    assert.ok(t.prediction.curvature > 0);
    if (t.update === 'made') atMost(t.secantResidual, 1e-6, '(4)');
  },
  'shi-shen'(t, options) {
    falls(t);
    if (t.region)
      return (
        options.curvature === 'exact' && atMost(cauchyBound(t, normInf(t.spectrum())) / 2, t.predicted, 'Lemma 3.1')
      );
    if (!t.moved) return;
    const search = options.algorithm === 'line-search' ? options.search : 'wolfe';
    const slope = dot(t.g, t.taken);
    if (!search.endsWith('exact')) armijo(t, t.f, options.sufficientDecrease);
    if (search === 'goldstein') atMost(t.f + options.curvatureCondition * slope, t.objective, 'Goldstein');
    if (search === 'wolfe') atMost(Math.abs(slopeAfter(t)), -options.curvatureCondition * slope, '(8)');
    if (search === 'exact') atMost(Math.abs(slopeAfter(t)), -1e-4 * slope, 'the search is exact');
    if (options.algorithm !== 'line-search') return;
    const weights = [1, 2, 3].filter((i) => `beta${i}` in t).map((i) => [t[`beta${i}`], t[`upper${i}`]]);
    assert.ok(weights.every(([beta, upper]) => beta >= -1e-12 && beta <= upper + 1e-12));
    atMost(
      3,
      weights.reduce((total, [beta]) => total + beta, 0),
      'the sum of the weights',
    );
    atMost(slope / t.stepLength, -(3 - weights.length + 1) * dot(t.g, t.g), 'Lemma 4.1', 1e-5);
    atMost(t.lengthShare, 1, 'Lemma 4.2');
  },
  narushima(t, options) {
    assert.equal(t.reference, t.recentMax(options.nonmonotoneMemory));
    armijo(t, t.reference, options.sufficientDecrease);
    if (options.algorithm === 'l-bfgs') return;
    const [slope, length] = [norm2(t.g), norm2(t.tried)];
    for (let i = 1; `beta${i}` in t; i++)
      assert.ok(t[`beta${i}`] >= 0 && t[`beta${i}`] <= (1.000001 * t.gamma * slope ** 2) / t.g.length);
    atMost(dot(t.g, t.tried), -0.5 * t.gamma * slope ** 2, 'Lemma 2.1');
    atMost((slope * length) / Math.SQRT2, -dot(t.g, t.tried), 'Lemma 3.1');
    if (options.nu > -1) atMost(length, (t.gamma * slope * (2 + options.nu)) / (1 + options.nu), 'Lemma 3.2');
  },
};

test.each(allVariants)("$label keeps its paper's invariants on every trial step", (variant) => {
  let checked = 0;
  for (const name of problems) {
    for (const [index, trial] of trialsOf(variant, libraryModel(name).model).entries()) {
      try {
        everyMethod(trial);
        invariants[variant.id](trial, variant.options);
      } catch (error) {
        expect.fail(`${name}, trial ${index}: ${error.message}`);
      }
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(80);
});
