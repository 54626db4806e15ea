export { loadNlModel } from './load.ts';
export { formatSol } from './sol.ts';
