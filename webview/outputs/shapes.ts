// What each kind of output must hold to be drawn. A notebook file can contain anything.
import type { OutputKind, Sparsity } from '../../src/protocol/outputs.ts';

/** Returns the path to the first value that is wrong, or undefined. */
export type Shape = (value: unknown) => string | undefined;

const oneOf =
  (...types: string[]): Shape =>
  (value) =>
    types.includes(value === null ? 'null' : typeof value) ? undefined : '';
const [number, string] = [oneOf('number'), oneOf('string')];
const optional =
  (shape: Shape): Shape =>
  (value) =>
    value === undefined ? undefined : shape(value);
const flag = optional(oneOf('boolean'));

const list =
  (shape: Shape): Shape =>
  (value) => {
    if (!Array.isArray(value)) return '';
    const k = value.findIndex((entry) => shape(entry) !== undefined);
    return k < 0 ? undefined : `[${k}]${shape(value[k])}`;
  };

type Fields = Record<string, Shape>;

const record =
  (fields: Fields): Shape =>
  (value) => {
    if (typeof value !== 'object' || value === null) return '';
    for (const [name, shape] of Object.entries(fields)) {
      const path = shape((value as Record<string, unknown>)[name]);
      if (path !== undefined) return `.${name}${path}`;
    }
    return undefined;
  };

/** A record with lists of one length among its fields. */
const columns =
  (lists: Fields, others: Fields = {}): Shape =>
  (value) => {
    const path = record({ ...lists, ...others })(value);
    if (path !== undefined) return path;
    const given = value as Record<string, unknown[] | undefined>;
    const [first, ...rest] = Object.keys(lists);
    const uneven = rest.find((name) => given[name] && given[name].length !== given[first]!.length);
    return uneven && `.${uneven}`;
  };

const each = (shape: Shape, ...names: string[]): Fields => Object.fromEntries(names.map((name) => [name, shape]));
const [numbers, strings] = [list(number), list(string)];
const thinned = (item: Shape): Shape => record({ total: number, items: list(item) });

const residuals = ['stationarity', 'feasibility', 'complementarity', 'dualSign'];
const problem = record({ ...each(string, 'name', 'goal', 'derivatives'), ...each(number, 'variables', 'constraints') });
const location = record({ source: string, line: number, column: number });
const findings = thinned(
  record({ ...each(string, 'code', 'severity', 'message', 'advice'), location: optional(location) }),
);
const column = record({ name: string, values: list(oneOf('number', 'string', 'null')) });
const limits = { label: strings, ...each(numbers, 'position', 'lower', 'upper') };
const standing = { active: strings, ...each(numbers, 'value', 'multiplier') };
const shares = columns({
  ...standing,
  ...each(numbers, 'complementarity', 'dualSign'),
  stationarity: optional(numbers),
});
const both = (shape: Shape): Fields => each(shape, 'variables', 'constraints');
const result = record({ status: string, ...each(number, 'objective', 'iterations', 'evaluations', 'seconds') });
const summary = {
  ...each(string, 'problem', 'method'),
  ...each(optional(string), 'solve', 'message', 'goal'),
  result: optional(result),
};
const axis = record({ label: string, lower: number, upper: number, ticks: numbers });
const equalities = list(record({ label: string, values: numbers }));
const surface = record({
  x: axis,
  y: optional(axis),
  held: number,
  objective: numbers,
  violation: optional(numbers),
  equalities,
});
const binned = record({
  ...each(number, 'rows', 'columns', 'entries', 'bin'),
  counts: numbers,
  ...each(optional(strings), 'rowLabels', 'columnLabels'),
});
const sparsity: Shape = (value) => {
  const { rows, columns, bin, counts } = (value ?? {}) as Sparsity;
  return (
    binned(value) ??
    (columns > 0 && Math.ceil(rows / bin) * Math.ceil(columns / bin) === counts.length ? undefined : '.counts')
  );
};

export const shapes: Record<OutputKind, Shape> = {
  run: record({
    ...each(string, 'solve', 'state', 'method'),
    ...each(number, 'tolerance', 'objective', 'iterations', 'evaluations', 'seconds'),
    problem,
    kkt: record(each(number, ...residuals)),
    verdict: optional(
      record({ status: string, stop: record(each(string, 'reason', 'message')), skippedChecks: strings }),
    ),
    findings,
    trace: columns(
      { ...each(numbers, 'index', 'objective', 'stepNorm', ...residuals), outcome: strings },
      { total: number, details: list(column) },
    ),
    solution: optional(
      record(both(columns({ ...limits, ...standing, standardError: optional(numbers) }, { total: number }))),
    ),
    residuals: optional(columns(each(numbers, 'position', 'value'), { total: number })),
    history: optional(
      record({ ...both(columns(limits, { total: number })), steps: list(record({ index: number, ...both(shares) })) }),
    ),
  }),
  batch: record({
    counts: list(record({ status: string, goal: optional(string), count: number })),
    seconds: number,
    solves: thinned(record({ ...summary, number })),
  }),
  comparison: record({
    ...each(number, 'planned', 'problems'),
    cutOff: optional(string),
    methods: list(record({ method: string, solved: number, attempted: number })),
    hasFeasibility: flag,
    solves: thinned(record(summary)),
    curves: optional(
      list(
        columns(each(numbers, 'iterations', 'evaluations', 'seconds', 'objective', 'error'), {
          method: string,
          path: optional(columns(each(numbers, 'x', 'y'))),
        }),
      ),
    ),
    surface: optional(surface),
    profiles: optional(
      list(record({ cost: string, methods: list(columns(each(numbers, 'ratio', 'share'), { method: string })) })),
    ),
  }),
  multistart: record({
    ...each(number, 'planned', 'finished'),
    cutOff: optional(string),
    labels: thinned(string),
    optima: thinned(record({ ...summary, hits: number, x: numbers })),
    unbounded: flag,
    leastBad: optional(record(summary)),
  }),
  plot: record({
    ...each(optional(string), 'title', 'xLabel', 'yLabel'),
    series: thinned(columns(each(numbers, 'x', 'y'), { name: optional(string), style: string, total: number })),
  }),
  table: record({ rows: number, columns: thinned(column) }),
  problem: record({
    problem,
    ...each(number, 'bounded', 'equalities'),
    groups: thinned(record({ ...each(string, 'kind', 'name', 'limits'), size: number })),
    findings,
    ...each(optional(sparsity), 'jacobian', 'hessian'),
  }),
  findings: record({ findings }),
};
