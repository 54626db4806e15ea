import { method, problem, solve, testProblem, type Method, type Problem, type Run, type TestProblemName } from 'karush';
import * as published from './constrained-published.ts';
import { printTable } from './table.ts';

function asInPaper(defined: Problem, chosen: Method, start?: object): Promise<Run> {
  return solve(defined, { method: chosen, stopping: 'paper', maxIterations: 500, start, display: false });
}

/** Iterations, starred unless the run met its test within 1e-5 of feasibility and 1e-4 of a known optimum. */
async function iterationsOn(name: TestProblemName, chosen: Method, start?: object): Promise<number | string> {
  const defined = testProblem(name);
  const run = await asInPaper(defined, chosen, start);
  const isNear = (optimum = NaN): boolean => Math.abs(run.objective - optimum) <= 1e-4 * Math.max(1, Math.abs(optimum));
  const isSolved =
    run.stop.reason === 'converged' &&
    run.kkt.feasibility <= 1e-5 &&
    [defined.optimum, ...defined.localOptima].some(isNear);
  return isSolved ? run.iterations : `${run.iterations}*`;
}

function tally(cells: (number | string)[]): string {
  const counts = cells.filter((cell) => typeof cell === 'number');
  return `${counts.length} in ${counts.reduce((total, count) => total + count, 0)}`;
}

async function dennisVicente(): Promise<void> {
  const rows = [];
  let exact = 0;
  for (const row of published.dennisVicente) {
    const cells: string[] = [row.name];
    for (const region of ['scaled', 'unscaled'] as const) {
      const { evaluations } = await asInPaper(testProblem(row.name), method('dennis-vicente', { region }));
      const ours = `${evaluations.gradient}/${evaluations.objective}`;
      if (ours === row[region]) exact++;
      cells.push(ours, row[region]);
    }
    rows.push(cells);
  }
  const header = ['problem', 'scaled', 'paper', 'unscaled', 'paper'];
  printTable(
    'dennis-vicente, Table 1: gradients/objectives',
    header,
    rows,
    `${exact} of ${2 * rows.length} cells match exactly.`,
  );
}

async function tongZhouBounds(): Promise<void> {
  const rows = [];
  for (const row of published.tongZhouBounds) {
    const cells = [row.start.join(', ')];
    for (const afterPoorStep of ['backtrack', 'resolve'] as const) {
      const run = await asInPaper(testProblem('hs38'), method('tong-zhou-bounds', { afterPoorStep }), { x: row.start });
      cells.push(`${run.iterations}/${run.trace.at(-1)?.details.subproblems}`, row[afterPoorStep].join('/'));
    }
    rows.push(cells);
  }
  printTable(
    'tong-zhou-bounds, Table 5.1: iterations/subproblems on hs38',
    ['start', 'backtrack', 'paper', 'resolve', 'paper'],
    rows,
  );
}

async function tongZhouInequality(): Promise<void> {
  const rows = [];
  for (const row of published.tongZhouInequality) {
    const cells = [row.start];
    for (const curvature of ['exact', 'identity'] as const) {
      const chosen = method('tong-zhou-inequality', { curvature, initialSlack: row.slack });
      cells.push(
        (await asInPaper(testProblem('hs43'), chosen, { x: Array(4).fill(row.start) })).iterations,
        row[curvature],
      );
    }
    rows.push(cells);
  }
  printTable(
    'tong-zhou-inequality, Table 6.1: iterations on hs43',
    ['start', 'exact', 'paper', 'identity', 'paper'],
    rows,
  );
}

async function elSobky(): Promise<void> {
  const repaired = method('el-sobky');
  const printed = method('el-sobky', {
    stoppingTest: 'printed',
    referenceFloor: 'printed',
    constraintCurvature: 'printed',
    damping: 'printed',
  });
  const rows: (number | string)[][] = [];
  for (const [name, count] of Object.entries(published.elSobkyIterations) as [TestProblemName, number][]) {
    rows.push([name, await iterationsOn(name, repaired), await iterationsOn(name, printed), count]);
  }
  const totals = ['solved, in iterations', ...[1, 2, 3].map((column) => tally(rows.map((row) => row[column])))];
  printTable(
    'el-sobky, Table 1: iterations',
    ['problem', 'repaired', 'printed', 'paper'],
    [...rows, totals],
    '* Not solved.',
  );

  const designs = [];
  for (const { name, point, objective } of published.elSobkyDesigns) {
    const defined = testProblem(name);
    const run = await asInPaper(defined, repaired);
    const claimed = await solve(defined, { start: point, maxIterations: 0, display: false });
    const [ours, theirs] = [run, claimed].map(({ kkt }) => kkt.feasibility.toExponential(1));
    designs.push([
      name,
      Number(defined.optimum).toPrecision(8),
      run.objective.toPrecision(8),
      ours,
      objective.toPrecision(8),
      theirs,
    ]);
  }
  printTable(
    'el-sobky, Tables 2 to 4: designs',
    ['problem', 'true minimum', 'ours', 'violation', 'paper', 'violation'],
    designs,
  );
}

/** Zhu's paper has no experiments, so this shows what each repair is worth. */
async function zhu(): Promise<void> {
  const numbers = [6, 7, 12, 24, 29, 32, 34, 35, 36, 37, 39, 40, 42, 43, 53, 60, 63, 71, 73, 76, 78, 80];
  const readings = ['verticalStep', 'descentTest', 'firstStepLength', 'ratioSign'].map((name) => ({
    [name]: 'printed',
  }));
  const rows = [];
  for (const options of [{}, { jamGuard: false }, ...readings]) {
    const chosen = method('zhu-affine-scaling', options);
    const cells = [];
    for (const number of numbers) cells.push(await iterationsOn(`hs${number}` as TestProblemName, chosen));
    rows.push([chosen.label, tally(cells)]);
  }
  printTable(
    `zhu-affine-scaling on ${numbers.length} Hock-Schittkowski problems`,
    ['reading', 'solved, in iterations'],
    rows,
  );
}

/** Vicente's paper has no experiments either, but it claims three rates. */
async function vicente(): Promise<void> {
  const arc = problem({
    variables: { x: { start: [0.8, 0.5, 0.1], lower: 0 } },
    minimize: ({ x: [a, b, c] }) => (a - 2) ** 2 + (b - 1) ** 2 + (c + 1) ** 2,
    subjectTo: { surface: ({ x: [a, b, c] }) => a * a + b * b + c === 1 },
  });
  const rows = [];
  for (const schedule of ['quadratic', 'superlinear', 'linear', 'printed-superlinear'] as const) {
    const { iterations, trace } = await asInPaper(arc, method('vicente-newton', { schedule }));
    const last = trace.slice(-4).map(({ details }) => Number(details.residual).toExponential(1));
    rows.push([schedule, iterations, last.join(', ')]);
  }
  printTable('vicente-newton: the three rates', ['schedule', 'iterations', 'last values of ‖F‖'], rows);
}

/** Our counts beside those of the constrained papers. */
export async function benchConstrained(): Promise<void> {
  for (const table of [dennisVicente, tongZhouBounds, tongZhouInequality, elSobky, zhu, vicente]) await table();
}
