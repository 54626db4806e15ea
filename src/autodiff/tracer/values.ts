import { Op } from '../operations.ts';
import { escape, requireCertainty, state } from './state.ts';

const inspect = Symbol.for('nodejs.util.inspect.custom');
const asText = 'turns a value that depends on the variables into text';

/**
 * A number that depends on the variables. Once its trace has ended it counts as the constant `primal`.
 * The fields have names that the user's code is unlikely to probe for.
 */
export class Traced {
  declare readonly primal: number;
  declare readonly nodeIndex: number;
  declare readonly tapeId: number;
  /** Piecewise constant, as after `Math.floor`: a guard can stand in for it wherever a plain number is needed. */
  declare readonly stepwise: boolean;

  constructor(primal: number, nodeIndex: number, tapeId: number, stepwise: boolean) {
    this.primal = primal;
    this.nodeIndex = nodeIndex;
    this.tapeId = tapeId;
    this.stepwise = stepwise;
  }

  [Symbol.toPrimitive](hint: string): unknown {
    const reason = 'passes a value that depends on the variables to code that needs a plain number';
    return release(this, hint === 'string' ? asText : reason, state.site);
  }

  toJSON(): unknown {
    return release(this, 'writes a value that depends on the variables as JSON', state.site);
  }

  [inspect](): number {
    return this.primal;
  }
}

for (const method of ['toString', 'toFixed', 'toPrecision', 'toExponential', 'toLocaleString'] as const) {
  Object.defineProperty(Traced.prototype, method, {
    value(this: Traced, ...args: unknown[]): string {
      return Reflect.apply(Number.prototype[method], releaseAsText(this, state.site), args) as string;
    },
  });
}

export type Scalar = number | Traced;
export type Relation = '<' | '<=' | '>' | '>=' | '===' | '!==';

export type Formula =
  | { kind: 'comparison'; relation: Relation; left: Scalar; right: Scalar }
  | { kind: 'not' | 'and' | 'or' | 'every' | 'some'; parts: unknown[] };

/** A boolean that remembers how it came about, so that it can become a guard, a select or a constraint's rows. */
export class Condition {
  readonly tapeId: number;

  /**
   * @param nodeIndex -1 on plain numbers.
   * @param equality Whether it tests for equality, and if so whether the two sides were equal.
   */
  constructor(
    readonly primal: boolean,
    readonly nodeIndex: number,
    readonly formula: Formula,
    readonly site: number,
    readonly equality: 'none' | 'apart' | 'tied',
    /** Constant for as long as the code takes the same branches: a row if it is returned, and otherwise a boolean. */
    readonly settled = false,
  ) {
    this.tapeId = nodeIndex < 0 ? 0 : state.tape!.id;
  }

  [Symbol.toPrimitive](): boolean {
    return test(this, this.site);
  }

  toJSON(): boolean {
    return test(this, this.site);
  }

  [inspect](): boolean {
    return this.primal;
  }
}

export function isSymbolic(value: unknown): value is Traced | Condition {
  return typeof value === 'object' && (value instanceof Traced || value instanceof Condition);
}

export function isScalar(value: unknown): value is Scalar {
  return typeof value === 'number' || value instanceof Traced;
}

/** Whether the value belongs to the trace that is being recorded. */
export function isLive(value: unknown): value is Traced {
  return value instanceof Traced && value.tapeId === state.tape?.id;
}

/** The plain value, for uses that do not depend on which number or boolean it is. */
export function peek(value: unknown): unknown {
  return isSymbolic(value) ? value.primal : value;
}

export function primalOf(value: Scalar): number {
  return typeof value === 'number' ? value : value.primal;
}

/** Only while recording. */
export function nodeOf(value: Scalar, site: number): number {
  return isLive(value) ? value.nodeIndex : state.tape!.constant(primalOf(value), site);
}

/** Truthiness. The graph then holds only where the outcome is the same. */
export function test(value: unknown, site: number): boolean {
  if (!isSymbolic(value)) return Boolean(value);
  const { tape } = state;
  const outcome = Boolean(value.primal);
  state.steered = true;
  if (!tape || value.tapeId !== tape.id) return outcome;
  requireCertainty();
  if (value instanceof Condition) {
    tape.guard(value.nodeIndex, outcome);
    if (value.equality === 'tied') tape.tied = true;
  } else {
    tape.guard(tape.graph.push(Op.not, value.nodeIndex, -1, -1, site), !outcome);
    if (value.primal === 0 && !value.stepwise) tape.tied = true;
  }
  return outcome;
}

/** The plain value, for a use that the graph cannot follow. Unless a guard can pin the value, the trace is lost. */
export function release(value: unknown, reason: string, site: number): unknown {
  if (value instanceof Condition) return test(value, site);
  if (!isLive(value)) return peek(value);
  if (value.stepwise && !Number.isNaN(value.primal) && !state.quiet) {
    requireCertainty();
    const tape = state.tape!;
    tape.guard(tape.graph.push(Op.equal, value.nodeIndex, tape.constant(value.primal, site), -1, site), true);
    state.steered = true;
  } else escape(reason, site);
  return value.primal;
}

export function releaseAsText(value: unknown, site: number): unknown {
  return release(value, asText, site);
}
