// A violation is a ground formula over parameters and placeholders that the constraint must exclude.
import { cartesianProduct } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { solveEquation } from '../../logic/bounds';
import { toLinear, solveFor, linearToTerm } from '../../logic/linear';
import { toSimplifiedNnf } from '../../logic/negation';
import { simplify, replaceAndSimplify } from '../../logic/simplify';
import { isAssignableTo, isNumeric, isUninterpretedSort } from '../../logic/sort';
import { and, forall, ite, not, sub, variable, type Term } from '../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  containsSubterm,
  substitute,
  collectSubterms,
} from '../../logic/traverse';
import { eliminateVariables } from '../projection/exists';
import { mapLiterals } from '../shortening/literals';
import type { Background } from './background';
import { collectPlaceholders } from './placeholders';

/**
 * Returns the disjuncts of the disjunctive normal form of `formula`, or `undefined` if there are more than
 * `maxCaseCount`.
 */
export function toDnfCases(formula: Term, maxCaseCount: number): Term[] | undefined {
  if (formula.op !== 'and' && formula.op !== 'or') return [formula];
  const parts = formula.args.map((arg) => toDnfCases(arg, maxCaseCount));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const count = formula.op === 'or' ? parts.flat().length : parts.reduce((total, part) => total * part.length, 1);
  if (count > maxCaseCount) return undefined;
  return formula.op === 'or'
    ? parts.flat()
    : [...cartesianProduct(parts)].map((combination) => simplify(and(combination)));
}

/**
 * Replaces each `ite` term whose condition contains a placeholder by a case split, whose cases may define the
 * placeholder.
 */
export function liftConditionals(violation: Term): Term {
  const liftLiteral = (literal: Term): Term => {
    const conditional = collectSubterms([literal]).findLast(
      ({ op, args }) => op === 'ite' && collectPlaceholders(args[0]).length > 0,
    );
    if (!conditional) return literal;
    const [then, otherwise] = conditional.args
      .slice(1)
      .map((branch) => replaceAndSimplify(literal, conditional, branch));
    return liftConditionals(ite(conditional.args[0], then, otherwise));
  };
  return toSimplifiedNnf(mapLiterals(toSimplifiedNnf(violation), liftLiteral));
}

const collectArguments = (formula: Term): Term[] => collectApplications([formula]).flatMap(({ args }) => args);

function substituteDefinedPlaceholders(violation: Term): Term {
  for (const placeholder of collectPlaceholders(violation).toReversed()) {
    const [value] = getConjuncts(violation).flatMap((part) => solveEquation(part, placeholder) ?? []);
    if (value) return substituteDefinedPlaceholders(replaceAndSimplify(violation, placeholder, value));
  }
  return violation;
}

/** Changes variables so that `placeholder` itself is an argument: `f(t - s)` becomes `f(t)`. */
function shiftPlaceholder(violation: Term, placeholder: Term): Term {
  const args = collectArguments(violation);
  if (args.includes(placeholder) || !isNumeric(placeholder.sort)) return violation;
  const shifted = variable('#shifted', placeholder.sort);
  for (const arg of args.filter(({ sort }) => sort === placeholder.sort)) {
    const solved = solveFor(toLinear(sub(arg, shifted)), placeholder);
    const value = solved && linearToTerm(solved);
    if (value && isAssignableTo(value.sort, placeholder.sort) && !containsSubterm(value, placeholder))
      return replaceAndSimplify(replaceAndSimplify(violation, placeholder, value), shifted, placeholder);
  }
  return violation;
}

/** Eliminates the placeholders that no longer occur in a function argument, provided that the elimination is exact. */
function eliminateUnshieldedPlaceholders(violation: Term, background: Background, deadline: Deadline): Term {
  const args = collectArguments(violation);
  const tryEliminate = (placeholders: readonly Term[]): Term | undefined => {
    if (placeholders.length === 0) return undefined;
    const unknowns = placeholders.map(({ sort }, index) => variable(`#idle${index}`, sort));
    const openFormula = substitute(violation, createSubstitution(placeholders, unknowns));
    const { formula, inexactUnknowns } = eliminateVariables([openFormula], deadline);
    if (inexactUnknowns.length > 0) return undefined;
    // Elimination may assume a fresh element. It is exact only if a named element is a witness.
    const isExact =
      !placeholders.some(({ sort }) => isUninterpretedSort(sort)) ||
      background.canRefuteByInstances([formula, forall(unknowns, not(openFormula))]);
    return isExact ? formula : undefined;
  };
  const unshielded = collectPlaceholders(violation).filter(
    (placeholder) => !args.some((arg) => containsSubterm(arg, placeholder)),
  );
  const interpreted = unshielded.filter(({ sort }) => !isUninterpretedSort(sort));
  return (
    tryEliminate(unshielded) ??
    (interpreted.length < unshielded.length ? tryEliminate(interpreted) : undefined) ??
    violation
  );
}

/**
 * Returns a violation that is satisfiable for the same parameters as `violation`, with as few placeholders as possible.
 */
export function reduceViolation(violation: Term, background: Background, deadline: Deadline): Term {
  const substituted = substituteDefinedPlaceholders(violation);
  const shifted = collectPlaceholders(substituted).reduce(shiftPlaceholder, substituted);
  const result = background.simplifyFormula(eliminateUnshieldedPlaceholders(shifted, background, deadline));
  const isSmaller = collectPlaceholders(result).length < collectPlaceholders(violation).length;
  return isSmaller ? reduceViolation(result, background, deadline) : result;
}
