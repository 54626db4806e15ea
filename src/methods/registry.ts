import { boundedCount } from '../model/bounds.ts';
import { hasUsableHessian } from '../model/evaluated.ts';
import { withoutFixedVariables } from '../model/fixed-variables.ts';
import type { Model } from '../model/model.ts';
import type { Algorithm, Method, OptionRule } from './algorithm.ts';
import { catalog, methodIds, type MethodId, type Scope } from './catalog.ts';
import { configurationOf, type Configured } from './configured.ts';
import { constrainedAlgorithms, type ConstrainedOptions } from './constrained/index.ts';
import { interiorPointAlgorithm, type InteriorPointOptions } from './interior-point/index.ts';
import { levenbergMarquardt, type LevenbergMarquardtOptions } from './least-squares/levenberg-marquardt.ts';
import { checkOption, quote, unknownName } from './options.ts';
import { quasiNewtonSizeLimit } from './quasi-newton-model.ts';
import { unconstrainedAlgorithms, type UnconstrainedOptions } from './unconstrained/index.ts';

/** Each method's own options: its variants and its paper's parameters. */
export interface MethodOptions extends UnconstrainedOptions, ConstrainedOptions {
  'interior-point': InteriorPointOptions;
  'levenberg-marquardt': LevenbergMarquardtOptions;
}

const algorithms: Partial<Record<MethodId, Algorithm>> = {
  'interior-point': interiorPointAlgorithm,
  'levenberg-marquardt': levenbergMarquardt,
  ...unconstrainedAlgorithms,
  ...constrainedAlgorithms,
};

/** Checks the id and the options, and fills in the defaults. */
export function configure(id: string, given: object = {}): Configured {
  if (!methodIds.includes(id as MethodId)) throw new RangeError(unknownName('method', String(id), methodIds));
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new TypeError(`The options of ${id} must be an object, but they are ${quote(given)}.`);
  }
  const algorithm = algorithms[id as MethodId];
  const rules = (algorithm?.rules ?? {}) as Record<string, OptionRule>;
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of chosen) {
    if (!Object.hasOwn(rules, name)) throw new RangeError(unknownName(`option of ${id}`, name, Object.keys(rules)));
    checkOption(`The option ${name} of ${id}`, value, rules[name]);
  }
  const options = { ...algorithm?.defaults, ...Object.fromEntries(chosen) };
  const conflict = algorithm?.checkOptions?.(options);
  if (conflict) throw new RangeError(`The options of ${id} do not go together: ${conflict}`);
  const label = chosen.length > 0 ? `${id} (${chosen.map(([name, value]) => `${name}: ${value}`).join(', ')})` : id;
  return { id, label, scope: catalog[id as MethodId].scope, algorithm, options };
}

export function resolveMethod(method: string | Method): Configured {
  const configured = typeof method === 'string' ? configure(method) : configurationOf(method);
  if (configured) return configured;
  throw new TypeError(
    `method must be an id such as 'auto' or the result of method(id, options), but it is ${quote(method)}.`,
  );
}

/** Why a method cannot take a model, as a clause; undefined if it can. */
export function refusal(method: string | Method, model: Model): string | undefined {
  return refusalOf(resolveMethod(method), withoutFixedVariables(model).model);
}

/** For a model with no fixed variables. */
export function refusalOf({ scope, algorithm, options }: Configured, model: Model): string | undefined {
  const outOfScope = scopeRefusal(scope, model);
  if (outOfScope || !algorithm) return outOfScope;
  const size = model.variableCount + model.rowCount;
  if (size > (algorithm.sizeLimit ?? Infinity)) {
    return `it uses dense matrices, so it takes at most ${algorithm.sizeLimit} variables and constraints, and this problem has ${size}`;
  }
  const lacksHessian = algorithm.usesHessian && !algorithm.hasLimitedMemoryForm && !hasUsableHessian(model);
  if (lacksHessian && model.variableCount > quasiNewtonSizeLimit) {
    return `it needs a Hessian, and this problem's would be dense, with ${model.variableCount} variables`;
  }
  return algorithm.refuse?.(model, options);
}

function scopeRefusal(scope: Scope, model: Model): string | undefined {
  const equalities = model.rowLower.reduce((count, lower, i) => count + +(lower === model.rowUpper[i]), 0);
  const present = {
    equality: equalities,
    inequality: model.rowCount - equalities,
    bounded: boundedCount(model),
  };
  const barred: Record<Scope, [takes: string, kinds: (keyof typeof present)[]]> = {
    unconstrained: ['only unconstrained problems', ['equality', 'inequality', 'bounded']],
    bounds: ['bounds but no constraints', ['equality', 'inequality']],
    'least-squares': ['bounds but no constraints', ['equality', 'inequality']],
    equalities: ['only equality constraints', ['inequality', 'bounded']],
    inequalities: ['only inequalities and bounds', ['equality']],
    general: ['', []],
  };
  if (scope === 'least-squares' && !model.residuals) return 'it takes only problems that are given as `residuals`';
  const [takes, kinds] = barred[scope];
  const found = kinds
    .filter((kind) => present[kind] > 0)
    .map(
      (kind) =>
        `${present[kind]} ${kind} ${kind === 'bounded' ? 'variable' : 'constraint'}${present[kind] > 1 ? 's' : ''}`,
    );
  return found.length > 0 ? `it takes ${takes}, and this problem has ${found.join(' and ')}` : undefined;
}

/** Throws if the method cannot take the model, naming the methods that can. */
export function requireFit(method: Configured, model: Model): void {
  const reason = refusalOf(method, model);
  if (!reason) return;
  const fitting = methodIds.filter((id) => !refusalOf(configure(id), model));
  throw new RangeError(
    `${method.label} cannot take this problem: ${reason.replace(/\.$/, '')}. These can: ${fitting.join(', ')}.`,
  );
}
