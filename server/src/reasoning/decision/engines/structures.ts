// Searches for models in which declared sorts and functions are the structures that their axioms describe: boxes,
// records, maps, ranges and macros.

import { areArraysEqual } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import type { Model } from '../../../logic/model';
import type { Approximation } from '../../approximation/approximation';
import { buildApproximation, SORT_ENCODINGS, type SortEncoding } from '../../approximation/index';
import { assignReadableNames } from '../../models/naming';
import { isModelOf } from '../../models/validate-model';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext, toSatOutcome } from '../search-context';

const MODEL_CHECK_BUDGET = 2000;

interface EngineState {
  readonly untriedEncodings: SortEncoding[];
  /**
   * Every under-approximation generated so far, used to skip duplicates. The pending ones have not been decided yet.
   */
  readonly generatedApproximations: Approximation[];
  pendingApproximations: Approximation[];
  /** Models whose check timed out. A repeated check makes progress, because validity results are cached. */
  readonly uncheckedModels: Model[];
}

const getEngineState = (context: SearchContext): EngineState =>
  context.getOrCreateState(structuresEngine, () => ({
    untriedEncodings:
      context.isApproximation || !context.formulas.some(({ quantified }) => quantified) ? [] : [...SORT_ENCODINGS],
    generatedApproximations: [],
    pendingApproximations: [],
    uncheckedModels: [],
  }));

function checkModel(context: SearchContext, model: Model, deadline: Deadline): Outcome | undefined {
  const isValidModel = catchTimeout(() =>
    isModelOf(model, context.skolemizedFormulas, deadline.extendBudget(MODEL_CHECK_BUDGET)),
  );
  if (isValidModel === undefined) getEngineState(context).uncheckedModels.push(model);
  return isValidModel ? toSatOutcome(model) : undefined;
}

function solveApproximation(
  context: SearchContext,
  approximation: Approximation,
  deadline: Deadline,
): Outcome | undefined {
  const { verdict, model } = context.solve(approximation.formulas, deadline, true);
  const state = getEngineState(context);
  if (verdict === 'unsat' || model || !deadline.expired)
    state.pendingApproximations = state.pendingApproximations.filter((pending) => pending !== approximation);
  const restoredModel = model && approximation.restore(model);
  return restoredModel && checkModel(context, assignReadableNames(restoredModel, context.skolemizedFormulas), deadline);
}

function runStructuresEngine(context: SearchContext, timeSlice: Deadline): Outcome | undefined {
  const state = getEngineState(context);
  for (const model of state.uncheckedModels.splice(0, 1)) {
    const outcome = checkModel(context, model, timeSlice.createSubDeadline(0.5));
    if (outcome) return outcome;
  }
  for (const approximation of state.pendingApproximations) {
    const outcome = solveApproximation(
      context,
      approximation,
      timeSlice.createSubDeadline(approximation === state.pendingApproximations.at(-1) ? 0.8 : 0.5),
    );
    if (outcome) return outcome;
  }
  while (state.untriedEncodings.length > 0) {
    const approximation = buildApproximation(context.skolemizedFormulas, state.untriedEncodings[0], timeSlice);
    state.untriedEncodings.shift();
    if (
      !approximation ||
      state.generatedApproximations.some(({ formulas }) => areArraysEqual(formulas, approximation.formulas))
    )
      continue;
    state.generatedApproximations.push(approximation);
    state.pendingApproximations.push(approximation);
    const outcome = solveApproximation(context, approximation, timeSlice.createSubDeadline(0.8));
    if (outcome) return outcome;
  }
  return undefined;
}

function hasPendingSteps(context: SearchContext): boolean {
  const { untriedEncodings, pendingApproximations, uncheckedModels } = getEngineState(context);
  return untriedEncodings.length + pendingApproximations.length + uncheckedModels.length > 0;
}

export const structuresEngine: Engine = { name: 'structures', isApplicable: hasPendingSteps, run: runStructuresEngine };
