// The theory of arrays as first-class values. Arrays that a script only reads and writes become functions instead, so
// that locality applies.

import { isAssignableTo, Sort } from '../../sort';
import { createFunctionSymbol } from '../../symbol';
import { builtin, type Term } from '../../term';
import { areEqualValues, getValue, type Value } from '../../value';
import type { Theory } from '../theory';

export const createConstantArray = (sort: Sort, entry: Term): Term =>
  builtin(createFunctionSymbol('const', [sort.parts[1]], sort, 'constructor'), [entry]);

export const select = (array: Term, index: Term): Term =>
  builtin(createFunctionSymbol('select', [array.sort, array.sort.parts[0]], array.sort.parts[1], 'operator'), [
    array,
    index,
  ]);

export const store = (array: Term, index: Term, entry: Term): Term =>
  builtin(createFunctionSymbol('store', [array.sort, ...array.sort.parts], array.sort, 'constructor'), [
    array,
    index,
    entry,
  ]);

export const isSelect = (term: Term): boolean =>
  term.op === 'builtin' && term.symbol.kind === 'operator' && term.symbol.name === 'select';

export const ARRAYS: Theory = {
  name: 'arrays',

  findOperator(name, indices, [array, ...operandSorts]) {
    if (
      array?.kind !== 'array' ||
      indices.length > 0 ||
      !operandSorts.every((sort, index) => index < 2 && isAssignableTo(sort, array.parts[index]))
    )
      return undefined;
    if (name === 'select' && operandSorts.length === 1)
      return createFunctionSymbol(name, [array, array.parts[0]], array.parts[1], 'operator');
    return name === 'store' && operandSorts.length === 2
      ? createFunctionSymbol(name, [array, ...array.parts], array, 'constructor')
      : undefined;
  },

  evaluate({ name, domain }, [array, index]) {
    if (name !== 'select' || domain[0].kind !== 'array') return undefined;
    let current = array as Term;
    for (; current.op === 'builtin' && current.symbol.name === 'store'; current = current.args[0]) {
      const isStoredIndex = areEqualValues(getValue(current.args[1]) as Value, index);
      if (isStoredIndex !== false) return isStoredIndex && getValue(current.args[2]);
    }
    return current.op === 'lambda' ? undefined : getValue(current.args[0]);
  },
};
