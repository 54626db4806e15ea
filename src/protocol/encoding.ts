/** What `JSON.stringify` and `JSON.parse` carry unchanged. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

const nonFinite = /^'*(NaN|-?Infinity)$/;

function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return change(value);
  if (Array.isArray(value)) return value.map((entry) => mapLeaves(entry ?? null, change));
  const fields = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return Object.fromEntries(fields.map(([key, entry]) => [key, mapLeaves(entry, change)]));
}

/**
 * JSON has no NaN or infinities, so they travel as the strings "NaN", "Infinity" and "-Infinity".
 * Text that could be taken for one of those gains a leading apostrophe.
 */
export function encode(value: unknown): Json {
  return mapLeaves(value, (leaf) => {
    if (typeof leaf === 'number') return Number.isFinite(leaf) ? leaf : String(leaf);
    return typeof leaf === 'string' && nonFinite.test(leaf) ? `'${leaf}` : (leaf ?? null);
  }) as Json;
}

/** The inverse of `encode`. */
export function decode(json: Json): unknown {
  return mapLeaves(json, (leaf) => {
    if (typeof leaf !== 'string' || !nonFinite.test(leaf)) return leaf;
    return leaf.startsWith("'") ? leaf.slice(1) : Number(leaf);
  });
}
