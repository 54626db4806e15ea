import type { Algorithm } from '../algorithm.ts';

/** Each method's options, by id. */
export interface UnconstrainedOptions {}

export const unconstrainedAlgorithms: Record<string, Algorithm> = {};
