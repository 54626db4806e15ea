import {
  ContinuedEvent,
  DebugSession,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from '@vscode/debugadapter';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Breakpoints, DebugVariable, Paused, RequestKind, Requests } from '../../protocol/kernel.ts';

/** The cell that a debug session runs. */
export interface Debuggee {
  /** Resolves when the cell has ended, in any way. */
  run(breakpoints: Breakpoints, onPaused: (pause: Paused) => void): Promise<void>;
  request<K extends RequestKind>(kind: K, parameters: Requests[K]['parameters']): Promise<Requests[K]['result']>;
  interrupt(): void;
  /** The cell or file that a location names; undefined for a cell that is gone. */
  sourceOf(source: string): Dap.Source | undefined;
}

const threadId = 1;

const filters: Dap.ExceptionBreakpointsFilter[] = [
  { filter: 'rejected', label: 'Rejected step', description: 'Pause when the method refuses a trial step.' },
  {
    filter: 'undefinedValue',
    label: 'Undefined value',
    description: 'Pause when a function is NaN or infinite at a trial point.',
    default: true,
  },
  {
    filter: 'restoration',
    label: 'Entering restoration',
    description: 'Pause when the method turns to seeking feasibility alone.',
  },
  {
    filter: 'condition',
    label: 'Condition',
    description: 'Pause when an expression holds. Edit this entry to give it.',
    supportsCondition: true,
    conditionDescription: 'An expression on the iteration, such as kkt.feasibility > 1',
  },
];

/** The Debug Adapter Protocol for a cell's solves: one thread with one frame, which moves a trial step at a time. */
export class SolverAdapter extends DebugSession {
  private chosen: Dap.ExceptionFilterOptions[] = [];
  private expressions: string[] = [];
  private stage: 'configuring' | 'running' | 'ended' = 'configuring';
  private pause?: Paused;

  constructor(private readonly debuggee: Debuggee) {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected override initializeRequest(response: Dap.InitializeResponse): void {
    response.body = {
      supportsConfigurationDoneRequest: true,
      supportsExceptionFilterOptions: true,
      supportsFunctionBreakpoints: true,
      supportsEvaluateForHovers: true,
      supportsTerminateRequest: true,
      exceptionBreakpointFilters: filters,
    };
    this.sendResponse(response);
    this.sendEvent(new InitializedEvent());
  }

  protected override setBreakPointsRequest(
    response: Dap.SetBreakpointsResponse,
    args: Dap.SetBreakpointsArguments,
  ): void {
    const message = 'The solver pauses between trial steps, not at lines.';
    response.body = { breakpoints: (args.breakpoints ?? []).map(() => ({ verified: false, message })) };
    this.sendResponse(response);
  }

  protected override setExceptionBreakPointsRequest(
    response: Dap.SetExceptionBreakpointsResponse,
    args: Dap.SetExceptionBreakpointsArguments,
  ): void {
    this.chosen = [...args.filters.map((filterId) => ({ filterId })), ...(args.filterOptions ?? [])];
    this.reply(response, () => this.sendBreakpoints());
  }

  /** The + of the Breakpoints view asks for a function's name, and takes any text: here, a condition. */
  protected override setFunctionBreakPointsRequest(
    response: Dap.SetFunctionBreakpointsResponse,
    args: Dap.SetFunctionBreakpointsArguments,
  ): void {
    this.expressions = args.breakpoints.map(({ name }) => name);
    this.reply(response, async () => {
      await this.sendBreakpoints();
      return { breakpoints: args.breakpoints.map(() => ({ verified: true })) };
    });
  }

  protected override configurationDoneRequest(response: Dap.ConfigurationDoneResponse): void {
    this.sendResponse(response);
    if (this.stage === 'configuring') void this.run();
  }

  protected override threadsRequest(response: Dap.ThreadsResponse): void {
    response.body = { threads: [{ id: threadId, name: 'Solver' }] };
    this.sendResponse(response);
  }

  protected override stackTraceRequest(response: Dap.StackTraceResponse): void {
    const stackFrames = this.pause ? [this.frameOf(this.pause)] : [];
    response.body = { stackFrames, totalFrames: stackFrames.length };
    this.sendResponse(response);
  }

  protected override scopesRequest(response: Dap.ScopesResponse): void {
    const scopes = this.pause?.scopes ?? [];
    response.body = {
      scopes: scopes.map(({ name, reference }) => ({ name, variablesReference: reference, expensive: false })),
    };
    this.sendResponse(response);
  }

  protected override variablesRequest(response: Dap.VariablesResponse, args: Dap.VariablesArguments): void {
    const { variablesReference: reference, filter, start, count } = args;
    this.reply(response, async () => {
      const variables = this.pause ? await this.debuggee.request('variables', { reference, filter, start, count }) : [];
      return {
        variables: variables.map((variable) => ({
          name: variable.name,
          value: variable.value,
          ...childrenOf(variable),
        })),
      };
    });
  }

  protected override evaluateRequest(response: Dap.EvaluateResponse, { expression }: Dap.EvaluateArguments): void {
    this.reply(response, async () => {
      const variable = await this.debuggee.request('evaluate', { expression });
      return { result: variable.value, ...childrenOf(variable) };
    });
  }

  protected override continueRequest(response: Dap.ContinueResponse): void {
    this.move(response, 'continue');
  }

  protected override nextRequest(response: Dap.NextResponse): void {
    this.move(response, 'step');
  }

  protected override stepInRequest(response: Dap.StepInResponse): void {
    this.move(response, 'step');
  }

  protected override stepOutRequest(response: Dap.StepOutResponse): void {
    this.move(response, 'continue');
  }

  protected override pauseRequest(response: Dap.PauseResponse): void {
    this.move(response, 'pause');
  }

  /** The session lasts until the cell has shown its best point. */
  protected override terminateRequest(response: Dap.TerminateResponse): void {
    if (this.pause) this.sendEvent(new ContinuedEvent(threadId));
    this.pause = undefined;
    if (this.stage === 'running') this.debuggee.interrupt();
    else this.sendEvent(new TerminatedEvent());
    this.sendResponse(response);
  }

  protected override disconnectRequest(response: Dap.DisconnectResponse): void {
    if (this.stage === 'running') this.debuggee.interrupt();
    this.stage = 'ended';
    this.sendResponse(response);
  }

  private async run(): Promise<void> {
    this.stage = 'running';
    let hasPaused = false;
    try {
      await this.debuggee.run(this.breakpoints(), (pause) => {
        this.pause = pause;
        hasPaused = true;
        const event: Dap.StoppedEvent = new StoppedEvent(pause.reason, threadId);
        event.body.description = pause.description;
        if (pause.reason === 'breakpoint') this.sendEvent(new OutputEvent(`${pause.description}\n`));
        this.sendEvent(event);
      });
      if (!hasPaused) this.sendEvent(new OutputEvent('The cell ended before any solve took a step.\n', 'important'));
    } catch (error) {
      this.sendEvent(new OutputEvent(`${(error as Error).message}\n`, 'important'));
    }
    this.stage = 'ended';
    this.pause = undefined;
    this.sendEvent(new TerminatedEvent());
  }

  private breakpoints(): Breakpoints {
    const has = (filter: string): boolean => this.chosen.some(({ filterId }) => filterId === filter);
    const conditions = [...this.chosen.map(({ condition }) => condition ?? ''), ...this.expressions];
    return {
      rejected: has('rejected'),
      undefinedValue: has('undefinedValue'),
      restoration: has('restoration'),
      conditions: conditions.filter((condition) => condition.trim() !== ''),
    };
  }

  private async sendBreakpoints(): Promise<undefined> {
    if (this.stage === 'running') await this.debuggee.request('breakpoints', this.breakpoints());
  }

  /** The response must come before the next pause, so it does not wait for the kernel's. */
  private move(response: Dap.Response, action: Requests['move']['parameters']['action']): void {
    if (action !== 'pause') this.pause = undefined;
    this.sendResponse(response);
    // This fails only if the cell has ended, which ends the session too.
    this.debuggee.request('move', { action }).catch(() => undefined);
  }

  private frameOf({ title, location }: Paused): Dap.StackFrame {
    const source = location && this.debuggee.sourceOf(location.source);
    const { line, column } = source ? location : { line: 0, column: 0 };
    return { id: 1, name: title, source, line, column };
  }

  private reply(response: Dap.Response, body: () => Promise<object | undefined>): void {
    body().then(
      (result) => this.sendResponse({ ...response, body: result }),
      (error: Error) => this.sendResponse({ ...response, success: false, message: error.message }),
    );
  }
}

function childrenOf({
  reference,
  indexed,
}: DebugVariable): Pick<Dap.Variable, 'variablesReference' | 'indexedVariables'> {
  return { variablesReference: reference, indexedVariables: indexed };
}
