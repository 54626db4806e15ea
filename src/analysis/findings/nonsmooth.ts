import { Op } from '../../autodiff/operations.ts';
import { addScaled, clamp, dot, scale, subtract, type Vector } from '../../linalg/vector.ts';
import { nearbyPoint } from '../../model/sizes.ts';
import type { Finding } from '../../protocol/results.ts';
import { relativeLength } from '../lagrangian.ts';
import { differ, slopeless, withEntries } from './support/effects.ts';
import { GraphView, type Follow } from './support/graph-view.ts';
import type { Inquiry } from './support/inquiry.ts';
import { bindingOutputs, breakAcross, kinksAlong, type Break } from './support/kinks.ts';
import { describeOutputs, indicesWhere, locateOutput, outputLabels, outputsAt } from './support/outputs.ts';
import { variableLabels } from './support/outputs.ts';
import { isRounding, isSwitch, nameOf, reformulationOf, stepAdvice, switchOf } from './support/switches.ts';
import { agreeing, listOf, onLine, short, valuesOf } from './support/wording.ts';

const code = 'nonsmooth';
const mostPlaces = 8;

/** Finds the switches that the point sits on, and then asks the functions whether they really break there. */
export function* nonsmooth(inquiry: Inquiry): Generator<Finding> {
  const { model, x, run, succeeded } = inquiry;
  if (run?.stop.reason === 'diverging' || inquiry.has('not-deterministic')) return;
  const expressions = model.expressions(x);
  if (!expressions) return yield* inBlackBox(inquiry);
  const { op, size } = expressions.graph;
  const withRoots = !succeeded || size < 2000;
  const switches = indicesWhere(size, (node) => isSwitch(op[node], withRoots));
  if (switches.length === 0 || !inquiry.isDefined) return;

  const view = new GraphView(expressions, x);
  const outputs = bindingOutputs(model, inquiry.verdict.activeRows);
  const guards = expressions.guards?.map(({ node }) => node) ?? [];
  const steers: Follow = (node, operand) =>
    view.taken(node, operand) || (op[node] === Op.select && operand === expressions.graph.a[node]);
  const live = view.behind([...outputs.map((output) => view.outputs[output]), ...guards], steers);
  const reach = view.reaches(inquiry.sizes);
  const distance = (node: number): number => {
    const { plus, minus, gap } = switchOf(view, node);
    return Math.abs(gap) / (reach[plus] + (minus < 0 ? 0 : reach[minus]));
  };
  // A failed run hops about a kink, and ends farther from it than one that converged.
  const near = inquiry.failed ? 1e-3 : 1e-6;
  const candidates = switches.filter(
    (node) => live[node] && (distance(node) <= near || (isRounding(op[node]) && distance(node) < Infinity)),
  );
  candidates.sort((one, other) => distance(one) - distance(other));
  const told = new Set<string>();
  for (const group of view.bySite(candidates).slice(0, mostPlaces)) {
    const finding = atSite(inquiry, view, group, outputs, distance(group[0]) <= near);
    if (!finding || told.has(finding.message)) continue;
    told.add(finding.message);
    yield finding;
  }
  yield* behindConditions(inquiry, view);
}

function atSite(
  inquiry: Inquiry,
  view: GraphView,
  group: number[],
  outputs: number[],
  isOn: boolean,
): Finding | undefined {
  const { model, x, run, failed } = inquiry;
  const op = view.graph.op[group[0]];
  const switched = group.flatMap((node) => [view.graph.a[node], view.graph.b[node]]).filter((node) => node >= 0);
  const variables = view.variablesBehind(switched, view.sloped);
  const hidden = new Set(isRounding(op) ? slopeless(inquiry) : []);
  const unseen = variables.filter((j) => hidden.has(j));
  let found: Break | undefined;
  for (const node of group.slice(0, 3)) found ??= breakAt(inquiry, view, node, outputs);
  if (!found && unseen.length === 0) return undefined;

  const location = view.locate(group[0]) ?? locateOutput(model, found?.outputs[0] ?? 0);
  const place = `the ${nameOf(op)}${onLine(view.locate(group[0]))}`;
  const involves = [...variableLabels(model, variables), ...outputLabels(model, found?.outputs ?? [])];
  const common = { code, involves, location, advice: reformulationOf(op) } as const;
  if (!found || unseen.length > 0 || (!isOn && found.kind === 'jump')) {
    for (const j of unseen) inquiry.idle.add(j);
    const effect =
      unseen.length > 0 ? `so ${valuesOf(model, unseen, x)} will not move` : 'so a better point may be missed';
    return {
      ...{ ...common, severity: 'warning' },
      message:
        `The slope of ${place} is 0 between its steps, which hides the effect of ` +
        `${listOf(variableLabels(model, variables))} from the solver, ${effect}.`,
    };
  }
  if (!isOn) return undefined;
  const [behind, ahead] = found.sides.map((side) => short(side + 0));
  const count = group.length > 1 ? ` (in ${group.length} terms)` : '';
  return {
    ...{ ...common, severity: failed || (run && found.kind === 'jump') ? 'warning' : 'note' },
    message:
      `${run ? 'The solve ended' : 'This point is'} on a ${found.kind} of ${place}${count}, at ${valuesOf(model, variables, x)}. ` +
      `Across it, the ${found.kind === 'kink' ? 'slope' : 'value'} of ${describeOutputs(model, found.outputs.slice(0, 1))} ` +
      `jumps from ${behind} to ${ahead}. The methods assume smooth functions, so they can stall at such a point, even if it is the best.`,
  };
}

/** Crosses a switch's threshold at right angles. Slopes are per unit of the variable that moves most. */
function breakAt({ model, x, sizes }: Inquiry, view: GraphView, node: number, outputs: number[]): Break | undefined {
  let centre = x;
  for (let round = 0; ; round++) {
    const { plus, minus, gap } = switchOf(view, node);
    const gradient = view.gradientOf(plus, minus);
    // Under a root the gradient vanishes at the centre, and any direction crosses it.
    if (gap === 0 && !gradient.some(Boolean)) for (const j of view.variablesBehind([plus])) gradient[j] = Math.cos(j);
    const isFree = (j: number): boolean => Math.min(x[j] - model.lower[j], model.upper[j] - x[j]) > 1e-5 * sizes[j];
    const steepest = gradient.map((slope, j) => (isFree(j) ? slope * sizes[j] ** 2 : 0));
    const direction = scale(1 / relativeLength(steepest, sizes), steepest);
    const offset = gap / dot(gradient, direction);
    if (!Number.isFinite(offset)) return undefined;
    if (Math.abs(offset) <= 1e-8 || round === 20) {
      const found = breakAcross(model, centre, direction, Math.max(1e-7, 4 * Math.abs(offset)), outputs);
      if (found?.kind !== 'kink') return found;
      const unit = direction.find((move, j) => Math.abs(move) >= 0.999 * sizes[j])!;
      const [behind, ahead] = found.sides.map((side) => side / unit);
      return { ...found, sides: unit > 0 ? [behind, ahead] : [ahead, behind] };
    }
    centre = clamp(addScaled(centre, -offset, direction), model.lower, model.upper);
    view = new GraphView(view.expressions, centre);
  }
}

/** Variables that appear only in the conditions of selects, as in `x > 1 ? 5 : 0`. */
function* behindConditions(inquiry: Inquiry, view: GraphView): Generator<Finding> {
  const { graph } = view;
  const { model, idle } = inquiry;
  const candidates = slopeless(inquiry).filter((j) => !idle.has(j));
  if (candidates.length === 0) return;
  const isValue: Follow = (node, operand) => graph.op[node] !== Op.select || operand !== graph.a[node];
  const valued = new Set(view.variablesBehind(view.outputs, isValue));
  const live = view.behind(view.outputs, isValue);
  const selects = indicesWhere(graph.size, (node) => live[node] === 1 && graph.op[node] === Op.select);
  for (const group of view.bySite(selects).slice(0, mostPlaces)) {
    const conditions = group.map((node) => graph.a[node]);
    const tested = new Set(view.variablesBehind(conditions));
    const variables = candidates.filter((j) => tested.has(j) && !valued.has(j) && !idle.has(j));
    if (variables.length === 0) continue;
    for (const j of variables) idle.add(j);
    const involves = variableLabels(model, variables);
    yield {
      ...{ code, involves, severity: 'warning', advice: stepAdvice, location: view.locate(group[0]) },
      message:
        `Only the condition of the branch${onLine(view.locate(group[0]))} uses ${listOf(involves)}. The slope is 0 on both ` +
        `sides of it, so the solver will not move ${agreeing(involves, 'it', 'them')}.`,
    };
  }
}

function* inBlackBox(inquiry: Inquiry): Generator<Finding> {
  const { model, x, sizes, run, failed, idle } = inquiry;
  if (!inquiry.isDefined) return;
  const values = outputsAt(model, x);
  const moved = (from: Vector, j: number, by: number): Vector =>
    clamp(from.with(j, from[j] + by * Math.max(sizes[j], 1)), model.lower, model.upper);
  const isLevel = (at: Vector, j: number): boolean =>
    [1e-5, -1e-5].every((by) => !differ(outputsAt(model, at), outputsAt(model, moved(at, j, by))));
  const isStaircase = (j: number): boolean => {
    const others = [0.37, -0.37, 1.13, -1.13, 2.71].map((by) => moved(x, j, by));
    return others.some((at) => differ(values, outputsAt(model, at))) && [x, ...others].every((at) => isLevel(at, j));
  };
  const stepped = slopeless(inquiry).filter((j) => !idle.has(j) && isStaircase(j));
  if (stepped.length > 0) {
    for (const j of stepped) idle.add(j);
    const involves = variableLabels(model, stepped);
    yield {
      ...{ code, involves, severity: 'warning', advice: stepAdvice, location: model.objectiveLocation },
      message: `The functions change in steps with ${listOf(involves)}: a small move changes nothing, and a large one does. The solver sees a slope of 0.`,
    };
  }

  const across = subtract(nearbyPoint(model, x, sizes, 1, 1), x).map((move, j) =>
    Math.min(x[j] - model.lower[j], model.upper[j] - x[j]) > 1e-3 * sizes[j] ? move : 0,
  );
  const outputs = kinksAlong(model, x, across, values, bindingOutputs(model, inquiry.verdict.activeRows));
  if (outputs.length === 0) return;
  const axis = (j: number): Vector => withEntries(new Float64Array(x.length), [j], across);
  const variables = indicesWhere(x.length, (j) => kinksAlong(model, x, axis(j), values, outputs).length > 0);
  if (variables.length === 0) return;
  yield {
    ...{ code, severity: failed ? 'warning' : 'note', location: locateOutput(model, outputs[0]) },
    message:
      `${run ? 'The solve ended' : 'This point is'} on a kink of ${describeOutputs(model, outputs)}: the slope differs on ` +
      `the two sides of ${valuesOf(model, variables, x)}. The code is not traced, so the operation is not known.`,
    advice: `Look for Math.abs, Math.max, Math.min or a branch. ${reformulationOf(Op.abs)}`,
    involves: [...variableLabels(model, variables), ...outputLabels(model, outputs)],
  };
}
