// Generates candidate invariants from the system's formulas, by quantifier elimination and by interpolation, and
// filters them with Houdini.

import { range, unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { toSimplifiedNnf } from '../../../logic/negation';
import { and, forall, TRUE, type Term } from '../../../logic/term';
import { catchUndecided } from '../../../solver/undecided';
import { catchFailure } from '../../decision/failure';
import { countAtoms, sortBySimplicity } from '../../shortening/measure';
import { toReadableFormula } from '../../shortening/present';
import { computeAffineInvariants } from '../affine';
import { CandidateGenerator, splitIntoCandidates } from '../candidates';
import { InductionChecker } from '../induction';
import { SafetyContext, type SafetyEngine } from '../context';

/** Each round extends the forward and the backward analysis by one step. */
const MAX_ROUNDS = 6;
/** Candidates with more atoms are discarded, because they are too long to read. */
const MAX_CLAUSE_ATOMS = 8;
/** The number of times that affine invariants are computed again ahead of the later batches, after a timeout. */
const MAX_AFFINE_RETRIES = 2;

interface InductionState {
  /** The index of the next batch of candidates. */
  batchIndex: number;
  /** The first batch whose affine invariants timed out in the current time slice. */
  retryIndex?: number;
  retryCount: number;
  readonly seenCandidates: Set<Term>;
  /** The candidates that hold initially. */
  readonly initiallyTrue: Term[];
  /** The property and its iterated preconditions. */
  readonly targets: Term[];
}

/** Returns one generator per batch of candidates, cheapest first. */
function createBatchGenerators(
  { problem, system, goals, lemmas }: SafetyContext,
  state: InductionState,
  deadline: Deadline,
): (() => Term[])[] {
  const { targets } = state;
  const generator = new CandidateGenerator(problem, system, and(problem.goal));
  const assumptions = [...goals, ...lemmas];
  const filterUsable = (formulas: readonly Term[]): Term[] =>
    formulas.filter((formula) => countAtoms(formula) <= MAX_CLAUSE_ATOMS && generator.isStateFormula(formula));
  const computeEquations = (modes: readonly Term[]): Term[] => {
    if (generator.numericConstants.length === 0) return [];
    const affineDeadline = deadline.createSubDeadline(0.5);
    const checker = new InductionChecker(problem, system, affineDeadline);
    const equations = catchUndecided(() =>
      computeAffineInvariants(checker, generator.numericConstants, modes, assumptions),
    );
    if (affineDeadline.expired) state.retryIndex ??= state.batchIndex;
    return equations ?? [];
  };
  const generatePreconditions = (): Term[] => {
    const preconditions = generator.computePreconditions(targets, lemmas, deadline.createSubDeadline(0.5));
    targets.push(...filterUsable(preconditions).filter((candidate) => !targets.includes(candidate)));
    return preconditions.flatMap(splitIntoCandidates);
  };
  return [
    () => [...computeEquations([TRUE]), ...generator.generateSimpleCandidates()],
    () => [...generator.generateCongruences(), ...generator.generateRangeInvariants()],
    () => computeEquations([TRUE, ...generator.generateModes()]),
    () => generator.computePostImages(assumptions, deadline.createSubDeadline(0.5)),
    ...range(MAX_ROUNDS).flatMap((round) => [
      () => generator.computeInterpolants(round + 1, deadline.createSubDeadline(0.5)),
      generatePreconditions,
      ...(round === 0 ? [() => generator.generateImplications()] : []),
    ]),
  ].map((generateBatch) => () => filterUsable(generateBatch()));
}

function toReadableForm(formula: Term, sourceFormulas: readonly Term[]): Term {
  if (formula.op === 'forall') return forall(formula.bound, toReadableForm(formula.args[0], sourceFormulas));
  return formula.quantified ? formula : toReadableFormula(toSimplifiedNnf(formula), sourceFormulas);
}

function filterCandidates(context: SafetyContext, state: InductionState, timeSlice: Deadline): void {
  const { problem, system, goals, hints } = context;
  const checker = new InductionChecker(problem, system, timeSlice);
  const sourceFormulas = [...problem.goal, ...system.init, ...system.steps.flatMap(({ formulas }) => formulas)];
  if (state.retryIndex !== undefined && state.retryCount++ < MAX_AFFINE_RETRIES) state.batchIndex = state.retryIndex;
  state.retryIndex = undefined;
  for (; !context.isProved; state.batchIndex++) {
    const generateBatch = createBatchGenerators(context, state, timeSlice).at(state.batchIndex);
    // A batch that timed out in a short time slice may succeed in a longer one, so restart from the first batch.
    if (!generateBatch) return void (state.batchIndex = 0);
    const newCandidates = unique([
      ...goals,
      ...hints,
      ...generateBatch().map((candidate) => toReadableForm(candidate, sourceFormulas)),
    ]).filter((candidate) => !state.seenCandidates.has(candidate));
    if (newCandidates.length === 0) continue;
    const initial = sortBySimplicity(checker.filterInitiallyTrue(newCandidates));
    const preserved = checker.filterPreserved(unique([...context.lemmas, ...state.initiallyTrue, ...initial]));
    for (const candidate of newCandidates) state.seenCandidates.add(candidate);
    state.initiallyTrue.push(...initial);
    context.addLemmas(preserved);
  }
}

export const inductionEngine: SafetyEngine = {
  name: 'induction',
  prerequisites: ['hints'],
  isApplicable: ({ mayHold }) => mayHold,
  run(context, timeSlice) {
    const state = context.getEngineState(inductionEngine, (): InductionState => ({
      batchIndex: 0,
      retryCount: 0,
      seenCandidates: new Set(),
      initiallyTrue: [],
      targets: [...context.goals],
    }));
    if (
      'failure' in catchFailure('induction', () => (filterCandidates(context, state, timeSlice), {})) &&
      !timeSlice.expired
    )
      state.batchIndex++;
    return context.isDecided;
  },
};

/** `candidateCount` is the number of candidates at the last conclusive run. */
const getHintsState = (context: SafetyContext): { candidateCount?: number } =>
  context.getEngineState(hintsEngine, () => ({}));

/**
 * Finds the largest inductive subset of the property and the file's invariants. This suffices once a computed invariant
 * has been inserted into the file.
 */
export const hintsEngine: SafetyEngine = {
  name: 'hints',
  isApplicable: (context) => context.mayHold && getHintsState(context).candidateCount !== context.candidates.length,
  run(context, timeSlice) {
    const { prover, system, goals, candidates } = context;
    const unproved = unique([...goals, ...candidates]).filter((clause) => !context.lemmas.includes(clause));
    let [retained, isConclusive] = [unproved, true];
    const isInductive = (clause: Term): boolean =>
      [undefined, ...system.steps].every((step) => {
        timeSlice.throwIfExpired();
        const proof = prover.proveInductive(
          step,
          clause,
          [...context.lemmas, ...retained],
          timeSlice.createSubDeadline(0.5),
        );
        isConclusive &&= 'premises' in proof || proof.answer === 'sat';
        return 'premises' in proof;
      });
    for (let previousCount = Infinity; retained.length < previousCount;) {
      previousCount = retained.length;
      for (const clause of retained)
        if (!isInductive(clause)) retained = retained.filter((candidate) => candidate !== clause);
    }
    context.addLemmas(retained);
    if (isConclusive || candidates.length === 0) getHintsState(context).candidateCount = candidates.length;
    return context.isDecided;
  },
};
