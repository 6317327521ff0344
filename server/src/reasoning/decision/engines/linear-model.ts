// Searches for a model in which every function is linear, for problems whose tables are too large to complete.

import type { Engine } from '../engine';
import { toSatOutcome } from '../search-context';

export const linearModelEngine: Engine = {
  name: 'linear-model',
  isApplicable: ({ reductionState }) => !reductionState.hasTheories,
  run: (context, timeSlice) => toSatOutcome(context.modelFinder.findLinearModel(timeSlice)),
};
