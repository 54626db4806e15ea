// Dense kernels on pairs of doubles.
import { Reals, spend } from '../memory';
import { Front } from './front';

/** The most pivots whose update of the rest of a front is put off, to be done as one matrix product. */
export const PANEL_WIDTH = 48;

/** A difference this much smaller than its terms is rounding error. Making it zero keeps dependent rows dependent. */
const CANCELLED: f64 = 8 * f64.EPSILON;

export function difference(a: f64, b: f64): f64 {
  const result = a - b;
  return abs(result) < CANCELLED * abs(a) ? 0 : result;
}

function differences(a: v128, b: v128): v128 {
  const result = f64x2.sub(a, b);
  return v128.andnot(result, f64x2.lt(f64x2.abs(result), f64x2.mul(f64x2.abs(a), f64x2.splat(CANCELLED))));
}

function addProduct(total: v128, a: v128, b: v128): v128 {
  return f64x2.add(total, f64x2.mul(a, b));
}

/** The largest magnitude in `x[from .. to)`. */
export function largestMagnitude(x: Reals, from: i32, to: i32): f64 {
  if (from >= to) return 0;
  let largest = f64x2.splat(abs(x[to - 1]));
  for (let i = from; i + 1 < to; i += 2) largest = f64x2.pmax(largest, f64x2.abs(x.pair(i)));
  return f64x2.extract_lane(f64x2.pmax(largest, f64x2.splat(f64x2.extract_lane(largest, 1))), 0);
}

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
  let gap = size - first - 1;
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const m0 = f64x2.splat(multiplier[0]);
    const m1 = f64x2.splat(multiplier[gap]);
    const m2 = f64x2.splat(multiplier[2 * gap - 1]);
    const m3 = f64x2.splat(multiplier[3 * gap - 3]);
    multiplier = multiplier.from(4 * gap - 6);
    gap -= 4;
    const w0 = panel.from(k * size);
    const w1 = w0.from(size);
    const w2 = w1.from(size);
    const w3 = w2.from(size);
    for (let i = from; i < size; i += 2) {
      const left = addProduct(f64x2.mul(m0, w0.pair(i)), m1, w1.pair(i));
      const right = addProduct(f64x2.mul(m2, w2.pair(i)), m3, w3.pair(i));
      const result = differences(target.pair(i), f64x2.add(left, right));
      if (i + 1 < size) target.setPair(i, result);
      else target[i] = f64x2.extract_lane(result, 0);
    }
  }
  for (; k < count; k++) {
    const factor = multiplier[0];
    multiplier = multiplier.from(gap--);
    if (factor == 0) continue;
    const factors = f64x2.splat(factor);
    const w = panel.from(k * size);
    for (let i = from; i < size; i += 2) {
      const result = differences(target.pair(i), f64x2.mul(factors, w.pair(i)));
      if (i + 1 < size) target.setPair(i, result);
      else target[i] = f64x2.extract_lane(result, 0);
    }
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
  if (count < 3 || rest < 12) {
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
