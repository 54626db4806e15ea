// What passes between the kernel's two threads. The main one runs the user's code. The relay owns the pipes, so that
// commands get in and outputs get out while the main one is busy.
import type { KernelCommand, KernelEvent } from '../protocol/kernel.ts';
import type { NotebookOutput } from '../protocol/notebook.ts';

/** Indices into an Int32Array that both threads see. */
export const Signal = {
  /** Executions up to this one are to stop. */
  stopUpTo: 0,
  /** Executions up to this one have ended. */
  endedUpTo: 1,
  /** How many more milliseconds the main thread wants before it is terminated, from when this last changed. */
  patience: 2,
  /** Set while the relay is terminating the main thread's execution. */
  terminating: 3,
  /** Characters that were sent to the relay and that it has not yet taken. */
  backlog: 4,
  /** Set when the relay has written everything, before the process exits. */
  flushed: 5,
} as const;

export const signalCount = Object.keys(Signal).length;

export type ToRelay =
  | { type: 'text'; execution: number; stream: 'stdout' | 'stderr'; text: string }
  /** Replaces the output that had the same key, or appends. */
  | { type: 'display'; execution: number; key: number; output: NotebookOutput }
  | { type: 'event'; event: KernelEvent }
  | { type: 'exiting' };

export type FromRelay = KernelCommand | { type: 'terminated' } | { type: 'wake' };

/** What a text message adds to the backlog. */
export function weightOf(text: string): number {
  return Math.min(text.length, 1e6) + 200;
}
