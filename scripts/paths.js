import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = resolve(fileURLToPath(new URL('..', import.meta.url)));
export const cache = join(root, '.cache');

/** KARUSH_DIST names another folder to build into; its .vsix is then written beside it. */
export const dist = resolve(root, process.env.KARUSH_DIST ?? 'dist');
export const vsix = dist === join(root, 'dist') ? join(root, 'karush.vsix') : `${dist}.vsix`;
