import { Deadline } from '../../base/deadline';
import { computeCuts } from '../../logic/problem/cuts';
import type { Partition, Problem, Theory } from '../../logic/problem/problem';
import type { Vocabulary } from '../../logic/problem/vocabulary';
import type { Term } from '../../logic/term';
import { catchUndecided } from '../../solver/undecided';
import { catchFailure } from '../decision/failure';
import type { Interpolants } from '../decision/results';
import { toReadableFormula } from '../shortening/present';
import { computeBinaryInterpolant } from './binary';
import { getInterpolantError } from './check';
import { createGroundedPlan } from './ground';
import { toLocalForm, collectProofTerms } from './local-form';
import { separateSides, type SeparationOptions, type Separation } from './separate';

const NO_SHARED_TERMS = 'no shared terms were found that separate the instances at the cut';
const NEEDS_QUANTIFIER = 'a part is quantified or equates arrays, and an interpolant may need a quantifier too';
const NO_GROUND_FORMULA = 'these axioms may have no ground interpolant';
const TOO_NONLINEAR =
  'quantifier elimination failed for the arithmetic, and no inequality of degree one or two was found';

/** Nearly all cuts are separated within this many rounds. If one is not, the axioms are probably not local. */
const INITIAL_MAX_ROUNDS = 6;
const MAX_ROUNDS = 40;

/** Fraction of the budget that is reserved for checking the interpolants. */
const CHECK_BUDGET_FRACTION = 0.15;

function findSeparation(
  theory: Theory,
  sideFormulas: readonly (readonly Term[])[],
  vocabulary: Vocabulary,
  deadline: Deadline,
): Separation | undefined {
  const separateWithTheory = (
    { axioms, levels }: Theory,
    options: SeparationOptions,
    attemptDeadline: Deadline,
  ): Separation | undefined =>
    separateSides(
      sideFormulas.map((formulas) => createGroundedPlan([...axioms, ...formulas], levels, attemptDeadline)),
      vocabulary,
      options,
      attemptDeadline,
    );
  const directSeparation = catchUndecided(() =>
    separateWithTheory(theory, { maxRounds: INITIAL_MAX_ROUNDS, hints: [] }, deadline.createSubDeadline(0.5)),
  );
  if (directSeparation) return directSeparation;
  const repairedTheory = toLocalForm(theory, deadline.createSubDeadline(0.2));
  const hints = collectProofTerms({ ...repairedTheory, goal: sideFormulas.flat() }, deadline.createSubDeadline(0.3));
  return separateWithTheory(repairedTheory, { maxRounds: MAX_ROUNDS, hints }, deadline);
}

function searchInterpolants(problem: Problem, partition: Partition, deadline: Deadline): Interpolants {
  const { background, parts } = computeCuts(problem, partition);
  const formulas: Term[] = [];
  // Once the interpolant of a part is computed, it replaces that part until the interpolant of the parent replaces
  // both.
  const currentFormulas = parts.map((part) => part.formulas);
  for (const [cutIndex, { children, vocabulary }] of parts.slice(0, -1).entries()) {
    const isOnSideA = (partIndex: number): boolean => partIndex === cutIndex || children.includes(partIndex);
    const [formulasA, formulasB] = [true, false].map((isSideA) =>
      currentFormulas.filter((_, partIndex) => isOnSideA(partIndex) === isSideA).flat(),
    );
    const messagePrefix = parts.length > 2 ? `at cut ${cutIndex + 1}, ` : '';
    const separation = findSeparation(
      { axioms: background, levels: problem.levels },
      [formulasA, formulasB],
      vocabulary,
      deadline,
    );
    if (!separation) {
      const isQuantified = [...formulasA, ...formulasB].some(({ quantified }) => quantified);
      return { failure: `${messagePrefix}${NO_SHARED_TERMS}: ${isQuantified ? NEEDS_QUANTIFIER : NO_GROUND_FORMULA}` };
    }
    const interpolant = computeBinaryInterpolant(separation, deadline);
    if (!interpolant) return { failure: messagePrefix + TOO_NONLINEAR };
    formulas.push(toReadableFormula(interpolant, [...problem.goal, ...problem.axioms]));
    for (const child of children) currentFormulas[child] = [];
    currentFormulas[cutIndex] = [interpolant];
  }
  return { formulas, shared: parts.slice(0, -1).map(({ vocabulary }) => [...vocabulary.shared]) };
}

/**
 * Returns a checked interpolant for each cut of `partition`, or the reason for failure. `problem` must be
 * unsatisfiable.
 */
export function computeInterpolants(problem: Problem, partition: Partition, deadline: Deadline): Interpolants {
  return catchFailure('interpolation', () => {
    const result = searchInterpolants(problem, partition, deadline.createSubDeadline(1 - CHECK_BUDGET_FRACTION));
    const checkError =
      'formulas' in result ? getInterpolantError(problem, partition, result.formulas, deadline) : undefined;
    if (checkError === undefined) return result;
    deadline.throwIfExpired();
    return { failure: `the computed interpolants failed validation: ${checkError}` };
  });
}
