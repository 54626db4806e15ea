import type { Vector } from '../linalg/vector.ts';
import { blackBoxComparisons } from './black-box-comparisons.ts';
import { forEachColumn } from './differences.ts';
import { checkCount, type Layout, layoutOf, readValues } from './outputs.ts';
import type { Part } from './parts.ts';
import { describe } from './shapes.ts';
import { fromPoint, toPoint, type VariableLayout } from './variables.ts';

/** Dense derivatives past this many entries are refused, before they can exhaust memory. */
const maximumEntries = 50_000_000;

/** A part that is only ever called on plain numbers. */
export interface BlackBox {
  layout: Layout;
  values(x: Vector): Vector;
  /** Dense, row by row. */
  jacobian(x: Vector): Vector;
}

/** How a solve keeps control of code that may be slow. */
export interface CallWatch {
  /** Before each call. It must not throw, since in many places an exception means that the function is undefined. */
  beforeCall(): void;
  /** Before each call that a derivative takes. It throws to abandon the derivative. */
  checkpoint(): void;
}

/** A Hessian by differences calls a supplied derivative twice for each variable. */
export function watchedDerivative({ derivative }: Part, watch?: CallWatch): Part['derivative'] {
  return derivative && watch ? (point) => (watch.checkpoint(), derivative(point)) : derivative;
}

export function checkDenseSize(what: string, entries: number): void {
  if (entries <= maximumEntries) return;
  throw new Error(
    `Without a trace, ${what} is a dense matrix of ${entries.toLocaleString('en-US')} entries, and the limit is ` +
      `${maximumEntries.toLocaleString('en-US')}. Write the function so that it can be traced, or make the model smaller.`,
  );
}

/** @param start A point inside the bounds, at which the part's layout is read. */
export function blackBox(given: Part, variables: VariableLayout, start: Vector, watch?: CallWatch): BlackBox {
  const part: Part = { ...given, code: (point) => (watch?.beforeCall(), given.code(point)) };
  const { layout, values } =
    part.role === 'comparisons' ? blackBoxComparisons(part, variables, start) : blackBoxValues(part, variables, start);
  const [rowCount, n] = [layout.shape.size, start.length];

  function differences(x: Vector): Vector {
    const entries = new Float64Array(rowCount * n);
    const watched = (at: Vector): Vector => (watch?.checkpoint(), values(at));
    forEachColumn(watched, x, variables, (j, slopes) => slopes.forEach((slope, i) => (entries[i * n + j] = slope)));
    return entries;
  }

  function supplied(x: Vector): Vector {
    const result = part.derivative!(toPoint(variables, x));
    const field = `${part.field}.jacobian(…)`;
    const rows = Array.isArray(result) || rowCount !== 1 ? result : [result];
    if (!Array.isArray(rows) || rows.length !== rowCount) {
      throw new Error(
        `${field} is ${describe(result)}. It must be an array of ${rowCount}: a gradient for each value.`,
      );
    }
    const entries = new Float64Array(rowCount * n);
    for (let i = 0; i < rowCount; i++) entries.set(fromPoint(variables, rows[i], `${field}[${i}]`), i * n);
    return entries;
  }

  function jacobian(x: Vector): Vector {
    checkDenseSize(`the Jacobian of ${part.field}`, rowCount * n);
    return part.role === 'values' && part.derivative ? supplied(x) : differences(x);
  }

  return { layout, values, jacobian };
}

function blackBoxValues(part: Part, variables: VariableLayout, start: Vector): Omit<BlackBox, 'jacobian'> {
  const read = (x: Vector): ReturnType<typeof readValues> => readValues(part, part.code(toPoint(variables, x)));
  const layout = layoutOf(part, read(start).shape);
  return {
    layout,
    values(x) {
      const { values } = read(x);
      checkCount(part, layout, values.length);
      return new Float64Array(values as number[]);
    },
  };
}
