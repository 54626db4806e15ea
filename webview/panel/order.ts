import type { Trace } from '../../src/protocol/outputs.ts';
import { formatNumber } from '../../src/protocol/wording.ts';

/** From three successive errors: q = log(e₂ / e₁) / log(e₁ / e₀), and the factor e₂ / e₁. */
export interface OrderEstimate {
  step: number;
  order: number;
  factor: number;
}

const falls = ([older, old, latest]: number[]): boolean =>
  older < Infinity && older > old && old > latest && latest > 0;

/**
 * The error is the largest KKT residual, or where that zigzags on its way down, the step norm. An estimate needs three
 * falling errors with no step thinned away between them.
 */
export function orderEstimates(trace: Trace): OrderEstimate[] {
  const estimates: OrderEstimate[] = [];
  let recent: number[] = [];
  trace.index.forEach((step, k) => {
    const outcome = trace.outcome[k];
    if (outcome === 'start' || step !== trace.index[k - 1] + 1) recent = [];
    if (outcome === 'rejected' || outcome === 'invalid') return;
    recent = [...recent.slice(-2), k];
    const residuals = recent.map((i) =>
      Math.max(trace.stationarity[i], trace.feasibility[i], trace.complementarity[i], trace.dualSign[i]),
    );
    const errors = falls(residuals) ? residuals : recent.map((i) => trace.stepNorm[i]);
    if (!falls(errors) || !(residuals[2] < residuals[0])) return;
    const [older, old, latest] = errors;
    estimates.push({ step, order: Math.log(latest / old) / Math.log(old / older), factor: latest / old });
  });
  return estimates;
}

/** Names a rate only where the three estimates up to `step` agree on it. */
export function describeOrder(estimates: OrderEstimate[], step: number): string {
  const recent = estimates.filter((estimate) => estimate.step <= step && estimate.step > step - 6).slice(-3);
  if (recent.length === 0)
    return 'The residuals have not fallen for long enough here to estimate an order of convergence.';
  const factors = recent.map(({ factor }) => formatNumber(factor, factor > 0.99 ? 5 : 2));
  const [lowest, order, highest] = recent.map((estimate) => estimate.order).sort((a, b) => a - b);
  if (!(highest - lowest <= 0.4)) {
    return `No steady order of convergence shows here. Recent steps multiplied the error by ${factors.join(', ')}.`;
  }
  // An order above 1 means little until the errors fall fast.
  if (order < 1.2 || recent[2].factor > 0.2)
    return `Convergence here looks linear: the latest step multiplied the error by ${factors[2]}.`;
  const rate = order < 1.8 ? 'superlinear' : order < 2.4 ? 'quadratic' : 'faster than quadratic';
  return `Convergence here looks ${rate}, with an estimated order of ${formatNumber(order, 2)}.`;
}
