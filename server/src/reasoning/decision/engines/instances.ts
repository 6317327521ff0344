// Instantiates the axioms at the ground terms of the goal, lazily, guided by the solver's models.

import type { Engine } from '../engine';

export const instancesEngine: Engine = {
  name: 'instances',
  isApplicable: ({ reductionAnswer, canInstantiate }) => !reductionAnswer && canInstantiate,
  run: (context, timeSlice) => context.catchInstanceLimit(() => context.checkReduction(timeSlice)),
};
