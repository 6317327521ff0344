// Recognizes the axioms that verifiers generate for their types and functions, and replaces those sorts and symbols by
// the structures that the axioms describe.

import { areArraysEqual } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { hasLambdas, eliminateLambdas } from '../../logic/lambdas';
import type { Model } from '../../logic/model';
import { normalizeFormulas } from '../../logic/problem/rules';
import type { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { FALSE, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { composeApproximations, createModelNameGenerator, type Approximation } from './approximation';
import { findClampSubstitution } from './clamps';
import { createDatatypeSubstitution, findConstructors, hasAlternatives } from './constructors';
import { findMacroSubstitution } from './macros';
import { approximateAsRecord, findObservers } from './observers';
import { findQuotientSubstitution } from './quotients';
import { approximateAsSubrange, findRangeBounds, findSubrangeFunction } from './subranges';
import { applySubstitution, removeTheorems } from './substitution';
import { findUnpackingSubstitution } from './unpacking';

/**
 * How to encode a sort with constructors: as a datatype without (`generated`) or with (`open`) extra values, as a
 * record of its observers (`observed`), or not at all (`none`).
 */
export type SortEncoding = 'generated' | 'open' | 'observed' | 'none';

export const SORT_ENCODINGS: readonly SortEncoding[] = ['generated', 'open', 'observed', 'none'];

const MAX_STEPS = 40;

function approximateSorts(
  formulas: readonly Term[],
  encoding: SortEncoding,
  names: NameGenerator,
  deadline: Deadline,
): Approximation | undefined {
  const { rules } = normalizeFormulas(formulas);
  const observers = findObservers(rules);
  const toInteger = findSubrangeFunction(formulas, rules, observers);
  const bounds = toInteger && findRangeBounds(toInteger, rules);
  if (bounds) return approximateAsSubrange(formulas, toInteger, bounds, names, deadline);
  const constructors = findConstructors(formulas);
  const sorts = [...constructors.bySort.keys()];
  const isDatatype =
    encoding === 'open' ||
    (encoding === 'generated' &&
      sorts.some((sort) => !observers.has(sort) || hasAlternatives(constructors, sort, rules)));
  if (isDatatype && sorts.length > 0)
    return applySubstitution(formulas, createDatatypeSubstitution(constructors, encoding === 'open', names), deadline);
  // A sort that is the range of an observer is encoded first, so that the enclosing records use its new carrier.
  const hasObservedRange = (sortObservers: readonly FunctionSymbol[]): boolean =>
    sortObservers.some(({ range }) => observers.has(range));
  const [sort, sortObservers] =
    [...observers].find(([, candidateObservers]) => !hasObservedRange(candidateObservers)) ??
    [...observers].at(0) ??
    [];
  return sort && sortObservers && approximateAsRecord(formulas, sort, sortObservers, rules, names, deadline);
}

/**
 * Returns an under-approximation of `formulas`, or `undefined` if no axiom is recognized or `encoding` reduces a
 * formula to false.
 */
export function buildApproximation(
  formulas: readonly Term[],
  encoding: SortEncoding,
  deadline: Deadline,
): Approximation | undefined {
  const names = createModelNameGenerator(formulas);
  let approximation = removeTheorems(formulas, deadline);
  for (let step = 0; step < MAX_STEPS; step++) {
    const currentFormulas = approximation?.formulas ?? formulas;
    if (currentFormulas.includes(FALSE)) return undefined;
    const substitution =
      findQuotientSubstitution(currentFormulas, names) ??
      findMacroSubstitution(currentFormulas, names, deadline) ??
      findUnpackingSubstitution(currentFormulas, names) ??
      findClampSubstitution(currentFormulas, names);
    const next = substitution
      ? applySubstitution(currentFormulas, substitution, deadline)
      : encoding === 'none'
        ? undefined
        : approximateSorts(currentFormulas, encoding, names, deadline);
    if (!next || areArraysEqual(next.formulas, currentFormulas)) break;
    approximation = approximation ? composeApproximations(approximation, next) : next;
  }
  const remainingFormulas = approximation?.formulas ?? formulas;
  if (!hasLambdas(remainingFormulas)) return approximation;
  const lifted = {
    formulas: remainingFormulas.flatMap((formula) => getConjuncts(eliminateLambdas(formula, names))),
    restore: (model: Model): Model => model,
  };
  return approximation ? composeApproximations(approximation, lifted) : lifted;
}
