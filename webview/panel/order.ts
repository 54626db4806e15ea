import type { Trace } from '../../src/protocol/outputs.ts';
import { formatNumber } from '../../src/protocol/wording.ts';

/** From three successive errors: q = log(e₂ / e₁) / log(e₁ / e₀), and the factor e₂ / e₁. */
export interface OrderEstimate {
  step: number;
  order: number;
  factor: number;
}

/** The error is the largest KKT residual. Estimates need three falling errors with no step thinned away between them. */
export function orderEstimates(trace: Trace): OrderEstimate[] {
  const estimates: OrderEstimate[] = [];
  let errors: number[] = [];
  trace.index.forEach((step, k) => {
    const outcome = trace.outcome[k];
    if (outcome === 'start' || step !== trace.index[k - 1] + 1) errors = [];
    if (outcome === 'rejected' || outcome === 'invalid') return;
    errors = [
      ...errors.slice(-2),
      Math.max(trace.stationarity[k], trace.feasibility[k], trace.complementarity[k], trace.dualSign[k]),
    ];
    const [older, old, latest] = errors;
    if (older < Infinity && older > old && old > latest && latest > 0) {
      estimates.push({ step, order: Math.log(latest / old) / Math.log(old / older), factor: latest / old });
    }
  });
  return estimates;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The rate over the three estimates up to `step`, if they are recent. */
export function describeOrder(estimates: OrderEstimate[], step: number): string {
  const recent = estimates.filter((estimate) => estimate.step <= step && estimate.step > step - 6).slice(-3);
  if (recent.length < 2)
    return 'The residuals have not fallen for long enough here to estimate an order of convergence.';
  const order = median(recent.map((estimate) => estimate.order));
  const factor = median(recent.map((estimate) => estimate.factor));
  const rate = `each step multiplies the largest residual by about ${formatNumber(factor, factor > 0.99 ? 5 : 2)}`;
  // An order above 1 means little until the residuals fall fast.
  if (order < 1.2 || factor > 0.2) return `Convergence here looks linear: ${rate}.`;
  return `Convergence here looks ${order < 1.7 ? 'superlinear' : order < 2.4 ? 'quadratic' : 'faster than quadratic'}, with an estimated order of ${formatNumber(order, 2)}.`;
}
