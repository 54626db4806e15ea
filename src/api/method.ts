import type { Method } from '../methods/algorithm.ts';
import { catalog, methodIds, type CatalogEntry, type MethodId } from '../methods/catalog.ts';
import { publishMethod } from '../methods/configured.ts';
import { configure, type MethodOptions } from '../methods/registry.ts';

/**
 * A method with its own options, for `solve` and `compare`.
 *
 * @example
 * await solve(model, { method: method('narushima', { nonmonotoneMemory: 0 }) });
 */
export function method<M extends MethodId>(
  id: M,
  options?: M extends keyof MethodOptions ? MethodOptions[M] : object,
): Method {
  return publishMethod(configure(id, options));
}

/** Every method, with a line on what it is. */
export function listMethods(): { id: MethodId; summary: string; citation?: string }[] {
  return methodIds.map((id) => {
    const { summary, citation }: CatalogEntry = catalog[id];
    return citation ? { id, summary, citation } : { id, summary };
  });
}
