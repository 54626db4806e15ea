import { Graph } from '../../../autodiff/graph.ts';
import { Op } from '../../../autodiff/operations.ts';
import { countUses } from '../../../autodiff/uses.ts';
import type { NamedModel } from '../../../model/model.ts';
import { GraphView } from '../support/graph-view.ts';
import type { Inquiry } from '../support/inquiry.ts';
import { wholeGraph } from './subsystem.ts';

/** The radius of a rounded corner, relative to how much its argument varies. */
const rounding = 1e-5;

/**
 * The model with a graph in which abs, min and max have round corners, for `subsystem`; undefined if the rows have
 * none. The least violation often lies on a corner, where no helper solve would converge.
 */
export function withRoundCorners({ model, x, sizes }: Inquiry): NamedModel | undefined {
  const expressions = wholeGraph(model, x);
  if (!expressions) return undefined;
  const { op, a, b, c, value, size } = expressions.graph;
  const uses = countUses(expressions.graph, expressions.rows);
  const isCorner = (node: number): boolean => op[node] === Op.abs || op[node] === Op.min || op[node] === Op.max;
  if (!uses.some((count, node) => count > 0 && isCorner(node))) return undefined;

  const reach = new GraphView(expressions, x).reaches(sizes);
  const graph = new Graph();
  const half = graph.constant(0.5);
  const copies = new Int32Array(size);
  const copyOf = (node: number): number => (node < 0 ? -1 : copies[node]);
  const copy = (node: number): number => {
    if (op[node] <= Op.variable)
      return op[node] === Op.constant ? graph.constant(value[node]) : graph.variable(a[node]);
    const [first, second] = [copyOf(a[node]), copyOf(b[node])];
    if (!isCorner(node)) return graph.push(op[node], first, second, copyOf(c[node]));
    const radius = graph.constant(rounding * (reach[a[node]] + (b[node] < 0 ? 0 : reach[b[node]])));
    if (op[node] === Op.abs) return graph.push(Op.hypot, first, radius);
    // max(u, v) = (u + v + |u − v|) / 2
    const gap = graph.push(Op.hypot, graph.push(Op.subtract, first, second), radius);
    const twice = graph.push(op[node] === Op.max ? Op.add : Op.subtract, graph.push(Op.add, first, second), gap);
    return graph.push(Op.multiply, half, twice);
  };
  for (let node = 0; node < size; node++) if (uses[node] > 0) copies[node] = copy(node);
  const rounded = { ...expressions, graph, objective: half, rows: expressions.rows.map(copyOf), residuals: undefined };
  return { ...model, expressions: () => rounded };
}
