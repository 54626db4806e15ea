import { hasUsableHessian } from '../../../model/evaluated.ts';
import type { Inquiry } from './inquiry.ts';
import { LevelSet } from './level-set.ts';

const levelSets = new WeakMap<Inquiry, LevelSet>();

/** A black box's Hessian costs as much as 2n gradients. */
export function canAffordHessian({ model, succeeded }: Inquiry): boolean {
  return model.exactHessian ? hasUsableHessian(model) : model.variableCount <= (succeeded ? 12 : 40);
}

/** At a minimum or on a plateau, over the free variables. Checks share it, so that a run that ended optimal pays for one factorization. */
export function levelSetAt(inquiry: Inquiry): LevelSet | undefined {
  const { status } = inquiry.verdict;
  const isLevel = status === 'optimal' || (status === 'feasible' && !inquiry.point.gradient.some(Boolean));
  return isLevel ? levelSetAnywhere(inquiry) : undefined;
}

/** The same at a point that need not be a minimum, for a direction that the functions themselves then have to bear out. */
export function levelSetAnywhere(inquiry: Inquiry): LevelSet | undefined {
  if (levelSets.has(inquiry) || !canAffordHessian(inquiry)) return levelSets.get(inquiry);
  const { sizes, verdict, idle, checkpoint, point } = inquiry;
  const { model, reduce } = inquiry.reduction;
  const held = reduce(sizes.map((_size, j) => (verdict.activeBounds[j] !== 0 || idle.has(j) ? 1 : 0)));
  if (held.every(Boolean)) return undefined;
  checkpoint();
  const x = reduce(point.x);
  const levelSet = new LevelSet({
    ...{ model, sizes: reduce(sizes), multipliers: verdict.multipliers, checkpoint },
    point: x === point.x ? point : { ...point, x, gradient: reduce(point.gradient), jacobian: model.jacobian(x) },
    heldRows: verdict.activeRows,
    heldVariables: held,
  });
  levelSets.set(inquiry, levelSet);
  return levelSet;
}
