export function positions(count: number): number[] {
  return Array.from({ length: count }, (_, position) => position);
}

/** At most `limit` evenly spaced positions, the first and the last among them. */
export function evenly(count: number, limit: number): number[] {
  if (count <= limit) return positions(count);
  return positions(limit).map((k) => Math.round((count - 1) * (limit > 1 ? k / (limit - 1) : 1)));
}

/** The `limit` positions with the highest scores, in their own order. NaN is highest, and ties go to the earliest. */
export function highest(count: number, limit: number, score: (position: number) => number): number[] {
  if (count <= limit) return positions(count);
  const scores = new Float64Array(count);
  let lowest = Infinity;
  for (let k = 0; k < count; k++) {
    const value = score(k);
    scores[k] = Number.isNaN(value) ? Infinity : value;
    if (scores[k] < lowest) lowest = scores[k];
  }
  // Most scores are often the lowest, and those need no sorting.
  const sorted = scores.filter((value) => value > lowest).sort();
  const threshold = sorted.length < limit ? lowest : sorted[sorted.length - limit];
  let ties = limit - (sorted.length - 1 - sorted.lastIndexOf(threshold));
  const kept: number[] = [];
  for (let k = 0; k < count; k++) if (scores[k] > threshold || (scores[k] === threshold && ties-- > 0)) kept.push(k);
  return kept;
}

/** At most `limit` positions: both ends whole, and between them the highest score of each stretch. */
export function notable(count: number, limit: number, score: (position: number) => number): number[] {
  if (count <= limit || limit < 10) return evenly(count, limit);
  const head = Math.ceil(limit / 10);
  const tail = 2 * head;
  const stretches = limit - head - tail;
  const edge = (stretch: number): number => head + Math.floor((stretch * (count - head - tail)) / stretches);
  const kept = positions(head);
  for (let stretch = 0; stretch < stretches; stretch++) {
    const end = edge(stretch + 1);
    let best = edge(stretch);
    let bestScore = -Infinity;
    for (let k = best; k < end; k++) {
      const value = score(k);
      if (value > bestScore) [best, bestScore] = [k, value];
    }
    kept.push(best);
  }
  return kept.concat(positions(tail).map((k) => count - tail + k));
}

/** At most about `limit` positions that keep a curve's outline: the ends, and each stretch's lowest, highest and first gap. */
export function outline(values: ArrayLike<number>, limit: number): number[] {
  const count = values.length;
  if (count <= limit) return positions(count);
  const stretches = Math.ceil(limit / 3);
  const kept = new Set([0, count - 1]);
  for (let stretch = 0; stretch < stretches; stretch++) {
    let [low, high, gap] = [-1, -1, -1];
    const end = Math.floor(((stretch + 1) * count) / stretches);
    for (let k = Math.floor((stretch * count) / stretches); k < end; k++) {
      if (!Number.isFinite(values[k])) gap = gap < 0 ? k : gap;
      else {
        if (low < 0 || values[k] < values[low]) low = k;
        if (high < 0 || values[k] > values[high]) high = k;
      }
    }
    for (const k of [low, high, gap]) if (k >= 0) kept.add(k);
  }
  return [...kept].sort((a, b) => a - b);
}

/** 0, 1, 2... reordered so that any beginning of the list covers the whole range: the ends, the middle, the quarters... */
export function coarseFirst(count: number): number[] {
  const order = new Set(count > 0 ? [count - 1] : []);
  for (let stride = 2 ** Math.ceil(Math.log2(count)); stride >= 1; stride /= 2) {
    for (let k = 0; k < count; k += stride) order.add(k);
  }
  return [...order];
}
