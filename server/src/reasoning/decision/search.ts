// The search for a verdict on one problem.

import { Deadline, catchTimeout } from '../../base/deadline';
import type { Model } from '../../logic/model';
import type { Problem } from '../../logic/problem/problem';
import { hasTimedOut } from '../locality/result';
import { hasOnlyTrustedTheories, hasRegularLanguageArguments } from '../models/trusted-fragments';
import type { Engine } from './engine';
import type { Outcome } from './outcome';
import { findModelWithChoices } from './engines/choices';
import type { ProblemFeatures } from '../strategy/features';
import type { SchedulingOptions } from '../strategy/selection';
import { selectStrategy, TOTAL_MODEL_SCHEDULE, type Schedule } from '../strategy/table';
import { ENGINES } from './engines/index';
import type { EngineCost } from './results';
import { Scheduler } from './scheduler';
import { SearchContext, toSatOutcome, type SubproblemSolver } from './search-context';
import { isNonlinear } from '../../logic/linear';
import { collectSubterms } from '../../logic/traverse';
import { MAX_INSTANCES } from '../reduction/instances';
import type { NonLocalGroup } from './reduction-state';
import type { UnknownReason } from './reasons';

const UNCHECKED_MODEL: Outcome = {
  verdict: 'unknown',
  reason: {
    code: 'unchecked-model',
    feature: 'strings, regular languages, or floats inside functions, arrays and datatypes',
  },
};

const MODEL_FINDERS_BUDGET = 2000;

export interface SearchOptions extends SchedulingOptions {
  readonly extraEngines?: readonly Engine[];
  /** Replaces the strategy that the table selects. */
  readonly getSchedule?: (features: ProblemFeatures) => Schedule;
  readonly isApproximation?: boolean;
}

export class Search {
  readonly context: SearchContext;
  private readonly scheduler: Scheduler<SearchContext, Outcome>;

  constructor(problem: Problem, options: SearchOptions = {}) {
    this.context = new SearchContext(problem, solveWithAllEngines, options.isApproximation);
    let schedule: Schedule | undefined;
    const getSchedule = (): Schedule =>
      (schedule ??= (options.getSchedule ?? selectStrategy(this.context.features).getSchedule)(this.context.features));
    this.scheduler = new Scheduler([...ENGINES, ...(options.extraEngines ?? [])], getSchedule, this.context, options);
  }

  get costs(): EngineCost[] {
    return [...this.scheduler.costs.values()];
  }

  run(deadline: Deadline): Outcome {
    const { context } = this;
    const outcome = this.scheduler.run(deadline);
    if (!outcome)
      return {
        verdict: 'unknown',
        reason: { ...getUnknownReason(context, deadline), hasUncheckedModel: context.hasUnconfirmedModel },
        blockingAxiom: context.blockingAxiom,
      };
    if (outcome.verdict !== 'sat' || hasOnlyTrustedTheories(context.formulas)) return outcome;
    if (hasRegularLanguageArguments(context.formulas)) return UNCHECKED_MODEL;
    if (outcome.model) return outcome;
    const model =
      catchTimeout(() => findModelWithChoices(context, deadline.createSubDeadline(0.5))) ??
      findTotalModel(context, deadline);
    return toSatOutcome(model) ?? UNCHECKED_MODEL;
  }

  [Symbol.dispose](): void {
    this.context[Symbol.dispose]();
  }
}

const solveWithAllEngines: SubproblemSolver = (formulas, deadline, isApproximation) => {
  using search = new Search({ axioms: [], levels: [], goal: formulas }, { isApproximation });
  const { verdict, model } = search.run(deadline);
  return {
    verdict,
    model: verdict === 'sat' ? (model ?? findTotalModel(search.context, deadline.extendBudget(500))) : undefined,
  };
};

/**
 * Searches for a checked total model of a satisfiable problem. `isReduced` is true if the reduction proved
 * satisfiability; only then does `TOTAL_MODEL_SCHEDULE` run.
 */
export function findTotalModel(context: SearchContext, deadline: Deadline, isReduced = true): Model | undefined {
  const finders = ENGINES.map((engine): Engine<SearchContext, Model> => ({
    ...engine,
    run: (_, timeSlice) => engine.run(context, timeSlice)?.model,
  }));
  return (
    context.findCompletedModel(deadline.createSubDeadline(0.8)) ??
    (isReduced
      ? new Scheduler(finders, () => TOTAL_MODEL_SCHEDULE, context).run(
          deadline.createSubDeadline(1, MODEL_FINDERS_BUDGET),
        )
      : undefined)
  );
}

function getNonLocalityReason(
  { localityContext: { group }, localityResult }: NonLocalGroup,
  { axioms, goal }: Problem,
): UnknownReason {
  const codes = {
    local:
      localityResult.status === 'local' && localityResult.keepsQuantifiers
        ? 'quantified-guards'
        : 'total-model-required',
    'non-local': 'non-local',
    unknown: 'locality-unknown',
  } as const;
  const includesGoal = group.rules.some(
    ({ origin }) => origin >= axioms.length && origin < axioms.length + goal.length,
  );
  return { code: codes[localityResult.status], symbols: group.symbols, includesGoal };
}

function getUnknownReason(
  { nonLocalGroups, problem, formulas, blockingAxiom, reductionAnswer }: SearchContext,
  deadline: Deadline,
): UnknownReason {
  const nonLocalGroup = nonLocalGroups.find(({ localityResult }) => !hasTimedOut(localityResult));
  if (nonLocalGroup) return getNonLocalityReason(nonLocalGroup, problem);
  if (blockingAxiom !== undefined) return { code: 'instance-limit', limit: MAX_INSTANCES };
  if (reductionAnswer === 'unknown')
    return { code: 'solver-incomplete', isNonlinear: collectSubterms(formulas).some(isNonlinear) };
  return { code: deadline.expired ? 'timeout' : 'exhausted' };
}
