import { locate } from '../autodiff/tracer/sites.ts';
import type { Escape } from '../autodiff/tracer/state.ts';
import type { Finding } from '../protocol/results.ts';
import type { Part } from './parts.ts';
import type { Escapes } from './trace.ts';

const note = { code: 'finite-differences', severity: 'note' } as const;

function subject(parts: Part[]): string {
  const fields = parts.slice(0, 3).map(({ field }) => field);
  return fields.join(', ') + (parts.length > 3 ? ` and ${parts.length - 3} more` : '');
}

function constraintNames(parts: Part[]): string[] {
  return parts.filter(({ role }) => role === 'comparisons' || role === 'values').map(({ name }) => name);
}

/** One note for each place where a trace was lost, and one for all the functions that were not compiled. */
export function fallbackNotes(escapes: Escapes, uncompiled: Part[]): Finding[] {
  const byPlace = new Map<string, { escape: Escape; parts: Part[] }>();
  for (const [part, escape] of escapes) {
    const place = JSON.stringify([escape.reason, locate(escape.site) ?? part.location]);
    if (!byPlace.has(place)) byPlace.set(place, { escape, parts: [] });
    byPlace.get(place)!.parts.push(part);
  }
  const notes = [...byPlace.values()].map(({ escape, parts }): Finding => {
    const location = locate(escape.site) ?? parts[0].location;
    const line = location ? ` (line ${location.line})` : '';
    return {
      ...note,
      message: `The derivatives of ${subject(parts)} come from finite differences, because the code ${escape.reason}${line}.`,
      advice:
        'For exact derivatives, which are faster and more accurate, keep such values in variables, objects and plain ' +
        'arrays, and compute with arithmetic and Math. Or supply `gradient` or `jacobian`.',
      involves: constraintNames(parts),
      location,
    };
  });
  if (uncompiled.length === 0) return notes;
  const notCompiled: Finding = {
    ...note,
    message: `The derivatives of ${subject(uncompiled)} come from finite differences, because Karush did not compile the code.`,
    advice:
      'For exact derivatives, run the file with `karush run` or in a notebook. Or supply `gradient` or `jacobian`.',
    involves: constraintNames(uncompiled),
  };
  return [notCompiled, ...notes];
}
