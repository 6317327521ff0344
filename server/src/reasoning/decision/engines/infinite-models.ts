// Searches for models in which the carrier of a declared sort is a numeric sort, or another sort too large to
// enumerate.

import { CarrierSearch } from '../../models/carriers';
import type { Engine } from '../engine';
import { toSatOutcome } from '../search-context';

export const infiniteModelsEngine: Engine = {
  name: 'infinite-models',
  isApplicable: ({ hasUninterpretedSorts }) => hasUninterpretedSorts,
  run(context, timeSlice) {
    return toSatOutcome(context.getOrCreateState(this, () => new CarrierSearch(context.formulas)).search(timeSlice));
  },
};
