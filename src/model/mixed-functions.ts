import type { Functions } from '../autodiff/functions.ts';
import {
  cachedByPattern,
  emptyPattern,
  fullPattern,
  multiplyTransposed,
  type Pattern,
  type SparseMatrix,
} from '../linalg/sparse.ts';
import { accumulate, dot, scale, type Vector } from '../linalg/vector.ts';
import { type BlackBox, checkDenseSize } from './black-box.ts';
import { forEachColumn } from './differences.ts';
import type { Model, Residuals } from './model.ts';
import type { CheckedDefinition, Part } from './parts.ts';
import { fromPoint, type ShapedGroup, toPoint } from './variables.ts';

type Objective = Pick<Functions, 'objective' | 'gradient'> & { residuals?: Residuals };
type Rows = Pick<Functions, 'constraints' | 'jacobian'>;

/** The functions of a problem with black boxes among its parts. `traced` holds all the other parts, in order. */
export function mixedFunctions(
  definition: CheckedDefinition,
  boxes: Map<Part, BlackBox>,
  rowGroups: readonly ShapedGroup[],
  traced: Functions & { residuals?: Residuals },
): Functions & Pick<Model, 'residuals' | 'hasDifferencedTerm'> {
  const { variables } = definition;
  const n = variables.start.length;
  const objectiveBox = definition.objective && boxes.get(definition.objective);
  const { objective, gradient, residuals } = objectiveBox ? boxedObjective(definition, objectiveBox) : traced;
  const rowBoxes = definition.constraints.map((part) => boxes.get(part));
  const { constraints, jacobian } = rowBoxes.some(Boolean) ? stackedRows(rowBoxes, rowGroups, traced, n) : traced;
  const isDifferenced = [...boxes.keys()].some(({ derivative }) => !derivative);
  let pattern: Pattern | undefined;

  function hessian(x: Vector, objectiveWeight: number, multipliers: Vector): SparseMatrix {
    checkDenseSize('the Hessian', (n * (n + 1)) / 2);
    pattern ??= fullPattern(n, n, true);
    const { rowStart } = pattern;
    const hasRows = multipliers.some((multiplier) => multiplier !== 0);
    const lagrangianGradient = (at: Vector): Vector => {
      const result = hasRows ? multiplyTransposed(jacobian(at), multipliers) : new Float64Array(n);
      if (objectiveWeight !== 0) accumulate(result, objectiveWeight, gradient(at));
      return result;
    };
    const values = new Float64Array(pattern.columns.length);
    const addColumn = (j: number, slopes: Vector): void =>
      slopes.forEach((slope, i) => (values[rowStart[Math.max(i, j)] + Math.min(i, j)] += i === j ? slope : slope / 2));
    forEachColumn(lagrangianGradient, x, variables, addColumn, Number.EPSILON ** (isDifferenced ? 2 / 3 : 1));
    return { pattern, values };
  }

  function hasDifferencedTerm(multipliers: Vector): boolean {
    const isPriced = ({ offset, size }: ShapedGroup): boolean =>
      multipliers.subarray(offset, offset + size).some(Boolean);
    return (
      (objectiveBox !== undefined && !definition.objective!.derivative) ||
      definition.constraints.some((part, g) => boxes.has(part) && !part.derivative && isPriced(rowGroups[g]))
    );
  }

  const hessianEntries = (): number => (n * (n + 1)) / 2;
  return { objective, gradient, residuals, constraints, jacobian, hessian, hessianEntries, hasDifferencedTerm };
}

function boxedObjective({ objective: part, variables, sense }: CheckedDefinition, box: BlackBox): Objective {
  const { derivative, role } = part!;
  const supplied =
    derivative && ((x: Vector) => scale(sense, fromPoint(variables, derivative(toPoint(variables, x)), 'gradient(…)')));
  if (role === 'objective') {
    return { objective: (x) => sense * box.values(x)[0], gradient: supplied ?? ((x) => scale(sense, box.jacobian(x))) };
  }
  const count = box.layout.shape.size;
  let pattern: Pattern | undefined;
  let latest: { x: Vector; jacobian: SparseMatrix } | undefined;
  const jacobian = (x: Vector): SparseMatrix => {
    if (latest?.x !== x) {
      const values = box.jacobian(x);
      latest = { x, jacobian: { values, pattern: (pattern ??= fullPattern(count, x.length)) } };
    }
    return latest.jacobian;
  };
  return {
    objective(x) {
      const values = box.values(x);
      return dot(values, values);
    },
    gradient: supplied ?? ((x) => multiplyTransposed(jacobian(x), scale(2, box.values(x)))),
    residuals: { count, values: box.values, jacobian },
  };
}

/** Dense rows for the black boxes, and sparse ones for the traced constraints between them. */
function stackedRows(boxes: (BlackBox | undefined)[], groups: readonly ShapedGroup[], traced: Rows, n: number): Rows {
  let rowCount = 0;
  let tracedCount = 0;
  const blocks = groups.map(({ offset, size }, g) => {
    const block = { box: boxes[g], offset, size, tracedOffset: tracedCount };
    rowCount += size;
    if (!block.box) tracedCount += size;
    return block;
  });
  const noRows = { pattern: emptyPattern(0, n), values: new Float64Array(0) };

  const stackedPattern = cachedByPattern((sparse): Pattern => {
    checkDenseSize('the Jacobian', (rowCount - tracedCount) * n);
    const rowStart = new Int32Array(rowCount + 1);
    const columns = new Int32Array((rowCount - tracedCount) * n + sparse.columns.length);
    const everyColumn = fullPattern(1, n).columns;
    for (const { box, offset, size, tracedOffset } of blocks) {
      for (let i = 0; i < size; i++) {
        const row = box
          ? everyColumn
          : sparse.columns.subarray(sparse.rowStart[tracedOffset + i], sparse.rowStart[tracedOffset + i + 1]);
        columns.set(row, rowStart[offset + i]);
        rowStart[offset + i + 1] = rowStart[offset + i] + row.length;
      }
    }
    return { rowCount, columnCount: n, rowStart, columns };
  });

  return {
    constraints(x) {
      const tracedValues = tracedCount > 0 ? traced.constraints(x) : noRows.values;
      const values = new Float64Array(rowCount);
      for (const { box, offset, size, tracedOffset } of blocks) {
        values.set(box ? box.values(x) : tracedValues.subarray(tracedOffset, tracedOffset + size), offset);
      }
      return values;
    },
    jacobian(x) {
      const sparse = tracedCount > 0 ? traced.jacobian(x) : noRows;
      const pattern = stackedPattern(sparse.pattern);
      const values = new Float64Array(pattern.columns.length);
      const { rowStart } = sparse.pattern;
      for (const { box, offset, size, tracedOffset } of blocks) {
        const entries = box
          ? box.jacobian(x)
          : sparse.values.subarray(rowStart[tracedOffset], rowStart[tracedOffset + size]);
        values.set(entries, pattern.rowStart[offset]);
      }
      return { pattern, values };
    },
  };
}
