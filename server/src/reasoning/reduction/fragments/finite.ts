// Rules over abstract sorts that are preserved when a model is restricted to the values of the ground terms.
import { createNull } from '../../../logic/null';
import { collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { isAbstract, isEnumeration, isPartiallyOrdered, isPointer, type Sort } from '../../../logic/sort';
import { getFixedValues, type Term } from '../../../logic/term';
import { getDisjuncts, isApplication } from '../../../logic/traverse';
import type { Closure } from '../group';

/** For each restricted sort, the element that replaces the removed elements, such as `null` for pointers. */
export type DefaultElements = ReadonlyMap<Sort, Term | undefined>;

/**
 * Returns true if a model can be restricted to any subset of `sort`. A subset of a total order is a total order, but a
 * subset of a lattice need not be a lattice.
 */
export const isRestrictableSort = (sort: Sort): boolean =>
  isAbstract(sort) && !isEnumeration(sort) && !isPartiallyOrdered(sort);

export function collectDefaultElements(rules: readonly Rule[]): DefaultElements {
  const defaultElements = new Map<Sort, Term | undefined>();
  for (const { sort } of rules.flatMap(({ formula }) => formula.free)) {
    if (isRestrictableSort(sort)) defaultElements.set(sort, isPointer(sort) ? createNull(sort) : undefined);
  }
  for (const { op, args } of rules.flatMap(({ formula }) => getDisjuncts(formula))) {
    const constant =
      op === 'eq' &&
      args.some((side) => isApplication(side) && side.free.length > 0) &&
      args.find((side) => side.free.length === 0);
    if (constant && defaultElements.has(constant.sort) && !defaultElements.get(constant.sort))
      defaultElements.set(constant.sort, constant);
  }
  return defaultElements;
}

/**
 * A term whose value may be a removed element must be guarded by `term = default element`, or be a side of a positive
 * equation.
 */
function isPreservedByRestriction(clause: Term, defaultElements: DefaultElements): boolean {
  if (!clause.free.every(({ sort }) => isRestrictableSort(sort) || getFixedValues(sort))) return false;
  const literals = getDisjuncts(clause);
  const equations = literals.filter((literal) => literal.op === 'eq' && defaultElements.has(literal.args[0].sort));
  const guardedTerms = new Set(
    equations.flatMap(({ args }) => (args.includes(defaultElements.get(args[0].sort) as Term) ? args : [])),
  );
  const isSafe = (term: Term, mayBeUnnamed: boolean): boolean => {
    if (term.free.length === 0) return true;
    const isExempt = mayBeUnnamed || guardedTerms.has(term);
    if (term.op === 'ite') return term.args.every((arg, index) => isSafe(arg, index > 0 && isExempt));
    if (isApplication(term) && defaultElements.has(term.sort) && !isExempt) return false;
    return term.args.every((arg) => isSafe(arg, false));
  };
  return literals.every((literal) =>
    equations.includes(literal) ? literal.args.every((side) => isSafe(side, true)) : isSafe(literal, false),
  );
}

export function createFiniteClosure(rules: readonly Rule[], defaultElements: DefaultElements): Closure | undefined {
  if (!rules.every(({ formula }) => isPreservedByRestriction(formula, defaultElements))) return undefined;
  const followsLinks = rules.some(
    ({ formula }) =>
      formula.free.some(({ sort }) => isPointer(sort)) ||
      collectNonGroundApplications(formula).some((application) => defaultElements.get(application.sort)),
  );
  return { kind: followsLinks ? 'pointers' : 'finite' };
}
