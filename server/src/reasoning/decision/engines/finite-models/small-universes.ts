// Searches for models with few elements in each declared sort, including problems with datatypes.

import { normalizeFormulas } from '../../../../logic/problem/rules';
import { FiniteModelFinder } from '../../../models/small-universes';
import type { Engine } from '../../engine';
import { toSatOutcome } from '../../search-context';
import { computeUnreducedCore } from '../../unreduced';

export const smallUniversesFinder: Omit<Engine, 'name'> = {
  isApplicable: ({ hasUninterpretedSorts }) => hasUninterpretedSorts,
  run(context, timeSlice) {
    const result = context
      .getOrCreateState(this, () => new FiniteModelFinder(context.formulas, normalizeFormulas(context.formulas)))
      .search(timeSlice);
    if (result === 'unsat')
      return {
        verdict: result,
        reason: { code: 'instances', isRepaired: false },
        computeCore: (deadline) => computeUnreducedCore(context.problem, deadline),
      };
    return result?.isTrusted ? { verdict: 'sat', reason: { code: 'finite-model' } } : toSatOutcome(result?.model);
  },
};
