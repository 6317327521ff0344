// Converts one-dimensional arrays to functions, which the invariant search requires, and back.

import { Sort } from '../../logic/sort';
import { FunctionSymbol, createFunctionSymbol } from '../../logic/symbol';
import { apply, eq, forall, ite, variable, type Term } from '../../logic/term';
import { isSelect, select } from '../../logic/theories/arrays/index';
import { createFreshNameGenerator, createRewriter } from '../../logic/traverse';

export const isFlatArray = ({ kind, parts }: Sort): boolean =>
  kind === 'array' && parts.every((part) => part.kind !== 'array');

/** Returns a constant of `sort`, or a unary function if `sort` is a one-dimensional array sort. */
export const createStateSymbol = (name: string, sort: Sort): FunctionSymbol =>
  isFlatArray(sort) ? createFunctionSymbol(name, [sort.parts[0]], sort.parts[1]) : createFunctionSymbol(name, [], sort);

/**
 * Replaces the variables of `formula` by their symbols in `symbolsByVariable`. An array without a symbol remains an
 * array term.
 */
export function lowerArrays(formula: Term, symbolsByVariable: ReadonlyMap<Term, FunctionSymbol>): Term {
  const readEntry = (array: Term, index: Term): Term => {
    const [symbol, { args }] = [symbolsByVariable.get(array), array];
    if (symbol) return apply(symbol, [index]);
    if (array.op === 'ite') return ite(args[0], readEntry(args[1], index), readEntry(args[2], index));
    if (array.op !== 'builtin' || array.symbol.kind !== 'constructor') return select(array, index);
    return array.symbol.name === 'const' ? args[0] : ite(eq(index, args[1]), args[2], readEntry(args[0], index));
  };
  return createRewriter((term) => {
    const [symbol, [first, second]] = [symbolsByVariable.get(term), term.args];
    if (symbol && !isFlatArray(term.sort)) return apply(symbol);
    if (!first || !isFlatArray(first.sort)) return term;
    if (isSelect(term)) return readEntry(first, second);
    const index = variable(createFreshNameGenerator([term]).generateName('k'), first.sort.parts[0]);
    return term.op === 'eq' ? forall([index], eq(readEntry(first, index), readEntry(second, index))) : term;
  })(formula);
}

/** Replaces the symbols of `formula` by their terms in `values`. A function application becomes a `select`. */
export const liftArrays = (formula: Term, values: ReadonlyMap<FunctionSymbol, Term>): Term =>
  createRewriter((term) => {
    const value = term.op === 'apply' && values.get(term.symbol);
    return !value ? term : term.args.length > 0 ? select(value, term.args[0]) : value;
  })(formula);
