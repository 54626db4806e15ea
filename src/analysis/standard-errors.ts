import { columnNorms, normalSpectrum, withScaledColumns } from '../linalg/column-spectrum.ts';
import { multiplyTransposed } from '../linalg/sparse.ts';
import { allFinite, dot, multiplyEntries, normInf, type Vector } from '../linalg/vector.ts';
import type { NamedModel } from '../model/model.ts';
import type { Verdict } from './evidence.ts';
import { isEffectReal } from './faint-effect.ts';

const mostWork = 1e9;
/** Singular values of an exact Jacobian below this share of the largest may be rounding. */
const exactResolution = 1e-12;

/**
 * The square roots of the diagonal of s² (JᵀJ)⁻¹, with s² the sum of squares over the degrees of freedom.
 * 0 for a fixed variable, NaN for one held by a bound, and infinite for one that the data do not determine.
 * Undefined where the formula does not hold, or would take too long.
 */
export function standardErrors(model: NamedModel, verdict: Verdict): Vector | undefined {
  const { residuals, variableCount, lower, upper } = model;
  if (!residuals || verdict.status !== 'optimal' || verdict.activeRows.some(Boolean)) return undefined;
  if (Math.max(residuals.count, 10 * variableCount) * variableCount ** 2 > mostWork) return undefined;
  const jacobian = residuals.jacobian(verdict.x);
  const isFree = (j: number): boolean => verdict.activeBounds[j] === 0;
  const widths = columnNorms(jacobian).map((norm, j) => (isFree(j) && norm > 0 ? 1 / norm : 0));
  const scaled = withScaledColumns(jacobian, widths);
  if (!allFinite(scaled.values)) return undefined;

  const { values, vectors } = normalSpectrum(scaled);
  const resolution = model.derivatives === 'exact' ? exactResolution : 1e-8;
  const isDetermined = vectors.map((vector, k) => {
    const strength = Math.sqrt(values[k] / normInf(values));
    return (
      strength > resolution ||
      (strength > exactResolution && isEffectReal(model, verdict.x, jacobian, multiplyEntries(vector, widths)))
    );
  });
  const freedom = residuals.count - isDetermined.filter(Boolean).length;
  // What one more Gauss-Newton step would remove is no part of the scatter; that matters for a nearly exact fit.
  const gradient = multiplyTransposed(scaled, residuals.values(verdict.x));
  const removable = vectors.reduce(
    (total, vector, k) => total + (isDetermined[k] ? dot(vector, gradient) ** 2 / values[k] : 0),
    0,
  );
  const variance = freedom > 0 ? Math.max(0, verdict.objective - removable) / freedom : NaN;
  return widths.map((width, j) => {
    if (!isFree(j)) return lower[j] === upper[j] ? 0 : NaN;
    if (vectors.some((vector, k) => !isDetermined[k] && Math.abs(vector[j]) > 1e4 * resolution)) return Infinity;
    const spread = vectors.reduce((total, vector, k) => total + (isDetermined[k] ? vector[j] ** 2 / values[k] : 0), 0);
    return width * Math.sqrt(variance * spread);
  });
}
