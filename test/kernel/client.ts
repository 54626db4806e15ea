import { afterAll } from 'vitest';
import { cleanUp } from './kernel-process.ts';

export { createFolder, dist, startKernel } from './kernel-process.ts';

afterAll(cleanUp);
