// Arrays defined by `lambda` terms.

import type { Sort } from './sort';
import { createFunctionSymbol, type NameGenerator } from './symbol';
import { and, apply, eq, forall, lambda, type Term, type Variable } from './term';
import { createConstantArray, isSelect, select, store } from './theories/arrays/index';
import { simplify } from './simplify';
import { createRewriter, collectSubterms } from './traverse';

export const hasLambdas = (roots: readonly Term[]): boolean => collectSubterms(roots).some(({ op }) => op === 'lambda');

/**
 * Returns the array that maps `index` to `body`. Uses `store` and `const`, which every solver supports, if possible,
 * and otherwise `lambda`.
 */
export function createArrayTerm(index: Variable, body: Term, elementSort: Sort = body.sort): Term {
  const lambdaTerm = lambda(index, body, elementSort);
  const isIndependentOfIndex = ({ free }: Term): boolean => !free.includes(index);
  const [first, then, otherwise] = body.args;
  if (isIndependentOfIndex(body)) return createConstantArray(lambdaTerm.sort, body);
  if (isSelect(body) && then === index && first.sort === lambdaTerm.sort && isIndependentOfIndex(first)) return first;
  const isPointUpdate =
    body.op === 'ite' && first.op === 'eq' && first.args.includes(index) && isIndependentOfIndex(then);
  const storeIndex = isPointUpdate
    ? first.args.find((side) => isIndependentOfIndex(side) && side.sort === index.sort)
    : undefined;
  const baseArray = storeIndex && createArrayTerm(index, otherwise, elementSort);
  return baseArray && baseArray.op !== 'lambda' ? store(baseArray, storeIndex, then) : lambdaTerm;
}

export const convertLambdasToStores = (root: Term): Term =>
  createRewriter((term) =>
    term.op === 'lambda' ? createArrayTerm(term.bound[0], term.args[0], term.sort.parts[1]) : term,
  )(root);

/**
 * Replaces each `lambda` in `formula` by a fresh function. The returned `axioms` define those arrays, and are always
 * satisfiable.
 */
export function liftLambdas(formula: Term, names: NameGenerator): { formula: Term; axioms: Term[] } {
  const axioms: Term[] = [];
  const liftTerm = createRewriter((term) => {
    if (term.op !== 'lambda') return term;
    const domain = term.free.map(({ sort }) => sort);
    const array = apply(createFunctionSymbol(names.generateName('#lambda'), domain, term.sort, 'generated'), term.free);
    axioms.push(forall([...term.free, ...term.bound], eq(select(array, term.bound[0]), term.args[0])));
    return array;
  });
  return { formula: liftTerm(simplify(formula)), axioms };
}

/** Returns a formula without `lambda` that is equisatisfiable with the closed `formula`. */
export function eliminateLambdas(formula: Term, names: NameGenerator): Term {
  if (!hasLambdas([formula])) return formula;
  const lifted = liftLambdas(formula, names);
  return and([lifted.formula, ...lifted.axioms]);
}
