import { TraceLost } from '../../model/model.ts';
import type { Finding, FindingCode } from '../../protocol/results.ts';
import { worstFirst } from '../../protocol/severity.ts';
import type { Evidence } from '../evidence.ts';
import { badScaling } from './bad-scaling.ts';
import { collapsedFit } from './collapsed-fit.ts';
import { conflictingConstraints } from './conflicting-constraints.ts';
import { dependentConstraints } from './dependent-constraints.ts';
import { flatDirection } from './flat-direction.ts';
import { negativeCurvature } from './negative-curvature.ts';
import { nonsmooth } from './nonsmooth.ts';
import { notDeterministic } from './not-deterministic.ts';
import { slowConvergence } from './slow-convergence.ts';
import { Inquiry, type Check } from './support/inquiry.ts';
import { unboundedDirection } from './unbounded-direction.ts';
import { undefinedDerivative } from './undefined-derivative.ts';
import { undefinedValue } from './undefined-value.ts';
import { underflow } from './underflow.ts';
import { unusedVariable } from './unused-variable.ts';
import { wrongDerivative } from './wrong-derivative.ts';

/** Causes come before their symptoms, so that a check can stay silent about what an earlier one explains. */
const checks: [FindingCode, Check][] = [
  ['not-deterministic', notDeterministic],
  ['undefined-value', undefinedValue],
  ['undefined-derivative', undefinedDerivative],
  ['wrong-derivative', wrongDerivative],
  ['flat-direction', underflow],
  ['unused-variable', unusedVariable],
  ['conflicting-constraints', conflictingConstraints],
  ['unbounded-direction', unboundedDirection],
  ['flat-direction', collapsedFit],
  ['nonsmooth', nonsmooth],
  ['negative-curvature', negativeCurvature],
  ['dependent-constraints', dependentConstraints],
  ['flat-direction', flatDirection],
  ['bad-scaling', badScaling],
  ['slow-convergence', slowConvergence],
];

/** What is wrong with a problem or a run, worst first, and the codes of the checks that could not be finished. */
export function collectFindings(evidence: Evidence): { findings: Finding[]; skipped: string[] } {
  const inquiry = new Inquiry(evidence);
  const { findings } = inquiry;
  const skipped: FindingCode[] = [];
  for (const [code, check] of checks) {
    try {
      for (const finding of check(inquiry)) findings.push(finding);
    } catch (error) {
      // The user's code may throw at a probe, and a factor may be too large. Neither is worth the run.
      if (error instanceof TraceLost) throw error;

      if (!skipped.includes(code)) skipped.push(code);
    }
  }
  const all = [...findings, ...evidence.model.notes];
  if (!evidence.run && skipped.length > 0) all.push(unfinished(skipped));
  return { findings: worstFirst(all), skipped };
}

/** The verdict rests on the derivatives, and on values that are right and the same each time. It also looks only nearby. */
export function refutesOptimum({ code, severity }: Finding): boolean {
  if (code === 'unbounded-direction') return severity !== 'note';
  return (
    severity === 'error' && (code === 'wrong-derivative' || code === 'not-deterministic' || code === 'flat-direction')
  );
}

/** `diagnose` returns only findings, so one has to say what was left out. Its code is the one that claims no fault. */
function unfinished(skipped: FindingCode[]): Finding {
  return {
    code: 'slow-convergence',
    severity: 'note',
    message: `These checks could not be finished in the time and memory allowed: ${skipped.join(', ')}.`,
    advice: 'Diagnose a smaller case of the same model, or solve it and read run.findings.',
    involves: [],
  };
}
