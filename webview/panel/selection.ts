import { createContext } from 'preact';
import type { RunOutput } from '../../src/protocol/outputs.ts';

/** What every view of the inspector is given. */
export interface Selection {
  run: RunOutput;
  /** The selected step's index. */
  step: number;
  /** Its position in the trace's columns, which differs in a thinned trace. */
  position: number;
  onSelect(step: number): void;
}

/** The position of the entry of an ascending list that is nearest to `value`. */
export function nearest(list: number[], value: number): number {
  const after = list.findIndex((entry) => entry >= value);
  if (after < 0) return list.length - 1;
  return after > 0 && value - list[after - 1] < list[after] - value ? after - 1 : after;
}

export const SelectStep = createContext<Selection['onSelect']>(() => undefined);
