import type { Details } from '../../protocol/results.ts';

/** The value that a trial point must improve on. A nonmonotone one may lie above the current objective. */
export interface Reference {
  value(): number;
  /** Takes the objective at each accepted point. */
  record(objective: number): void;
  /** Its own trace columns. */
  details?(): Details;
}

/** A reference computed from the latest `count` values, newest last. */
function windowed(start: number, count: number, of: (values: number[]) => number): Reference {
  const values = [start];
  return {
    value: () => of(values),
    record(objective) {
      if (values.push(objective) > count) values.shift();
    },
  };
}

/** Grippo, Lampariello and Lucidi: the largest of the current value and the `memory` before it. 0 is monotone. */
export function maxReference(start: number, memory: number): Reference {
  return windowed(start, memory + 1, (values) => values.reduce((a, b) => Math.max(a, b)));
}

/** The weighted mean of the latest `count` values, but never less than the current one. Each weighs `decay` times the next. */
export function meanReference(start: number, count: number, decay = 1): Reference {
  return windowed(start, count, (values) => {
    const weighted = values.reduce((total, value) => total * decay + value, 0);
    return Math.max(values[values.length - 1], weighted / values.reduce((total) => total * decay + 1, 0));
  });
}

/** Each call gives the next of w, w/2, and then the mean of the previous two; they tend to 2w/3. */
export function averagingWeights(first: number): () => number {
  let [previous, current] = [0, first];
  return () => {
    const weight = current;
    [previous, current] = [current, (previous + current) / 2];
    return weight;
  };
}

/** Ahookhosh and Amini: weight × the largest recent value + (1 − weight) × the current one. */
export function blendReference(
  start: number,
  memory: number,
  nextWeight: () => number,
): Reference & { largest(): number } {
  const recent = maxReference(start, memory);
  let current = start;
  let weight = nextWeight();
  return {
    value: () => Math.min(recent.value(), current + weight * (recent.value() - current)),
    largest: recent.value,
    record(objective) {
      recent.record(objective);
      current = objective;
      weight = nextWeight();
    },
    details: () => ({ recentMax: recent.value(), weight }),
  };
}

/** Zhang and Hager's running average. `raise` lifts it to a value, for a merit function that has changed. */
export function zhangHagerReference(
  start: number,
  nextWeight: () => number,
): Reference & { raise(value: number): void } {
  let average = start;
  let mass = 1;
  return {
    value: () => average,
    raise(value) {
      average = Math.max(average, value);
    },
    record(objective) {
      const kept = nextWeight() * mass;
      mass = kept + 1;
      average = (kept * average + objective) / mass;
    },
  };
}

export interface DaiZhangOptions {
  /** ω: how many earlier values the recent maximum covers. */
  memory: number;
  /** μ: iterations without a new best value before the reference is chosen anew. */
  patience: number;
  /** ν: iterations before the reference may fall to the recent maximum. */
  holdLimit: number;
  /** γ₁ */
  spread: number;
  /** Runs both tests of Mo, Yan and Liu's Step 2 in turn, so that the second undoes (1.3). */
  printed?: boolean;
}

/** Dai and Zhang's adaptive reference, as in (1.3)-(1.5) of Mo, Yan and Liu. */
export function daiZhangReference(
  start: number,
  { memory, patience, holdLimit, spread, printed }: DaiZhangOptions,
): Reference {
  const recent = maxReference(start, memory);
  let [reference, best, candidate] = [start, start, start];
  let [sinceBest, sinceReset] = [0, 0];
  let rule = 'kept';
  return {
    value: () => reference,
    record(objective) {
      if (objective < best) [best, candidate, sinceBest] = [objective, objective, 0];
      else sinceBest++;
      candidate = Math.max(candidate, objective);
      recent.record(objective);
      const largest = recent.value();
      rule = 'kept';
      if (sinceBest === patience) {
        sinceBest = sinceReset = 0;
        if (!printed) [reference, rule] = [largest - best > spread * (candidate - best) ? candidate : largest, 'reset'];
      } else if (++sinceReset > holdLimit && reference > largest && largest > objective) {
        [reference, rule] = [largest, 'lowered'];
      }
    },
    details: () => ({ recentMax: recent.value(), candidate, best, sinceBest, sinceReset, referenceRule: rule }),
  };
}
