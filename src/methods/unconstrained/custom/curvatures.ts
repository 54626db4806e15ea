import { identity, restrict, type Dense } from '../../../linalg/dense.ts';
import { multiplySymmetric, type SparseMatrix } from '../../../linalg/sparse.ts';
import { dot, norm2, scale } from '../../../linalg/vector.ts';
import type { Model } from '../../../model/model.ts';
import { dampedChange, denseBfgs, limitedBfgs, shiftedChange } from '../../parts/bfgs.ts';
import { hessianAt, scalarCurvature, secantPair } from '../../parts/curvature.ts';
import type { Product } from '../../parts/quadratic.ts';
import type { Point } from '../../parts/walk.ts';
import { spectralSizeLimit } from '../rules.ts';
import { badPart, checkedVector, described } from './checked.ts';
import type { CurvaturePart, Parts } from './types.ts';

interface Operator {
  multiply: Product;
  follow(before: Point, after: Point): void;
}

export interface Curvature extends Operator {
  matrix(): Dense;
}

export function createCurvature(model: Model, parts: Parts): Curvature {
  const size = model.variableCount;
  const operator = createOperator(model, parts);
  let dense: Dense | undefined;
  return {
    multiply: operator.multiply,
    matrix() {
      if (size > spectralSizeLimit)
        throw badPart(
          'step',
          `use multiply beyond ${spectralSizeLimit} variables`,
          `it asked for the matrix of ${size}`,
        );
      return (dense ??= restrict(identity(size), operator.multiply));
    },
    follow(before, after) {
      dense = undefined;
      operator.follow(before, after);
    },
  };
}

function createOperator(model: Model, { curvature, memory }: Parts): Operator {
  if (typeof curvature === 'function') return ownOperator(curvature, model.variableCount);
  if (curvature === 'exact') return exactOperator(model);
  if (curvature === 'scalar') return scalarOperator();
  const bfgs = curvature === 'limited-memory' ? limitedBfgs({ memory, scaled: true }) : denseBfgs(model.variableCount);
  return {
    multiply: bfgs.multiply,
    follow(before, after) {
      const { step, change } = secantPair(before, after);
      if (curvature === 'damped-bfgs') bfgs.update(step, dampedChange(step, change, bfgs.multiply));
      else bfgs.update(step, curvature === 'modified-bfgs' ? shiftedChange(step, change, before.g) : change);
    },
  };
}

function exactOperator(model: Model): Operator {
  let x = model.start;
  let hessian: SparseMatrix | undefined;
  return {
    multiply: (v) => multiplySymmetric((hessian ??= hessianAt(model, x)), v),
    follow(_before, after) {
      [x, hessian] = [after.x, undefined];
    },
  };
}

function scalarOperator(): Operator {
  let gamma = 1;
  return {
    multiply: (v) => scale(gamma, v),
    follow(before, after) {
      const { step, change } = secantPair(before, after);
      const estimates = [
        scalarCurvature(step, before, after),
        dot(step, change) / dot(step, step),
        norm2(change) / norm2(step),
      ];
      gamma = estimates.find((estimate) => estimate > 0 && estimate < Infinity) ?? gamma;
    },
  };
}

function ownOperator(create: CurvaturePart, size: number): Operator {
  const own = create(size);
  if (typeof own?.multiply !== 'function')
    throw badPart('curvature', 'return an object with a multiply function', `it gave ${described(own)}`);
  if (own.update !== undefined && typeof own.update !== 'function')
    throw badPart('curvature', 'have a function as its update', `it has ${described(own.update)}`);
  return {
    multiply: (v) => checkedVector(own.multiply(Array.from(v)), size, 'curvature', 'return from multiply'),
    follow(before, after) {
      const { step, change } = secantPair(before, after);
      own.update?.({
        x: Array.from(after.x),
        step: Array.from(step),
        gradient: Array.from(after.g),
        gradientChange: Array.from(change),
        objectiveChange: after.f - before.f,
      });
    },
  };
}
