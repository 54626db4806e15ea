import { Op } from '../../autodiff/operations.ts';
import { countUses } from '../../autodiff/uses.ts';
import type { Finding } from '../../protocol/results.ts';
import { slopeless, withoutEffect } from './support/effects.ts';
import type { Inquiry } from './support/inquiry.ts';
import { variableLabels } from './support/outputs.ts';
import { agreeing, listOf } from './support/wording.ts';

/** A graph that holds everywhere proves that a variable is unused. Other code can only be tried. */
export function* unusedVariable(inquiry: Inquiry): Generator<Finding> {
  const { model, x } = inquiry;
  let unused = slopeless(inquiry);
  if (unused.length === 0) return;
  const expressions = model.expressions(x);
  if (expressions) {
    const { graph, objective, rows, guards = [] } = expressions;
    const uses = countUses(graph, [objective, ...rows, ...guards.map(({ node }) => node)]);
    const isUsed = new Uint8Array(x.length);
    for (let node = 0; node < graph.size; node++) {
      if (uses[node] > 0 && graph.op[node] === Op.variable) isUsed[graph.a[node]] = 1;
    }
    unused = unused.filter((j) => !isUsed[j]);
  }
  const isProven = expressions !== undefined && !expressions.guards?.length;
  if (!isProven) unused = withoutEffect(inquiry, unused);
  // Code that gives NaN whatever the point has one fault, not two.
  if (unused.length === 0 || (unused.length === x.length && inquiry.has('undefined-value'))) return;

  for (const j of unused) inquiry.idle.add(j);
  const involves = variableLabels(model, unused);
  const fact = isProven
    ? `Neither the objective nor any constraint uses ${listOf(involves)}`
    : `Changing ${listOf(involves)} changed neither the objective nor any constraint, at any of the points tried`;
  yield {
    code: 'unused-variable',
    severity: 'warning',
    message: `${fact}, so ${agreeing(unused, 'its value in a result means', 'their values in a result mean')} nothing.`,
    advice:
      'Look for a misspelt name, a missing term or constraint, or a loop that ends one short. ' +
      `If ${agreeing(unused, 'it is', 'they are')} not needed, remove ${agreeing(unused, 'it', 'them')} from the variables.`,
    involves,
    location: model.objectiveLocation,
  };
}
