import { evaluateNodes } from '../../../autodiff/evaluate.ts';
import type { Expressions, Graph } from '../../../autodiff/graph.ts';
import { Op } from '../../../autodiff/operations.ts';
import { rules } from '../../../autodiff/rules.ts';
import type { Vector } from '../../../linalg/vector.ts';
import type { SourceLocation } from '../../../protocol/results.ts';

const mostGroups = 5;

/** Whether an operation is piecewise constant: a comparison, logic, or rounding. */
function isStepwise(op: number): boolean {
  return (op >= Op.less && op <= Op.or) || op === Op.not || op >= Op.sign;
}

/** Says whether a walk through the graph goes on from a node to one of its operands. */
export type Follow = (node: number, operand: number) => boolean;

/** A model's graph with the value of every node at one point. */
export class GraphView {
  readonly graph: Graph;
  readonly values: Float64Array;
  /** Numbered as in outputs.ts. */
  readonly outputs: number[];

  constructor(
    readonly expressions: Expressions,
    readonly x: Vector,
  ) {
    this.graph = expressions.graph;
    this.values = evaluateNodes(this.graph, x);
    this.outputs = [expressions.objective, ...expressions.rows];
  }

  /** Follows the operands that give a node its value here, and so no branch that is not taken. */
  readonly taken: Follow = (node, operand) => {
    const { op, a, b, c } = this.graph;
    const { values } = this;
    if (op[node] === Op.select) return operand === (values[a[node]] ? b[node] : c[node]);
    return (op[node] !== Op.min && op[node] !== Op.max) || Object.is(values[operand], values[node]);
  };

  /** Follows the operands that give a node its slope here. */
  readonly sloped: Follow = (node, operand) => !isStepwise(this.graph.op[node]) && this.taken(node, operand);

  /** Marks the roots and the nodes behind them. */
  behind(roots: readonly number[], follow: Follow): Uint8Array {
    const { op, a, b, c, size } = this.graph;
    const marks = new Uint8Array(size);
    for (const root of roots) marks[root] = 1;
    for (let node = size - 1; node >= 0; node--) {
      if (!marks[node] || op[node] <= Op.variable) continue;
      if (follow(node, a[node])) marks[a[node]] = 1;
      if (b[node] >= 0 && follow(node, b[node])) marks[b[node]] = 1;
      if (c[node] >= 0 && follow(node, c[node])) marks[c[node]] = 1;
    }
    return marks;
  }

  /** Marks the sources and the nodes that they feed. */
  ahead(sources: readonly number[], follow: Follow): Uint8Array {
    const { op, a, b, c, size } = this.graph;
    const marks = new Uint8Array(size);
    for (const source of sources) marks[source] = 1;
    const feeds = (node: number, operand: number): boolean =>
      operand >= 0 && marks[operand] === 1 && follow(node, operand);
    for (let node = 0; node < size; node++) {
      if (op[node] <= Op.variable) continue;
      if (feeds(node, a[node]) || feeds(node, b[node]) || feeds(node, c[node])) marks[node] = 1;
    }
    return marks;
  }

  variablesBehind(roots: readonly number[], follow: Follow = this.taken): number[] {
    const { op, a, size } = this.graph;
    const marks = this.behind(roots, follow);
    const variables = new Set<number>();
    for (let node = 0; node < size; node++) if (marks[node] && op[node] === Op.variable) variables.add(a[node]);
    return [...variables].sort((one, other) => one - other);
  }

  /** A node's partial derivative by one of its operand places. */
  partial(node: number, place: 'a' | 'b' | 'c'): number {
    const { graph, values } = this;
    const op = graph.op[node];
    const operand = graph[place][node];
    if (operand < 0 || !this.sloped(node, operand)) return 0;
    if (op === Op.select) return place === 'a' ? 0 : 1;
    if (op === Op.min || op === Op.max) return place === 'b' && values[graph.a[node]] === values[operand] ? 0 : 1;
    return rules[op][place as 'a' | 'b']?.(values[graph.a[node]], values[node], values[graph.b[node]]) ?? 0;
  }

  /** For each node, a bound on its first-order change when every variable moves by its size. */
  reaches(sizes: Vector): Float64Array {
    const { op, a, b, c, size } = this.graph;
    const reach = new Float64Array(size);
    const through = (node: number, place: 'a' | 'b' | 'c', operand: number): number =>
      operand >= 0 && reach[operand] > 0 ? Math.abs(this.partial(node, place)) * reach[operand] || 0 : 0;
    for (let node = 0; node < size; node++) {
      if (op[node] === Op.variable) reach[node] = sizes[a[node]];
      else if (op[node] !== Op.constant)
        reach[node] = through(node, 'a', a[node]) + through(node, 'b', b[node]) + through(node, 'c', c[node]);
    }
    return reach;
  }

  /** The gradient of `plus − minus`, where `minus` may be -1 for none. */
  gradientOf(plus: number, minus: number): Vector {
    const { graph } = this;
    const adjoints = new Float64Array(Math.max(plus, minus) + 1);
    const gradient = new Float64Array(this.x.length);
    adjoints[plus] += 1;
    if (minus >= 0) adjoints[minus] -= 1;
    for (let node = adjoints.length - 1; node >= 0; node--) {
      if (!adjoints[node] || graph.op[node] === Op.constant) continue;
      if (graph.op[node] === Op.variable) gradient[graph.a[node]] += adjoints[node];
      else {
        for (const place of ['a', 'b', 'c'] as const) {
          if (graph[place][node] >= 0) adjoints[graph[place][node]] += adjoints[node] * this.partial(node, place);
        }
      }
    }
    return gradient;
  }

  locate(node: number): SourceLocation | undefined {
    return this.expressions.locate(this.graph.site[node]);
  }

  /** Groups nodes by operation and line, in the order given; by operation alone if that makes too many groups. */
  bySite(nodes: readonly number[]): number[][] {
    const { op, site } = this.graph;
    const byOperation = (): number[][] => groupBy(nodes, (node) => op[node]);
    const sites = groupBy(nodes, (node) => site[node] * 256 + op[node]);
    if (sites.length > 20 * mostGroups) return byOperation();
    const lines = groupBy(sites, ([node]) => `${op[node]} ${this.locate(node)?.line} ${this.locate(node)?.source}`);
    return lines.length > mostGroups ? byOperation() : lines.map((groups) => groups.flat());
  }
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups.values()];
}
