import { methodIds } from '../methods/catalog.ts';
import { refusal } from '../methods/registry.ts';
import { buildModel } from '../model/build-model.ts';
import type { NamedModel } from '../model/model.ts';
import type { MethodFit } from '../protocol/kernel.ts';
import { isProblem } from '../views/index.ts';

/** Which methods can take the problem that is a cell's value, or else the last that it solved. */
export function methodFit(value: unknown, lastModel: NamedModel | undefined): MethodFit | undefined {
  try {
    const model = isProblem(value) ? buildModel(value) : lastModel;
    if (!model) return undefined;
    const reasons = methodIds.map((id) => [id, refusal(id, model)]);
    return { problem: model.name, refusals: Object.fromEntries(reasons.filter(([, reason]) => reason)) };
  } catch {
    // Solving a problem whose functions throw is what reports it.
    return undefined;
  }
}
