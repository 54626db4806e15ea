import { Op } from '../../../autodiff/operations.ts';
import { addScaled, clamp, dot, scale, type Vector } from '../../../linalg/vector.ts';
import { relativeLength } from '../../lagrangian.ts';
import { GraphView } from './graph-view.ts';
import type { Inquiry } from './inquiry.ts';
import { switchOf } from './switches.ts';

/**
 * A point nearby at which a root or a hypot is 0, the only place where it has a kink. Each step goes to where the root's
 * tangent plane is 0 (Polyak). All those planes of a norm meet at its centre, so a step stays on the earlier ones too,
 * unless that has failed, as it can for curved arguments.
 */
export function zeroOfRoot(
  { model, sizes, checkpoint }: Inquiry,
  from: GraphView,
  node: number,
): GraphView | undefined {
  // Under a root the switch is the square of the distance.
  const order = from.graph.op[node] === Op.sqrt ? 2 : 1;
  for (const memory of [8, 0]) {
    let normals: Vector[] = [];
    for (let round = 0, view = from; round < 40; round++) {
      checkpoint();
      const { plus, gap } = switchOf(view, node);
      if (gap === 0) return view;
      const gradient = view.gradientOf(plus, -1).map((slope, j) => (model.lower[j] < model.upper[j] ? slope : 0));
      let normal: Vector = gradient;
      for (const earlier of normals) normal = addScaled(normal, -dot(normal, earlier) / dot(earlier, earlier), earlier);
      if (normals.length >= memory || dot(normal, normal) < 1e-8 * dot(gradient, gradient))
        [normal, normals] = [gradient, []];
      normals.push(normal);
      const step = scale((-order * gap) / dot(gradient, normal), normal);
      const length = relativeLength(step, sizes);
      if (length <= 1e-13) return view;
      if (!(length < 1)) break;
      view = new GraphView(view.expressions, clamp(addScaled(view.x, 1, step), model.lower, model.upper));
    }
  }
  return undefined;
}
