// Computes a verdict with its supporting details: a small checked model, or an unsat core.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Model } from '../../logic/model';
import type { Problem } from '../../logic/problem/problem';
import type { Evidence } from '../certification/certify';
import { hasOnlyTrustedTheories } from '../models/trusted-fragments';
import { isLargePlan } from '../reduction/plan';
import { groupInstancesByFormula, isInstance } from './core';
import type { Outcome } from './outcome';
import { findModelWithChoices } from './engines/choices';
import type { Answer } from './results';
import { Search, type SearchOptions, findTotalModel } from './search';
import { SearchContext } from './search-context';
import { findInconsistentAxioms } from './vacuity';

const CHOICES_NOTE =
  'it was checked with chosen values for a division by zero or a selector of another constructor, which an SMT-LIB definition cannot express';
const COMPLETION_PENDING_NOTE =
  'the search for a total model has not finished, so functions are shown only at the arguments that the problem needs';

const TOTAL_MODEL_BUDGET = 30_000;
const CHOICES_MODEL_BUDGET = 300;
const PARTIAL_MODEL_BUDGET = 300;

export interface AnswerOptions extends SearchOptions {
  /** Called with the verdict as soon as it is known, and again with a partial model if there is one. */
  readonly onPartialResult?: (partialResult: Answer) => void;
  readonly verdictOnly?: boolean;
  readonly shouldComputeCore?: boolean;
  /** Called with the data from which a certificate can be built. */
  readonly onEvidence?: (evidence: Evidence) => void;
}

type AnswerDetails = Pick<Answer, 'model' | 'modelNote' | 'core' | 'vacuous'>;

/**
 * Returns a short deadline for the details, since the verdict is valid without them. It is shortest for a script that
 * was decided without a derivation, because those verdicts are the fastest.
 */
const createDetailsDeadline = (deadline: Deadline, outcome: Outcome, problem: Problem): Deadline =>
  problem.script && !outcome.derivation ? deadline.capTimeout(70) : deadline.createSubDeadline(0.08, 6000);

function computeProofDetails(problem: Problem, outcome: Outcome, deadline: Deadline): AnswerDetails {
  // Computing the core of a large verifier script would cost as much as its proof.
  const isLargeProblem = !outcome.derivation && problem.axioms.length > 300;
  const core = isLargeProblem ? undefined : outcome.computeCore?.(createDetailsDeadline(deadline, outcome, problem));
  return {
    core,
    vacuous: core && findInconsistentAxioms(problem, core, createDetailsDeadline(deadline, outcome, problem)),
  };
}

function computeModelDetails(
  context: SearchContext,
  outcome: Outcome,
  deadline: Deadline,
  onPartialModel?: (model: Model) => void,
): AnswerDetails {
  const toModelDetails = (model: Model): AnswerDetails => ({
    model,
    ...(model.choices && { modelNote: CHOICES_NOTE }),
  });
  const checkedModel = outcome.model ?? outcome.checkModel?.(deadline);
  if (checkedModel) return toModelDetails(checkedModel);
  const getReductionModel = (): Model | undefined =>
    context.isPlanned ? context.getPartialModel(Deadline.fromBudget(PARTIAL_MODEL_BUDGET)) : undefined;
  if (outcome.verdict === 'unknown') {
    const model = hasOnlyTrustedTheories(context.formulas) ? getReductionModel() : undefined;
    return { model, modelNote: model && 'it satisfies the generated instances, but may violate other instances' };
  }
  const { isReduced = false } = outcome;
  const z3PartialModel = catchTimeout(() => outcome.getPartialModel?.(deadline.createSubDeadline(0.4, 300)));
  const preliminaryModel = onPartialModel && (isReduced ? getReductionModel() : z3PartialModel);
  if (preliminaryModel) onPartialModel(preliminaryModel);
  const modelDeadline = !isReduced
    ? deadline.capTimeout(200)
    : isLargePlan(context.reductionState.plan)
      ? createDetailsDeadline(deadline, outcome, context.problem)
      : deadline.createSubDeadline(0.9, TOTAL_MODEL_BUDGET);
  const completionDeadline = modelDeadline.createSubDeadline(0.8);
  const modelWithChoices = catchTimeout(() =>
    findModelWithChoices(context, deadline.createSubDeadline(0.3, CHOICES_MODEL_BUDGET)),
  );
  const totalModel = modelWithChoices?.total
    ? modelWithChoices
    : findTotalModel(
        context,
        modelWithChoices ? modelDeadline.createSubDeadline(1, CHOICES_MODEL_BUDGET) : modelDeadline,
        isReduced,
      );
  const bestModel = totalModel ?? modelWithChoices;
  if (bestModel) return toModelDetails(bestModel);
  const cause =
    modelDeadline.expired || completionDeadline.expired
      ? 'within the time limit'
      : 'among the supported function shapes';
  const model = preliminaryModel ?? (isReduced ? getReductionModel() : z3PartialModel);
  const consequence = model ? ', so functions are shown only at the arguments that the problem needs' : '';
  return { model, modelNote: `no total model was found ${cause}${consequence}` };
}

export function computeAnswer(
  problem: Problem,
  deadline: Deadline,
  { onPartialResult, onEvidence, verdictOnly, shouldComputeCore = true, ...searchOptions }: AnswerOptions = {},
): Answer {
  using search = new Search(problem, searchOptions);
  const { context } = search;
  const outcome = search.run(deadline);
  const { verdict, reason, blockingAxiom, derivation } = outcome;
  const generatedInstances = (
    outcome.facts ?? (context.isPlanned ? context.reductionState.getGeneratedFacts() : [])
  ).filter(isInstance);
  const axioms = [...Map.groupBy(generatedInstances, ({ origin }) => origin)].map(([formula, { length }]) => ({
    formula,
    instances: length,
  }));
  const baseAnswer: Answer = {
    verdict,
    reason,
    evidence:
      verdict === 'unknown'
        ? undefined
        : outcome.isReduced && context.reductionState.plan.rules.length > 0
          ? 'locality'
          : 'solver',
    blockingAxiom,
    instances: groupInstancesByFormula(generatedInstances),
    stats: { instances: outcome.instanceCount ?? generatedInstances.length, methods: search.costs, axioms },
  };
  if (verdictOnly || (verdict === 'unsat' && !shouldComputeCore)) return baseAnswer;
  if (verdict !== 'unknown') onPartialResult?.(baseAnswer);
  const onPartialModel =
    onPartialResult &&
    ((model: Model): void => onPartialResult({ ...baseAnswer, model, modelNote: COMPLETION_PENDING_NOTE }));
  const details =
    verdict === 'unsat'
      ? computeProofDetails(problem, outcome, deadline)
      : computeModelDetails(context, outcome, deadline, onPartialModel);
  const usedInstances = details.core?.usedInstances && new Set(details.core.usedInstances);
  onEvidence?.({
    derivation:
      derivation && usedInstances
        ? { ...derivation, instances: derivation.instances.filter(({ formula }) => usedInstances.has(formula)) }
        : derivation,
  });
  return { ...baseAnswer, ...details, ...(details.core && { core: { ...details.core, usedInstances: undefined } }) };
}
