import { addScaled, normInf, type Vector } from '../../linalg/vector.ts';
import type { Finding } from '../../protocol/results.ts';
import { violationOf } from '../../protocol/rows.ts';
import { findDrift, growths, isOpen, journeys, meetsRows } from './support/drift.ts';
import { withEntries } from './support/effects.ts';
import type { Inquiry } from './support/inquiry.ts';
import { indicesWhere, variableLabels } from './support/outputs.ts';
import { agreeing, listOf, short } from './support/wording.ts';

const code = 'unbounded-direction';
/** Up to this many variables are each tried by themselves. */
const mostTried = 50;

/** Names the variables that ran away, or that would if the solve went on. */
export function* unboundedDirection(inquiry: Inquiry): Generator<Finding> {
  const { run, model } = inquiry;
  if (!model.hasObjective || inquiry.has('wrong-derivative', 'not-deterministic', 'conflicting-constraints')) return;
  if (run?.verdict.status === 'unbounded' || run?.stop.reason === 'diverging') yield* ranAway(inquiry);
  else if (!run) yield* openAxes(inquiry);
  else if (run.verdict.status !== 'infeasible' && run.verdict.status !== 'undefined') {
    const pole = inquiry.failed ? atPole(inquiry) : undefined;
    yield* pole ? [pole] : drifting(inquiry);
  }
}

function advice({ model }: Inquiry, variables: number[]): string {
  return (
    `Add the bound or constraint that should limit ${listOf(variableLabels(model, variables))}. Check the signs in the ` +
    `objective and the direction of each inequality, and whether you meant to ${model.sense > 0 ? 'maximize' : 'minimize'}.`
  );
}

function* ranAway(inquiry: Inquiry): Generator<Finding> {
  const { model, x, start, point } = inquiry;
  const { status } = inquiry.verdict;
  const growth = growths(inquiry);
  const far = Math.max(Math.min(1e3, 0.05 * normInf(growth)), normInf(growth) ** 0.25);
  // Towards a pole, or up an exponential, the objective runs away long before any variable does.
  const gains = x.map((value, j) => Math.min(Math.max(-point.gradient[j] * (value - start[j]), 0), 1e300) || 0);
  const steep = normInf(growth) > 1e3 ? Infinity : 1e-6 * normInf(gains);
  const moved = indicesWhere(x.length, (j) => growth[j] > far || gains[j] > steep);
  const needed = moved.length <= mostTried ? moved.filter((j) => gains[j] > 0 || !isBystander(inquiry, j)) : moved;
  const variables = needed.length > 0 ? needed : moved;
  if (variables.length === 0) return;
  const reached = short(model.sense * point.objective);
  const outcome =
    status === 'unbounded'
      ? `The objective ${model.sense > 0 ? 'falls' : 'rises'} without limit: it reached ${reached}, with every constraint met,`
      : status === 'infeasible'
        ? `The iterates ran away without meeting the constraints: the objective reached ${reached}`
        : `The objective approaches a limit that it never attains this way: it crept to ${reached}`;
  yield {
    ...{ code, severity: status === 'infeasible' ? 'warning' : 'error', location: model.objectiveLocation },
    message: `${outcome} while ${journeys(inquiry, variables)}.`,
    advice: advice(inquiry, variables),
    involves: variableLabels(model, variables),
  };
}

/** Whether a variable could have stayed at its start. A barrier pushes away any that nothing holds. */
function isBystander({ model, x, start, point }: Inquiry, j: number): boolean {
  const back = withEntries(x, [j], start);
  const excess = (values: Vector, i: number): number => violationOf(values[i], model.rowLower[i], model.rowUpper[i]);
  const values = model.constraints(back);
  return (
    model.objective(back) <= point.objective &&
    values.every((_, i) => excess(values, i) <= excess(point.constraints, i))
  );
}

/** The objective here and at a row of points, if it falls at each and all limits hold. */
function descent(inquiry: Inquiry, points: Vector[]): number[] | undefined {
  const values = [inquiry.point.objective];
  for (const at of points) {
    const value = inquiry.model.objective(at);
    if (!(value < values.at(-1)! || value === -Infinity) || !meetsRows(inquiry, at)) return undefined;
    values.push(value);
  }
  return values;
}

/** Variables that have closed in on zero or on a bound, where the objective has a pole, as log x and −1 / x do. */
function atPole(inquiry: Inquiry): Finding | undefined {
  const { model, x, sizes, point } = inquiry;
  const poleOf = (j: number): number | undefined =>
    [0, model.lower[j], model.upper[j]].find(
      (pole) =>
        Math.abs(x[j] - pole) <= 1e-6 * sizes[j] &&
        point.gradient[j] * (x[j] - pole) > 0 &&
        pole >= model.lower[j] &&
        pole <= model.upper[j],
    );
  const isEndless = (j: number): boolean => {
    const pole = poleOf(j)!;
    const values = descent(
      inquiry,
      [1e-2, 1e-4, 1e-6].map((share) => x.with(j, pole + share * (x[j] - pole))),
    );
    return values !== undefined && !(values[2] - values[3] < 0.9 * (values[0] - values[1]));
  };
  const variables = indicesWhere(x.length, (j) => poleOf(j) !== undefined)
    .slice(0, mostTried)
    .filter(isEndless);
  if (variables.length === 0) return undefined;
  const approaches = listOf(variables, (j) => `${model.variableLabel(j)} approaches ${short(poleOf(j)!)}`);
  return {
    ...{ code, severity: 'error', location: model.objectiveLocation, involves: variableLabels(model, variables) },
    message: `The objective has a pole: it improves without limit as ${approaches}, and has reached ${short(model.sense * point.objective)}.`,
    advice: 'Check the sign of the logarithm or quotient that grows there, or bound the variable away from that value.',
  };
}

/** A run can end on a tail such as exp(−x), or at a limit, while the way that it came still leads down. */
function* drifting(inquiry: Inquiry): Generator<Finding> {
  const drift = findDrift(inquiry);
  if (!drift) return;
  const { model, point, succeeded } = inquiry;
  const { variables, gain, reach, isEndless, risesFirst } = drift;
  const here = short(model.sense * point.objective + 0);
  const outcome = `${gain > 0 ? `better by ${short(gain)}` : 'the same but for rounding'} ${
    reach === 1e6 ? 'a million times as far out' : 'farther out'
  }`;
  const end = isEndless ? 'with no limit in sight' : 'towards a limit that it never attains';
  const isLocal = succeeded && risesFirst;
  yield {
    ...{ code, severity: isLocal ? 'note' : succeeded ? 'warning' : 'error', location: model.objectiveLocation },
    message:
      `${isLocal ? 'This is a local optimum, but there' : 'There'} seems to be no best point: ${journeys(inquiry, variables)}, ` +
      `and ${isLocal ? 'after a turn for the worse ' : ''}the objective keeps improving that way, ${end}. It is ${here} here, and ${outcome}.`,
    advice: advice(inquiry, variables),
    involves: variableLabels(model, variables),
  };
}

/** Before a solve: variables that improve the objective without end, each by itself. Black boxes are not sent so far. */
function* openAxes(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, point } = inquiry;
  if (!inquiry.isDefined || x.length > mostTried || !model.exactHessian || model.expressions(x)?.guards?.length) return;
  const steps = sizes.map((size, j) => -Math.sign(point.gradient[j]) * Math.max(size, 1));
  const variables = indicesWhere(x.length, (j) => {
    if (steps[j] === 0 || !isOpen(inquiry, j, steps[j])) return false;
    const step = withEntries(new Float64Array(x.length), [j], steps);
    const values = descent(
      inquiry,
      [1, 1e3, 1e6, 1e12, 1e30, 1e60].map((t) => addScaled(x, t, step)),
    );
    return values !== undefined && !(values[5] - values[6] <= values[4] - values[5]);
  });
  if (variables.length === 0) return;
  const ways = listOf(variables, (j) => `${model.variableLabel(j)} ${steps[j] > 0 ? 'grows' : 'falls'}`);
  yield {
    ...{ code, severity: 'error', location: model.objectiveLocation },
    message:
      `The objective improves without limit as ${ways}${agreeing(variables, '', ', each by itself')}, ` +
      `and no bound or constraint is in the way: this was checked out to 1e+60.`,
    advice: advice(inquiry, variables),
    involves: variableLabels(model, variables),
  };
}
