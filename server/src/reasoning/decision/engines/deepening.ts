// Instantiates the non-local groups at terms beyond the ground terms of the goal, with increasing depth.

import type { Engine } from '../engine';
import { getPatterns } from '../unreduced';

const MAX_DEPTH = 12;

export const deepeningEngine: Engine = {
  name: 'deepening',
  prerequisites: ['instances', 'locality'],
  isApplicable: ({ nonLocalGroups, reductionAnswer, canInstantiate }) =>
    nonLocalGroups.length > 0 && reductionAnswer !== 'unknown' && canInstantiate,
  run: (context, timeSlice) =>
    context.catchInstanceLimit(() => {
      const { reductionState, problem, nonLocalGroups } = context;
      const state = context.getOrCreateState(reductionState, () => ({ depth: 0 }));
      for (;;) {
        const answer = reductionState.deepReduction.check(timeSlice);
        if (answer === 'unsat') return context.createUnsatOutcome(reductionState.deepReduction);
        if (answer === 'unknown' || state.depth === MAX_DEPTH) return undefined;
        reductionState.deepReduction.deepenInstantiation(
          nonLocalGroups.map(({ localityContext }) => localityContext.group),
          state.depth++,
          ({ origin }) => getPatterns(problem, reductionState.form.formulas[origin]),
        );
      }
    }),
};
