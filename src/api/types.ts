import type { Method } from '../methods/algorithm.ts';
import type { MethodId } from '../methods/catalog.ts';
import type { Point, Variables } from '../model/definition.ts';
import type {
  DerivativeSource,
  Details,
  Finding,
  KktResiduals,
  Outcome,
  Row,
  Status,
  Stop,
} from '../protocol/results.ts';

export interface SolveOptions<V extends Variables> {
  /** An id, or `method(id, options)`. @default 'auto' */
  method?: MethodId | Method;
  /** Overrides the start; an earlier run also warm-starts the multipliers. */
  start?: Partial<Point<V>> | Run<V, string>;
  /** How closely the KKT conditions must hold, relative to the size of their terms. @default 1e-8 */
  tolerance?: number;
  /** Accepted steps. @default 3000, or 20000 for methods that use no Hessian */
  maxIterations?: number;
  /** @default no limit */
  maxSeconds?: number;
  /**
   * 'paper' ends on the paper's own test, to reproduce its tables. `status` is judged the same way in both.
   * @default 'kkt'
   */
  stopping?: 'kkt' | 'paper';
  /** 'finite-difference' treats the functions as black boxes. @default 'auto' */
  derivatives?: 'auto' | 'finite-difference';
  /** In a notebook, `false` keeps this solve out of the cell's output. @default true */
  display?: boolean;
  /** Aborting it ends the solve with its best point so far. */
  signal?: AbortSignal;
  /** Called after every trial step, rejected ones too. */
  onIteration?: (iteration: Iteration<V>) => void;
}

/** The result of a solve. */
export interface Run<V extends Variables = Variables, C extends string = string> {
  /**
   * What the point is, judged apart from the method. 'optimal' means locally optimal.
   * 'saddle': first-order conditions hold, yet a feasible direction curves the wrong way.
   */
  status: Status;
  /** Why the method ended, with the measured value and its threshold in `message`. */
  stop: Stop;
  /** The method that ran; never 'auto'. */
  method: string;
  /** The point reached, by variable. */
  x: Point<V>;
  objective: number;
  /** Each constraint's rows, with their limits and shadow prices. */
  constraints: Record<C, Row[]>;
  /** Each variable's entries against their bounds, with shadow prices. */
  bounds: Record<keyof V, Row[]>;
  kkt: KktResiduals;
  /** What is wrong with the problem or the run, and what to try. */
  findings: Finding[];
  /** Checks that were left out because their time ran out. */
  skippedChecks: string[];
  derivatives: DerivativeSource;
  /** Accepted steps. */
  iterations: number;
  /** Calls that the method asked for, the start point included. */
  evaluations: { objective: number; gradient: number; hessian: number };
  seconds: number;
  /** Every trial step, rejected ones too. */
  trace: Iteration<V>[];
  /**
   * For `residuals` problems that end optimal with no active constraint.
   * Infinite for a variable that the data do not determine, and NaN for one that a bound holds.
   */
  standardErrors?: Point<V>;
}

/** One trial step. After a rejected one, `objective`, `kkt` and `x` are those of the point that was kept. */
export interface Iteration<V extends Variables = Variables> {
  /** Position in the trace. */
  index: number;
  outcome: Outcome;
  objective: number;
  kkt: KktResiduals;
  stepNorm: number;
  /** Always there in `onIteration` and `debug`; thinned in the trace of a very large run. */
  x?: Point<V>;
  /** The method's own columns: radius, ratio, penalty, barrier, kind of step... */
  details: Details;
}

/** A solve that moves only when asked. */
export interface Stepper<V extends Variables, C extends string> {
  readonly current: Iteration<V>;
  readonly done: boolean;
  /** Takes `count` trial steps, or fewer if the solve ends. @default 1 */
  step(count?: number): Promise<Iteration<V>>;
  /** Steps until the condition holds or the solve ends. */
  until(condition: (iteration: Iteration<V>) => boolean): Promise<Iteration<V>>;
  /** Runs to the end. */
  finish(): Promise<Run<V, C>>;
}
