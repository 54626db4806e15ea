import { Op } from '../../autodiff/operations.ts';
import { equal } from '../../linalg/vector.ts';
import type { NamedModel } from '../../model/model.ts';
import type { Finding } from '../../protocol/results.ts';
import { GraphView, type Follow } from './support/graph-view.ts';
import type { Inquiry } from './support/inquiry.ts';
import { faultOf, writtenOut } from './support/operations.ts';
import {
  describeOutputs,
  indicesWhere,
  locateOutput,
  outputLabels,
  outputsAt,
  variableLabels,
} from './support/outputs.ts';
import { suspectPoints, type Suspect } from './support/undefined-points.ts';
import { agreeing, listOf, onLine, short, valuesOf } from './support/wording.ts';

const code = 'undefined-value';

/** Traces a NaN or an infinity back to the operation that made it. */
export function* undefinedValue(inquiry: Inquiry): Generator<Finding> {
  const { model } = inquiry;
  const suspects = suspectPoints(inquiry);
  for (const suspect of suspects) {
    if (suspects.find(({ x }) => equal(x, suspect.x)) !== suspect) continue;
    const values = outputsAt(model, suspect.x);
    const outputs = indicesWhere(values.length, (output) => !Number.isFinite(values[output]));
    if (outputs.length === 0) continue;
    const expressions = model.expressions(suspect.x);
    if (expressions) yield* inGraph(model, new GraphView(expressions, suspect.x), outputs, suspect);
    else yield inBlackBox(inquiry, outputs, values[outputs[0]], suspect);
  }
}

function* inGraph(model: NamedModel, view: GraphView, outputs: number[], suspect: Suspect): Generator<Finding> {
  const { graph, values, expressions } = view;
  const spreads: Follow = (node, operand) =>
    operand >= 0 && !Number.isFinite(values[operand]) && view.taken(node, operand);
  const spoiled = view.behind(
    outputs.map((output) => view.outputs[output]),
    spreads,
  );
  const spoilers = (node: number): number[] =>
    [graph.a[node], graph.b[node], graph.c[node]].filter((operand) => spreads(node, operand));
  const isData = (node: number): boolean => graph.op[node] === Op.constant;
  // A constant has no place in the source, so the operation that first uses it stands for it.
  const culprits = indicesWhere(
    graph.size,
    (node) => spoiled[node] === 1 && graph.op[node] > Op.variable && spoilers(node).every(isData),
  );

  for (const group of view.bySite(culprits)) {
    const [node] = group;
    const fed = view.ahead(group, spreads);
    const affected = outputs.filter((output) => fed[view.outputs[output]]);
    const location = view.locate(node) ?? locateOutput(model, affected[0]);
    const terms = indicesWhere(expressions.residuals?.length ?? 0, (k) => fed[expressions.residuals![k]] === 1);
    const effect =
      `That makes ${describeOutputs(model, affected)} undefined` +
      (terms.length > 0 ? `, through ${listOf(terms, (k) => `residuals[${k}]`)}.` : '.');
    const repeats = group.length > 1 ? ` The same operation fails ${group.length} times in all.` : '';
    const rows = outputLabels(model, affected);
    const [datum] = spoilers(node);
    if (datum !== undefined) {
      const what = `A number in ${writtenOut(view, node)}${onLine(view.locate(node))} is ${short(values[datum])}`;
      yield {
        ...badData(`${what}, and does not come from the variables. ${effect}${repeats}`),
        involves: rows,
        location,
      };
      continue;
    }
    const { cause, advice, operands } = faultOf(view, node);
    const own = view.variablesBehind(operands);
    const all = view.variablesBehind(group.flatMap((member) => faultOf(view, member).operands));
    const origin = own.length > 0 ? `It comes from ${valuesOf(model, own, suspect.x)}.` : 'No variable is behind it.';
    yield {
      ...{ code, severity: suspect.severity, location },
      message:
        `${suspect.where}, ${writtenOut(view, node)}${onLine(view.locate(node))} is ${short(values[node])}: ${cause}. ` +
        `${origin} ${effect}${repeats}${suspect.outcome}`,
      advice: own.length > 0 ? advice : dataAdvice,
      involves: [...variableLabels(model, all), ...rows],
    };
  }

  const constant = outputs.filter((output) => isData(view.outputs[output]));
  if (constant.length === 0 && culprits.length > 0) return;
  const rest = constant.length > 0 ? constant : outputs;
  const value = short(values[view.outputs[rest[0]]]);
  yield {
    ...badData(
      `${suspect.where}, the code gives ${value} for ${describeOutputs(model, rest)}, without using a variable.`,
    ),
    involves: outputLabels(model, rest),
    location: locateOutput(model, rest[0]),
  };
}

const dataAdvice =
  'Check the data and constants that this code uses: look for a missing or empty entry, an index past the end of ' +
  'an array, a misspelt name (both give undefined, which counts as NaN), text in place of a number, or a division by zero.';

function badData(message: string): Omit<Finding, 'involves'> {
  return { code, severity: 'error', message, advice: dataAdvice };
}

/** With no graph to look into, the variables behind the fault are those that can mend it alone. */
function inBlackBox({ model, sizes }: Inquiry, outputs: number[], value: number, suspect: Suspect): Finding {
  const { x, where, outcome, severity } = suspect;
  const mends = (j: number): boolean =>
    [0.01, -0.01, 0.5, -0.5, 0.99, -0.99, 2, -2, 20, -20].some((step) => {
      const moved = x.slice();
      moved[j] = Math.min(Math.max(x[j] + step * sizes[j], model.lower[j]), model.upper[j]);
      const values = outputsAt(model, moved);
      return outputs.some((output) => Number.isFinite(values[output]));
    });
  const variables = x.length <= 200 ? indicesWhere(x.length, mends) : [];
  const origin =
    variables.length > 0
      ? ` It becomes defined if ${agreeing(variables, '', 'any one of ')}${valuesOf(model, variables, x)} is changed.`
      : '';
  return {
    ...{ code, severity, location: locateOutput(model, outputs[0]) },
    message:
      `${where}, the code gives ${short(value)} for ${describeOutputs(model, outputs)}.${origin} ` +
      `The code is not traced, so the operation is not known.${outcome}`,
    advice:
      'Call the function at this point, and look for the logarithm or root of a negative number, a division by zero, ' +
      'an overflow or missing data. Then choose a start and bounds (lower, upper) that keep it defined.',
    involves: [...variableLabels(model, variables), ...outputLabels(model, outputs)],
  };
}
