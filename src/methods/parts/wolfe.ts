import { roundingIn } from './radius.ts';

/** A function of the step length t. */
export interface Profile {
  /** The value and the slope at 0. */
  start: { value: number; slope: number };
  /** NaN where undefined. */
  value(t: number): number;
  /** Called after `value(t)`, and only where that passed. NaN where undefined. */
  slope(t: number): number;
  /** Lengths that differ by less than this give the same point. */
  shortest(): number;
}

export interface WolfeOptions {
  /** c₁ in φ(t) ≤ reference + c₁ t φ′(0). */
  sufficient: number;
  /** c₂ in φ′(t) ≥ c₂ φ′(0). */
  curvature: number;
  /** For how many trials φ′(t) ≤ −c₂ φ′(0) is asked too: Infinity gives the strong conditions. @default 0 */
  strongTrials?: number;
  /** @default φ(0) */
  reference?: number;
  /** A value within this of passing is judged by its slope instead: Hager and Zhang's approximate conditions. @default 0 */
  noise?: number;
  /** Chooses lengths by interpolation, in place of doubling and bisection. */
  interpolate?: boolean;
  /** @default 1 */
  first?: number;
  /** A length that is taken if the function still falls there. */
  longest?: number;
}

interface Sample {
  t: number;
  value: number;
  slope: number;
}

const mostTrials = 60;

/** A length that meets the conditions; failing that, with `met` false, the longest that lowered the value, if any did. */
export function wolfe(profile: Profile, options: WolfeOptions): { t: number; met: boolean } | undefined {
  const { start } = profile;
  const { sufficient, curvature, strongTrials = 0, reference = start.value, noise = 0, longest = Infinity } = options;
  let low: Sample = { t: 0, ...start };
  let beforeLow = low;
  let high: Sample | undefined;
  let t = Math.min(options.first ?? 1, longest);

  for (let trials = 0; trials < mostTrials; trials++) {
    const value = profile.value(t);
    const ceiling = reference + sufficient * t * start.slope;
    const slope = value <= ceiling + noise ? profile.slope(t) : NaN;
    const sample = { t, value, slope };
    const steepestRise = trials < strongTrials || value > ceiling - noise ? -curvature * start.slope : Infinity;
    if (!(slope <= steepestRise)) high = sample;
    else if (slope >= curvature * start.slope || t === longest) return { t, met: true };
    else [beforeLow, low] = [low, sample];

    if (high && high.t - low.t <= Math.max(profile.shortest(), Number.EPSILON * high.t)) break;
    if (!options.interpolate) t = high ? (low.t + high.t) / 2 : 2 * t;
    else t = high ? between(low, high) : beyond(beforeLow, low);
    t = Math.min(t, longest);
  }
  return low.value < reference && low.t > 0 ? { t: low.t, met: false } : undefined;
}

/** The minimizer of the cubic through both samples, or of the parabola if `high` has no slope, kept off the ends. */
function between(low: Sample, high: Sample): number {
  const width = high.t - low.t;
  const [fall, rise] = [low.slope * width, high.slope * width];
  const change = high.value - low.value;
  const bend = fall + rise - 3 * change;
  const root = Math.sqrt(bend * bend - fall * rise);
  const cubic = 1 - (rise + root - bend) / (rise - fall + 2 * root);
  const fraction = cubic > 0 && cubic < 1 ? cubic : fall / (2 * (fall - change));
  return low.t + width * (fraction > 0.1 ? Math.min(fraction, 0.7) : 0.1);
}

/** Where the slope would reach zero at its present rate, within 2 to 10 times the last length. */
function beyond(before: Sample, last: Sample): number {
  const root = last.t - (last.slope * (last.t - before.t)) / (last.slope - before.slope);
  return last.slope > before.slope ? Math.min(Math.max(root, 2 * last.t), 10 * last.t) : 10 * last.t;
}

/** A length with start + c₂ t φ′(0) ≤ φ(t) ≤ start + c₁ t φ′(0), by doubling and bisection; failing that, the longest too short. */
export function goldstein(profile: Profile, sufficient: number, generous: number): number | undefined {
  const { value: start, slope } = profile.start;
  let [low, high, t] = [0, Infinity, 1];
  for (let trials = 0; trials < 2 * mostTrials && high - low > profile.shortest(); trials++) {
    const share = (profile.value(t) - start) / (t * slope);
    if (share > generous) low = t;
    else if (share >= sufficient && !Number.isNaN(profile.slope(t))) return t;
    else high = t;
    t = high < Infinity ? (low + high) / 2 : 2 * t;
  }
  return low > 0 ? low : undefined;
}

/** A local minimizer of the profile on (0, longest], as far as rounding allows: its slope is 1e-8 of the first. */
export function exactSearch(profile: Profile, longest = Infinity): number | undefined {
  const noise = roundingIn(profile.start.value);
  return wolfe(profile, { sufficient: 0, curvature: 1e-8, strongTrials: Infinity, interpolate: true, noise, longest })
    ?.t;
}
