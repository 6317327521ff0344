// Converts a violation to the universal formula that excludes it.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { createGuardedQuantifier } from '../../logic/guards';
import { negateToNnf } from '../../logic/negation';
import { createNull } from '../../logic/null';
import { replaceAndSimplify } from '../../logic/simplify';
import { isPointer } from '../../logic/sort';
import { and, eq, FALSE, forall, not, or, TRUE, type Term } from '../../logic/term';
import {
  createSubstitution,
  collectApplications,
  getConjuncts,
  isApplication,
  createSymbolNameGenerator,
  substitute,
} from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { toCanonicalLiteral } from '../shortening/literals';
import { countAtoms, sortBySimplicity } from '../shortening/measure';
import { toReadableFormula } from '../shortening/present';
import type { Background } from './background';
import { collectPlaceholders, createPlaceholderVariables } from './placeholders';
import { toDnfCases, reduceViolation } from './violations';

/** A violation with more disjuncts than this is not split into clauses. */
const MAX_CLAUSES = 40;

/**
 * Returns the negation of `violation`, presented in the style of `sourceFormulas`, with its placeholders universally
 * quantified.
 */
function createExcludingRule(violation: Term, sourceFormulas: readonly Term[]): Term {
  const body = toReadableFormula(negateToNnf(violation), sourceFormulas);
  const placeholders = collectPlaceholders(body);
  const bound = createPlaceholderVariables(placeholders, createSymbolNameGenerator(sourceFormulas));
  return forall(bound, substitute(body, createSubstitution(placeholders, bound)));
}

/** Returns the pointer arguments in `violation` that a `FORALL` would implicitly assume to be non-null. */
const collectDereferencedPointers = (violation: Term): Term[] =>
  unique(collectApplications([violation]).flatMap(({ args }) => args)).filter(
    (arg) => isPointer(arg.sort) && collectPlaceholders(arg).length > 0,
  );

const createNonNullLiteral = (pointer: Term): Term => toCanonicalLiteral(not(eq(pointer, createNull(pointer.sort))));

/**
 * Splits `violation` on whether each dereferenced pointer is null. A `FORALL` excludes null, so the null case must be
 * explicit and the non-null case needs no premise.
 */
function splitNullCases(violation: Term): Term[] {
  const parts = getConjuncts(violation);
  const pointer = collectDereferencedPointers(violation).find(
    (candidate) => !parts.includes(createNonNullLiteral(candidate)),
  );
  if (!pointer) return [violation];
  const nullPointer = createNull(pointer.sort);
  const nullCase = replaceAndSimplify(violation, pointer, nullPointer);
  return [
    isApplication(pointer) ? and([eq(pointer, nullPointer), nullCase]) : nullCase,
    and([...parts, createNonNullLiteral(pointer)]),
  ].flatMap(splitNullCases);
}

function removeNullGuards(violation: Term): Term {
  const guards = collectDereferencedPointers(violation).map(createNonNullLiteral);
  return and(getConjuncts(violation).filter((part) => !guards.includes(part)));
}

/**
 * Removes the violations that are already excluded by the others, and the conjuncts that are redundant given the
 * others.
 */
function removeRedundantViolations(violations: readonly Term[], background: Background): Term[] {
  let retained = sortBySimplicity(unique(violations)).filter((violation) => violation !== FALSE);
  const isExcludedBy = (violation: Term, excludingViolations: readonly Term[]): boolean =>
    background.canRefuteByInstances([
      ...excludingViolations.map((excluding) => createExcludingRule(excluding, [excluding])),
      violation,
    ]);
  for (const violation of retained.toReversed()) {
    const otherViolations = retained.filter((candidate) => candidate !== violation);
    if (otherViolations.length > 0 && isExcludedBy(violation, otherViolations)) {
      retained = otherViolations;
      continue;
    }
    let parts = getConjuncts(violation);
    for (const part of sortBySimplicity(parts).toReversed()) {
      const rest = parts.filter((candidate) => candidate !== part);
      if (rest.length > 0 && isExcludedBy(and(rest), retained)) parts = rest;
    }
    retained = retained.with(retained.indexOf(violation), and(parts));
  }
  return retained;
}

/**
 * Returns the conjuncts of the constraint that excludes `violation` for all values of its placeholders. A quantifier
 * over pointers gets the same null guards as in a source file.
 */
export function buildExcludingConstraint(
  violation: Term,
  background: Background,
  sourceFormulas: readonly Term[],
  deadline: Deadline,
): Term[] {
  if (collectPlaceholders(violation).length === 0) return [createExcludingRule(violation, sourceFormulas)];
  const simplifyViolations = (violations: readonly Term[]): Term[] => {
    const reducedViolations = violations.map((disjunct) => reduceViolation(disjunct, background, deadline));
    return removeRedundantViolations(reducedViolations, background).map((disjunct) =>
      reduceViolation(disjunct, background, deadline),
    );
  };
  const reducedViolation =
    catchUndecided(() => reduceViolation(violation, background, deadline.createSubDeadline(0.5))) ?? violation;
  const cases = toDnfCases(reducedViolation, MAX_CLAUSES);
  const simplifiedCases = cases && catchUndecided(() => simplifyViolations(cases));
  const shouldSplit = simplifiedCases && countAtoms(and(simplifiedCases)) <= countAtoms(reducedViolation) + 1;
  const violations = (shouldSplit ? simplifiedCases : [reducedViolation]).flatMap(splitNullCases).map(removeNullGuards);
  const ground = violations.filter((disjunct) => collectPlaceholders(disjunct).length === 0);
  const rules = [or(ground), ...violations.filter((disjunct) => !ground.includes(disjunct))].map((disjunct) =>
    createExcludingRule(disjunct, sourceFormulas),
  );
  return rules
    .flatMap(getConjuncts)
    .filter((rule) => rule !== TRUE)
    .map((rule) =>
      rule.op === 'forall' ? createGuardedQuantifier('forall', rule.bound, rule.args[0], undefined) : rule,
    );
}
