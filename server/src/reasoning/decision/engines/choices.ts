// Handles problems that may divide by zero or apply a selector to the wrong constructor. A model that does neither is
// total. Any other model must record its choices for those underspecified values, which an SMT-LIB definition cannot
// express.

import { Deadline } from '../../../base/deadline';
import { collectGuardedCalls } from '../../../checker/recursion';
import { getChoiceOperatorName, introduceChoiceSymbols } from '../../../logic/choices';
import type { Model } from '../../../logic/model';
import { and, isGround, not, type Term } from '../../../logic/term';
import { buildApproximation } from '../../approximation/index';
import { assignReadableNames } from '../../models/naming';
import { validateModel } from '../../models/validate-model';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext, toSatOutcome } from '../search-context';

/** Returns conditions under which no ground underspecified term in `formulas` is evaluated. */
const createDefinednessConditions = (formulas: readonly Term[]): Term[] =>
  formulas
    .flatMap((formula) => collectGuardedCalls(formula))
    .filter(({ call }) => getChoiceOperatorName(call.symbol) && isGround(call))
    .map(({ path }) => not(and(path.filter(isGround))));

function separateChoices({ interpretations, ...rest }: Model): Model {
  const parts = Map.groupBy(interpretations, ({ symbol }) => getChoiceOperatorName(symbol) !== undefined);
  return { ...rest, total: false, interpretations: parts.get(false) ?? [], choices: parts.get(true) ?? [] };
}

const getEngineState = (context: SearchContext): { formulas: Term[]; stage: 'avoid' | 'choose' | 'done' } =>
  context.getOrCreateState(choicesEngine, () => {
    const formulas = context.isApproximation ? [] : context.skolemizedFormulas.map(introduceChoiceSymbols);
    return {
      formulas,
      stage: formulas.every((formula, index) => formula === context.skolemizedFormulas[index]) ? 'done' : 'avoid',
    };
  });

function findCheckedModel(context: SearchContext, formulas: readonly Term[], deadline: Deadline): Model | undefined {
  const approximation = buildApproximation(formulas, 'generated', deadline);
  const approximateModel =
    approximation && context.solve(approximation.formulas, deadline.createSubDeadline(0.5), true).model;
  const restoredModel = approximateModel && approximation.restore(approximateModel);
  return (
    validateModel(restoredModel && assignReadableNames(restoredModel, formulas), formulas, deadline).model ??
    context.solve(formulas, deadline, true).model
  );
}

export function findModelWithChoices(context: SearchContext, deadline: Deadline): Model | undefined {
  const state = getEngineState(context);
  if (state.stage === 'avoid') {
    const avoidanceDeadline = deadline.createSubDeadline(0.5);
    const { model } = context.solve(
      [...context.skolemizedFormulas, ...createDefinednessConditions(state.formulas)],
      avoidanceDeadline,
      true,
    );
    if (!avoidanceDeadline.expired) state.stage = 'choose';
    if (model) return validateModel(model, context.skolemizedFormulas, deadline).model;
  }
  if (state.stage === 'done') return undefined;
  const model = findCheckedModel(context, state.formulas, deadline);
  if (!deadline.expired && state.stage === 'choose') state.stage = 'done';
  return (
    model &&
    (validateModel({ ...separateChoices(model), total: true, choices: undefined }, context.skolemizedFormulas, deadline)
      .model ??
      separateChoices(model))
  );
}

export const choicesEngine: Engine = {
  name: 'choices',
  isApplicable: (context) => getEngineState(context).stage !== 'done',
  run(context, timeSlice): Outcome | undefined {
    const model = findModelWithChoices(context, timeSlice);
    return model?.choices ? { verdict: 'sat', reason: { code: 'chosen-model' }, model } : toSatOutcome(model);
  },
};
