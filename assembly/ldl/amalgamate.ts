// Groups columns into fronts. A group is known by its last column.
import { Ints, filledInts, ints } from '../memory';
import { Elimination } from '../ordering/elimination-tree';
import { PANEL_WIDTH } from './kernels';

const MANY_SIBLINGS = 8;

/** Weighs, in flops, the zeros that a child's columns gain in its parent against the assembly that is saved. */
function isWorthMerging(pivots: f64, border: f64, parentRows: f64): bool {
  const zeros = pivots * (parentRows - border);
  return zeros * (parentRows + border + pivots + 30) <= 150 + 6 * border * border;
}

function isWide(border: i32, parentRows: i32): bool {
  return border >= 16 && 4 * border >= parentRows;
}

/**
 * Returns the group of each column. Rewrites `elimination.parent`, which at the last column of a group then names a
 * column of its parent.
 *
 * Many children that each touch much of their parent, like the variables of dense constraints, would each pass up a
 * large block for a few pivots, and all those blocks would wait at once. They are merged into panels, which are chained.
 */
export function amalgamate(elimination: Elimination, size: i32): Ints {
  const parent = elimination.parent;
  const count = elimination.columnCount;
  const last = ints(size);
  const pivots = filledInts(size, 0);
  for (let j = size - 1; j >= 0; j--) {
    const continues = parent[j] == j + 1 && count[j] == count[j + 1] + 1;
    last[j] = continues ? last[j + 1] : j;
    pivots[last[j]] += 1;
  }
  const wideChildren = filledInts(size, 0);
  for (let j = 0; j < size; j++) {
    if (last[j] != j || parent[j] < 0) continue;
    const above = last[parent[j]];
    if (isWide(count[j] - 1, pivots[above] + count[above] - 1)) wideChildren[above] += 1;
  }
  const latestWide = filledInts(size, -1);
  for (let j = 0; j < size; j++) {
    if (last[j] != j || parent[j] < 0) continue;
    const above = last[parent[j]];
    const border = count[j] - 1;
    const parentRows = pivots[above] + count[above] - 1;
    if (wideChildren[above] >= MANY_SIBLINGS && isWide(border, parentRows)) {
      const sibling = latestWide[above];
      latestWide[above] = j;
      if (sibling < 0) continue;
      if (pivots[sibling] + pivots[j] > min(PANEL_WIDTH, border >> 1)) parent[sibling] = j;
      else {
        pivots[j] += pivots[sibling];
        last[sibling] = j;
      }
    } else if (isWorthMerging(pivots[j], border, parentRows)) {
      pivots[above] += pivots[j];
      last[j] = above;
    }
  }
  for (let j = size - 1; j >= 0; j--) last[j] = last[last[j]];
  return last;
}
