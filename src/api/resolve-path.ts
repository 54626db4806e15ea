import { resolve } from 'node:path';
import { host } from './host.ts';

/** The full path of a file that the user names. `example` is a correct call, for the error. */
export function resolvePath(path: unknown, example: string): string {
  if (typeof path !== 'string' || path === '') throw new TypeError(`The path must be a file name, as in ${example}.`);
  return resolve(host.directory(), path);
}
