import { expect, test } from 'vitest';
import { diagnose, listTestProblems, solve, testProblem } from 'karush';
import { alarms } from './support.ts';

/** The library's problems that really have the fault, by their formulas. */
const faults = {
  'linear-rank-1': ['flat-direction'],
  'linear-rank-1-zeros': ['unused-variable', 'flat-direction'],
  nondia: ['unused-variable'],
};

test('no healthy problem of the library gets a warning, before or after a solve', async () => {
  const warned = {};
  for (const { name } of listTestProblems()) {
    const model = testProblem(name);
    const run = await solve(model);

    const codes = new Set([...alarms(await diagnose(model)), ...alarms(run.findings)]);

    if (codes.size > 0) warned[name] = [...codes];
    expect(run.skippedChecks).toEqual([]);
  }

  expect(warned).toEqual(faults);
});

test('findings on a library problem name no line, since the user has no such text', async () => {
  const findings = await diagnose(testProblem('helical-valley'), { x: [0, 0, 0] });
  expect(alarms(findings)).not.toEqual([]);
  expect(findings.map(({ message }) => message).join()).not.toMatch(/line \d/);
});
