// Dense kernels on pairs of doubles.
import { Reals, spend } from '../memory';
import { Front } from './front';

/** The most pivots whose update of the rest of a front is put off, to be done as one matrix product. */
export const PANEL_WIDTH = 48;

/** A difference this much smaller than its terms is rounding error. Making it zero keeps dependent rows dependent. */
const CANCELLED: f64 = 32 * f64.EPSILON;

/** Up to this size, cancellation among the terms of an update is caught too, which would slow larger fronts. */
const LARGEST_CAREFUL_FRONT = 32;

function withoutNoise(sums: v128, magnitudes: v128): v128 {
  return v128.andnot(sums, f64x2.lt(f64x2.abs(sums), f64x2.mul(magnitudes, f64x2.splat(CANCELLED))));
}

export function differences(a: v128, b: v128): v128 {
  return withoutNoise(f64x2.sub(a, b), f64x2.abs(a));
}

function addProduct(total: v128, a: v128, b: v128): v128 {
  return f64x2.add(total, f64x2.mul(a, b));
}

export function difference(a: f64, b: f64): f64 {
  return f64x2.extract_lane(differences(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** The largest magnitude in `x[from .. to)`. */
export function largestMagnitude(x: Reals, from: i32, to: i32): f64 {
  if (from >= to) return 0;
  let largest = f64x2.splat(abs(x[to - 1]));
  for (let i = from; i + 1 < to; i += 2) largest = f64x2.pmax(largest, f64x2.abs(x.pair(i)));
  return largerLane(largest);
}

/** Zeroes what is below `least` in `x[from .. to)`, which is not empty, and returns the largest magnitude. */
export function dropBelow(least: f64, x: Reals, from: i32, to: i32): f64 {
  if (abs(x[from]) < least) x[from] = 0;
  let largest = f64x2.splat(abs(x[from]));
  for (let i = to - 2; i >= from; i -= 2) {
    const magnitudes = f64x2.abs(x.pair(i));
    x.setPair(i, v128.andnot(x.pair(i), f64x2.lt(magnitudes, f64x2.splat(least))));
    largest = f64x2.pmax(largest, magnitudes);
  }
  return largerLane(largest);
}

function largerLane(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, f64x2.splat(f64x2.extract_lane(pair, 1))), 0);
}

/** The nonzero multipliers of one row, each followed by the address of its column in the panel. */
const terms = memory.data(16 * (PANEL_WIDTH + 2), 16);

/**
 * Applies the pending pivots `first .. first + count` to rows `from` onwards of column j, which are in `target`.
 * Column k of `panel` is column `first + k` of L D.
 */
export function updateColumn(
  front: Front,
  panel: Reals,
  first: i32,
  count: i32,
  j: i32,
  from: i32,
  target: Reals,
): void {
  const size = front.size;
  let multiplier = front.column(first).from(j);
  let end = terms;
  for (let k = 0, gap = size - first - 1; k < count; k++, gap--) {
    store<f64>(end, multiplier[0]);
    store<usize>(end, changetype<usize>(panel), 8);
    end += ((load<i64>(changetype<usize>(multiplier)) << 1 != 0) as usize) << 4;
    multiplier = multiplier.from(gap);
    panel = panel.from(size);
  }
  if (end == terms) return;
  let i = from;
  for (; size > LARGEST_CAREFUL_FRONT && i + 7 < size; i += 8) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let term = terms;
    do {
      const factor = v128.load64_splat(term);
      const column = load<usize>(term, 8) + (i << 3);
      sum0 = addProduct(sum0, factor, v128.load(column));
      sum1 = addProduct(sum1, factor, v128.load(column, 16));
      sum2 = addProduct(sum2, factor, v128.load(column, 32));
      sum3 = addProduct(sum3, factor, v128.load(column, 48));
      term += 16;
    } while (term != end);
    subtractFour(target.from(i), sum0, sum1);
    subtractFour(target.from(i + 4), sum2, sum3);
  }
  for (; i < size; i += 2) {
    let sum = target.pair(i);
    let magnitude = f64x2.abs(sum);
    let term = terms;
    do {
      const product = f64x2.mul(v128.load64_splat(term), v128.load(load<usize>(term, 8) + (i << 3)));
      sum = f64x2.sub(sum, product);
      magnitude = f64x2.add(magnitude, f64x2.abs(product));
      term += 16;
    } while (term != end);
    const result = withoutNoise(sum, magnitude);
    if (i + 1 < size) target.setPair(i, result);
    else target[i] = f64x2.extract_lane(result, 0);
  }
}

/** How many doubles `updateTrailing` needs at `panel`, the panel itself included. */
export function workspaceSize(size: i32, summed: i32): i32 {
  return 3 * (size + 4) * (min(summed, PANEL_WIDTH) + 2);
}

/** Applies the pending pivots `first .. first + count` to all the columns after them. */
export function updateTrailing(front: Front, panel: Reals, first: i32, count: i32): void {
  const size = front.size;
  const from = first + count;
  const rest = size - from;
  if (count < 4 || rest < 24) {
    for (let j = from; j < size; j++) updateColumn(front, panel, first, count, j, j, front.column(j));
    return;
  }
  const left = changetype<Reals>((changetype<usize>(panel.from(count * size)) + 15) & ~15);
  const right = left.from(count * ((rest + 3) & ~3));
  for (let k = 0; k < count; k++) {
    packStrips(front.column(first + k).from(from), rest, left.from(4 * k), count);
    packStrips(panel.from(k * size + from), rest, right.from(4 * k), count);
  }
  for (let j = from; j < size; j += 4) {
    updateStrip(front, j, left.from((j - from) * count), right.from((j - from) * count), count);
    spend(8 * count * (size - j));
  }
}

/** Spreads a column over strips of four rows by `count` columns, padded with zeros. */
function packStrips(column: Reals, length: i32, strips: Reals, count: i32): void {
  let i = 0;
  for (; i + 3 < length; i += 4) {
    strips.setPair(0, column.pair(i));
    strips.setPair(2, column.pair(i + 2));
    strips = strips.from(4 * count);
  }
  if (i < length) for (let r = 0; r < 4; r++) strips[r] = i + r < length ? column[i + r] : 0;
}

const edgeTile = changetype<Reals>(memory.data(128, 16));

/** Updates columns j to j + 3, a tile of 4 × 4 at a time, which is what fits in sixteen registers. */
function updateStrip(front: Front, j: i32, left: Reals, right: Reals, count: i32): void {
  const size = front.size;
  const rightEnd = changetype<usize>(right.from(4 * count));
  let a = changetype<usize>(left);
  for (let i = j; i < size; i += 4) {
    let top0 = f64x2.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let low0 = top0;
    let low1 = top0;
    let low2 = top0;
    let low3 = top0;
    let b = changetype<usize>(right);
    do {
      const top = v128.load(a);
      const low = v128.load(a, 16);
      let factor = v128.load64_splat(b);
      top0 = addProduct(top0, top, factor);
      low0 = addProduct(low0, low, factor);
      factor = v128.load64_splat(b, 8);
      top1 = addProduct(top1, top, factor);
      low1 = addProduct(low1, low, factor);
      factor = v128.load64_splat(b, 16);
      top2 = addProduct(top2, top, factor);
      low2 = addProduct(low2, low, factor);
      factor = v128.load64_splat(b, 24);
      top3 = addProduct(top3, top, factor);
      low3 = addProduct(low3, low, factor);
      a += 32;
      b += 32;
    } while (b != rightEnd);

    if (i > j && i + 3 < size) {
      const target = front.column(j).from(i);
      const gap = size - j - 1;
      subtractFour(target, top0, low0);
      subtractFour(target.from(gap), top1, low1);
      subtractFour(target.from(2 * gap - 1), top2, low2);
      subtractFour(target.from(3 * gap - 3), top3, low3);
    } else {
      storeFour(edgeTile, top0, low0);
      storeFour(edgeTile.from(4), top1, low1);
      storeFour(edgeTile.from(8), top2, low2);
      storeFour(edgeTile.from(12), top3, low3);
      subtractEdgeTile(front, i, j);
    }
  }
}

function storeFour(target: Reals, top: v128, low: v128): void {
  target.setPair(0, top);
  target.setPair(2, low);
}

function subtractFour(target: Reals, top: v128, low: v128): void {
  storeFour(target, differences(target.pair(0), top), differences(target.pair(2), low));
}

/** For a tile that crosses the diagonal or the last row. */
function subtractEdgeTile(front: Front, i: i32, j: i32): void {
  const rowEnd = min(i + 4, front.size);
  for (let c = j; c < min(j + 4, front.size); c++) {
    const column = front.column(c);
    const tileColumn = edgeTile.from(4 * (c - j) - i);
    for (let r = max(i, c); r < rowEnd; r++) column[r] = difference(column[r], tileColumn[r]);
  }
}
