export const defaultTolerance = 1e-8;

/** The tightest tolerance that central differences can be trusted to meet. */
export const differencedTolerance = 1e-7;
