import { normInf } from '../../linalg/vector.ts';
import { deriveModel } from '../../model/derived.ts';
import type { Finding } from '../../protocol/results.ts';
import { hasLinearConflict } from '../linear-conflict.ts';
import { solveHelper } from './conflict/least-violation.ts';
import { describeRelaxation } from './conflict/relaxation.ts';
import { ConflictSearch, type Conflict } from './conflict/search.ts';
import { smallUnits } from './conflict/small-units.ts';
import type { Limits } from './conflict/subsystem.ts';
import { Inconclusive, Inquiry } from './support/inquiry.ts';
import { indicesWhere, locateOutput, variableLabels } from './support/outputs.ts';
import { agreeing, listOf } from './support/wording.ts';

const mostConflicts = 3;
/** `diagnose` is not meant to take as long as a solve, so it leaves larger searches to one. */
const largestDiagnosed = { linear: 20_000, nonlinear: 200 };

/** A run that ended infeasible proves nothing by itself: only helper solves that reach a least violation do. */
export function* conflictingConstraints(inquiry: Inquiry): Generator<Finding> {
  const { model, run } = inquiry;
  if (model.rowCount === 0 || (run && run.verdict.status !== 'infeasible')) return;
  if (inquiry.has('wrong-derivative', 'not-deterministic') || inquiry.verdict.status !== 'infeasible') return;
  const units = inquiry.isDefined ? smallUnits(inquiry) : undefined;
  const measured = units ? new Inquiry(inquiry.evidence, units) : inquiry;
  yield* conflictsIn(measured);
  const found = (inquiry.feasiblePoint = measured.feasiblePoint);
  if (!found) return;
  // The search is content with a slight violation, which may be all that the limits conflict by.
  const close = new Inquiry({ ...inquiry.evidence, x: found }, units);
  const standard = { tolerance: 1e-8, checkpoint: inquiry.checkpoint };
  if (!close.isDefined || !hasLinearConflict(model, close.point, close.sizes, standard)) return;
  inquiry.feasiblePoint = undefined;
  close.magnification = 1e4;
  yield* conflictsIn(close);
}

function* conflictsIn(inquiry: Inquiry): Generator<Finding> {
  const { model, run } = inquiry;
  const search = new ConflictSearch(inquiry);
  const all: Limits = {
    rows: indicesWhere(model.rowCount, () => true),
    bounds: indicesWhere(model.variableCount, (j) => model.lower[j] > -Infinity || model.upper[j] < Infinity),
  };
  const size = model.rowCount + model.variableCount;
  if (!run && size > largestDiagnosed.linear) return;
  const isLinearOnly = !run && size > (model.exactHessian ? largestDiagnosed.nonlinear : 20);
  let { rows } = all;
  if (isLinearOnly) rows = rows.filter((i) => search.isLinear[i]);
  const hasRunAway = normInf(inquiry.x) > 1e8 * Math.max(1, normInf(inquiry.start));
  const from = hasRunAway ? inquiry.start : inquiry.x;

  const conflicts: Conflict[] = [];
  try {
    while (rows.length > 0 && conflicts.length < mostConflicts) {
      const limits = { ...all, rows };
      const test = search.test(limits, from);
      if (test.outcome === 'unknown' && run && conflicts.length === 0) throw new Inconclusive();
      if (test.outcome === 'feasible' && rows === all.rows) inquiry.feasiblePoint = test.x;
      if (test.outcome !== 'conflict') break;
      if (conflicts.length === 0 && !search.isGlobal(test.support) && isSolvable(inquiry)) break;
      conflicts.push(search.reduce(limits, test));
      const named = new Set(conflicts.at(-1)!.rows);
      rows = rows.filter((i) => !named.has(i));
    }
  } finally {
    // Those found are reported even if time ran out in the search for more.
    const options = {
      model: search.rounded ?? model,
      isOnly: conflicts.length === 1,
      canDropBounds: search.canDropBounds,
    };
    const relaxation =
      conflicts.length > 0 && !isLinearOnly ? describeRelaxation(inquiry, all, conflicts[0], options) : '';
    yield* conflicts.map((conflict, k) => report(inquiry, conflict, k === 0 ? relaxation : ''));
  }
}

/** The objective can lead a solve past a local minimum of the violation, so local evidence waits for a whole solve. */
function isSolvable(inquiry: Inquiry): boolean {
  const { model, run, start, secondsLeft } = inquiry;
  if (run?.stop.reason === 'locally-infeasible' && run.method === 'interior-point') return false;
  const { status, x } = solveHelper(inquiry, deriveModel(model, { start }));
  if (status === 'infeasible' && inquiry.secondsLeft < 0.5 * secondsLeft) throw new Inconclusive();
  if (status !== 'infeasible' && status !== 'undefined') inquiry.feasiblePoint = x;
  return inquiry.feasiblePoint !== undefined;
}

function report({ model, run }: Inquiry, { rows, bounds, isGlobal, doubt }: Conflict, relaxation: string): Finding {
  const [labels, variables] = [rows.map((i) => model.rowLabel(i)), variableLabels(model, bounds)];
  const involves = [...labels, ...variables];
  const within = bounds.length > 0 ? ` within the ${agreeing(bounds, 'bound', 'bounds')} on ${listOf(variables)}` : '';
  const sentences = [
    `${isGlobal ? 'No point meets' : 'No point was found that meets'} ${listOf(labels)}${agreeing(rows, '', ' together')}${within}.`,
    doubt
      ? `The set is not proven irreducible, because ${doubt}: fewer of these may conflict.`
      : involves.length > 1 && `Without any one of these ${involves.length}, the others can be met.`,
    isGlobal
      ? `${agreeing(rows, 'It is', 'They are')} linear, so this holds globally, whatever the start.`
      : 'The evidence is only local: the violation has a minimum above zero, and other starts found no feasible point.',
    relaxation,
  ];
  return {
    code: 'conflicting-constraints',
    severity: isGlobal || run ? 'error' : 'warning',
    message: sentences.filter(Boolean).join(' '),
    advice:
      'Check these limits for a wrong sign, a reversed inequality or mixed units, then loosen or remove one of them.' +
      (isGlobal ? '' : ' If you know a feasible point, start from it; multistart(problem) searches more widely.'),
    involves,
    location: locateOutput(model, rows[0] + 1),
  };
}
