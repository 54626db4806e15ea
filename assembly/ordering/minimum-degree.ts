// Approximate minimum degree on a quotient graph (Amestoy, Davis and Duff, 1996). An eliminated variable becomes an
// element, which stands for the clique of its neighbours.
import { Ints, filledInts, heapTop, ints, setHeapTop, spend } from '../memory';
import { Graph } from './graph';

const VARIABLE = 0;
/** Counted in degrees, but left for the caller to order. */
const HELD = 1;
const ELEMENT = 2;
const GONE = 3;

let size = 0;
let kind = changetype<Ints>(0);
/** The list of v is `pool[first[v] .. first[v] + length[v])`. That of a variable starts with its elements. */
let pool = changetype<Ints>(0);
let poolUsed = 0;
let first = changetype<Ints>(0);
let length = changetype<Ints>(0);
let elementCount = changetype<Ints>(0);
/** Zero unless a live variable; negated while the variable is in the newest element. */
let weight = changetype<Ints>(0);
/** A bound on a variable's external degree, or the weight of an element. */
let degree = changetype<Ints>(0);
/** For an element, `outside[e] - stamp` is its weight outside the newest element. */
let outside = changetype<Ints>(0);
let stamp = 0;
let degreeHead = changetype<Ints>(0);
let lowestDegree = 0;
/** Links of the degree lists; for members of the newest element, `next` links a hash bucket and `previous` names it. */
let next = changetype<Ints>(0);
let previous = changetype<Ints>(0);
let bucketHead = changetype<Ints>(0);
let seenBy = changetype<Ints>(0);
/** Circular lists of the variables that are eliminated together. */
let companion = changetype<Ints>(0);
let remainingWeight = 0;

/** Writes to `order` the vertices that are not `held`, and returns how many they are. */
export function minimumDegree(graph: Graph, held: Ints, order: Ints): i32 {
  const top = heapTop();
  const capacity = initialize(graph, held);
  const highestDegree = remainingWeight;
  let count = 0;
  while (true) {
    while (lowestDegree <= highestDegree && degreeHead[lowestDegree] < 0) lowestDegree++;
    if (lowestDegree > highestDegree) break;
    const pivot = degreeHead[lowestDegree];
    if (poolUsed + size > capacity) compactPool();
    if (stamp > i32.MAX_VALUE - 2 * highestDegree - 2) {
      outside.fill(0, size);
      stamp = 1;
    }
    formElement(pivot);
    measureElements(pivot);
    updateMembers(pivot);
    mergeIndistinguishable(pivot);
    finishElement(pivot);
    let member = pivot;
    do {
      order[count++] = member;
      member = companion[member];
    } while (member != pivot);
  }
  setHeapTop(top);
  return count;
}

function initialize(graph: Graph, held: Ints): i32 {
  size = graph.size;
  poolUsed = graph.start[size];
  const capacity = poolUsed + poolUsed / 2 + 3 * size;
  pool = ints(capacity).copy(graph.neighbours, poolUsed);
  first = ints(size).copy(graph.start, size);
  weight = ints(size).copy(graph.weight, size);
  kind = ints(size);
  length = ints(size);
  degree = ints(size);
  next = ints(size);
  previous = ints(size);
  companion = ints(size);
  elementCount = filledInts(size, 0);
  outside = filledInts(size, 0);
  bucketHead = filledInts(size, -1);
  seenBy = filledInts(size, -1);
  stamp = 1;
  lowestDegree = 0;
  remainingWeight = 0;
  for (let v = 0; v < size; v++) remainingWeight += weight[v];
  degreeHead = filledInts(remainingWeight + 1, -1);
  for (let v = 0; v < size; v++) {
    kind[v] = held[v] ? HELD : VARIABLE;
    companion[v] = v;
    length[v] = graph.start[v + 1] - first[v];
    let total = 0;
    for (let k = first[v], end = k + length[v]; k < end; k++) total += weight[pool[k]];
    enlist(v, total);
  }
  return capacity;
}

function enlist(v: i32, newDegree: i32): void {
  degree[v] = newDegree;
  if (kind[v] == HELD) return;
  const head = degreeHead[newDegree];
  next[v] = head;
  previous[v] = -1;
  if (head >= 0) previous[head] = v;
  degreeHead[newDegree] = v;
  if (newDegree < lowestDegree) lowestDegree = newDegree;
}

function delist(v: i32): void {
  if (kind[v] == HELD) return;
  if (next[v] >= 0) previous[next[v]] = previous[v];
  if (previous[v] >= 0) next[previous[v]] = next[v];
  else degreeHead[degree[v]] = next[v];
}

/** Each live list is tagged in its first slot, so that one sweep can slide them all down. */
function compactPool(): void {
  for (let v = 0; v < size; v++) {
    if (kind[v] == GONE || length[v] == 0) continue;
    const at = first[v];
    first[v] = pool[at];
    pool[at] = ~v;
  }
  let used = 0;
  for (let k = 0; k < poolUsed; k++) {
    if (pool[k] >= 0) continue;
    const v = ~pool[k];
    pool[k] = first[v];
    first[v] = used;
    for (let i = 0; i < length[v]; i++) pool[used + i] = pool[k + i];
    used += length[v];
    k += length[v] - 1;
  }
  poolUsed = used;
}

function collectVariables(from: i32, to: i32): void {
  for (let k = from; k < to; k++) {
    const v = pool[k];
    if (weight[v] <= 0) continue;
    weight[v] = -weight[v];
    pool[poolUsed++] = v;
    delist(v);
  }
}

/** The pivot's variables and those of its elements, which it absorbs. */
function formElement(pivot: i32): void {
  delist(pivot);
  remainingWeight -= weight[pivot];
  weight[pivot] = 0;
  const start = poolUsed;
  const elementsEnd = first[pivot] + elementCount[pivot];
  for (let k = first[pivot]; k < elementsEnd; k++) {
    const element = pool[k];
    if (kind[element] != ELEMENT) continue;
    collectVariables(first[element], first[element] + length[element]);
    kind[element] = GONE;
  }
  collectVariables(elementsEnd, first[pivot] + length[pivot]);
  kind[pivot] = ELEMENT;
  first[pivot] = start;
  length[pivot] = poolUsed - start;
}

let heaviestMeasured = 0;

function measureElements(pivot: i32): void {
  let heaviest = 0;
  let work = 10;
  for (let m = first[pivot]; m < poolUsed; m++) {
    const v = pool[m];
    const negatedWeight = weight[v];
    work += length[v];
    for (let k = first[v], end = k + elementCount[v]; k < end; k++) {
      const element = pool[k];
      let measure = outside[element];
      if (measure < stamp) {
        measure = stamp + degree[element];
        heaviest = max(heaviest, degree[element]);
      }
      outside[element] = measure + negatedWeight;
    }
  }
  heaviestMeasured = heaviest;
  spend(30 * (work as f64));
}

function joinCompanions(principal: i32, v: i32): void {
  const after = companion[principal];
  companion[principal] = companion[v];
  companion[v] = after;
  weight[v] = 0;
  kind[v] = GONE;
}

/** Prunes the list of each member of the new element, bounds its degree outside that element, and hashes it. */
function updateMembers(pivot: i32): void {
  for (let m = first[pivot]; m < poolUsed; m++) {
    const v = pool[m];
    const start = first[v];
    const elementsEnd = start + elementCount[v];
    let write = start;
    let external = 0;
    let hash: u32 = 0;
    for (let k = start; k < elementsEnd; k++) {
      const element = pool[k];
      if (kind[element] != ELEMENT) continue;
      const beyond = outside[element] - stamp;
      if (beyond == 0) kind[element] = GONE;
      else {
        external = min(external + beyond, remainingWeight);
        hash += element;
        pool[write++] = element;
      }
    }
    const variablesStart = write;
    for (let k = elementsEnd, end = start + length[v]; k < end; k++) {
      const other = pool[k];
      if (weight[other] <= 0) continue;
      external += weight[other];
      hash += other;
      pool[write++] = other;
    }
    if (write == start && kind[v] != HELD) {
      remainingWeight += weight[v];
      joinCompanions(pivot, v);
      continue;
    }
    // There is room: the list has lost either the pivot or an element that the pivot absorbed.
    pool[write] = pool[variablesStart];
    pool[variablesStart] = pool[start];
    pool[start] = pivot;
    elementCount[v] = variablesStart - start + 1;
    length[v] = write - start + 1;
    degree[v] = min(degree[v], external);
    if (kind[v] == HELD) continue;
    const bucket = (hash % (size as u32)) as i32;
    previous[v] = bucket;
    next[v] = bucketHead[bucket];
    bucketHead[bucket] = v;
  }
}

function hasSameList(v: i32, other: i32): bool {
  if (length[other] != length[v] || elementCount[other] != elementCount[v]) return false;
  for (let k = first[other], end = k + length[other]; k < end; k++) if (seenBy[pool[k]] != v) return false;
  return true;
}

function markList(v: i32, mark: i32): void {
  for (let k = first[v], end = k + length[v]; k < end; k++) seenBy[pool[k]] = mark;
}

function mergeIndistinguishable(pivot: i32): void {
  for (let m = first[pivot]; m < poolUsed; m++) {
    const member = pool[m];
    if (kind[member] != VARIABLE) continue;
    const head = bucketHead[previous[member]];
    bucketHead[previous[member]] = -1;
    for (let v = head; v >= 0 && next[v] >= 0; v = next[v]) {
      if (kind[v] == GONE) continue;
      markList(v, v);
      for (let other = next[v]; other >= 0; other = next[other]) {
        if (kind[other] == GONE || !hasSameList(v, other)) continue;
        weight[v] += weight[other];
        joinCompanions(v, other);
      }
      markList(v, -1);
    }
  }
}

function finishElement(pivot: i32): void {
  const start = first[pivot];
  let write = start;
  let total = 0;
  for (let m = start; m < poolUsed; m++) {
    const v = pool[m];
    if (weight[v] == 0) continue;
    weight[v] = -weight[v];
    total += weight[v];
    pool[write++] = v;
  }
  for (let m = start; m < write; m++) {
    const v = pool[m];
    enlist(v, min(degree[v] + total, remainingWeight) - weight[v]);
  }
  poolUsed = write;
  length[pivot] = write - start;
  degree[pivot] = total;
  stamp += heaviestMeasured + 1;
}
