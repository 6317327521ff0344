// Removes from a proved invariant every clause that the proof of the property does not need.

import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import type { Step } from '../../logic/problem/problem';
import type { Term } from '../../logic/term';
import { catchTooLarge } from '../ground/grounding';
import { sortBySimplicity } from '../shortening/measure';
import { affectsClause, type ProofResult } from './prover';
import { SafetyContext } from './context';

/** Resource units for each proof obligation when checking whether a clause can be removed. */
const REMOVAL_CHECK_BUDGET = 400;

/**
 * Returns the `clauses` that the proofs of `roots` use, directly or transitively, or `undefined` if one of the proofs
 * fails.
 */
function collectNeededClauses(
  { prover, system }: SafetyContext,
  roots: readonly Term[],
  clauses: readonly Term[],
  deadline: Deadline,
  budget: number,
): Term[] | undefined {
  const neededClauses = new Set<Term>();
  const addPremises = (proof: ProofResult): boolean =>
    'premises' in proof && proof.premises.every((premise) => neededClauses.add(premise));
  if (
    !roots.every((root) => addPremises(prover.proveImplication(clauses, root, deadline.createSubDeadline(1, budget))))
  )
    return undefined;
  for (const clause of neededClauses)
    if (
      ![undefined, ...system.steps].every((step) =>
        addPremises(prover.proveInductive(step, clause, clauses, deadline.createSubDeadline(1, budget))),
      )
    )
      return undefined;
  return clauses.filter((clause) => neededClauses.has(clause));
}

/**
 * Returns true if a small finite instance shows that `remainingClauses` are not inductive. This is much faster than
 * model finding in Z3.
 */
function failsInFiniteInstance(
  { instances, system, goals }: SafetyContext,
  remainingClauses: readonly Term[],
  deadline: Deadline,
): boolean {
  const claims = unique([...goals, ...remainingClauses]);
  return [2, 3].some((size) => {
    const instance = instances?.getUniformInstance(size);
    const checker = instance && instances?.getConsecutionChecker(instance);
    const violatesClaim = (step: Step, stepIndex: number): boolean =>
      claims.some(
        (claim) =>
          affectsClause(step, claim) && !Array.isArray(checker?.check(stepIndex, remainingClauses, claim, deadline)),
      );
    return checker && !instance.signature.hasNumbers && catchTooLarge(() => system.steps.some(violatesClaim));
  });
}

/**
 * Returns a subset of the lemmas of `context` that is an invariant, with every obligation proved, or `undefined` if a
 * proof fails. `pinnedClauses` are retained if a proof uses them. On timeout, returns the smallest invariant found so
 * far.
 */
export function minimiseInvariant(
  context: SafetyContext,
  pinnedClauses: readonly Term[],
  deadline: Deadline,
): Term[] | undefined {
  const roots = unique([...context.goals.filter((goal) => pinnedClauses.includes(goal)), ...context.problem.goal]);
  const lemmas = unique([...context.goals, ...context.lemmas]);
  const initialClauses = collectNeededClauses(context, roots, lemmas, deadline, Infinity);
  if (!initialClauses) return undefined;
  let clauses = initialClauses;
  const minimisationDeadline = deadline.createSubDeadline(0.5, 8000);
  const getRemovableClauses = (): Term[] =>
    [
      ...sortBySimplicity(clauses.filter((candidate) => !context.goals.includes(candidate))).reverse(),
      ...clauses.filter((candidate) => context.goals.includes(candidate)),
    ].filter((candidate) => !pinnedClauses.includes(candidate));
  catchTimeout(() => {
    for (let previousCount = Infinity; clauses.length < previousCount;) {
      previousCount = clauses.length;
      for (const clause of getRemovableClauses()) {
        const remainingClauses = clauses.filter((candidate) => candidate !== clause);
        if (
          remainingClauses.length === clauses.length ||
          remainingClauses.length === 0 ||
          failsInFiniteInstance(context, remainingClauses, minimisationDeadline)
        )
          continue;
        minimisationDeadline.throwIfExpired();
        clauses =
          collectNeededClauses(context, roots, remainingClauses, minimisationDeadline, REMOVAL_CHECK_BUDGET) ?? clauses;
      }
    }
  });
  return clauses;
}
