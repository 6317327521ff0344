// Checks a safety property. The result is a shortest violating run, or an invariant that excludes all violations.

import { Deadline, getResourceUnitsUsed } from '../../base/deadline';
import type { Problem, TransitionSystem } from '../../logic/problem/problem';
import type { AnswerOptions } from '../decision/answer';
import type { Reason } from '../decision/reasons';
import type { Answer, EngineCost, Verdict } from '../decision/results';
import { Scheduler } from '../decision/scheduler';
import type { SchedulingOptions } from '../strategy/selection';
import { getBmcSchedule, getSafetySchedule } from '../strategy/table';
import { SAFETY_ENGINES } from './engines';
import { minimiseInvariant } from './minimise';
import { SafetyContext, type SafetyEngine, type Violation } from './context';
import { createTrace } from './trace';

/**
 * Once a violating run is found, the search for a shorter one gets this many resource units plus the units spent so
 * far.
 */
const SHORTENING_BUDGET = 5000;
/** Fraction of the budget for the search. The rest is reserved for minimizing and certifying the result. */
const SEARCH_BUDGET_FRACTION = 0.95;

type SafetyResult = Omit<Answer, 'stats'>;

function createRunResult(
  { system, safeUpTo }: SafetyContext,
  { path, result }: Violation,
  verdict: Verdict,
): SafetyResult {
  const { reason, model, modelNote, evidence } = result;
  const trace = model && createTrace(model, system, path);
  const context = {
    kind: 'run',
    stepCount: path.length,
    isConfirmed: verdict === 'sat',
    isShortest: safeUpTo >= path.length - 1,
  } as const;
  return {
    verdict,
    reason: { ...reason, context },
    evidence,
    model: trace?.at(-1)?.model,
    modelNote,
    trace,
    ...(safeUpTo < path.length - 1 && { mayBeShorter: true }),
  };
}

/** Returns the safe run length and the proved lemmas of an undecided task. */
const getPartialResults = ({ safeUpTo, lemmas }: SafetyContext): Pick<Answer, 'safeFor' | 'lemmas'> => ({
  ...(safeUpTo >= 0 && { safeFor: safeUpTo }),
  ...(lemmas.length > 0 && { lemmas }),
});

function createUnknownResult(context: SafetyContext, hasTimeLeft: boolean): SafetyResult {
  const { depth, unconfirmedViolation, safeUpTo } = context;
  if (unconfirmedViolation)
    return { ...createRunResult(context, unconfirmedViolation, 'unknown'), ...getPartialResults(context) };
  const reasonContext = {
    kind: 'safety',
    isBounded: depth < Infinity,
    ...(safeUpTo >= 0 && { safeStepCount: safeUpTo }),
  } as const;
  return {
    verdict: 'unknown',
    reason: { code: hasTimeLeft ? 'exhausted' : 'timeout', context: reasonContext },
    ...getPartialResults(context),
  };
}

export interface SafetyOptions extends Pick<AnswerOptions, 'onPartialResult' | 'onEvidence'>, SchedulingOptions {
  /**
   * If true, minimization retains the clauses of the property and of the file's invariants that are used, so the other
   * clauses can be added to them.
   */
  readonly retainsSourceClauses?: boolean;
  readonly extraEngines?: readonly SafetyEngine[];
  /** If true, the violating run need not be a shortest one. */
  readonly acceptsAnyRun?: boolean;
}

/**
 * Checks whether some run of at most `depth` steps violates the goal. The returned model is the last state of such a
 * run.
 */
export const checkSafety = (
  problem: Problem,
  system: TransitionSystem,
  depth: number,
  deadline: Deadline,
  options?: SafetyOptions,
): Answer => resumeSafetyCheck(new SafetyContext(problem, system, depth), deadline, options);

/** Like `checkSafety`, but continues from the lemmas and the engine states in `context`. */
export function resumeSafetyCheck(context: SafetyContext, deadline: Deadline, options: SafetyOptions = {}): Answer {
  const { onPartialResult, onEvidence, retainsSourceClauses, extraEngines = [], acceptsAnyRun } = options;
  const { depth } = context;
  const costs: EngineCost[] = [];
  const addStats = (result: SafetyResult): Answer => ({
    ...result,
    stats: { instances: context.instanceCount, methods: costs },
  });
  context.onProgress = (): void => {
    if (!context.violation && !context.isDecided)
      onPartialResult?.(addStats({ verdict: 'unknown', reason: { code: 'pending' }, ...getPartialResults(context) }));
  };
  const runEngines = (
    getSchedule: typeof getSafetySchedule,
    searchDeadline: Deadline,
    schedulingOptions: SchedulingOptions,
  ): void => {
    const scheduler = new Scheduler(
      [...extraEngines, ...SAFETY_ENGINES],
      () => getSchedule(context.features),
      context,
      schedulingOptions,
    );
    // While shortening, each result is a shorter violating run.
    while (!context.isDecided && scheduler.run(searchDeadline) && getSchedule === getBmcSchedule);
    costs.push(...scheduler.costs.values());
  };
  const [startUnits, searchDeadline] = [getResourceUnitsUsed(), deadline.createSubDeadline(SEARCH_BUDGET_FRACTION)];
  runEngines(getSafetySchedule, searchDeadline, options);

  if (context.violation) {
    if (!context.isDecided && !acceptsAnyRun) {
      onPartialResult?.(addStats(createRunResult(context, context.violation, 'sat')));
      const shorteningBudget = SHORTENING_BUDGET + getResourceUnitsUsed() - startUnits;
      runEngines(getBmcSchedule, deadline.createSubDeadline(0.8, shorteningBudget), { selection: options.selection });
    }
    const { path, result } = context.violation;
    onEvidence?.({ run: result.model && { model: result.model, steps: path.map(({ name }) => name) } });
    return addStats(createRunResult(context, context.violation, 'sat'));
  }

  const createSafeAnswer = (reason: Reason, extraFields: Partial<Answer> = {}): Answer =>
    addStats({ verdict: 'unsat', reason, evidence: 'solver', ...extraFields });
  const { maxRunLength } = context;
  if (context.isProved) {
    const reason: Reason =
      maxRunLength === undefined ? { code: 'induction' } : { code: 'deadlock', stepCount: maxRunLength };
    onPartialResult?.(createSafeAnswer(reason));
    const invariant =
      minimiseInvariant(context, retainsSourceClauses ? [...context.goals, ...context.hints] : [], deadline) ??
      context.lemmas;
    onEvidence?.({ refutedSubsets: context.prover.refutedSets });
    return createSafeAnswer(reason, { invariant, ...(maxRunLength !== undefined && { isStuck: true }) });
  }
  if (maxRunLength !== undefined)
    return createSafeAnswer({ code: 'deadlock', stepCount: maxRunLength }, { isStuck: true });
  return context.isDecided
    ? createSafeAnswer({ code: 'bounded-search', stepCount: depth })
    : addStats(createUnknownResult(context, !searchDeadline.expired));
}
