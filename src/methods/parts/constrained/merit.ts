import { dot, type Vector } from '../../../linalg/vector.ts';

/** f + λᵀc + penalty ‖c‖². With least-squares multipliers λ(x) it is Fletcher's exact penalty function. */
export function augmentedLagrangian(f: number, c: Vector, multipliers: Vector, penalty: number): number {
  return f + dot(multipliers, c) + penalty * dot(c, c);
}

/** ‖c‖² − ‖c + change‖², without the cancellation. */
export function normalDecrease(c: Vector, change: Vector): number {
  return -2 * dot(c, change) - dot(change, change);
}

/**
 * A penalty at which the predicted decrease, penalty × `normal` − `rise`, is at least half of its first term:
 * the one given if that will do, and otherwise the least such one plus `margin`.
 */
export function sufficientPenalty(penalty: number, rise: number, normal: number, margin: number): number {
  return normal > 0 && penalty * normal < 2 * rise ? (2 * rise) / normal + margin : penalty;
}
