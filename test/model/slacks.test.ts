import { describe, expect, it } from 'vitest';
import { problem } from 'karush';
import { symmetricToDense, toDense } from '../../src/linalg/dense.ts';
import { add, addScaled, scale, subtract } from '../../src/linalg/vector.ts';
import { buildModel } from '../../src/model/build-model.ts';
import { evaluateAt, lagrangianGradient } from '../../src/model/evaluated.ts';
import { asInequalities, withSlacks, withUpperBoundSlacks } from '../../src/model/slacks.ts';

const original = buildModel(
  problem({
    variables: { x: { start: [1, 2, 3], lower: [0, -Infinity, -1], upper: [Infinity, 5, 4] } },
    minimize: ({ x: [a, b, c] }) => a * b * c,
    subjectTo: {
      rows: {
        value: ({ x: [a, b, c] }) => [a * a, a * b, b * c, Math.sin(c), a * c, b * b],
        lower: [2, -Infinity, 1, -Infinity, 4, -50],
        upper: [Infinity, 7, 1.2, Infinity, 4, 5],
      },
    },
  }),
  {},
);
const slacked = withSlacks(original);

function expectClose(found, wanted) {
  expect(found.length).toBe(wanted.length);
  found.forEach((value, i) => expect(value).toBeCloseTo(wanted[i], 6));
}

describe.each([
  ['withSlacks', original, slacked],
  ['withUpperBoundSlacks', slacked.model, withUpperBoundSlacks(slacked.model)],
  ['asInequalities', original, asInequalities(original)],
])('%s', (_, inner, { model, toOriginal }) => {
  const x = model.start;
  const multipliers = model.rowUpper.map((_, i) => Math.cos(i));
  const slope = (of, at, weights) => lagrangianGradient(evaluateAt(of, at), weights);

  it('has the derivatives of its own functions', () => {
    const jacobian = toDense(model.jacobian(x));
    const hessian = symmetricToDense(model.hessian(x, 1, multipliers));
    x.forEach((_, j) => {
      const unit = x.map((_, i) => (i === j ? 1e-5 : 0));
      const difference = (of) => scale(0.5e5, subtract(of(add(x, unit)), of(addScaled(x, -1, unit))));
      expectClose(
        jacobian.map((row) => row[j]),
        difference(model.constraints),
      );
      expectClose(
        hessian[j],
        difference((at) => slope(model, at, multipliers)),
      );
    });
  });

  it("keeps the Lagrangian's gradient on the way back", () => {
    const back = toOriginal({ x, multipliers });
    expect(back.x).toEqual(inner.start);
    expectClose(
      add(slope(inner, back.x, back.multipliers), back.boundMultipliers),
      slope(model, x, multipliers).slice(0, back.x.length),
    );
  });

  it('starts strictly inside its bounds', () => {
    expect(x.every((value, i) => value > model.lower[i] && value < model.upper[i])).toBe(true);
  });
});

it('gives a slack the room that its row has, from the nearer limit to zero, and drops a free row', () => {
  expectClose(slacked.model.start.slice(3), [0.1, 5, 0.15, 1]);
  expectClose(slacked.model.constraints(slacked.model.start), [-1.1, 0, 4.85, -1, 0]);
});

it('turns each finite limit into a row that is negative just where the limit holds', () => {
  expectClose(
    asInequalities(original).model.constraints(original.start),
    [1, -5, -5, 4.8, 1, -1, -54, -1, -1, -3, -4, -1],
  );
});
