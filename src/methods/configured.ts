import type { Algorithm, Method } from './algorithm.ts';
import type { Scope } from './catalog.ts';

/** What stands behind a public `Method`. */
export interface Configured extends Method {
  scope: Scope;
  /** Absent for 'auto', which the driver resolves. */
  algorithm?: Algorithm;
  options: object;
}

const behind = new WeakMap<Method, Configured>();

/** The public face of a configured algorithm, which shows nothing that we do not mean to keep. */
export function publishMethod(configured: Configured): Method {
  const method = Object.freeze({ id: configured.id, label: configured.label });
  behind.set(method, configured);
  return method;
}

export function configurationOf(method: Method): Configured | undefined {
  return behind.get(method);
}
