import { symmetricEigen, type Spectrum } from '../../linalg/dense-decompositions.ts';
import { combine, orthonormalBasis, restrict, times, type Dense } from '../../linalg/dense.ts';
import { norm2, normInf, type Vector } from '../../linalg/vector.ts';
import type { Product, RegionStep } from './quadratic.ts';

/** The global minimizer of gᵀs + sᵀBs / 2 over ‖s‖ ≤ radius: (B + multiplier I) s = −g with B + multiplier I ⪰ 0. */
export interface ExactStep extends RegionStep {
  kind: 'newton' | 'boundary' | 'hard case';
  multiplier: number;
}

/** An eigenvalue is rounding error below this fraction of ‖B‖. */
export const zeroEigenvalue = 1e-14;
/** A component of g is rounding error below this fraction of ‖g‖. */
const zeroComponent = 1e-13;

/** The eigenvalues, and g's components on the eigenvectors, with rounding error set to zero. */
export function spectralCoordinates(gradient: Vector, spectrum: Spectrum): { values: Vector; components: Vector } {
  const floor = zeroEigenvalue * normInf(spectrum.values);
  const values = spectrum.values.map((value) => (value < 0 && value >= -floor ? 0 : value));
  const lowest = Math.min(values[0], 0) + floor;
  const noise = zeroComponent * norm2(gradient);
  const components = times(spectrum.vectors, gradient).map((c, i) =>
    values[i] <= lowest && Math.abs(c) <= noise ? 0 : c,
  );
  return { values, components };
}

/** Takes B, or its spectrum where one B serves several radii. Of several minimizers with B ⪰ 0, it gives the shortest. */
export function exactStep(gradient: Vector, matrix: Dense | Spectrum, radius: number): ExactStep {
  if (gradient.length === 0) return { step: gradient, kind: 'newton', multiplier: 0 };
  const spectrum = Array.isArray(matrix) ? symmetricEigen(matrix) : matrix;
  const { values, components } = spectralCoordinates(gradient, spectrum);
  // The multiplier is leastShift + extra. Solving for `extra` keeps its digits when it is tiny, near the hard case.
  const leastShift = Math.max(0, -values[0]);
  const gaps = values.map((value) => value + leastShift);
  const coordinatesAt = (extra: number): Vector => components.map((c, i) => (c === 0 ? 0 : -c / (gaps[i] + extra)));

  let coordinates = coordinatesAt(0);
  let length = norm2(coordinates);
  if (length <= radius) {
    if (leastShift === 0) return { step: combine(spectrum.vectors, coordinates), kind: 'newton', multiplier: 0 };
    coordinates[0] = radius * Math.sqrt(1 - (length / radius) ** 2);
    return { step: combine(spectrum.vectors, coordinates), kind: 'hard case', multiplier: leastShift };
  }

  // 1/‖s‖ is concave in the multiplier, so Newton's method rises to the root from this lower bound.
  let extra = components.reduce((bound, c, i) => Math.max(bound, Math.abs(c) / radius - gaps[i]), 0);
  for (let count = 0; count < 100; count++) {
    coordinates = coordinatesAt(extra);
    length = norm2(coordinates);
    if (!(length > radius * (1 + 1e-14))) break;
    const slope = coordinates.reduce(
      (total, c, i) => (c === 0 ? total : total + (c / length) ** 2 / (gaps[i] + extra)),
      0,
    );
    extra += (length / radius - 1) / slope;
  }
  const onSphere = coordinates.map((c) => c * Math.min(1, radius / length));
  return { step: combine(spectrum.vectors, onSphere), kind: 'boundary', multiplier: leastShift + extra };
}

/** The exact step within the span of `directions`, of which zero and dependent ones are dropped. */
export function subspaceStep(gradient: Vector, multiply: Product, directions: Dense, radius: number): ExactStep {
  const basis = orthonormalBasis(directions);
  const small = exactStep(times(basis, gradient), restrict(basis, multiply), radius);
  return { ...small, step: combine(basis, small.step, gradient.length) };
}
