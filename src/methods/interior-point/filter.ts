/** A point as the filter sees it: θ and φ. */
export interface Merit {
  infeasibility: number;
  barrier: number;
}

/** γ_θ and γ_φ of equation (18). */
export const infeasibilityMargin = 1e-5;
export const barrierMargin = 1e-8;

/** a ≤ b, allowing for rounding in numbers the size of `basis`. */
export function atMost(a: number, b: number, basis: number): boolean {
  return a - b <= 10 * Number.EPSILON * Math.abs(basis);
}

/** Equation (18): the trial improves enough on one of the two measures. */
export function improves(trial: Merit, { infeasibility, barrier }: Merit): boolean {
  return (
    (infeasibility > 0 && atMost(trial.infeasibility, (1 - infeasibilityMargin) * infeasibility, infeasibility)) ||
    atMost(trial.barrier, barrier - barrierMargin * infeasibility, barrier)
  );
}

/** The pairs (θ, φ) that later iterates must improve on: equations (21) and (22). */
export class Filter {
  private entries: Merit[] = [];

  constructor(public largestInfeasibility: number) {}

  accepts(trial: Merit): boolean {
    return trial.infeasibility <= this.largestInfeasibility && this.entries.every((entry) => improves(trial, entry));
  }

  add({ infeasibility, barrier }: Merit): void {
    this.entries = this.entries.filter((entry) => entry.infeasibility < infeasibility || entry.barrier < barrier);
    this.entries.push({ infeasibility, barrier });
  }

  clear(): void {
    this.entries = [];
  }
}
