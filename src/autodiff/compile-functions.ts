import { type Pattern, patternFromEntries, type SparseMatrix } from '../linalg/sparse.ts';
import type { Vector } from '../linalg/vector.ts';
import { once } from '../protocol/once.ts';
import type { Functions } from './functions.ts';
import type { Expressions } from './graph.ts';
import { generateKernels } from './kernels/generate.ts';
import type { Kernel } from './kernels/kernel.ts';
import { boundHessianEntries, type Curvature, findCurvature } from './tape/curvature.ts';
import { sparseGradients } from './tape/gradients.ts';
import { affordableHessian, type TapeHessian, tapeHessian } from './tape/hessian.ts';
import { computePartials, computeValues, createAdjoints, reverseSweep, seed } from './tape/sweeps.ts';
import { buildTape } from './tape/tape.ts';

/** Below this many operations in terms of one shape, generating and warming up a kernel costs more than it saves. */
const kernelThreshold = 20_000;

/**
 * Exact derivatives of a graph. Terms of a common shape get generated kernels, and a tape interprets the rest. Values
 * are those of `evaluateNodes`, with the same rounding. Each matrix's structure is found when it is first needed.
 */
export function compileFunctions(expressions: Expressions, minimumKernelWork = kernelThreshold): Functions {
  const { graph, variableCount, rows } = expressions;
  const outputs = concatenate([Int32Array.of(expressions.objective), rows]);
  const kernels = generateKernels(graph, variableCount, outputs, minimumKernelWork);
  const tape = buildTape(graph, variableCount, outputs, concatenate(kernels.map((kernel) => kernel.terms)));
  const objectiveSlot = tape.outputs[0];
  const rowSlots = tape.outputs.subarray(1);
  const adjoints = createAdjoints(tape);
  let known: 'nothing' | 'values' | 'partials' = 'nothing';

  function moveTo(x: Vector): void {
    if (known !== 'nothing' && startsWith(tape.values, x)) return;
    tape.values.set(x);
    let offset = variableCount + tape.stepCount;
    for (const kernel of kernels) {
      kernel.values(x, tape.values, offset);
      offset += kernel.terms.length;
    }
    computeValues(tape);
    known = 'values';
  }

  function differentiateAt(x: Vector): void {
    moveTo(x);
    if (known !== 'partials') computePartials(tape);
    known = 'partials';
  }

  function clearAdjoints(): void {
    adjoints.adjoint.fill(0);
    adjoints.reached.fill(0);
  }

  const isAllInKernels = objectiveSlot >= variableCount && !tape.differentiable.includes(1);

  function tapeGradient(x: Vector): Vector {
    if (isAllInKernels) return new Float64Array(variableCount);
    differentiateAt(x);
    clearAdjoints();
    seed(adjoints, objectiveSlot, 1);
    reverseSweep(tape, adjoints, objectiveSlot);
    return adjoints.adjoint.slice(0, variableCount);
  }

  const objectiveKernels = kernels.filter((kernel) => !kernel.rows);

  const jacobian = once(() => {
    const gradients = sparseGradients(tape, rowSlots);
    const entryRows = new Int32Array(gradients.columns.length);
    for (let i = 0; i < rows.length; i++) {
      for (let q = gradients.rowStart[i]; q < gradients.rowStart[i + 1]; q++) entryRows[q] = i;
    }
    const rowKernels = kernels.filter((kernel) => kernel.rows);
    const parts = [{ rows: entryRows, columns: gradients.columns }, ...rowKernels.map(firstEntries)];
    return { gradients, rowKernels, ...assemble(rows.length, variableCount, parts) };
  });

  const curvature: () => Curvature = once(() => findCurvature(tape));
  let pushing: TapeHessian | undefined;
  const hessian = once(() => {
    pushing ??= tapeHessian(tape, curvature());
    return { pushing, ...assemble(variableCount, variableCount, [pushing, ...kernels.map(secondEntries)]) };
  });

  return {
    objective(x) {
      moveTo(x);
      return tape.values[objectiveSlot];
    },

    constraints(x) {
      const values = new Float64Array(rows.length);
      if (rows.length > 0) moveTo(x);
      for (let i = 0; i < values.length; i++) values[i] = tape.values[rowSlots[i]];
      return values;
    },

    gradient(x) {
      const gradient = tapeGradient(x);
      for (const kernel of objectiveKernels) kernel.first(x, gradient);
      return gradient;
    },

    jacobian(x) {
      const { gradients, rowKernels, pattern, slots } = jacobian();
      if (rows.length > 0) differentiateAt(x);
      const matrix = scatter(pattern, slots[0], gradients.evaluate());
      rowKernels.forEach((kernel, i) => kernel.first(x, matrix.values, slots[i + 1]));
      return matrix;
    },

    hessian(x, objectiveWeight, multipliers) {
      const { pushing, pattern, slots } = hessian();
      if (pushing.rows.length > 0) {
        differentiateAt(x);
        clearAdjoints();
        seed(adjoints, objectiveSlot, objectiveWeight);
        for (let i = 0; i < rowSlots.length; i++) seed(adjoints, rowSlots[i], multipliers[i]);
        reverseSweep(tape, adjoints, Infinity);
      }
      const matrix = scatter(pattern, slots[0], pushing.evaluate(adjoints.adjoint));
      kernels.forEach((kernel, i) => kernel.second(x, matrix.values, slots[i + 1], objectiveWeight, multipliers));
      return matrix;
    },

    hessianEntries: once(() => {
      const size = variableCount + tape.operand.length;
      let entries = boundHessianEntries(tape, curvature());
      // The bound counts a variable once for each path to it. Where that matters, count, for as long as that is cheap.
      if (entries > 2 * size) pushing ??= affordableHessian(tape, curvature(), 2_000_000 + 20 * size);
      if (pushing) entries = pushing.rows.length;
      for (const kernel of kernels) entries += kernel.terms.length * kernel.secondEntries.length;
      return Math.min(entries, (variableCount * (variableCount + 1)) / 2);
    }),
  };
}

interface Entries {
  rows: Int32Array;
  columns: Int32Array;
}

function firstEntries({ terms, rows: termRows, variables, firstEntries: entries }: Kernel): Entries {
  const width = variables.length / terms.length;
  const rows = new Int32Array(terms.length * entries.length);
  const columns = new Int32Array(rows.length);
  for (let t = 0, q = 0; t < terms.length; t++) {
    for (let i = 0; i < entries.length; i++, q++) {
      rows[q] = termRows![t];
      columns[q] = variables[t * width + entries[i]];
    }
  }
  return { rows, columns };
}

function secondEntries({ terms, variables, secondEntries: entries }: Kernel): Entries {
  const width = variables.length / terms.length;
  const rows = new Int32Array(terms.length * entries.length);
  const columns = new Int32Array(rows.length);
  for (let t = 0, q = 0; t < terms.length; t++) {
    for (let i = 0; i < entries.length; i++, q++) {
      const a = variables[t * width + entries[i][0]];
      const b = variables[t * width + entries[i][1]];
      rows[q] = Math.max(a, b);
      columns[q] = Math.min(a, b);
    }
  }
  return { rows, columns };
}

/** The pattern that holds the entries of all parts, and for each part where its entries go. */
function assemble(rowCount: number, columnCount: number, parts: Entries[]): { pattern: Pattern; slots: Int32Array[] } {
  const rows = concatenate(parts.map((part) => part.rows));
  const { pattern, slots } = patternFromEntries(
    rowCount,
    columnCount,
    rows,
    concatenate(parts.map((part) => part.columns)),
  );
  let offset = 0;
  return { pattern, slots: parts.map((part) => slots.subarray(offset, (offset += part.rows.length))) };
}

function scatter(pattern: Pattern, slots: Int32Array, entries: Vector): SparseMatrix {
  const values = new Float64Array(pattern.columns.length);
  for (let i = 0; i < slots.length; i++) values[slots[i]] = entries[i];
  return { pattern, values };
}

function concatenate(arrays: Int32Array[]): Int32Array {
  if (arrays.length === 1) return arrays[0];
  const result = new Int32Array(arrays.reduce((length, array) => length + array.length, 0));
  let offset = 0;
  for (const array of arrays) {
    result.set(array, offset);
    offset += array.length;
  }
  return result;
}

function startsWith(values: Vector, x: Vector): boolean {
  for (let j = 0; j < x.length; j++)
    if (values[j] !== x[j] || (x[j] === 0 && !Object.is(values[j], x[j]))) return false;
  return true;
}
