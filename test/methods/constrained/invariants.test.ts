import { describe, expect, it } from 'vitest';
import { singularValues, symmetricEigen } from '../../../src/linalg/dense-decompositions.ts';
import { symmetricToDense, toDense } from '../../../src/linalg/dense.ts';
import { multiply, multiplySymmetric, multiplyTransposed } from '../../../src/linalg/sparse.ts';
import { add, clamp, dot, multiplyEntries, norm2, normInf, subtract } from '../../../src/linalg/vector.ts';
import { libraryModel, rawRun, takenBy } from './harness.ts';

/** Calls `check` on every trial step of every problem, and fails with the first few claims that did not hold. */
function onEveryStep(id, options, check) {
  const broken = [];
  let count = 0;
  for (const name of takenBy(id)) {
    const model = libraryModel(name);
    const { trials, evaluated } = rawRun(id, options, model, 80);
    const isInterior = (x) => x.every((value, i) => value > model.lower[i] && value < model.upper[i]);
    if (id !== 'tong-zhou-inequality' && !evaluated.every(isInterior)) broken.push(`${name}: left the interior`);
    trials.forEach((step, k) => {
      const holds = (claim, isTrue) => isTrue || broken.push(`${name}, step ${k + 1}: ${claim}`);
      const atMost = (claim, a, b, slack = 0) => holds(`${claim} (${a} > ${b})`, a <= b + 1e-7 * Math.abs(b) + slack);
      const from = step.before.x;
      const s = subtract(step.trial ?? step.x, from);
      const rounding = 1e-14 * Math.max(1, Math.abs(step.objective));
      if (!step.moved)
        holds(
          'a refused step stays put',
          step.x.every((value, i) => value === from[i]),
        );
      if (step.region) {
        const { radius, scale } = step.region;
        // Each entry of s carries the rounding of x.
        const inner = s.map((v, i) =>
          Math.abs(v) <= 4e-16 * Math.abs(from[i]) ? 0 : (Math.abs(v) - 4e-16 * Math.abs(from[i])) / (scale?.[i] ?? 1),
        );
        atMost('the step lies in its region', norm2(inner), radius);
      }
      const g = model.gradient(from);
      holds(
        'the prediction has the slope of the step',
        Math.abs(step.prediction.slope - dot(g, s)) <= 1e-9 * norm2(g) * (1 + norm2(s) + norm2(from)),
      );
      check({
        ...step.details,
        step,
        next: trials[k + 1],
        earlier: trials.slice(0, k),
        model,
        from,
        s,
        g,
        rounding,
        holds,
        atMost,
      });
      count++;
    });
  }
  expect(broken.slice(0, 8)).toEqual([]);
  expect(count).toBeGreaterThan(50);
}

const none = new Float64Array(0);
const spectralNorm = (matrix) => normInf(symmetricEigen(matrix).values);

/** Coleman and Li's distances, written out again from the papers. */
function distances({ lower, upper }, x, g) {
  const ahead = x.map((value, i) => (g[i] < 0 ? upper[i] - value : value - lower[i]));
  return {
    v: ahead.map((gap) => (gap < Infinity ? gap : 1)),
    c: ahead.map((gap, i) => (gap < Infinity ? Math.abs(g[i]) : 0)),
  };
}

function scaledBy(hessian, d, diagonal) {
  return symmetricToDense(hessian).map((row, i) =>
    row.map((h, j) => d[i] * h * d[j] + (i === j ? (diagonal?.[i] ?? 0) : 0)),
  );
}

describe('on every iteration', () => {
  it.each([{}, { region: 'scaled' }, { step: 'dogleg' }, { step: 'dogleg', region: 'scaled' }, { step: 'cauchy' }])(
    'dennis-vicente %o keeps (4), (6) and Lemma 4.1',
    (options) =>
      onEveryStep(
        'dennis-vicente',
        options,
        ({ step, next, model, from, s, g, radius, cauchyShare, rounding, holds, atMost }) => {
          const { lower, upper } = model;
          const room = (i, direction) => 0.99995 * (direction > 0 ? upper[i] - from[i] : from[i] - lower[i]);
          s.forEach((v, i) => atMost('(4)', Math.abs(v), room(i, v), 4e-16 * Math.abs(from[i])));
          atMost('(6)', 1, cauchyShare);
          if (step.moved) atMost('f falls', step.objective - step.before.objective, 0, rounding);
          if (next) holds('the radius falls just on a rejection', next.details.radius < radius === !step.moved);

          const { v } = distances(model, from, g);
          const scaled = multiplyEntries(v, g);
          const direction = multiplyEntries(v, scaled).map((entry) => -entry / norm2(scaled));
          const reach = Math.min(
            radius / (options.region ? 1 : norm2(direction)),
            ...direction.map((d, i) => room(i, d) / Math.abs(d)),
          );
          const bound =
            0.5 *
            norm2(scaled) *
            Math.min(norm2(scaled) / spectralNorm(scaledBy(model.hessian(from, 1, none), v)), reach);
          atMost('Lemma 4.1', bound, -step.prediction.slope - step.prediction.curvature / 2, rounding);
        },
      ),
  );

  it.each([{}, { afterPoorStep: 'resolve' }, { step: 'exact' }])(
    'tong-zhou-bounds %o keeps (3.2), (3.3) and (4.5)',
    (options) =>
      onEveryStep(
        'tong-zhou-bounds',
        options,
        ({
          step,
          earlier,
          model,
          from,
          s,
          g,
          radius,
          predicted,
          gradientPredicted,
          subproblems,
          stepLength,
          rounding,
          holds,
          atMost,
        }) => {
          atMost('the radius is capped', radius, 100);
          holds('the step descends', step.prediction.slope < 0);
          atMost('(3.3)', gradientPredicted, predicted);
          holds('one subproblem for each trial', subproblems === earlier.length + 1);
          if (!options.afterPoorStep) holds('CTL always moves', step.moved);
          if (step.moved) atMost('f falls', step.objective - step.before.objective, 0, rounding);
          if (step.outcome === 'backtracked')
            atMost('(3.2)', step.objective - step.before.objective, 0.4 * stepLength * dot(g, s), rounding);

          const { v, c } = distances(model, from, g);
          const size = norm2(multiplyEntries(v.map(Math.sqrt), g));
          const curvature = spectralNorm(scaledBy(model.hessian(from, 1, none), v.map(Math.sqrt), c));
          atMost(
            '(4.5)',
            0.5 * 0.95 * size * Math.min(radius, size / curvature, size / normInf(g)),
            predicted,
            rounding,
          );
          if (step.details.candidate === 'subproblem') {
            const slope = step.prediction.slope / (step.details.theta * step.details.tau);
            atMost('(2.6)', slope, -0.5 * size * Math.min(radius, size / (2 * curvature)), rounding);
          }
        },
      ),
  );

  it.each([{}, { penaltyMemory: 1 }, { radiusRule: 'theory' }])('el-alem %o keeps (8) and (12) to (14)', (options) =>
    onEveryStep('el-alem', options, (at) => {
      const {
        step,
        next,
        model,
        from,
        s,
        radius,
        penalty,
        predicted,
        normalDecrease,
        normalNorm,
        tangentialNorm,
        rounding,
        holds,
        atMost,
      } = at;
      atMost('the radius is capped', radius, 1000);
      atMost('each part is within the radius', Math.max(normalNorm, tangentialNorm), radius);
      atMost(
        'the parts are orthogonal',
        Math.abs(Math.hypot(normalNorm, tangentialNorm) - norm2(s)),
        0,
        1e-12 * (1 + norm2(s)),
      );
      const h = subtract(model.constraints(from), model.rowLower);
      const jacobian = model.jacobian(from);
      const linear = dot(h, h) - norm2(add(h, multiply(jacobian, s))) ** 2;
      atMost(
        'the tangential part leaves the linearized rows alone',
        Math.abs(linear - normalDecrease),
        0,
        1e-10 * (1e-10 + dot(h, h)),
      );
      atMost('(8)', (penalty * normalDecrease) / 2, predicted, rounding);
      const least = singularValues(toDense(jacobian)).values.at(-1);
      atMost('(12)', norm2(h) * Math.min(norm2(h), least * radius), normalDecrease, 1e-28);
      if (normalNorm < 1e-14) {
        const size = step.before.details.reducedGradient;
        const b = spectralNorm(symmetricToDense(model.hessian(from, 1, step.before.multipliers)));
        atMost('(13)', (size * Math.min(radius, size / b)) / 2, at.tangentialDecrease, rounding);
      }
      atMost('(14)', (at.regionMultiplier * radius ** 2) / 2, at.tangentialDecrease, rounding);
      atMost(
        'the shifted reduced Hessian is semidefinite',
        -step.before.details.leastEigenvalue,
        at.regionMultiplier,
        1e-12,
      );
      if (at.regionMultiplier > 0) atMost('a shifted step is on the boundary', radius, tangentialNorm);

      holds(
        'the penalty is at least the least in its window, and 1',
        penalty >= at.lowestPenalty && at.lowestPenalty >= 1,
      );
      if (at.penaltyChange === 'forced')
        holds('a forced rise is large', penalty > Math.min(at.lowestPenalty + 0.1, at.highestPenalty) + 0.1);
      if (options.penaltyMemory === 1) holds('with no memory the penalty never falls', at.penaltyChange !== 'fell');
      if (next) holds('the window minimum never falls', next.details.lowestPenalty >= at.lowestPenalty);
      if (next && !step.moved)
        holds('a rejection leaves the window', next.details.highestPenalty === at.highestPenalty);
      if (next && step.moved && options.radiusRule) holds('the radius is kept', next.details.radius >= radius);
      const merit = ({ x, objective, multipliers }) => {
        const rows = subtract(model.constraints(x), model.rowLower);
        return objective + dot(multipliers, rows) + penalty * dot(rows, rows);
      };
      if (step.moved) atMost('the merit falls', merit(step), merit(step.before), rounding);
    }),
  );

  it.each([{}, { curvature: 'identity' }, { curvature: 'identity', cgStart: 'repaired' }, { step: 'cauchy' }])(
    'tong-zhou-inequality %o keeps (3.8), (4.2) and (4.3)',
    (options) =>
      onEveryStep('tong-zhou-inequality', options, (at) => {
        const { step, next, earlier, radius, penalty, predicted, alpha, rounding, holds, atMost } = at;
        holds('slacks stay positive', at.leastSlack > 0);
        atMost('slacks keep their share', 0.005 * step.before.details.leastSlack, at.leastSlack);
        atMost('the normal step has its share', at.normalNorm, 0.8 * radius);
        atMost('the tangential step is in its region', at.regionNorm, radius);
        atMost(
          'C + Jd = (1 − α) C',
          Math.abs(at.normalDecrease - (1 - (1 - alpha) ** 2) * step.before.details.violation ** 2),
          0,
          1e-9 * at.normalDecrease,
        );
        if (options.curvature !== 'identity' || options.cgStart)
          atMost('(3.8)', at.cauchyDecrease, at.tangentialDecrease, rounding);
        holds('(4.2)', penalty >= (earlier.findLast((one) => one.moved)?.details.penalty ?? 3));
        atMost('(4.3)', (penalty * at.normalDecrease) / 2, predicted, rounding);
        holds('a step is accepted from a ratio of η', step.moved === at.ratio >= 0.01);
        if (next && step.moved)
          holds('an iteration begins within the limits', next.details.radius >= 0.01 && next.details.radius <= 10);
        if (next && !step.moved) atMost('a rejection halves the radius', next.details.radius, radius / 2);
      }),
  );

  it.each([{}, { nonmonotoneMemory: 0, jamGuard: false }])(
    'zhu-affine-scaling %o keeps (2.17), (2.18) and (3.1) to (3.4)',
    (options) =>
      onEveryStep('zhu-affine-scaling', options, (at) => {
        const { step, earlier, radius, penalty, cauchyBound, normalBound, holds, atMost } = at;
        const rounding = 1e-14 * Math.max(1, Math.abs(step.before.details.merit), Math.abs(at.merit));
        atMost('each part is within the radius', Math.max(at.horizontalNorm, at.verticalNorm), radius);
        if (at.regionMultiplier > 0) atMost('a shifted step is on the boundary', radius, at.horizontalNorm);
        const rise = penalty - step.before.details.penalty;
        holds('the penalty is kept, or rises by κ', rise === 0 || rise >= 0.1 - 1e-15 * penalty);
        if (step.outcome === 'invalid') return;
        holds('(2.14)', penalty >= at.penaltyFloor);
        // With dependent rows, no step need reduce ‖c‖.
        if (at.rankDeficit === 0) atMost('(3.1)', normalBound, at.normalDecrease, 1e-20);
        atMost('(3.3)', cauchyBound / 2, at.horizontalDecrease, rounding * (1 + at.horizontalNorm ** 2));
        atMost('(3.4)', at.horizontalSlope, -cauchyBound / 4, rounding);
        if (!step.moved) return;
        atMost('(2.17)', 0.3 * cauchyBound + 0.1 * normalBound, -at.slope, rounding);
        atMost('(2.18)', at.merit, at.reference, rounding);
        if (options.nonmonotoneMemory === 0 && rise === 0) atMost('the merit falls', at.meritChange, 0, rounding);
        const last = earlier.findLast((one) => one.moved)?.details;
        if (last?.penalty === penalty) atMost('the reference does not rise', at.reference, last.reference, rounding);
      }),
  );

  it.each([{}, { linearSolve: 'inexact' }, { schedule: 'linear' }])(
    'vicente-newton %o solves (13) as well as it must',
    (options) =>
      onEveryStep('vicente-newton', options, (at) => {
        const { step, model, from, s, g, tau, stepLength, holds, atMost } = at;
        holds('0 < α ≤ τ < 1', stepLength > 0 && stepLength <= tau && tau < 1);
        holds('μ > 0', at.barrier > 0);
        const size = Math.min(1, step.before.details.residual);
        if (at.kind === 'inexact') {
          atMost('‖r‖', at.solveResidual, 0.1 * size ** 2);
          return atMost('‖s₁‖', at.relativeResidual, 0.1 * size);
        }
        // With equalities alone there are no slacks, and (13) can be checked from outside.
        const isPlain =
          model.rowLower.every((limit, i) => limit === model.rowUpper[i]) &&
          [...model.lower, ...model.upper].every((bound) => !Number.isFinite(bound));
        if (!isPlain || !step.moved) return;
        const dx = s.map((entry) => entry / stepLength);
        const jacobian = model.jacobian(from);
        const top = add(
          add(g, multiplySymmetric(model.hessian(from, 1, step.before.multipliers), dx)),
          multiplyTransposed(jacobian, step.multipliers),
        );
        const bottom = add(subtract(model.constraints(from), model.rowLower), multiply(jacobian, dx));
        atMost('(13)', norm2(top) + norm2(bottom), 0, 1e-9 * (1 + step.before.details.residual) * (1 + norm2(dx)));
      }),
  );

  it.each([{}, { nonmonotoneWeight: 0 }])('el-sobky %o keeps (2.25), (3.1) and (3.25)', (options) =>
    onEveryStep('el-sobky', options, (at) => {
      const { step, next, model, from, g, radius, penalty, reference, stepLength, predicted, holds, atMost } = at;
      const rounding = 1e-14 * Math.max(1, Math.abs(reference));
      holds('0 < τ ≤ 1', stepLength > 0 && stepLength <= 1);
      holds(
        'the penalty is a power of 2 that never falls',
        Number.isInteger(Math.log2(penalty)) && penalty >= step.before.details.penalty,
      );
      if (step.before.moved) holds('an iteration begins within the limits', radius >= 1e-3 && radius <= 1e5);
      if (step.moved) atMost('a step improves on the average', at.merit, reference, rounding);
      if (step.moved && next && predicted < at.required) holds('(2.25)', next.details.penalty >= 2 * penalty);
      if (step.moved && next?.details.penalty === penalty) {
        atMost('(3.25), left', at.merit, next.details.reference, rounding);
        atMost('(3.25), right', next.details.reference, reference, rounding);
      }

      const c = model.constraints(from);
      const multipliers = subtract(c, clamp(c, model.rowLower, model.rowUpper)).map((excess) => penalty * excess);
      const gradient = add(g, multiplyTransposed(model.jacobian(from), multipliers));
      const { v, c: diagonal } = distances(model, from, gradient);
      const y = v.map(Math.sqrt);
      const rows = toDense(model.jacobian(from)).filter(
        (_, i) => c[i] <= model.rowLower[i] || c[i] >= model.rowUpper[i],
      );
      const matrix = scaledBy(model.hessian(from, 1, multipliers), y, diagonal).map((row, i) =>
        row.map((entry, j) => rows.reduce((total, a) => total + penalty * y[i] * a[i] * a[j] * y[j], entry)),
      );
      const size = norm2(multiplyEntries(y, gradient));
      atMost('(3.1)', (stepLength / 2) * size * Math.min(radius, size / spectralNorm(matrix)), predicted, rounding);
    }),
  );
});
