// Z3 assumes that an uninterpreted or floating-point sort is infinite where it indexes a constant array, and so refutes
// some satisfiable formulas. A query for an external solver therefore has no such array.

import { unique } from '../base/collections';
import { collectComponentSorts } from '../logic/carriers';
import { isUninterpretedSort, type Sort } from '../logic/sort';
import { createFunctionSymbol } from '../logic/symbol';
import { apply, eq, createGeneratedConstant, not, or, type Term } from '../logic/term';
import { isSelect, select } from '../logic/theories/arrays/index';
import { isFloatSort } from '../logic/theories/floats/index';
import { createRewriter, collectSubterms } from '../logic/traverse';

const hasUnsafeIndex = ({ kind, parts }: Sort): boolean =>
  kind === 'array' && collectComponentSorts([parts[0]]).some((sort) => isUninterpretedSort(sort) || isFloatSort(sort));

const isArrayConstructor = (term: Term, name: 'const' | 'store'): boolean =>
  term.op === 'builtin' &&
  term.sort.kind === 'array' &&
  term.symbol.kind === 'constructor' &&
  term.symbol.name === name;

/** Returns, for each equation between arrays in `formulas`, that its sides are equal or differ at a fresh index. */
function createExtensionalityAxioms(formulas: readonly Term[]): Term[] {
  const equations = new Set(
    collectSubterms(formulas).filter(({ op, args }) => op === 'eq' && args[0].sort.kind === 'array'),
  );
  const axioms: Term[] = [];
  for (const equation of equations) {
    const [left, right] = equation.args;
    const index = createGeneratedConstant(`#difference${axioms.length}`, left.sort.parts[0]);
    const entryEquation = eq(select(left, index), select(right, index));
    axioms.push(or([equation, not(entryEquation)]));
    if (left.sort.parts[1].kind === 'array') equations.add(entryEquation);
  }
  return axioms;
}

/**
 * Replaces each such constant array in `query`, a result of `createGroundQuery`, by an uninterpreted function of its
 * entry, and states that entry at every index term. If `query` is satisfiable, so is the result.
 */
export function abstractConstantArrays(query: readonly Term[]): readonly Term[] {
  const arrays: Term[] = [];
  const abstracted = query.map(
    createRewriter((term) => {
      if (!isArrayConstructor(term, 'const') || !hasUnsafeIndex(term.sort)) return term;
      const array = apply(createFunctionSymbol('#constant', [term.sort.parts[1]], term.sort, 'generated'), term.args);
      arrays.push(array);
      return array;
    }),
  );
  if (arrays.length === 0) return query;
  const formulas = [...abstracted, ...createExtensionalityAxioms(abstracted)];
  const accesses = collectSubterms(formulas).filter((term) => isSelect(term) || isArrayConstructor(term, 'store'));
  const entryAxioms = arrays.flatMap((array) => {
    const indices = accesses.filter(({ args }) => args[0].sort === array.sort).map(({ args }) => args[1]);
    // Every sort is non-empty, so constant arrays with different entries differ even if no index is accessed.
    return unique([createGeneratedConstant('#index', array.sort.parts[0]), ...indices]).map((index) =>
      eq(select(array, index), array.args[0]),
    );
  });
  return [...formulas, ...entryAxioms];
}
