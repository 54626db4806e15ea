import { addScaled, normInf, subtract, type Vector } from '../../linalg/vector.ts';
import { evaluateAt } from '../../model/evaluated.ts';
import { sizesAt } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { FeasibilityTest } from '../feasibility.ts';
import { violationOf } from '../kkt.ts';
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
  else if (run) yield* drifting(inquiry);
  else yield* openAxes(inquiry);
}

function advice({ model }: Inquiry, variables: number[]): string {
  return (
    `Add the bound or constraint that should limit ${listOf(variableLabels(model, variables))}. Check the signs in the ` +
    `objective and the direction of each inequality, and whether you meant to ${model.sense > 0 ? 'maximize' : 'minimize'}.`
  );
}

function growths({ x, start, typical }: Inquiry): Vector {
  const sizes = sizesAt(start, typical);
  return x.map((value, j) => Math.abs(value - start[j]) / sizes[j]);
}

function journeys({ model, start, x }: Inquiry, variables: number[]): string {
  return listOf(variables, (j) => `${model.variableLabel(j)} went from ${short(start[j])} to ${short(x[j])}`);
}

function* ranAway(inquiry: Inquiry): Generator<Finding> {
  const { model, x, start, point } = inquiry;
  const { status } = inquiry.verdict;
  const growth = growths(inquiry);
  const far = Math.max(1e3, normInf(growth) ** 0.25);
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
        : `The objective approaches a limit that it never attains: it crept to ${reached}`;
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

/** The objective at ever greater multiples of a step, if it falls at each and all limits hold. */
function descent({ model, x, point, typical }: Inquiry, step: Vector, multiples: number[]): number[] | undefined {
  const values = [point.objective];
  for (const multiple of multiples) {
    const at = addScaled(x, multiple, step);
    const value = model.objective(at);
    // A tail may reach its limit exactly, by underflow.
    if (!(value < values.at(-1)! || (values.length > 1 && value === values.at(-1)))) return undefined;
    values.push(value);
    if (model.rowCount === 0) continue;
    const there = evaluateAt(model, at);
    if (!(new FeasibilityTest(model, there, sizesAt(at, typical)).error(1e-12) <= 1e-12)) return undefined;
  }
  return values;
}

function isOpen({ model }: Inquiry, j: number, move: number): boolean {
  return move > 0 ? model.upper[j] === Infinity : model.lower[j] === -Infinity;
}

/** A run can end on a tail such as exp(−x), or at a limit, while the way that it came still leads down. */
function* drifting(inquiry: Inquiry): Generator<Finding> {
  const { model, x, start, succeeded } = inquiry;
  const growth = growths(inquiry);
  const largest = normInf(growth);
  if (!(largest >= 3) || !['optimal', 'feasible'].includes(inquiry.verdict.status)) return;
  const whole = subtract(x, start);
  for (const [least, moves] of [
    [0.3 * largest, whole],
    [1e-3 * largest, whole],
    [1e-3 * largest, x],
  ] as const) {
    const step = moves.map((move, j) => (growth[j] >= least && isOpen(inquiry, j, move) ? move : 0));
    const values = normInf(step) > 0 && descent(inquiry, step, [1, 10, 1e3, 1e6]);
    if (!values) continue;
    const variables = indicesWhere(x.length, (j) => step[j] !== 0);
    const [here, there] = [values[0], values[4]].map((value) => short(model.sense * value + 0));
    const isEndless = values[3] - values[4] > 0.1 * (values[2] - values[3]);
    return yield {
      ...{ code, severity: succeeded ? 'warning' : 'error', location: model.objectiveLocation },
      message:
        `There seems to be no best point: ${journeys(inquiry, variables)}, and the objective keeps improving that way, ` +
        `${isEndless ? 'with no limit in sight' : 'towards a limit that it never attains'}. It is ${here} here, ` +
        `and ${there} a million times as far.`,
      advice: advice(inquiry, variables),
      involves: variableLabels(model, variables),
    };
  }
}

/** Before a solve: variables that improve the objective without end, each by itself. Black boxes are not sent so far. */
function* openAxes(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, point } = inquiry;
  if (!inquiry.isDefined || x.length > mostTried || !model.exactHessian || model.expressions(x)?.guards?.length) return;
  const steps = sizes.map((size, j) => -Math.sign(point.gradient[j]) * Math.max(size, 1));
  const variables = indicesWhere(x.length, (j) => {
    if (steps[j] === 0 || !isOpen(inquiry, j, steps[j])) return false;
    const step = withEntries(new Float64Array(x.length), [j], steps);
    const values = descent(inquiry, step, [1, 1e3, 1e6, 1e12, 1e30, 1e60]);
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
