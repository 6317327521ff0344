// Searches for models with small universes and short ranges, by a SAT solver or by Z3.

import { catchTimeout } from '../../../../base/deadline';
import type { Engine } from '../../engine';
import { propositionalFinder } from './propositional';
import { smallRangesFinder } from './small-ranges';
import { smallUniversesFinder } from './small-universes';

const FINDERS = [propositionalFinder, smallUniversesFinder, smallRangesFinder];
/** The fraction of a time slice that a finder gets if another one follows it. */
const FIRST_FINDER_FRACTION = 0.6;

export const finiteModelsEngine: Engine = {
  name: 'finite-models',
  isApplicable: (context) => FINDERS.some((finder) => finder.isApplicable(context)),
  run(context, timeSlice) {
    const finders = FINDERS.filter((finder) => finder.isApplicable(context));
    for (const finder of finders) {
      const deadline = timeSlice.createSubDeadline(finder === finders.at(-1) ? 1 : FIRST_FINDER_FRACTION);
      const outcome = catchTimeout(() => finder.run(context, deadline));
      if (outcome) return outcome;
    }
    return undefined;
  },
};
