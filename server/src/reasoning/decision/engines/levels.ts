// Levels do not affect satisfiability. If another level assignment makes all groups local, the search continues with
// it.

import { Deadline } from '../../../base/deadline';
import { overrideLevels } from '../../../logic/problem/levels';
import { hasTimedOut } from '../../locality/result';
import { proposeLevels } from '../../locality/repairs/levels';
import { collectAppliedSymbols } from '../../reduction/plan';
import type { ReductionState } from '../reduction-state';
import type { Engine } from '../engine';
import type { SearchContext } from '../search-context';

const MAX_STEPS = 8;

/** Returns the number of rules in groups that are not known to be local. */
function countNonLocalRules(reductionState: ReductionState, deadline: Deadline): number {
  const nonLocalGroups = reductionState.findNonLocalGroups(deadline);
  if (nonLocalGroups.some(({ localityResult }) => hasTimedOut(localityResult))) deadline.throwIfExpired();
  return nonLocalGroups.reduce((total, { localityContext }) => total + localityContext.group.rules.length, 0);
}

/**
 * Returns a state with the first level assignment that has fewer non-local rules, or `undefined`. Removing all declared
 * levels is tried first.
 */
function findBetterLevels(reductionState: ReductionState, deadline: Deadline): ReductionState | undefined {
  const [{ levels }, nonLocalRuleCount] = [reductionState.form, countNonLocalRules(reductionState, deadline)];
  const proposed = reductionState
    .findNonLocalGroups(deadline)
    .flatMap(({ localityContext }) => proposeLevels(localityContext))
    .map((proposal) => overrideLevels(levels, proposal.levels ?? []));
  for (const candidate of [...(levels.length > 0 ? [[]] : []), ...proposed]) {
    const candidateState = reductionState.copyWithLevels(candidate);
    if (countNonLocalRules(candidateState, deadline) < nonLocalRuleCount) return candidateState;
  }
  return undefined;
}

const getEngineState = (context: SearchContext): { best: ReductionState; remainingSteps: number } =>
  context.getOrCreateState(context.reductionState.form, () => {
    const hasMultiSymbolRule = context.reductionState.plan.rules.some(
      (rule) => collectAppliedSymbols([rule]).length > 1,
    );
    return {
      best: context.reductionState,
      remainingSteps: hasMultiSymbolRule && !context.reductionState.hasTheories ? MAX_STEPS : 0,
    };
  });

/** Does not wait for instantiation to finish, since that may not terminate with the wrong levels. */
export const levelsEngine: Engine = {
  name: 'levels',
  prerequisites: ['instances', 'locality'],
  isApplicable: (context) => getEngineState(context).remainingSteps > 0,
  run(context, timeSlice) {
    const state = getEngineState(context);
    while (state.remainingSteps > 0 && countNonLocalRules(state.best, timeSlice) > 0) {
      const next = findBetterLevels(state.best, timeSlice);
      [state.best, state.remainingSteps] = next ? [next, state.remainingSteps - 1] : [context.reductionState, 0];
    }
    state.remainingSteps = 0;
    if (state.best !== context.reductionState && countNonLocalRules(state.best, timeSlice) === 0)
      context.replaceReductionState(state.best);
    return undefined;
  },
};
