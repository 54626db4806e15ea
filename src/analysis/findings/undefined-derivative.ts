import { Op } from '../../autodiff/operations.ts';
import { equal } from '../../linalg/vector.ts';
import { evaluateAt, hasFiniteValues, type Evaluated } from '../../model/evaluated.ts';
import type { NamedModel } from '../../model/model.ts';
import type { Finding } from '../../protocol/results.ts';
import { GraphView, type Follow } from './support/graph-view.ts';
import type { Inquiry } from './support/inquiry.ts';
import { faultOf, writtenOut } from './support/operations.ts';
import { describeOutputs, indicesWhere, locateOutput, outputLabels, variableLabels } from './support/outputs.ts';
import { suspectPoints, type Suspect } from './support/undefined-points.ts';
import { onLine, short, valuesOf } from './support/wording.ts';

const code = 'undefined-derivative';

interface BadEntries {
  outputs: number[];
  variables: number[];
}

/** Finds the operation with no finite slope at a point where all values are finite. */
export function* undefinedDerivative(inquiry: Inquiry): Generator<Finding> {
  const { model } = inquiry;
  const suspects = suspectPoints(inquiry);
  for (const suspect of suspects) {
    if (suspects.find(({ x }) => equal(x, suspect.x)) !== suspect) continue;
    const point = equal(suspect.x, inquiry.x) ? inquiry.point : evaluateAt(model, suspect.x);
    if (!hasFiniteValues(point)) continue;
    const bad = badEntries(model, point);
    if (bad.outputs.length === 0) continue;
    const expressions = model.expressions(suspect.x);
    const traced = expressions ? inGraph(model, new GraphView(expressions, suspect.x), bad, suspect) : [];
    yield* traced.length > 0 ? traced : [withoutOperation(model, bad, suspect)];
  }
}

/** The solver never needs a derivative by a fixed variable. */
function badEntries({ lower, upper }: NamedModel, { gradient, jacobian }: Evaluated): BadEntries {
  const [outputs, variables] = [new Set<number>(), new Set<number>()];
  const look = (value: number, output: number, j: number): void => {
    if (Number.isFinite(value) || lower[j] === upper[j]) return;
    outputs.add(output);
    variables.add(j);
  };
  gradient.forEach((value, j) => look(value, 0, j));
  const { rowCount, rowStart, columns } = jacobian.pattern;
  for (let i = 0; i < rowCount; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) look(jacobian.values[k], i + 1, columns[k]);
  }
  return { outputs: [...outputs], variables: [...variables] };
}

function inGraph(model: NamedModel, view: GraphView, bad: BadEntries, suspect: Suspect): Finding[] {
  const { graph, values, sloped } = view;
  const variables = new Set(bad.variables);
  const leaves = indicesWhere(graph.size, (node) => graph.op[node] === Op.variable && variables.has(graph.a[node]));
  const isZero = (node: number): boolean => graph.op[node] === Op.constant && values[node] === 0;
  const isSwitchedOff = (node: number): boolean =>
    graph.op[node] === Op.multiply
      ? isZero(graph.a[node]) || isZero(graph.b[node])
      : graph.op[node] === Op.divide && isZero(graph.a[node]);
  const varies = view.ahead(leaves, (node, operand) => sloped(node, operand) && !isSwitchedOff(node));
  const used = view.behind(
    bad.outputs.map((output) => view.outputs[output]),
    sloped,
  );
  const isFinite: Follow = (_node, operand) => operand < 0 || Number.isFinite(values[operand]);
  const isCulprit = (node: number): boolean =>
    isFinite(node, graph.a[node]) &&
    isFinite(node, graph.b[node]) &&
    (!Number.isFinite(values[node]) ||
      (['a', 'b'] as const).some((place) => varies[graph[place][node]] && !Number.isFinite(view.partial(node, place))));
  const culprits = indicesWhere(
    graph.size,
    (node) => used[node] === 1 && varies[node] === 1 && graph.op[node] > Op.variable && isCulprit(node),
  );

  return view
    .bySite(culprits)

    .map((group) => {
      const [node] = group;
      const { cause, advice, operands } = faultOf(view, node);
      const fed = view.ahead(group, sloped);
      const affected = bad.outputs.filter((output) => fed[view.outputs[output]]);
      const all = view.variablesBehind(group.flatMap((member) => faultOf(view, member).operands));
      const own = view.variablesBehind(operands);
      const origin = own.length > 0 ? ` It comes from ${valuesOf(model, own, suspect.x)}.` : '';
      const repeats = group.length > 1 ? ` The same operation fails ${group.length} times in all.` : '';
      return {
        ...{ code, severity: suspect.severity, advice },
        message:
          `${suspect.where}, ${writtenOut(view, node)}${onLine(view.locate(node))} is ${short(values[node])} but has ` +
          `no finite derivative: ${cause}.${origin} That leaves ${describeOutputs(model, affected)} without a ` +
          `slope for the solver to follow.${repeats}${suspect.outcome}`,
        involves: [...variableLabels(model, all), ...outputLabels(model, affected)],
        location: view.locate(node) ?? locateOutput(model, affected[0]),
      };
    });
}

function withoutOperation(model: NamedModel, { outputs, variables }: BadEntries, suspect: Suspect): Finding {
  const isSupplied = outputs[0] === 0 ? model.supplied?.gradient : model.supplied?.rows.includes(outputs[0] - 1);
  return {
    ...{ code, severity: suspect.severity, location: locateOutput(model, outputs[0]) },
    message:
      `${suspect.where}, the ${isSupplied ? 'supplied ' : ''}derivative of ${describeOutputs(model, outputs)} is NaN ` +
      `or infinite for ${valuesOf(model, variables, suspect.x)}, although the value is finite.${suspect.outcome}`,
    advice: isSupplied
      ? 'Look in `gradient` or `jacobian` for a division by zero or a missing entry, or start from another point.'
      : 'The function is undefined or overflows right beside this point. Start elsewhere, and keep away with bounds.',
    involves: [...variableLabels(model, variables), ...outputLabels(model, outputs)],
  };
}
