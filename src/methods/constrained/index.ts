import type { Algorithm } from '../algorithm.ts';

/** Each method's options, by id. */
export interface ConstrainedOptions {}

export const constrainedAlgorithms: Record<string, Algorithm> = {};
