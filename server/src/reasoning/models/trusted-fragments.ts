// The fragments on which Z3's `sat` is accepted without a checked model. Both predicates are allowlists.

import { collectSorts, collectComponentSorts } from '../../logic/carriers';
import { hasLambdas } from '../../logic/lambdas';
import { isNonlinear } from '../../logic/linear';
import { collectOrderedSorts } from '../../logic/order';
import { INT, isAbstract, type Sort, type SortKind } from '../../logic/sort';
import type { Term } from '../../logic/term';
import { isFloatSort } from '../../logic/theories/floats/index';
import { REGULAR_LANGUAGE } from '../../logic/theories/strings/index';
import { collectBoundSorts, collectApplications, collectSubterms } from '../../logic/traverse';

/** Theories whose combination with uninterpreted functions Z3 decides, without quantifiers. */
const COMBINABLE_KINDS: readonly SortKind[] = ['bool', 'int', 'real', 'enumeration', 'bit-vector', 'array', 'datatype'];
/** Sorts over which Z3 eliminates or enumerates quantifiers. */
const QUANTIFIABLE_KINDS: readonly SortKind[] = ['bool', 'int', 'real', 'enumeration', 'bit-vector'];

const isCombinable = (sort: Sort): boolean => isAbstract(sort) || COMBINABLE_KINDS.includes(sort.kind);
const isContainer = ({ kind }: Sort): boolean => kind === 'array' || kind === 'datatype';

export const hasOnlyCombinableTheories = (formulas: readonly Term[]): boolean =>
  collectSorts(formulas).every(isCombinable);

/**
 * Returns true if Z3 decides the ground instances of `formulas`. Floats qualify only outside functions, arrays and
 * datatypes, where Z3 distinguishes NaNs and has eight rounding modes. Strings and regular languages do not qualify.
 */
export function hasOnlyTrustedTheories(formulas: readonly Term[]): boolean {
  const sorts = collectSorts(formulas);
  if (sorts.every(isCombinable)) return true;
  const isFloatOrScalar = (sort: Sort): boolean => isFloatSort(sort) || (isCombinable(sort) && !isContainer(sort));
  return sorts.every(isFloatOrScalar) && collectApplications(formulas).length === 0;
}

/**
 * Returns true if Z3 decides `formulas`: the theories are trusted, no bound variable is an argument of an uninterpreted
 * function, and quantified integer arithmetic is linear. Z3 compares `lambda` terms at only some indices.
 */
export function isDecidedByZ3(formulas: readonly Term[]): boolean {
  const isOutsideFragment = (term: Term): boolean =>
    term.free.length > 0 && (term.op === 'apply' || (term.sort === INT && isNonlinear(term)));
  return (
    hasOnlyTrustedTheories(formulas) &&
    !collectSubterms(formulas).some(isOutsideFragment) &&
    !hasLambdas(formulas) &&
    collectBoundSorts(formulas).every(({ kind }) => QUANTIFIABLE_KINDS.includes(kind)) &&
    collectOrderedSorts(formulas).length === 0
  );
}

/**
 * Returns true if a regular language is an argument of an uninterpreted function, or is inside an array or a datatype.
 * Z3 treats different expressions for one language as different values there, so no model can be checked.
 */
export function hasRegularLanguageArguments(formulas: readonly Term[]): boolean {
  const argumentSorts = collectApplications(formulas).flatMap(({ symbol }) => symbol.domain);
  return collectComponentSorts([...argumentSorts, ...collectSorts(formulas).filter(isContainer)]).includes(
    REGULAR_LANGUAGE,
  );
}
