import { Token } from '../codes.ts';
import { Op, operandCount, operationNames } from '../operations.ts';
import { type Rule, rules } from '../rules.ts';

/** JavaScript expressions for a value and its derivatives. Those that are always zero are left out. */
export interface Jet {
  value: string;
  /** By variable. */
  first: Map<number, string>;
  /** By `pairKey`. */
  second: Map<number, string>;
  /** Whether, given the branches taken, it depends on the variables near the point. */
  varies: string;
}

export const pairBase = 64;
const pairKey = (i: number, j: number): number => Math.max(i, j) * pairBase + Math.min(i, j);

const infix: Record<number, string> = {
  [Op.add]: '+', [Op.subtract]: '-', [Op.multiply]: '*', [Op.divide]: '/', [Op.power]: '**', [Op.remainder]: '%',
  [Op.less]: '<', [Op.lessOrEqual]: '<=', [Op.equal]: '===', [Op.notEqual]: '!==', [Op.and]: '&&', [Op.or]: '||',
}; // prettier-ignore

const constantJet = (value: string): Jet => ({ value, first: new Map(), second: new Map(), varies: 'false' });
const both = (p: string, q: string): string =>
  p === 'false' || q === 'false' ? 'false' : p === 'true' ? q : q === 'true' ? p : `(${p} && ${q})`;
const times = (p: string, q: string): string => (p === '1' ? q : q === '1' ? p : `${p} * ${q}`);
const onlyIf = (condition: string, term: string): string =>
  condition === 'true' ? term : `(${condition} ? ${term} : 0)`;

/**
 * Statements that compute a shape and its derivatives up to `order`, in forward mode. `variable` and `constant` give the
 * expressions for the term's data. The statements call `rule26aa` for `rules[26].aa`.
 */
export function differentiate(
  tokens: Int32Array,
  order: 0 | 1 | 2,
  variable: (index: number) => string,
  constant: (index: number) => string,
): { statements: string[]; result: Jet } {
  const statements: string[] = [];
  const name = (expression: string): string => {
    if (/^\w+$/.test(expression)) return expression;
    statements.push(`const t${statements.length} = ${expression};`);
    return `t${statements.length - 1}`;
  };

  function apply(op: number, operands: Jet[]): Jet {
    const [a, b, c] = operands.map((operand) => operand.value);
    const value = name(valueExpression(op, a, b, c));
    if (order === 0) return constantJet(value);
    const open = openEdges(op, operands).map((condition, k) => name(both(condition, operands[k].varies)));
    const partial = (key: keyof Rule): string => name(partialExpression(op, key, a, value, b));
    const [first, second] = [new Map<number, string>(), new Map<number, string>()];
    const add = (sums: Map<number, string>, key: number, term: string): void => {
      sums.set(key, sums.has(key) ? `${sums.get(key)} + ${term}` : term);
    };

    operands.forEach((operand, k) => {
      if (open[k] === 'false') return;
      const slope = rules[op].a ? partial(k === 0 ? 'a' : 'b') : '1';
      for (const [i, entry] of operand.first) add(first, i, onlyIf(open[k], times(slope, entry)));
      for (const [key, entry] of operand.second) add(second, key, onlyIf(open[k], times(slope, entry)));
    });
    for (const [key, k, l] of [
      ['aa', 0, 0],
      ['ab', 0, 1],
      ['bb', 1, 1],
    ] as const) {
      if (order < 2 || !rules[op][key] || both(open[k], open[l]) === 'false') continue;
      const curvature = partial(key);
      for (const [i, left] of operands[k].first) {
        for (const [j, right] of operands[l].first) {
          if (k === l && j > i) continue;
          const product = times(k !== l && i === j ? '2' : '1', times(left, right));
          // (x² + y²)^1.5 has a Hessian at 0, though u^1.5 has none.
          const matters = op === Op.power && b !== '2' ? `${product} !== 0` : 'true';
          add(second, pairKey(i, j), onlyIf(both(both(open[k], open[l]), matters), times(curvature, product)));
        }
      }
    }
    for (const sums of [first, second]) for (const [key, sum] of sums) sums.set(key, name(sum));
    const varies = open.includes('true') ? 'true' : open.filter((flag) => flag !== 'false').join(' || ') || 'false';
    return { value, first, second, varies: name(varies) };
  }

  const jets: Jet[] = [];
  const pending: { position: number; operands: Jet[] }[] = [];
  let [variables, constants] = [0, 0];
  tokens.forEach((token, position) => {
    if (token >= Token.firstReference) jets[position] = jets[token - Token.firstReference];
    else if (token >= Token.zero) jets[position] = constantJet(token === Token.zero ? '0' : '2');
    else if (token === Op.constant) jets[position] = constantJet(name(constant(constants++)));
    else if (token === Op.variable) {
      jets[position] = {
        ...constantJet(name(variable(variables))),
        first: new Map([[variables++, '1']]),
        varies: 'true',
      };
    } else pending.push({ position, operands: [] });
    for (let jet = jets[position], parent = pending.at(-1); jet && parent; parent = pending.at(-1)) {
      const op = tokens[parent.position];
      if (parent.operands.push(jet) < operandCount(op)) break;
      jet = jets[parent.position] = apply(op, parent.operands);
      pending.pop();
    }
  });
  return { statements, result: jets[0] };
}

function valueExpression(op: number, a: string, b: string | undefined, c: string): string {
  if (op === Op.power && b === '2') return `${a} * ${a}`;
  if (op in infix) return op >= Op.less ? `${a} ${infix[op]} ${b} ? 1 : 0` : `${a} ${infix[op]} ${b}`;
  if (op === Op.select) return `${a} ? ${b} : ${c}`;
  if (op === Op.not) return `${a} ? 0 : 1`;
  if (op === Op.negate) return `-${a}`;
  return `Math.${operationNames[op]}(${b === undefined ? a : `${a}, ${b}`})`;
}

function partialExpression(op: number, key: keyof Rule, a: string, value: string, b = '0'): string {
  if (op === Op.power && b === '2') return key === 'a' ? `2 * ${a}` : '2';
  if (op === Op.multiply) return key === 'a' ? b : key === 'b' ? a : '1';
  if (op === Op.add || op === Op.subtract || op === Op.negate) return String(rules[op][key]?.(0, 0, 0));
  return `rule${op}${key}(${a}, ${value}, ${b})`;
}

/** For each operand, when derivatives flow from it: the conditions that the tape applies to its edges. */
function openEdges(op: number, operands: Jet[]): string[] {
  const [a, b] = operands;
  const unlessZero = ({ value, varies }: Jet): string =>
    varies === 'true'
      ? 'true'
      : value === '0'
        ? 'false'
        : varies === 'false'
          ? `${value} !== 0`
          : `(${varies} || ${value} !== 0)`;
  if (op === Op.select) return ['false', `!!${a.value}`, `!${a.value}`];
  if (op === Op.min) return [`!(${b.value} < ${a.value})`, `${b.value} < ${a.value}`];
  if (op === Op.max) return [`!(${b.value} > ${a.value})`, `${b.value} > ${a.value}`];
  if (op === Op.multiply) return [unlessZero(b), unlessZero(a)];
  if (op === Op.divide) return ['true', unlessZero(a)];
  if (op === Op.power && b.value === '0') return ['false', 'false'];
  if (op === Op.power && unlessZero(a) !== 'true') return ['true', `(${unlessZero(a)} || !(${b.value} > 0))`];
  return operands.map(() => (rules[op].a ? 'true' : 'false'));
}
