import { GraphTooLarge } from '../graph.ts';
import { Op } from '../operations.ts';
import { add } from './arithmetic.ts';
import { isCondition, join } from './logic.ts';
import { escape, state } from './state.ts';
import { type Condition, isLive, isScalar, nodeOf, primalOf, type Scalar, test, Traced } from './values.ts';

/** Bounds the work in branches that are not taken, where a recursion may have lost its base case. */
const speculativeCalls = 64;

type Branch = () => unknown;

/** Runs a branch that the code may not take. Undefined if it throws, has an effect or needs a guard. */
function speculate(branch: Branch): unknown {
  const outermost = state.speculation < 0;
  if (outermost) state.speculation = speculativeCalls;
  try {
    return branch();
  } catch (error) {
    if (!outermost || error instanceof GraphTooLarge) throw error;
    return undefined;
  } finally {
    if (outermost) state.speculation = -1;
  }
}

/** Equalities are left to guards: the branch for a single point says nothing of the derivative there. */
function isSelectable(condition: Condition, site: number): boolean {
  const { tape } = state;
  return condition.tapeId === tape?.id && condition.equality === 'none' && !tape.guardedSites.has(site);
}

/** Both branches as one node; undefined if the conditional has to be a guard. */
export function merge(condition: Condition, whenTrue: Branch, whenFalse: Branch, site: number): Traced | undefined {
  if (!isSelectable(condition, site)) return undefined;
  const tape = state.tape!;
  const a = speculate(whenTrue);
  const b = isScalar(a) ? speculate(whenFalse) : undefined;
  if (!isScalar(a) || !isScalar(b)) {
    tape.guardedSites.add(site);
    return undefined;
  }
  const node = tape.graph.push(Op.select, condition.nodeIndex, nodeOf(a, site), nodeOf(b, site), site);
  const stepwise = (!isLive(a) || a.stepwise) && (!isLive(b) || b.stepwise);
  return new Traced(primalOf(condition.primal ? a : b), node, tape.id, stepwise);
}

/** `condition ? whenTrue() : whenFalse()`, for branches without effects. */
export function select(condition: unknown, whenTrue: Branch, whenFalse: Branch, site: number): unknown {
  const merged = isCondition(condition) ? merge(condition, whenTrue, whenFalse, site) : undefined;
  return merged ?? (test(condition, site) ? whenTrue() : whenFalse());
}

/** `total += term` for a term that `merge` made, with 0 for a branch that adds nothing: right only for numbers. */
export function addTerm(total: Scalar, term: Traced, site: number): unknown {
  if (isScalar(total)) return add(total, term, site);
  escape('adds to something that is not a number, under a condition on the variables', site);
  return term.primal === 0 ? total : add(total, term, site);
}

function connect(kind: 'and' | 'or', left: unknown, right: Branch, site: number): unknown {
  const neutral = kind === 'and';
  if (isCondition(left) && isSelectable(left, site)) {
    const value = speculate(right);
    if (typeof value === 'boolean' || isCondition(value)) return join(kind, [left, value], site);
    state.tape!.guardedSites.add(site);
  }
  return test(left, site) === neutral ? right() : !neutral;
}

/** `left && right()` as the condition of a select. */
export function both(left: unknown, right: Branch, site: number): unknown {
  return connect('and', left, right, site);
}

/** `left || right()` as the condition of a select. */
export function either(left: unknown, right: Branch, site: number): unknown {
  return connect('or', left, right, site);
}
