export { customMethod } from './custom/index.ts';
export type { MethodParts } from './custom/types.ts';
