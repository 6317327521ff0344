// A canonical form that maps syntactic variants of a formula to the same term.

import { toNegationNormalForm } from './negation';
import { getRootPolynomial, isolateRoot } from './root';
import { simplify, normalizeComparisons } from './simplify';
import { BOOL, isEnumeration, REAL } from './sort';
import { createFunctionSymbol } from './symbol';
import { apply, numeral, variable, replaceArgs, type Term } from './term';
import { createRewriter, numberBoundVariables } from './traverse';

const sortById = (terms: readonly Term[]): Term[] => terms.toSorted((left, right) => left.id - right.id);

/**
 * Identifies terms that printing and parsing do not distinguish, such as a constant and an element of the same name, or
 * two representations of one root.
 */
function normalizeAsParsed(term: Term): Term {
  if (term.op === 'apply')
    return apply(createFunctionSymbol(term.symbol.name, term.symbol.domain, term.sort), term.args);
  if (term.op === 'element' && !isEnumeration(term.sort)) return apply(createFunctionSymbol(term.name, [], term.sort));
  if (term.op === 'mod' && term.args[1] === numeral(1)) return numeral(0);
  if (term.op !== 'root') return term;
  const unknown = variable('x', REAL);
  const parsedRoot = isolateRoot(getRootPolynomial(term, unknown), unknown, term.args[0], term.args[1]);
  return typeof parsedRoot === 'string' ? term : parsedRoot;
}

const COMMUTATIVE: readonly Term['op'][] = ['and', 'or', 'eq', 'add', 'mul'];

function toCanonicalForm(term: Term): Term {
  const simplified = simplify(createRewriter(normalizeAsParsed)(term));
  const normalized = normalizeComparisons(
    simplified.sort === BOOL ? toNegationNormalForm(simplified, false) : simplified,
  );
  const sortOperands = createRewriter((subterm) =>
    COMMUTATIVE.includes(subterm.op) ? replaceArgs(subterm, sortById(subterm.args)) : subterm,
  );
  return sortOperands(numberBoundVariables(normalized));
}

/**
 * Returns true if `left` and `right` have the same canonical form. This implies equivalence, but the converse does not
 * hold.
 */
export const haveSameCanonicalForm = (left: Term, right: Term): boolean =>
  left === right || toCanonicalForm(left) === toCanonicalForm(right);
