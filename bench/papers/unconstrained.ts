import { method, solve, testProblem, type Method, type Run } from 'karush';
import { printTable } from './table.ts';
import * as published from './unconstrained-published.ts';

interface Comparison {
  title: string;
  rows: published.PublishedRow[];
  /** Our methods by heading. Several may be set against a paper's one column. */
  columns: Record<string, Method>;
  /** What the paper's first count is. Some count the start as an iteration. */
  counts: 'iterations' | 'gradients';
}

const headed = (name: string, values: number[], methodFor: (value: number) => Method): Record<string, Method> =>
  Object.fromEntries(values.map((value) => [`${name} = ${value}`, methodFor(value)]));

const classical = { radiusRule: 'classical', nonmonotoneMemory: 0 } as const;

const comparisons: Comparison[] = [
  {
    title: 'zhu-curvilinear',
    rows: published.zhu,
    counts: 'gradients',
    columns: headed('M', [0, 4, 8], (nonmonotoneMemory) => method('zhu-curvilinear', { nonmonotoneMemory })),
  },
  {
    title: 'mo-yan-liu',
    rows: published.moYanLiu,
    counts: 'iterations',
    columns: { 'Algorithm 2.1': method('mo-yan-liu') },
  },
  {
    title: 'wang-ding-qu',
    rows: published.wangDingQu,
    counts: 'gradients',
    columns: { NLS: method('wang-ding-qu'), 'plain BFGS': method('wang-ding-qu', { update: 'plain' }) },
  },
  {
    title: 'cui-conic',
    rows: published.cui,
    counts: 'iterations',
    columns: {
      NACTR: method('cui-conic'),
      NAQTR: method('cui-conic', { model: 'quadratic' }),
      MACTR: method('cui-conic', { nonmonotoneMemory: 0 }),
      CTR: method('cui-conic', classical),
      QTR: method('cui-conic', { ...classical, model: 'quadratic' }),
    },
  },
  {
    title: 'saeidian-peyghami',
    rows: published.saeidianPeyghami,
    counts: 'gradients',
    columns: { FATRA: method('saeidian-peyghami'), FATRM: method('saeidian-peyghami', { reference: 'max' }) },
  },
  {
    title: 'yang-limited-memory',
    rows: published.yang,
    counts: 'gradients',
    columns: {
      rebuilt: method('yang-limited-memory'),
      stored: method('yang-limited-memory', { matrix: 'stored' }),
      scaled: method('yang-limited-memory', { scaled: true }),
    },
  },
  {
    title: 'shi-shen',
    rows: published.shiShen,
    counts: 'iterations',
    columns: {
      'as tested': method('shi-shen', { firstTrial: 'printed', backtrackFactor: 0.87 }),
      default: method('shi-shen'),
    },
  },
  ...published.narushima.map(([nonmonotoneMemory, counts]): Comparison => ({
    title: `narushima, M̄ = ${nonmonotoneMemory}`,
    rows: [['extended-rosenbrock', 10_000, counts]],
    counts: 'iterations',
    columns: headed('m', [0, 1, 3, 5, 7, 9], (directions) => method('narushima', { directions, nonmonotoneMemory })),
  })),
  {
    title: 'narushima, the L-BFGS baseline',
    rows: published.narushimaBaseline,
    counts: 'iterations',
    columns: headed('m', [3, 5, 7], (directions) =>
      method('narushima', { algorithm: 'l-bfgs', directions, nonmonotoneMemory: 0 }),
    ),
  },
];

const maxIterations = 5000;

function countsOf(run: Run, counts: Comparison['counts']): string {
  return `${run.iterations + (counts === 'gradients' ? 1 : 0)}/${run.evaluations.objective}`;
}

/** How one column's first counts compare, over the rows that the paper solved. */
function summary(heading: string, cells: { ours: string; theirs: string; met: boolean }[]): string {
  const ratios = cells
    .filter(({ theirs }) => theirs !== '-')
    .map(({ ours, theirs }) => parseInt(ours) / parseInt(theirs))
    .sort((a, b) => a - b);
  const exact = cells.filter(({ ours, theirs }) => ours === theirs).length;
  const median = ratios[ratios.length >> 1].toFixed(2);
  return `${heading}: ${exact} of ${cells.length} exact, median ratio ${median}, ${cells.filter(({ met }) => !met).length} starred.`;
}

export async function benchUnconstrained(): Promise<void> {
  for (const { title, rows, columns, counts } of comparisons) {
    const table = [];
    for (const [name, size, printed] of rows) {
      const defined = testProblem(name, { size: size || undefined });
      const cells = [];
      for (const [column, chosen] of Object.values(columns).entries()) {
        const run = await solve(defined, { method: chosen, stopping: 'paper', maxIterations, display: false });
        const theirs = printed.split(' ')[column] ?? printed;
        cells.push({ ours: countsOf(run, counts), theirs, met: run.stop.reason === 'converged' });
      }
      table.push({ name: defined.name, cells });
    }
    const headings = Object.keys(columns);
    const summaries =
      rows.length > 1
        ? headings.map((heading, i) =>
            summary(
              heading,
              table.map(({ cells }) => cells[i]),
            ),
          )
        : [];
    printTable(
      `${title}: ${counts}/objectives, ours (published)`,
      ['problem', ...headings],
      table.map(({ name, cells }) => [
        name,
        ...cells.map(({ ours, theirs, met }) => `${ours}${met ? '' : '*'} (${theirs})`),
      ]),
      summaries.join('\n'),
    );
  }
  console.log(`\nA star marks a run that did not meet its paper's gradient test within ${maxIterations} iterations.`);
}
