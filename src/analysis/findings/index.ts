import type { Finding } from '../../protocol/results.ts';
import type { Evidence } from '../evidence.ts';

/** What is wrong with a problem or a run, and the names of the checks that there was no time for. */
export function collectFindings({ model }: Evidence): { findings: Finding[]; skipped: string[] } {
  return { findings: [...model.notes], skipped: [] };
}
