import type { Algorithm, Method } from '../../algorithm.ts';
import { publishMethod } from '../../configured.ts';
import { checkOption, quote, unknownName } from '../../options.ts';
import { count, denseSizeLimit, fraction, positive, spectralSizeLimit } from '../rules.ts';
import { namedReferences, namedSteps } from './choices.ts';
import { customSteps } from './steps.ts';
import type { MethodParts, Parts } from './types.ts';

const defaults: Parts = {
  curvature: 'exact',
  step: 'exact',
  reference: 'monotone',
  afterPoorStep: 'shrink',
  radius: 'banded',
  nonmonotoneMemory: 5,
  weight: 0.85,
  memory: 5,
  initialRadius: 1,
  acceptRatio: 0.1,
};

const rules: Algorithm<Parts>['rules'] = {
  curvature: { oneOf: ['exact', 'bfgs', 'damped-bfgs', 'modified-bfgs', 'limited-memory', 'scalar'] },
  step: { oneOf: Object.keys(namedSteps) },
  reference: { oneOf: Object.keys(namedReferences) },
  afterPoorStep: { oneOf: ['shrink', 'armijo', 'wolfe'] },
  radius: { oneOf: ['banded', 'adaptive'] },
  nonmonotoneMemory: count(0),
  weight: { min: 0, max: 1 },
  memory: count(1, 100),
  initialRadius: positive,
  acceptRatio: fraction,
};

const replaceable = ['curvature', 'step', 'reference', 'radius'];

/**
 * A trust-region method for unconstrained problems, put together from named parts or from functions of your own.
 * `solve`, `debug` and `compare` take it like any other method.
 *
 * @example
 * const mine = customMethod({ curvature: 'bfgs', step: 'dogleg', reference: (objectives) => Math.max(...objectives.slice(-3)) });
 * await solve(testProblem('wood'), { method: mine });
 */
export function customMethod(parts: MethodParts = {}): Method {
  if (typeof parts !== 'object' || parts === null || Array.isArray(parts)) {
    throw new TypeError(`customMethod takes an object of parts, but it was given ${quote(parts)}.`);
  }
  const { label, ...rest } = parts;
  if (label !== undefined && (typeof label !== 'string' || label === '')) {
    throw new TypeError(`The label of customMethod must be some text, but it is ${quote(label)}.`);
  }
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(rules, name))
      throw new RangeError(unknownName('part of customMethod', name, [...Object.keys(rules), 'label']));
    const mayBeOwn = replaceable.includes(name);
    if (mayBeOwn && typeof value === 'function') continue;
    checkOption(
      `The ${name} of customMethod${mayBeOwn ? ', unless it is a function,' : ''}`,
      value,
      rules[name as keyof Parts],
    );
  }

  const curvature = parts.curvature ?? defaults.curvature;
  const isBfgs = typeof curvature === 'string' && curvature.endsWith('bfgs');
  const step = isBfgs || curvature === 'exact' ? 'exact' : 'conjugate-gradient';
  const options: Parts = { ...defaults, step, ...Object.fromEntries(given) };
  const needsMatrix =
    typeof options.step === 'string' && options.step !== 'conjugate-gradient' && options.step !== 'cauchy';
  const algorithm: Algorithm<Parts> = {
    defaults,
    rules,
    usesHessian: curvature === 'exact',
    sizeLimit: needsMatrix ? spectralSizeLimit : isBfgs ? denseSizeLimit : undefined,
    steps: customSteps,
  };
  const listed = given.map(([name, value]) => `${name}: ${typeof value === 'function' ? 'own' : value}`).join(', ');
  return publishMethod({
    id: 'custom',
    label: label ?? (listed ? `custom (${listed})` : 'custom'),
    scope: 'unconstrained',
    algorithm,
    options,
  });
}
