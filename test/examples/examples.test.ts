// Each example's prose makes claims about its results. These are those claims.
import { expect, test } from 'vitest';
import { exampleCells, exampleNames, runExample } from './run-notebook.ts';

function expectHealthy(...runs) {
  for (const { status, findings } of runs) expect({ status, findings }).toEqual({ status: 'optimal', findings: [] });
}

function involved(run, code) {
  return run.findings.find((finding) => finding.code === code)?.involves.toSorted();
}

const runsOf = (comparison) => comparison.results.map(({ run }) => run);
const statusesOf = (comparison) => new Set(runsOf(comparison).map((run) => run?.status));

const claims = {
  tour() {
    const { best, run, descent, race, search, shelved } = runExample(
      'tour',
      'best, run, descent, race, search, shelved',
    );
    expectHealthy(best, run, descent);
    expect([2 * best.x.r, best.x.h]).toEqual([expect.closeTo(7.49), expect.closeTo(7.49)]);
    expect(run.objective).toBeCloseTo(17.014017, 6);
    expect(run.constraints.product[0].multiplier).toBeCloseTo(0.552, 3);
    expect(descent.trace.map(({ outcome }) => outcome)).toContain('rejected');
    expect(statusesOf(race)).toEqual(new Set(['optimal']));
    expect(search.optima).toHaveLength(6);
    expect(shelved.status).toBe('infeasible');
    expect(involved(shelved, 'conflicting-constraints')).toEqual(['h', 'r', 'volume']);
  },

  design() {
    const { design, masses, sags, deeper } = runExample('design', 'design, masses, sags, deeper');
    const price = (run, name) => run.constraints[name][0].multiplier;
    const massAt = (sag) => masses[sags.indexOf(sag)];
    expectHealthy(design, deeper);
    expect(design.objective).toBeCloseTo(678, 0);
    expect([price(design, 'bending'), price(design, 'shear')]).toEqual([expect.closeTo(0), expect.closeTo(0)]);
    expect(5 * design.bounds.depth[0].multiplier).toBeCloseTo(-8.55, 2);
    expect(price(design, 'sag')).toBeCloseTo(-27.6, 1);
    expect((massAt(21) - massAt(19)) / 2).toBeCloseTo(-27.6, 0);
    expect(masses).not.toContain(NaN);
    expect(massAt(25)).toBeGreaterThan(massAt(26) + 1);
    expect(massAt(26)).toBeCloseTo(massAt(30), 3);
    expect([deeper.x.depth, deeper.objective].map(Math.round)).toEqual([635, 556]);
    expect([deeper.bounds.depth[0].active, deeper.constraints.bending[0].active]).toEqual([false, true]);
  },

  fit() {
    const { simple, better, estimates } = runExample('fit', 'simple, better, estimates');
    expectHealthy(simple, better);
    expect([simple.x.room, simple.standardErrors.room]).toEqual([expect.closeTo(26.4, 1), expect.closeTo(0.6, 1)]);
    expect(better.objective).toBeLessThan(simple.objective / 50);
    expect(estimates).toHaveLength(5);
    for (const { fitted, standardError, truth } of estimates)
      expect(Math.abs(fitted - truth)).toBeLessThan(standardError);
  },

  trajectory() {
    const { flight } = runExample('trajectory', 'flight');
    expectHealthy(flight);
    expect(flight.objective).toBeCloseTo(1.01284, 5);
    expect(Object.values(flight.bounds).flat()).toHaveLength(2005);
    expect(Object.values(flight.constraints).flat()).toHaveLength(1504);
    const phases = flight.x.thrust.map((thrust) => (thrust > 3.49 ? 'F' : thrust < 0.01 ? 'C' : 'T')).join('');
    expect(phases).toMatch(/^F{20,}T{20,}C{20,}$/);
    expect(flight.x.mass.at(-1)).toBeCloseTo(0.6, 5);
  },

  nonmonotone() {
    const { duel, objectives, study, counts } = runExample('nonmonotone', 'duel, objectives, study, counts');
    expect(runsOf(duel).map(({ iterations }) => iterations)).toEqual([80, 15]);
    expect(objectives.map(({ y }) => y.some((value, k) => value > y[k - 1]))).toEqual([false, true]);
    expect(statusesOf(study)).toEqual(new Set(['optimal']));
    const costs = (pattern) =>
      counts.filter(({ problem }) => pattern.test(problem)).map((row) => row.nonmonotone / row.monotone);
    expect(costs(/rosenbrock|wood/).map((ratio) => ratio < 1)).toEqual([true, true, true, true]);
    expect(costs(/./).filter((ratio) => ratio === 1)).toHaveLength(5);
    expect(costs(/beale/)[0]).toBeCloseTo(5, 0);
  },

  'own-method'() {
    const { ready, run, study } = runExample('own-method', 'ready, run, study');
    const [newton, dogleg, cauchy] = runsOf(ready);
    expect([newton.status, dogleg.status, run.status]).toEqual(['optimal', 'optimal', 'optimal']);
    expect(newton.iterations).toBeLessThan(dogleg.iterations);
    expect(cauchy.stop.reason).toBe('iteration-limit');
    expect(cauchy.objective).toBeGreaterThan(1);
    expect(statusesOf(study)).toEqual(new Set(['optimal']));
    const slower = study.results.filter(
      ({ run }, k) => k % 2 === 0 && run.iterations > 2 * study.results[k + 1].run.iterations,
    );
    expect(slower.map(({ problem }) => problem)).toEqual(expect.arrayContaining(['rosenbrock', 'wood']));
  },

  debugging() {
    const broken = 'overspent, impossible, runaway, vague, misled, kinked';
    const fixed = 'budget, blend, plan, growth, traced, station';
    const runs = runExample('debugging', `${broken}, ${fixed}, findings, refused`);
    const { overspent, impossible, runaway, vague, misled, kinked, growth, station, refused } = runs;
    expectHealthy(...fixed.split(', ').map((name) => runs[name]));

    expect(involved(overspent, 'undefined-value')).toEqual(['radio', 'web']);
    expect(overspent.findings[0].location.line).toBe(1);
    expect(overspent.status).toBe('optimal');
    expect(impossible.status).toBe('infeasible');
    expect(involved(impossible, 'conflicting-constraints')).toEqual(['batch', 'corn', 'protein', 'soyStock']);
    expect(runaway.status).toBe('unbounded');
    expect(involved(runaway, 'unbounded-direction')).toEqual(['tables']);
    expect(vague).toMatchObject({ status: 'optimal', standardErrors: { size: Infinity, delay: Infinity } });
    expect(involved(vague, 'flat-direction')).toEqual(['delay', 'size']);
    expect(growth.objective).toBeCloseTo(vague.objective, 8);
    expect(misled.status).toBe('feasible');
    expect(involved(misled, 'wrong-derivative')).toEqual(['x']);
    expect(kinked.status).toBe('feasible');
    expect(involved(kinked, 'nonsmooth')).toEqual(['x', 'y']);
    expect(station.constraints.covers.map(({ active }) => active)).toEqual([true, true, true, false]);

    expect(involved(runs, 'wrong-derivative')).toEqual(['x']);
    expect(refused.details.ratio).toBeLessThan(0);
  },
};

test.each(exampleNames)('the example %s shows what its prose says', (name) => claims[name]());

test.each(exampleNames)('the example %s begins with a heading and holds no outputs', (name) => {
  const cells = exampleCells(name);
  expect(cells[0]).toMatchObject({ cell_type: 'markdown', source: expect.stringMatching(/^# .+\n\n\w/) });
  expect(cells.flatMap(({ outputs = [] }) => outputs)).toEqual([]);
});
