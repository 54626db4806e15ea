import { evaluateNodes } from '../../autodiff/evaluate.ts';
import { Op, operationNames } from '../../autodiff/operations.ts';
import type { Vector } from '../../linalg/vector.ts';
import type { NamedModel } from '../../model/model.ts';
import type { SourceLocation } from '../../protocol/results.ts';
import { formatNumber } from '../../protocol/wording.ts';

/** The operation that first leaves the finite numbers at x; undefined for a black box, or if all values are finite. */
export function undefinedOperation(
  model: NamedModel,
  x: Vector,
): { text: string; location?: SourceLocation } | undefined {
  const expressions = model.expressions(x);
  if (!expressions) return undefined;
  const { graph, objective, rows } = expressions;
  const values = evaluateNodes(graph, x);
  const isUndefined = (node: number): boolean => !Number.isFinite(values[node]);
  const operandsOf = (node: number): number[] => {
    const [op, a, b, c] = [graph.op[node], graph.a[node], graph.b[node], graph.c[node]];
    if (op === Op.select) return [values[a] ? b : c];
    return op === Op.variable ? [] : [a, b, c].filter((operand) => operand >= 0);
  };
  let culprit: number | undefined;
  for (
    let node = [objective, ...rows].find(isUndefined);
    node !== undefined;
    node = operandsOf(node).find(isUndefined)
  ) {
    culprit = node;
  }
  if (culprit === undefined) return undefined;
  const operands = operandsOf(culprit).map((operand) => formatNumber(values[operand], 4));
  return {
    text: `${operationNames[graph.op[culprit]]}(${operands.join(', ')}) is ${values[culprit]}`,
    location: expressions.locate(graph.site[culprit]),
  };
}
