// Completes the tables of the reduction to total functions, and checks them against the axioms.

import type { Engine } from '../engine';
import { toSatOutcome } from '../search-context';

export const completionEngine: Engine = {
  name: 'completion',
  prerequisites: ['instances'],
  isApplicable: ({ canInstantiate, reductionState }) => canInstantiate && !reductionState.hasTheories,
  run(context, timeSlice) {
    const model = context.findCompletedModel(timeSlice);
    return (
      toSatOutcome(model) ??
      (context.modelFinder.isRefuted ? context.createUnsatOutcome(context.reductionState.reduction) : undefined)
    );
  },
};
