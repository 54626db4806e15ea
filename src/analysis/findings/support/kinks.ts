// Tests of smoothness from values and slopes alone. Over a shorter span a smooth function changes less; a break does not.
import { addScaled, scale, subtract, type Vector } from '../../../linalg/vector.ts';
import type { NamedModel } from '../../../model/model.ts';
import { rowTermSizes } from '../../../model/sizes.ts';
import type { Inquiry } from './inquiry.ts';
import { indicesWhere, outputsAt, outputSlopes } from './outputs.ts';

export interface Break {
  kind: 'kink' | 'jump';
  outputs: number[];
  /** The first output's value (for a jump) or slope (for a kink) on the two sides. */
  sides: [number, number];
}

function isInside({ lower, upper }: NamedModel, x: Vector): boolean {
  return x.every((value, j) => lower[j] <= value && value <= upper[j]);
}

/** A break in any of the outputs between x − h d and x + h d. */
export function breakAcross(model: NamedModel, x: Vector, d: Vector, h: number, outputs: number[]): Break | undefined {
  const points = [-h, h, -16 * h, 16 * h].map((t) => addScaled(x, t, d));
  if (!points.every((point) => isInside(model, point))) return undefined;
  const slopes = (at: Vector): Vector =>
    outputSlopes(model, { gradient: model.gradient(at), jacobian: model.jacobian(at) }, d);
  for (const [kind, measure] of [
    ['jump', (at: Vector) => outputsAt(model, at)],
    ['kink', slopes],
  ] as const) {
    const [behind, ahead, farBehind, farAhead] = points.map(measure);
    const broken = outputs.filter((i) => {
      const change = Math.abs(ahead[i] - behind[i]);
      // What is left of the change when its smooth part, which grows with the span, is taken out.
      const step = Math.abs(16 * (ahead[i] - behind[i]) - (farAhead[i] - farBehind[i])) / 15;
      const isSteady = change > 0.3 * Math.abs(farAhead[i] - farBehind[i]) && step > 0.5 * change;
      return isSteady && change > 1e-9 * Math.abs(ahead[i]) && (kind === 'kink' || !isCorner(i));
    });
    if (broken.length > 0) return { kind, outputs: broken, sides: [behind[broken[0]], ahead[broken[0]]] };

    /** The two sides of a V differ by little at any span, though the function is continuous. */
    function isCorner(i: number): boolean {
      const drift = Math.abs(farAhead[i] - ahead[i]) + Math.abs(farBehind[i] - behind[i]);
      return Math.abs(ahead[i] - behind[i]) < drift;
    }
  }
  return undefined;
}

/** The outputs whose slope breaks at x along d, for code whose own slopes are only differences. */
export function kinksAlong(model: NamedModel, x: Vector, d: Vector, values: Vector, outputs: number[]): number[] {
  const bends: Vector[] = [];
  let kinked = outputs;
  for (const h of [1e-3, 3e-4, 1e-4]) {
    const points = [h, -h].map((t) => addScaled(x, t, d));
    if (kinked.length === 0 || !points.every((point) => isInside(model, point))) return [];
    const [ahead, behind] = points.map((point) => subtract(outputsAt(model, point), values));
    const bend = scale(1 / h, addScaled(ahead, 1, behind));
    const ratio = (i: number): number => bend[i] / bends.at(-1)![i];
    kinked = kinked.filter(
      (i) =>
        Math.abs(bend[i]) * h > 1e-11 * Math.abs(values[i]) && (bends.length === 0 || Math.abs(ratio(i) - 0.9) < 0.25),
    );
    bends.push(bend);
  }
  return kinked;
}

/** The objective, and the rows that are active or violated, or after a failure nearly so. Other rows are out of the way. */
export function bindingOutputs({ model, verdict, point, sizes, failed }: Inquiry): number[] {
  const margins = rowTermSizes(point.jacobian, sizes);
  const slack = (i: number): number =>
    Math.min(point.constraints[i] - model.rowLower[i], model.rowUpper[i] - point.constraints[i]);
  const isBinding = (i: number): boolean => verdict.activeRows[i] !== 0 || (failed && slack(i) <= 0.05 * margins[i]);
  return indicesWhere(model.rowCount + 1, (output) => output === 0 || isBinding(output - 1));
}
