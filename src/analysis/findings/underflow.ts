import { Op } from '../../autodiff/operations.ts';
import type { Finding } from '../../protocol/results.ts';
import { GraphView } from './support/graph-view.ts';
import type { Inquiry } from './support/inquiry.ts';
import { writtenOut } from './support/operations.ts';
import { variableLabels } from './support/outputs.ts';

/** An objective that is 0 only because it underflowed, where a value too small to hold would have been better than 0. */
export function* underflow({ model, x, point }: Inquiry): Generator<Finding> {
  if (!model.hasObjective || point.objective !== 0 || point.gradient.some(Boolean)) return;
  const expressions = model.expressions(x);
  if (!expressions) return;
  const view = new GraphView(expressions, x);
  const { signs, sources } = lostSigns(view);
  if (signs[expressions.objective] >= 0) return;
  const source = sources[expressions.objective];
  yield {
    code: 'flat-direction',
    severity: 'error',
    message:
      `The objective is 0 here only because it underflows: ${writtenOut(view, source)} is too small for a number to ` +
      'hold. So it has no slope, and nothing shows which way is better.',
    advice: 'Optimize its logarithm, as a sum of the logarithms of its factors, or start nearer to the solution.',
    involves: variableLabels(model, view.variablesBehind([source])),
    location: view.locate(source) ?? model.objectiveLocation,
  };
}

/** The sign that each node would have without underflow, NaN if that is unknown, and for a 0 the node where it arose. */
function lostSigns({ graph: { size, op, a, b }, values }: GraphView): { signs: Float64Array; sources: Int32Array } {
  const signs = values.map(Math.sign);
  const sources = new Int32Array(size);
  const isLost = (node: number): boolean => node >= 0 && values[node] === 0 && signs[node] !== 0;
  for (let node = 0; node < size; node++) {
    if (values[node] !== 0 || op[node] <= Op.variable) continue;
    const [first, second] = [a[node], b[node]];
    if (!Number.isFinite(values[first]) || (second >= 0 && !Number.isFinite(values[second]))) continue;
    if (op[node] === Op.exp) signs[node] = 1;
    else if (op[node] === Op.negate) signs[node] = -signs[first];
    else if (op[node] === Op.multiply || op[node] === Op.divide) signs[node] = signs[first] * signs[second];
    else if (op[node] === Op.power) signs[node] = signs[first] ** values[second];
    else if ((op[node] === Op.add || op[node] === Op.subtract) && values[first] === 0) {
      const other = op[node] === Op.add ? signs[second] : -signs[second];
      signs[node] = signs[first] * other < 0 ? NaN : Math.sign(signs[first] + other);
    }
    sources[node] = isLost(first) ? sources[first] : isLost(second) ? sources[second] : node;
  }
  return { signs, sources };
}
