import type { NamedModel } from '../../model/model.ts';
import type { Variables } from '../variables.ts';
import type { IterationView } from './iteration-view.ts';

/** Columns that a method may lack at some steps. There they are undefined, so that `ratio < 0` is simply false. */
const sharedDetails = ['radius', 'ratio', 'penalty', 'barrier', 'reference', 'stepLength', 'kind', 'phase'];

export type Expression = (names: object) => unknown;

/** @throws SyntaxError */
export function compileExpression(text: string): Expression {
  return new Function('$karushNames', `with ($karushNames) return (${text}\n);`) as Expression;
}

/** What names mean, first to last: the iteration's fields, the problem's variables, the method's columns, the notebook's. */
export function namesAt(view: IterationView, model: NamedModel, variables: Variables): object {
  const details = view.details as Record<string, unknown>;
  const reader = (name: string | symbol): (() => unknown) | undefined => {
    if (typeof name !== 'string') return undefined;
    if (name === 'iteration') return () => view;
    if (Object.hasOwn(view, name)) return () => view[name];
    if (model.variableGroups.some((group) => group.name === name)) return () => (view.x as IterationView)[name];
    if (Object.hasOwn(details, name)) return () => details[name];
    if (variables.has(name)) return () => variables.get(name);
    return sharedDetails.includes(name) ? () => undefined : undefined;
  };
  return new Proxy(
    {},
    {
      has: (_, name) => reader(name) !== undefined,
      get: (_, name) => reader(name)?.(),
      set(_, name) {
        throw new TypeError(`${String(name)} cannot be changed from the debugger.`);
      },
    },
  );
}
