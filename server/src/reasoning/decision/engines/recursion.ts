// Handles axioms that define functions recursively: unfolds them as far as needed, and uses the definitions as the
// model.

import { unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { collectNonGroundApplications } from '../../../logic/problem/rules';
import type { Term } from '../../../logic/term';
import { getDisjuncts } from '../../../logic/traverse';
import { createModelNameGenerator } from '../../approximation/approximation';
import { getSourceClauses } from '../../approximation/equations';
import { findRecursiveDefinitions } from '../../models/recursive';
import { Unfolding } from '../../models/unfolding';
import { isModelOf } from '../../models/validate-model';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext, toSatOutcome } from '../search-context';

const MODEL_CHECK_BUDGET = 1000;

const isRecursiveClause = (clause: Term): boolean =>
  unique(collectNonGroundApplications(clause).map(({ symbol }) => symbol)).length <
    collectNonGroundApplications(clause).length && getDisjuncts(clause).some(({ op }) => op === 'eq');

const getEngineState = (context: SearchContext): { isPending: boolean; unfolding?: Unfolding } =>
  context.getOrCreateState(recursionEngine, () => ({
    isPending: context.formulas.some(
      (formula) => formula.quantified && getSourceClauses(formula).some(isRecursiveClause),
    ),
  }));

function runRecursionEngine(context: SearchContext, timeSlice: Deadline): Outcome | undefined {
  const state = getEngineState(context);
  const formulas = context.skolemizedFormulas;
  state.unfolding ??= new Unfolding(
    formulas,
    findRecursiveDefinitions(formulas, createModelNameGenerator(formulas), timeSlice),
  );
  const model = state.unfolding.findModel(timeSlice);
  state.isPending = false;
  return model && isModelOf(model, formulas, timeSlice.extendBudget(MODEL_CHECK_BUDGET))
    ? toSatOutcome(model)
    : undefined;
}

export const recursionEngine: Engine = {
  name: 'recursion',
  isApplicable: (context) => getEngineState(context).isPending,
  run: runRecursionEngine,
};
