import { Op } from '../../autodiff/operations.ts';
import { addScaled, clamp, dot, equal, scale, type Vector } from '../../linalg/vector.ts';
import type { Finding } from '../../protocol/results.ts';
import { relativeLength } from '../lagrangian.ts';
import { breaksInBlackBox } from './support/black-box-breaks.ts';
import { slopeless } from './support/effects.ts';
import { GraphView, type Follow } from './support/graph-view.ts';
import { Inquiry } from './support/inquiry.ts';
import { bindingOutputs, breakAcross, type Break } from './support/kinks.ts';
import { describeOutputs, indicesWhere, locateOutput, outputLabels, variableLabels } from './support/outputs.ts';
import { zeroOfRoot } from './support/root-zero.ts';
import { isRoot, isRounding, isSwitch, nameOf, reformulationOf, stepAdvice, switchOf } from './support/switches.ts';
import { agreeing, listOf, onLine, short, valuesOf } from './support/wording.ts';

const code = 'nonsmooth';

/** A failed run returns its best point, which may lie far from where the iterates got stuck. */
export function* nonsmooth(inquiry: Inquiry): Generator<Finding> {
  const found = [...atPoint(inquiry, inquiry.run ? 'The solve ended' : 'This point is')];
  yield* found;
  const last = inquiry.run?.records.at(-1)?.vectors?.x;
  if (found.length > 0 || !inquiry.failed || !last || equal(last, inquiry.x)) return;
  const there = new Inquiry({ ...inquiry.evidence, x: last });
  there.findings.push(...inquiry.findings);
  yield* atPoint(there, 'The last iterate, which is not the point returned, was');
}

/** Finds the switches that the point sits on, and then asks the functions whether they really break there. */
function* atPoint(inquiry: Inquiry, subject: string): Generator<Finding> {
  const { model, x, run, succeeded } = inquiry;
  if (run?.stop.reason === 'diverging' || inquiry.has('not-deterministic')) return;
  const expressions = model.expressions(x);
  if (!expressions) return yield* breaksInBlackBox(inquiry, subject);
  const { op, size } = expressions.graph;
  const withRoots = !succeeded || size < 2000;
  if (!expressions.graph.hasOperation((code) => isSwitch(code, withRoots))) return;
  const switches = indicesWhere(size, (node) => isSwitch(op[node], withRoots));
  if (!inquiry.isDefined) return;

  const view = new GraphView(expressions, x);
  const outputs = bindingOutputs(inquiry);
  const guards = expressions.guards?.map(({ node }) => node) ?? [];
  const steers: Follow = (node, operand) =>
    view.taken(node, operand) || (op[node] === Op.select && operand === expressions.graph.a[node]);
  const live = view.behind([...outputs.map((output) => view.outputs[output]), ...guards], steers);
  const reach = view.reaches(spans(inquiry));
  const distance = (node: number): number => {
    const { plus, minus, gap } = switchOf(view, node);
    return Math.abs(gap) / (reach[plus] + (minus < 0 ? 0 : reach[minus]));
  };
  // A failed run hops about a kink, and ends farther from it than one that converged.
  const nearby = inquiry.failed ? switches.filter((node) => live[node] && distance(node) <= 0.05) : [];
  const hopped = crossedOften(inquiry, view, nearby);
  const isOn = (node: number): boolean => distance(node) <= (inquiry.failed ? 1e-3 : 1e-6) || hopped.has(node);
  const candidates = switches.filter(
    (node) => live[node] && (isOn(node) || (isRounding(op[node]) && distance(node) < Infinity)),
  );
  candidates.sort((one, other) => distance(one) - distance(other));

  for (const group of view.bySite(candidates)) {
    const finding = atSite(inquiry, view, group, outputs, { isOn: isOn(group[0]), subject });
    if (finding) yield finding;
  }
  yield* behindConditions(inquiry, view);
}

/** What nearness to a switch is measured by. A variable that began at a large value, as a date does, is not that large. */
function spans({ x, start, sizes }: Inquiry): Vector {
  return sizes.map((size, j) => Math.min(size, Math.max(1, Math.abs(x[j] - start[j]), 1e-6 * size)));
}

/** The switches whose side changed again and again in the last steps. */
function crossedOften({ run, checkpoint }: Inquiry, view: GraphView, switches: number[]): Set<number> {
  if (switches.length === 0) return new Set();
  const points = run!.records.slice(-16).flatMap(({ vectors }) => (vectors ? [vectors.trial ?? vectors.x] : []));
  const sides = [view.x, ...points].map((x) => {
    checkpoint();
    const there = new GraphView(view.expressions, x);
    return switches.map((node) => switchOf(there, node).gap > 0);
  });
  const crossings = (k: number): number => sides.filter((side, at) => at > 0 && side[k] !== sides[at - 1][k]).length;
  return new Set(switches.filter((_node, k) => crossings(k) >= 4));
}

function atSite(
  inquiry: Inquiry,
  view: GraphView,
  group: number[],
  outputs: number[],
  { isOn, subject }: { isOn: boolean; subject: string },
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
    ...{
      ...common,
      severity:
        (failed && !inquiry.has('conflicting-constraints')) || (run && found.kind === 'jump') ? 'warning' : 'note',
    },
    message:
      `${subject} on a ${found.kind} of ${place}${count}, at ${valuesOf(model, variables, x)}. ` +
      `Across it, the ${found.kind === 'kink' ? 'slope' : 'value'} of ${describeOutputs(model, found.outputs.slice(0, 1))} ` +
      `jumps from ${behind} to ${ahead}. The methods assume smooth functions, so they can stall at such a point, even if it is the best.`,
  };
}

/** Crosses a switch's threshold at right angles. Slopes are per unit of the variable that moves most. */
function breakAt(inquiry: Inquiry, here: GraphView, node: number, outputs: number[]): Break | undefined {
  const { model, x, sizes } = inquiry;
  let view = isRoot(here.graph.op[node]) ? zeroOfRoot(inquiry, here, node) : here;
  if (!view) return undefined;
  let centre = view.x;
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
  for (const group of view.bySite(selects)) {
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
