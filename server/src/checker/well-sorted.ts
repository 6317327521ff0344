// The sorting rules of terms. The term constructors do not enforce them.

import { getLatticeOperators } from '../logic/order';
import { BOOL, isAssignableTo, INT, isNumeric, isOrdered, type Sort } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';
import { TRUE, type Builtin, type Term } from '../logic/term';
import { createConstantArray } from '../logic/theories/arrays/index';
import { createBitVectorLiteral, parseUnsignedLiteral, getWidth } from '../logic/theories/bit-vectors/index';
import { getConstructors } from '../logic/theories/datatypes/index';
import { findTheoryOperator } from '../logic/theories/index';
import { createStringLiteral } from '../logic/theories/strings/index';

/** Splits a name such as `(_ extract 7 0)`. Any other `name`, also one with a malformed index, has no indices. */
export function parseIndexedName(name: string): [baseName: string, indices: number[]] {
  const [, baseName = name, indices] = /^\(_ (\S+) (\d+(?: \d+)*)\)$/.exec(name) ?? [];
  return [baseName, indices?.split(' ').map(Number) ?? []];
}

/** Returns true if a theory or a datatype defines `symbol` with exactly this signature. */
export function isTheoryOperator(symbol: FunctionSymbol): boolean {
  const { name, domain, range, kind } = symbol;
  const datatypeMembers = [range, ...domain]
    .flatMap(getConstructors)
    .flatMap(({ constructorSymbol, tester, selectors }) => [constructorSymbol, tester, ...selectors]);
  const operator = findTheoryOperator(...parseIndexedName(name), domain);
  if (datatypeMembers.includes(symbol) || operator === symbol) return true;
  // Models have nullary operators, such as `re.none`, as values.
  if (operator?.name === name && domain.length === 0) return kind === 'constructor' && operator.range === range;
  if (name === 'const')
    return range.kind === 'array' && (createConstantArray(range, TRUE) as Builtin).symbol === symbol;
  if (/^#(x[\da-f]+|b[01]+)$/.test(name))
    return createBitVectorLiteral(parseUnsignedLiteral(name), getWidth(range)).symbol === symbol;
  return /^("[^"]*")+$/.test(name) && (createStringLiteral(name) as Builtin).symbol === symbol;
}

export const getOperatorName = (term: Term): string =>
  term.op === 'apply' || term.op === 'builtin' ? term.symbol.name : term.op;

const isBool = (sort: Sort): boolean => sort === BOOL;
const areComparable = (left: Sort, right: Sort): boolean => left === right || (isNumeric(left) && isNumeric(right));

/** Returns true if the arguments of `term` have the number and sorts that its operator requires. */
export function isWellSorted(term: Term): boolean {
  const sorts = term.args.map(({ sort }) => sort);
  const [first, second, third] = sorts;
  const hasArguments = (count: number, predicate: (sort: Sort) => boolean): boolean =>
    sorts.length === count && sorts.every(predicate);
  switch (term.op) {
    case 'truth':
    case 'numeral':
    case 'variable':
    case 'element':
      return true;
    case 'root':
      return sorts.length > 3 && term.args.every(({ op }) => op === 'numeral');
    case 'apply':
    case 'builtin': {
      const { domain } = term.symbol;
      return sorts.length === domain.length && sorts.every((sort, index) => isAssignableTo(sort, domain[index]));
    }
    case 'forall':
    case 'exists':
    case 'not':
      return hasArguments(1, isBool);
    case 'lambda':
      return hasArguments(1, (sort) => isAssignableTo(sort, term.sort.parts[1]));
    case 'implies':
      return hasArguments(2, isBool);
    case 'and':
    case 'or':
      return sorts.every(isBool);
    case 'ite':
      return sorts.length === 3 && isBool(first) && areComparable(second, third);
    case 'eq':
      return sorts.length === 2 && areComparable(first, second);
    case 'le':
    case 'lt':
      return sorts.length === 2 && areComparable(first, second) && (isNumeric(first) || isOrdered(first));
    case 'meet':
    case 'join':
      return sorts.length === 2 && first === second && getLatticeOperators(first).includes(term.op);
    case 'neg':
    case 'abs':
    case 'floor':
      return hasArguments(1, isNumeric);
    case 'sub':
    case 'divide':
      return hasArguments(2, isNumeric);
    case 'div':
    case 'mod':
      return hasArguments(2, (sort) => sort === INT);
    case 'add':
    case 'mul':
      return sorts.every(isNumeric);
  }
}
