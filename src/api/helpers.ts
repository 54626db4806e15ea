export { dot, norm, range, sum } from '../model/helpers.ts';
