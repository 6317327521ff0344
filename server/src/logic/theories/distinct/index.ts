// `distinct` with too many arguments for one disequality per pair. It stays one node, which Z3 decides.

import { BOOL, REAL, type Sort } from '../../sort';
import { createFunctionSymbol, type FunctionSymbol } from '../../symbol';
import { builtin, distinct, type Term } from '../../term';
import { areEqualValues, isRational, type Value } from '../../value';
import type { Theory } from '../theory';

/** With more arguments than this, there are over 100,000 pairs. */
export const MAX_PAIRWISE_ARGUMENTS = 447;

function getDistinctSymbol(argumentSorts: readonly Sort[]): FunctionSymbol {
  const sort = argumentSorts.includes(REAL) ? REAL : argumentSorts[0];
  return createFunctionSymbol(
    'distinct',
    argumentSorts.map(() => sort),
    BOOL,
    'operator',
  );
}

/** The formula that `terms`, which have one sort or are all numbers, are pairwise different. */
export const createAllDistinct = (terms: readonly Term[]): Term =>
  terms.length <= MAX_PAIRWISE_ARGUMENTS
    ? distinct(terms)
    : builtin(getDistinctSymbol(terms.map(({ sort }) => sort)), terms);

export const isDistinct = (term: Term): boolean =>
  term.op === 'builtin' && term.symbol.kind === 'operator' && term.symbol.name === 'distinct';

function evaluateDistinct(values: readonly Value[]): boolean | undefined {
  if (values.every(isRational)) return new Set(values.map((value) => value.toFraction())).size === values.length;
  if (new Set(values).size < values.length) return false;
  for (const [index, left] of values.entries()) {
    for (const right of values.slice(0, index)) {
      const areEqual = areEqualValues(left, right);
      if (areEqual !== false) return areEqual && false;
    }
  }
  return true;
}

export const DISTINCT: Theory = {
  name: 'large `distinct` terms',

  findOperator: (name, indices, domain) =>
    name === 'distinct' && indices.length === 0 && domain.length > MAX_PAIRWISE_ARGUMENTS
      ? getDistinctSymbol(domain)
      : undefined,

  evaluate: ({ name, kind }, args) => (name === 'distinct' && kind === 'operator' ? evaluateDistinct(args) : undefined),
};
