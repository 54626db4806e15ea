import { compileFunctions } from './compile-functions.ts';
import type { Functions } from './functions.ts';
import type { Expressions } from './graph.ts';

/** After this many gradients, and this many interpreted operations, even small kernels repay their making. */
const [hotGradients, hotOperations] = [200, 2e6];
/** Until a Hessian is asked for, no ordering would be lost, so a quarter of that will do. */
const firstOrderHaste = 4;
const smallestKernel = 200;

/** `compileFunctions`, done again with more kernels once the functions prove to be called very often. */
export function tieredFunctions(expressions: Expressions): Functions {
  let current = compileFunctions(expressions);
  // A large graph had its kernels from the start.
  const { size } = expressions.graph;
  let untilHot = size > 200_000 ? Infinity : Math.ceil(Math.max(hotGradients, hotOperations / size));
  let haste = firstOrderHaste;
  return {
    objective: (x) => current.objective(x),
    constraints: (x) => current.constraints(x),
    gradient(x) {
      if ((untilHot -= haste) <= 0) [current, untilHot] = [compileFunctions(expressions, smallestKernel), Infinity];
      return current.gradient(x);
    },
    jacobian: (x) => current.jacobian(x),
    hessian(x, objectiveWeight, multipliers) {
      haste = 1;
      return current.hessian(x, objectiveWeight, multipliers);
    },
    hessianEntries: () => current.hessianEntries(),
  };
}
