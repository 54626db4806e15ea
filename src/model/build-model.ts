import { clamp, allFinite, type Vector } from '../linalg/vector.ts';
import { blackBox, type CallWatch, watchedDerivative } from './black-box.ts';
import { checkTrace } from './check-trace.ts';
import type { Problem } from './definition.ts';
import { fallbackNotes } from './fallback-note.ts';
import { isRecord } from './fields.ts';
import { mixedFunctions } from './mixed-functions.ts';
import { type NamedModel, TraceLost } from './model.ts';
import type { Layout } from './outputs.ts';
import { type CheckedDefinition, type Part, readDefinition } from './parts.ts';
import { describe } from './shapes.ts';
import { type Escapes, firstTrace } from './trace.ts';
import { tracedFunctions } from './traced-functions.ts';
import { fromPoint, labelOf, type ShapedGroup, toPoint } from './variables.ts';

export interface BuildOptions {
  /** 'finite-difference' makes every function a black box, and leaves supplied derivatives unused. */
  derivatives?: 'auto' | 'finite-difference';
  /** Gives the start to use in place of the problem's own. */
  start?: (named: Pick<NamedModel, 'start' | 'fromPoint'>) => Vector;
  watch?: CallWatch;
}

type ModelSource = (options: BuildOptions) => NamedModel;

const sources = new WeakMap<object, ModelSource>();

/** For a problem that is no plain definition: `buildModel` passes its options on to `build`. */
export function registerModelSource(problem: object, build: ModelSource): void {
  sources.set(problem, build);
}

/**
 * Reads a problem's functions afresh. They are called only inside the bounds, though the model's `start` may lie
 * outside them. Any of the model's functions may throw `TraceLost`, as may `verify`.
 */
export function buildModel(
  problem: Pick<Problem, 'name'> & { definition: object },
  options: BuildOptions = {},
): NamedModel {
  const source = sources.get(problem);
  if (source) return source(options);
  if (!isRecord(problem) || !isRecord(problem.definition)) {
    const given = isRecord(problem) && 'variables' in problem ? 'a bare definition' : describe(problem);
    throw new Error(`Expected a problem, and got ${given}. Make one with problem({ variables, minimize }).`);
  }
  const definition = readDefinition(problem.definition);
  const { variables } = definition;
  const own = variables.start;
  variables.start =
    options.start?.({ start: own, fromPoint: (point, field) => fromPoint(variables, point, field, own) }) ?? own;
  const traces = options.derivatives !== 'finite-difference';
  const { watch } = options;
  for (const part of partsOf(definition)) part.derivative = traces ? watchedDerivative(part, watch) : undefined;
  return modelWith({ name: problem.name, definition, traces, watch }, new Map());
}

interface Plan {
  name: string;
  definition: CheckedDefinition;
  traces: boolean;
  watch?: CallWatch;
}

function partsOf({ objective, constraints }: CheckedDefinition): Part[] {
  return objective ? [objective, ...constraints] : constraints;
}

/** The model in which `escapes`, and any other part that turns out not to trace, are black boxes. */
function modelWith(plan: Plan, escapes: Escapes): NamedModel {
  const { definition } = plan;
  const { variables, objective, constraints } = definition;
  const { start, lower, upper } = variables;
  const inside = clamp(start, lower, upper);
  const without = (more: Escapes): NamedModel => modelWith(plan, new Map([...escapes, ...more]));
  const lose = (more: Escapes): never => {
    throw new TraceLost(without(more));
  };

  const parts = partsOf(definition);
  const isTraced = (part: Part): boolean => plan.traces && part.compiled && !part.derivative && !escapes.has(part);
  const first = firstTrace(definition, parts.filter(isTraced), inside);
  if (first instanceof Map) return without(first);
  const traced = tracedFunctions(definition, first, lose);
  const mismatchesAt = (x: Vector): Escapes =>
    first.parts.length > 0 && allFinite(x) ? checkTrace(variables, traced.traceAt, x) : new Map();
  try {
    const mismatches = mismatchesAt(inside);
    if (mismatches.size > 0) return without(mismatches);
  } catch (error) {
    if (error instanceof TraceLost) return error.fallback;
    throw error;
  }

  const boxed = parts.filter((part) => !isTraced(part));
  const boxes = new Map(boxed.map((part) => [part, blackBox(part, variables, inside, plan.watch)]));
  const layouts = new Map([...boxes].map(([part, { layout }]) => [part, layout]));
  for (const { part, layout } of first.parts) layouts.set(part, layout);
  const rows = stackLayouts(constraints, layouts);
  const { traceAt, ...exact } = traced;
  const differenced = boxed.filter(({ derivative }) => !derivative);

  return {
    ...(boxed.length > 0 ? mixedFunctions(definition, boxes, rows.rowGroups, exact) : exact),
    ...rows,
    name: plan.name,
    variableCount: start.length,
    start,
    lower,
    upper,
    sense: definition.sense,
    hasObjective: objective !== undefined,
    exactHessian: boxed.length === 0,
    hasFixedCost: boxed.length === 0 && !first.expressions.guards?.length,
    derivatives: differenced.length > 0 ? 'finite-difference' : boxed.length > 0 ? 'supplied' : 'exact',
    variableGroups: variables.groups,
    notes: plan.traces
      ? fallbackNotes(
          escapes,
          differenced.filter(({ compiled }) => !compiled),
        )
      : [],
    supplied: boxed.length > differenced.length ? suppliedBy(definition, rows.rowGroups) : undefined,
    objectiveLocation: objective?.location,
    variableLabel: (index) => labelOf(variables.groups, index),
    rowLabel: (index) => labelOf(rows.rowGroups, index),
    toPoint: (x) => toPoint(variables, x),
    fromPoint: (point, field) => fromPoint(variables, point, field, start),
    expressions: (x) => (boxed.length > 0 ? undefined : traceAt(x).expressions),
    verify(x) {
      const mismatches = mismatchesAt(clamp(x, lower, upper));
      if (mismatches.size > 0) lose(mismatches);
    },
  };
}

function stackLayouts(
  constraints: Part[],
  layouts: Map<Part, Layout>,
): Pick<NamedModel, 'rowCount' | 'rowLower' | 'rowUpper'> & { rowGroups: ShapedGroup[] } {
  let rowCount = 0;
  const rowGroups = constraints.map((part) => {
    const { shape } = layouts.get(part)!;
    rowCount += shape.size;
    return { name: part.name, offset: rowCount - shape.size, size: shape.size, shape, location: part.location };
  });
  const [rowLower, rowUpper] = [new Float64Array(rowCount), new Float64Array(rowCount)];
  constraints.forEach((part, g) => {
    rowLower.set(layouts.get(part)!.lower, rowGroups[g].offset);
    rowUpper.set(layouts.get(part)!.upper, rowGroups[g].offset);
  });
  return { rowCount, rowLower, rowUpper, rowGroups };
}

function suppliedBy({ objective, constraints }: CheckedDefinition, groups: ShapedGroup[]): NamedModel['supplied'] {
  const rows = groups.flatMap(({ offset, size }, g) =>
    constraints[g].derivative ? Array.from({ length: size }, (_entry, i) => offset + i) : [],
  );
  return { gradient: objective?.derivative !== undefined, rows };
}
