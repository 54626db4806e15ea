import type { TraceRecord } from '../../analysis/history.ts';
import type { SolveState } from '../../api/host.ts';
import type { Breakpoints, DebugVariable, KernelRequest, Paused, RequestKind } from '../../protocol/kernel.ts';
import type { SourceLocation } from '../../protocol/results.ts';
import { solveId } from '../../views/index.ts';
import { errorOutput } from '../errors.ts';
import { locationOf } from '../stacks.ts';
import { muted } from '../streams.ts';
import type { Variables } from '../variables.ts';
import { compileExpression, namesAt } from './expressions.ts';
import { viewOf, type IterationView } from './iteration-view.ts';
import { undefinedOperation } from './undefined-operation.ts';
import { VariableTree } from './variable-tree.ts';

type Cause = Pick<Paused, 'reason' | 'description' | 'location'>;
type Announce = (state: SolveState, pause: Omit<Paused, 'type' | 'execution'>) => void;

/** Pauses the solves of one run of a cell between their trial steps, and answers questions about a pause. */
export class SolverDebugger {
  private readonly calledAt = new WeakMap<SolveState, SourceLocation | undefined>();
  /** Conditions that threw. Each pauses once to say so. */
  private readonly faulty = new Set<string>();
  private requested?: 'step' | 'pause';
  private isDetached = false;
  private pause?: { tree: VariableTree; names: object; ended: Promise<void>; resume(): void };

  constructor(
    private breakpoints: Breakpoints,
    private readonly variables: Variables,
    private readonly announce: Announce,
  ) {}

  /** To be called from within the user's call of `solve`. */
  watch(state: SolveState): void {
    this.calledAt.set(state, locationOf(new Error()));
  }

  stepped(state: SolveState, record: TraceRecord): Promise<void> | undefined {
    if (this.isDetached) return undefined;
    // Solves that run side by side wait while any one of them is paused.
    if (this.pause) return this.pause.ended.then(() => this.stepped(state, record));
    const view = viewOf(state.model, record);
    const names = namesAt(view, state.model, this.variables);
    const cause = muted(() => this.causeToPause(state, record, names));
    if (!cause) return undefined;

    let resume!: () => void;
    const ended = new Promise<void>((resolve) => (resume = resolve));
    const tree = new VariableTree();
    this.pause = { tree, names, ended, resume };
    this.announce(state, {
      ...cause,
      location: cause.location ?? this.calledAt.get(state),
      title: `${state.method}: step ${record.index} (${record.outcome})`,
      solve: solveId(state),
      iteration: record.index,
      scopes: scopesOf(tree, view, state, record),
    });
    return ended;
  }

  /** Lets every solve go, for good. */
  detach(): void {
    this.isDetached = true;
    this.resume();
  }

  answer(request: KernelRequest<Exclude<RequestKind, 'query'>>): unknown {
    if (request.kind === 'breakpoints') {
      this.breakpoints = request.parameters;
      return this.faulty.clear();
    }
    if (request.kind === 'move') {
      const { action } = request.parameters;
      this.requested = action === 'continue' ? undefined : action;
      return action === 'pause' ? undefined : this.resume();
    }
    if (!this.pause) throw new Error('The solve is not paused.');
    const { tree, names } = this.pause;
    if (request.kind === 'variables') return tree.children(request.parameters);
    const { expression } = request.parameters;
    return tree.describe(expression, compileExpression(expression)(names));
  }

  private resume(): void {
    this.pause?.resume();
    this.pause = undefined;
  }

  private causeToPause(state: SolveState, record: TraceRecord, names: object): Cause | undefined {
    const { index, outcome } = record;
    const hit = this.breakpointAt(state, record, names);
    if (hit) return { reason: 'breakpoint', ...hit };
    if (this.requested) return { reason: this.requested, description: `Step ${index}: ${outcome}` };
    return index === 0 ? { reason: 'entry', description: 'At the start point' } : undefined;
  }

  private breakpointAt(state: SolveState, record: TraceRecord, names: object): Omit<Cause, 'reason'> | undefined {
    const { rejected, undefinedValue, restoration, conditions } = this.breakpoints;
    const { index, outcome, details, vectors } = record;
    if (rejected && outcome === 'rejected') return { description: `Step ${index} was rejected` };
    if (undefinedValue) {
      // A line search that backs away from an undefined point reports only the step that it took in the end.
      const isInvalid = outcome === 'invalid' || !Number.isFinite(record.objective);
      const point = vectors?.trial ?? (isInvalid ? vectors?.x : undefined);
      const operation =
        point && (isInvalid || outcome === 'backtracked') ? undefinedOperation(state.model, point) : undefined;
      const description = `Step ${index} met an undefined value${operation ? `: ${operation.text}` : ''}`;
      if (isInvalid || operation) return { description, location: operation?.location };
    }
    if (restoration && details.phase === 'restoration' && state.records[index - 1]?.details.phase !== 'restoration') {
      return { description: `Step ${index} entered restoration` };
    }
    for (const condition of conditions) {
      try {
        if (compileExpression(condition)(names)) return { description: `Step ${index}: ${condition}` };
      } catch (error) {
        if (this.faulty.has(condition)) continue;
        this.faulty.add(condition);
        return { description: `The condition ${condition} failed: ${errorOutput(error).evalue}` };
      }
    }
    return undefined;
  }
}

function scopesOf(
  tree: VariableTree,
  view: IterationView,
  { model, method }: SolveState,
  record: TraceRecord,
): DebugVariable[] {
  const { index, outcome, objective, kkt, stepNorm, evaluations, details, vectors } = record;
  const scopes: [name: string, read: (() => unknown) | false][] = [
    ['Iteration', () => ({ index, outcome, objective, stepNorm, evaluations, x: view.x, kkt })],
    ['Point', () => view.x],
    ['Gradient', () => view.gradient],
    ['Constraints', model.rowCount > 0 && (() => view.constraints)],
    ['Multipliers', () => view.multipliers],
    [
      'Residuals',
      () => ({
        ...kkt,
        'stationarity by variable': view.stationarity,
        ...(model.residuals && { residuals: view.residuals }),
      }),
    ],
    ['Method', () => ({ method, ...details, ...(vectors?.trial && { trial: view.trial }) })],
  ];
  return scopes.flatMap(([name, read]) => (read ? [tree.scope(name, read)] : []));
}
