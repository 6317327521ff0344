// Splits terms that exceed the recursion depth of the analyses after chains of definitions are expanded.

import { createFunctionSymbol } from '../../logic/symbol';
import { and, apply, eq, or, type Term } from '../../logic/term';
import { getConjuncts, getDisjuncts, createRewriter } from '../../logic/traverse';
import { MAX_NESTING } from '../text/limits';

const SPLIT_DEPTH = 100;

function flattenJunction(term: Term): Term {
  if (term.depth < SPLIT_DEPTH) return term;
  return term.op === 'and' ? and(getConjuncts(term)) : term.op === 'or' ? or(getDisjuncts(term)) : term;
}

/**
 * Returns an equivalent formula in which deep chains of `and` and of `or` are flattened. A shallow formula is returned
 * unchanged.
 */
export const flattenDeepJunctions = (formula: Term): Term =>
  formula.depth > MAX_NESTING ? createRewriter(flattenJunction)(formula) : formula;

/**
 * Names the deep closed subterms of `formula` by fresh constants in `namespace`, and conjoins their defining equations.
 * The result is equivalent to `formula` with those constants existentially quantified.
 */
export function splitDeepTerms(formula: Term, namespace: string): Term {
  if (formula.depth <= MAX_NESTING) return formula;
  const equations: Term[] = [];
  const body = createRewriter((rebuilt) => {
    const term = flattenJunction(rebuilt);
    if (term.depth < SPLIT_DEPTH || term.free.length > 0) return term;
    const constant = apply(createFunctionSymbol(`#term${equations.length}`, [], term.sort, 'generated', namespace));
    equations.push(eq(constant, term));
    return constant;
  })(formula);
  return and([...equations, body]);
}
