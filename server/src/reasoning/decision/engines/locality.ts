// If the instances are satisfiable and the axioms are local, the problem is satisfiable. If the axioms are not local,
// an equivalent form may be.

import { Deadline } from '../../../base/deadline';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext } from '../search-context';

/** Reaching a local form may take several successive repairs. */
const MAX_REPAIRS = 3;

function decideByLocality(context: SearchContext, timeSlice: Deadline): Outcome | undefined {
  if (context.reductionAnswer !== 'sat') return undefined;
  const { reductionState } = context;
  const hadNoNonLocalGroups = context.nonLocalGroups.length === 0;
  context.nonLocalGroups = reductionState.findNonLocalGroups(timeSlice);
  if (context.nonLocalGroups.length === 0) {
    const hasRules = reductionState.plan.rules.length > 0;
    return {
      verdict: 'sat',
      reason: hasRules ? { code: 'locality', isRepaired: context.repairCount > 0 } : { code: 'ground-model' },
      isReduced: true,
    };
  }
  if (hadNoNonLocalGroups) context.version++;
  const repairedState =
    context.repairCount >= MAX_REPAIRS ? undefined : reductionState.applyRepairs(context.nonLocalGroups, timeSlice);
  if (!repairedState) return undefined;
  context.replaceReductionState(repairedState);
  return context.checkReduction(timeSlice) ?? decideByLocality(context, timeSlice);
}

export const localityEngine: Engine = {
  name: 'locality',
  prerequisites: ['instances'],
  isApplicable: ({ reductionAnswer, canInstantiate }) => reductionAnswer === 'sat' && canInstantiate,
  run: (context, timeSlice) => context.catchInstanceLimit(() => decideByLocality(context, timeSlice)),
};
