import type { Graph } from '../graph.ts';
import { IntList } from '../int-list.ts';
import { Op } from '../operations.ts';
import { rules } from '../rules.ts';

/** Steps that exist only on a tape, numbered so as not to clash with `Op`'s operations. */
export enum Step {
  /** Σ coefficient × operand, added in the order that the graph adds them, so that it rounds in the same way. */
  sum = Op.constant,
  square = Op.variable,
}

/**
 * What some outputs need of a graph, as a list of steps. Values live in slots: the variables, then one for each step,
 * then the terms that kernels compute, then constants. Step k reads its operands through edges `start[k] .. start[k + 1]`.
 */
export interface Tape {
  variableCount: number;
  stepCount: number;
  op: Uint8Array;
  start: Int32Array;
  /** By edge: the operand's slot. */
  operand: Int32Array;
  /** By edge: a sum's coefficient, or the partial derivative at the latest point. */
  partial: Float64Array;
  /** By edge: whether a derivative can flow along it at some point. */
  differentiable: Uint8Array;
  /** By edge: whether one does at the latest point. The same array as `differentiable` if nothing branches. */
  open: Uint8Array;
  /** By slot. */
  values: Float64Array;
  /** The slot of each output. */
  outputs: Int32Array;
}

/** `terms` are nodes whose values kernels supply, and which count as constants here. */
export function buildTape(graph: Graph, variableCount: number, outputs: Int32Array, terms: Int32Array): Tape {
  const termNumber = new Int32Array(graph.size);
  for (let t = 0; t < terms.length; t++) termNumber[terms[t]] = t + 1;
  const depth = depths(graph, termNumber);
  const { order, uses } = postorder(graph, outputs, depth);
  const { nodes, op, start, operand, partial } = mergeSums(graph, order, uses, depth);

  const stepCount = nodes.length;
  const firstTerm = variableCount + stepCount;
  const slots = uses.fill(-1);
  for (let k = 0; k < stepCount; k++) slots[nodes[k]] = variableCount + k;
  const constants = new IntList(stepCount);
  const slotOf = (node: number): number => {
    if (slots[node] >= 0) return slots[node];
    if (graph.op[node] === Op.variable) return graph.a[node];
    if (termNumber[node] > 0) return firstTerm + termNumber[node] - 1;
    constants.push(node);
    return (slots[node] = firstTerm + terms.length + constants.length - 1);
  };
  for (let e = 0; e < operand.length; e++) operand[e] = slotOf(operand[e]);
  const outputSlots = outputs.map(slotOf);
  const values = new Float64Array(firstTerm + terms.length + constants.length);
  for (let i = 0; i < constants.length; i++) values[firstTerm + terms.length + i] = graph.value[constants.items[i]];

  const differentiable = new Uint8Array(operand.length);
  const open = differentiable;
  const tape = {
    variableCount,
    stepCount,
    op,
    start,
    operand,
    partial,
    differentiable,
    open,
    values,
    outputs: outputSlots,
  };
  if (markDifferentiable(tape, firstTerm + terms.length)) tape.open = differentiable.slice();
  return tape;
}

/** The longest path from each node down to a variable, constant or term, which have depth 0. */
function depths({ size, op, a, b, c }: Graph, termNumber: Int32Array): Int32Array {
  const depth = new Int32Array(size);
  for (let node = 0; node < size; node++) {
    if (op[node] <= Op.variable || termNumber[node] > 0) continue;
    let deepest = depth[a[node]];
    if (b[node] >= 0 && depth[b[node]] > deepest) deepest = depth[b[node]];
    if (c[node] >= 0 && depth[c[node]] > deepest) deepest = depth[c[node]];
    depth[node] = deepest + 1;
  }
  return depth;
}

/**
 * The operations behind the outputs, deeper operands first. A chain over a ready-made array then alternates with the
 * array's entries, and the Hessian's reverse pass never holds all pairs of them.
 */
function postorder(
  { size, a, b, c }: Graph,
  outputs: Int32Array,
  depth: Int32Array,
): { order: Int32Array; uses: Int32Array } {
  const uses = new Int32Array(size);
  const order = new IntList(size);
  const stack = new IntList();
  for (let i = outputs.length - 1; i >= 0; i--) if (depth[outputs[i]] > 0) stack.push(outputs[i]);
  while (stack.length > 0) {
    const node = stack.items[--stack.length];
    if (node < 0) order.push(~node);
    else if (uses[node]++ === 0) {
      const items = stack.reserve(4);
      const bottom = stack.length + 1;
      let top = bottom;
      items[bottom - 1] = ~node;
      if (c[node] >= 0 && depth[c[node]] > 0) items[top++] = c[node];
      if (b[node] >= 0 && depth[b[node]] > 0) items[top++] = b[node];
      if (depth[a[node]] > 0) items[top++] = a[node];
      for (let i = bottom; i < top - 1; i++) {
        const item = items[i];
        if (depth[item] <= depth[items[top - 1]]) continue;
        items[i] = items[top - 1];
        items[top - 1] = item;
      }
      stack.length = top;
    }
  }
  return { order: order.view(), uses };
}

type Steps = Pick<Tape, 'op' | 'start' | 'operand' | 'partial'> & { nodes: Int32Array };

/** Turns each chain of additions into one step. Works from the last node to the first; operands are still nodes. */
function mergeSums({ op, a, b, c, value }: Graph, order: Int32Array, uses: Int32Array, depth: Int32Array): Steps {
  const nodes = new Int32Array(order.length);
  const stepOp = new Uint8Array(order.length);
  const start = new Int32Array(order.length + 1);
  let edge = 0;
  for (let i = 0; i < order.length; i++) edge += op[order[i]] === Op.select ? 3 : 2;
  const operand = new Int32Array(edge);
  const partial = new Float64Array(edge);
  let step = order.length;
  start[step] = edge;

  const isSum = (node: number): boolean => uses[node] === 1 && (op[node] === Op.add || op[node] === Op.subtract);
  const isScaled = (node: number): boolean =>
    op[node] === Op.multiply && (op[a[node]] === Op.constant || op[b[node]] === Op.constant);
  // A node that is merged into a step is marked as unused.
  const addend = (node: number, sign: number): void => {
    for (; uses[node] === 1 && op[node] === Op.negate; node = a[node]) {
      uses[node] = 0;
      sign = -sign;
    }
    edge--;
    if (uses[node] === 1 && isScaled(node)) {
      uses[node] = 0;
      const constantFirst = op[a[node]] === Op.constant;
      operand[edge] = constantFirst ? b[node] : a[node];
      partial[edge] = sign * value[constantFirst ? a[node] : b[node]];
    } else {
      operand[edge] = node;
      partial[edge] = sign;
    }
  };

  for (let i = order.length - 1; i >= 0; i--) {
    let node = order[i];
    if (uses[node] === 0) continue;
    nodes[--step] = node;
    uses[node] = 1;
    if (isSum(node) || op[node] === Op.negate || isScaled(node)) {
      stepOp[step] = Step.sum;
      let sign = 1;
      while (isSum(node)) {
        uses[node] = 0;
        const rightSign = op[node] === Op.add ? sign : -sign;
        const followRight = isSum(b[node]) && (!isSum(a[node]) || depth[b[node]] > depth[a[node]]);
        addend(followRight ? a[node] : b[node], followRight ? sign : rightSign);
        if (followRight) sign = rightSign;
        node = followRight ? b[node] : a[node];
      }
      addend(node, sign);
    } else if (op[node] === Op.power && op[b[node]] === Op.constant && value[b[node]] === 2) {
      stepOp[step] = Step.square;
      operand[--edge] = a[node];
    } else {
      stepOp[step] = op[node];
      if (c[node] >= 0) operand[--edge] = c[node];
      if (b[node] >= 0) operand[--edge] = b[node];
      operand[--edge] = a[node];
    }
    start[step] = edge;
  }
  for (let k = step; k < start.length; k++) start[k] -= edge;
  return {
    nodes: nodes.subarray(step),
    op: stepOp.subarray(step),
    start: start.subarray(step),
    operand: operand.subarray(edge),
    partial: partial.subarray(edge),
  };
}

/** Returns whether the edges that derivatives take can depend on the point. */
function markDifferentiable(tape: Tape, firstConstant: number): boolean {
  const { variableCount, stepCount, op, start, operand, partial, differentiable, values } = tape;
  const varies = new Uint8Array(values.length).fill(1, 0, variableCount);
  const mayBeFixedZero = (slot: number): boolean => !varies[slot] && (slot < firstConstant || values[slot] === 0);
  let branches = false;
  for (let k = 0; k < stepCount; k++) {
    const code = op[k];
    let first = start[k];
    if (code > Step.square && !rules[code].a) {
      branches = true;
      if (code === Op.select) first++;
      else if (code !== Op.min && code !== Op.max) continue;
    }
    if (code === Op.power && operand[first + 1] >= firstConstant && values[operand[first + 1]] === 0) continue;
    // Such a step is constant wherever its fixed operand is 0.
    if (code === Op.multiply || code === Op.divide || code === Op.power) {
      const [left, right] = [operand[first], operand[first + 1]];
      if (varies[right] ? mayBeFixedZero(left) : code === Op.multiply && varies[left] && mayBeFixedZero(right))
        branches = true;
    }
    for (let e = first; e < start[k + 1]; e++) {
      if (varies[operand[e]] && (code !== Step.sum || partial[e] !== 0))
        differentiable[e] = varies[variableCount + k] = 1;
    }
  }
  return branches;
}
