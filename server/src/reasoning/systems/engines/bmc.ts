// Three bounded model checking engines that search for a run that violates the property. Two of them can also prove
// that no run of a given length does.

import { range } from '../../../base/collections';
import { Deadline, getResourceUnitsUsed } from '../../../base/deadline';
import { createOrderAxioms, collectOrderedSorts } from '../../../logic/order';
import { getAllFormulas, type Step } from '../../../logic/problem/problem';
import { applyRenaming, encodePathViolation } from '../../../logic/problem/unrolling';
import { and, not, or, TRUE, type Term } from '../../../logic/term';
import { UnknownResultError } from '../../../solver/undecided';
import { Z3Solver } from '../../../solver/z3/z3-solver';
import { computeAnswer } from '../../decision/answer';
import type { Outcome } from '../../decision/outcome';
import type { Verdict } from '../../decision/results';
import { toSatOutcome } from '../../decision/search-context';
import { catchTooLarge, type Sizes } from '../../ground/grounding';
import { assignReadableNames } from '../../models/naming';
import { findFiniteModel } from '../../models/propositional';
import { validateModel } from '../../models/validate-model';
import { InstanceLimitError } from '../../reduction/instances';
import { FiniteInstance } from '../finite/instance';
import { FiniteModelChecker } from '../finite/finite-model-checker';
import { BoundedModelChecker } from '../bounded-model-checker';
import { SafetyContext, type SafetyEngine } from '../context';

/** Runs up to this length share the first solver. */
const INITIAL_HORIZON = 3;
/**
 * After this many paths of one length that are neither confirmed nor refuted, the search continues with the next
 * length.
 */
const MAX_UNDECIDED_PATHS = 3;
const PATH_CHECK_BUDGET = 3000;

/**
 * Decides whether a run along `path` violates the property, and records the result in `context`. If `sizes` is set, a
 * model with those sort sizes is known to exist.
 */
function checkPath(context: SafetyContext, path: readonly Step[], timeSlice: Deadline, sizes?: Sizes): Verdict {
  const { problem, system, unrolling } = context;
  const pathProblem = {
    axioms: problem.axioms,
    levels: unrolling.filterDeclaredLevels(problem.levels),
    goal: encodePathViolation(system, path, problem.goal),
  };
  const [formulas, deadline] = [getAllFormulas(pathProblem), timeSlice.extendBudget(PATH_CHECK_BUDGET)];
  const finiteCandidate = sizes && catchTooLarge(() => findFiniteModel(formulas, sizes, deadline));
  const { model } = validateModel(
    finiteCandidate && assignReadableNames(finiteCandidate, formulas),
    formulas,
    deadline,
  );
  const result = model
    ? { ...(toSatOutcome(model) as Outcome), evidence: 'solver' as const }
    : computeAnswer(pathProblem, deadline);
  if (result.verdict === 'sat') context.violation = { path, result };
  if (result.verdict === 'unknown' && path.length < (context.unconfirmedViolation?.path.length ?? Infinity))
    context.unconfirmedViolation = { path, result };
  return result.verdict;
}

const hasUncheckedLengths = (context: SafetyContext): boolean => context.safeUpTo < context.horizon;

/** Checks each path that the ground instances allow. Returns true if no run of `length` steps violates the property. */
function isSafeAtLength(
  context: SafetyContext,
  checker: BoundedModelChecker,
  length: number,
  timeSlice: Deadline,
): boolean {
  const triedPaths: Step[][] = [];
  let undecidedCount = 0;
  while (undecidedCount < MAX_UNDECIDED_PATHS) {
    const path = checker.findViolatingPath(length, triedPaths);
    if (!path) return undecidedCount === 0;
    triedPaths.push(path);
    const verdict = checkPath(context, path, timeSlice);
    if (verdict === 'sat') break;
    if (verdict === 'unknown') undecidedCount++;
  }
  return false;
}

function searchByInstances(context: SafetyContext, state: { length: number }, timeSlice: Deadline): void {
  const { problem, violation } = context;
  // Doubling the horizon keeps short runs cheap and needs few solvers.
  const maxLength = Math.min(
    context.horizon,
    state.length <= INITIAL_HORIZON ? INITIAL_HORIZON : 2 * (state.length - 1),
  );
  using checker = new BoundedModelChecker(problem, context.unrolling, state.length, maxLength, timeSlice);
  for (const timeStep of range(maxLength + 1))
    checker.assertStateFacts(timeStep, [...context.lemmas, ...(timeStep <= context.safeUpTo ? problem.goal : [])]);
  try {
    for (; state.length <= maxLength && context.violation === violation; state.length++) {
      const { length } = state;
      if (!isSafeAtLength(context, checker, length, timeSlice) || length !== context.safeUpTo + 1) continue;
      if (length > 0 && length <= INITIAL_HORIZON && !checker.mayReach(length))
        return void (context.maxRunLength = length - 1);
      context.markLengthSafe(length);
      checker.assertStateFacts(length, problem.goal);
    }
  } finally {
    context.instanceCount += checker.instanceCount;
  }
}

const getEngineState = (context: SafetyContext): { length: number; hasEnded?: boolean } =>
  context.getEngineState(instantiationBmc, () => ({ length: 0 }));

/** Bounded model checking with locality-based instantiation. */
export const instantiationBmc: SafetyEngine = {
  name: 'runs',
  isApplicable: (context) => {
    const { length, hasEnded } = getEngineState(context);
    return !hasEnded && Math.max(length, context.safeUpTo + 1) <= context.horizon;
  },
  run(context, timeSlice) {
    const [state, { violation }] = [getEngineState(context), context];
    while (
      (state.length = Math.max(state.length, context.safeUpTo + 1)) <= context.horizon &&
      context.violation === violation
    ) {
      try {
        searchByInstances(context, state, timeSlice);
      } catch (error) {
        if (!(error instanceof UnknownResultError || error instanceof InstanceLimitError)) throw error;
        state.hasEnded = true;
        break;
      }
    }
    return context.isDecided ?? (context.violation !== violation || undefined);
  },
};

/** Bounded model checking that passes the unrolled system to Z3 unreduced. */
export const z3Bmc: SafetyEngine = {
  name: 'z3',
  isApplicable: hasUncheckedLengths,
  run(context, timeSlice) {
    const { problem, system, unrolling, violation } = context;
    while (hasUncheckedLengths(context) && context.violation === violation) {
      const timeSteps = range(context.safeUpTo + 1);
      const renameToTimeStep = (formulas: readonly Term[], timeStep: number): Term[] =>
        applyRenaming(formulas, unrolling.getStateRenaming(timeStep));
      const formulas = [
        ...problem.axioms,
        ...system.init,
        ...timeSteps.flatMap((timeStep) => [
          ...unrolling.createGuardedTransitions(timeStep + 1),
          or(unrolling.getStepSelectors(timeStep + 1)),
        ]),
        ...timeSteps.flatMap((timeStep) =>
          renameToTimeStep(
            [...problem.goal, ...context.lemmas].filter(({ quantified }) => !quantified),
            timeStep,
          ),
        ),
        not(and(renameToTimeStep(problem.goal, timeSteps.length))),
      ];
      using solver = new Z3Solver('general');
      for (const formula of [...collectOrderedSorts(formulas).flatMap(createOrderAxioms), ...formulas])
        solver.add(formula);
      const result = solver.check(timeSlice);
      const pathOrAnswer =
        result !== 'sat'
          ? result
          : timeSteps.map(
              (timeStep) =>
                system.steps[
                  unrolling.getStepSelectors(timeStep + 1).findIndex((choice) => solver.getValue(choice) === TRUE)
                ],
            );
      if (pathOrAnswer === 'unsat') context.markLengthSafe(timeSteps.length);
      else if (pathOrAnswer === 'unknown' || checkPath(context, pathOrAnswer, timeSlice) !== 'sat') break;
    }
    return context.isDecided ?? (context.violation !== violation || undefined);
  },
};

interface FiniteSearch {
  readonly checker: FiniteModelChecker;
  /** Paths that violate the property only because the numeric sorts are restricted to finite ranges. */
  readonly spuriousPaths: Step[][];
  resourceUnits: number;
}

const INSTANCE_SIZES = [1, 2, 3, 4];
const MAX_FINITE_RUN_LENGTH = 60;

/** Propositional bounded model checking of small finite instances. */
export const finiteBmc: SafetyEngine = {
  name: 'small-runs',
  isApplicable: ({ instances }) => instances !== undefined,
  run(context, timeSlice) {
    const { instances, violation, violatingInstance } = context;
    const searches = context.getEngineState(finiteBmc, () => new Map<FiniteInstance, FiniteSearch | undefined>());
    const startSearch = (instance: FiniteInstance | undefined): void => {
      if (!instance || searches.has(instance)) return;
      searches.set(
        instance,
        catchTooLarge(() => ({ checker: new FiniteModelChecker(instance), spuriousPaths: [], resourceUnits: 0 })),
      );
    };
    for (const size of INSTANCE_SIZES.slice(0, timeSlice.remaining > 2000 || violation ? 4 : 3))
      startSearch(instances?.getUniformInstance(size));
    startSearch(violatingInstance);
    while (context.violation === violation) {
      const activeSearches = [...searches.values()].flatMap((candidate) =>
        candidate && candidate.checker.length <= Math.min(context.horizon, MAX_FINITE_RUN_LENGTH) ? candidate : [],
      );
      const search = activeSearches.sort((left, right) => left.resourceUnits - right.resourceUnits).at(0);
      if (!search) break;
      const [{ instance }, startUnits] = [search.checker, getResourceUnitsUsed()];
      try {
        const path = catchTooLarge(() => search.checker.checkNextLength(search.spuriousPaths, timeSlice) ?? false);
        const sizes = instance.signature.hasNumbers ? undefined : instance.sizes;
        if (path && checkPath(context, path, timeSlice, sizes) !== 'sat') search.spuriousPaths.push(path);
        if (path === undefined || search.spuriousPaths.length > MAX_UNDECIDED_PATHS) searches.set(instance, undefined);
      } finally {
        search.resourceUnits +=
          (getResourceUnitsUsed() - startUnits) *
          (instance === violatingInstance ? 0.3 : instance === instances?.getUniformInstance(1) ? 5 : 1);
      }
    }
    return context.violation !== violation || undefined;
  },
};
