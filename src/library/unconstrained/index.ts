import { andreiProblems } from './andrei.ts';
import { mghFits } from './mgh-fits.ts';
import { mghScalable } from './mgh-scalable.ts';
import { mghSmall } from './mgh-small.ts';
import { shiShenProblems } from './shi-shen.ts';

export const unconstrainedProblems = { ...mghSmall, ...mghFits, ...mghScalable, ...andreiProblems, ...shiShenProblems };
