// Uses a SAT solver to find finite structures with counting constraints, on which Z3's model finder performs poorly.

import { catchTimeout } from '../../../../base/deadline';
import { collectSorts } from '../../../../logic/carriers';
import { isNumeric, isUninterpretedSort, isOrdered } from '../../../../logic/sort';
import type { Term } from '../../../../logic/term';
import { canBeGrounded, catchTooLarge } from '../../../ground/grounding';
import { assignReadableNames } from '../../../models/naming';
import { findFiniteModel, findSatisfiableSizes } from '../../../models/propositional';
import { validateModel } from '../../../models/validate-model';
import type { Engine } from '../../engine';
import { SearchContext, toSatOutcome } from '../../search-context';

const SIZE_BOUNDS = [3, 5, 8, 12, 16];

function isPurelyRelational(formulas: readonly Term[]): boolean {
  const sorts = collectSorts(formulas);
  return (
    sorts.some(isUninterpretedSort) &&
    !sorts.some((sort) => isNumeric(sort) || isOrdered(sort)) &&
    canBeGrounded(formulas)
  );
}

const getUntriedBounds = (context: SearchContext): number[] =>
  context.getOrCreateState(SIZE_BOUNDS, () => (isPurelyRelational(context.formulas) ? [...SIZE_BOUNDS] : []));

export const propositionalFinder: Omit<Engine, 'name'> = {
  isApplicable: (context) => getUntriedBounds(context).length > 0,
  run(context, timeSlice) {
    const [{ formulas }, bounds] = [context, getUntriedBounds(context)];
    // Refuting a bound that is too small is a pigeonhole problem, so the next bound is tried without waiting for that.
    for (const maxSize of [...bounds]) {
      const sizeDeadline = timeSlice.createSubDeadline(0.4);
      const sizes = catchTimeout(() => catchTooLarge(() => findSatisfiableSizes(formulas, maxSize, sizeDeadline)));
      const modelDeadline = timeSlice.extendBudget(2000);
      const model = sizes && findFiniteModel(formulas, sizes, modelDeadline);
      if (model)
        return toSatOutcome(validateModel(assignReadableNames(model, formulas), formulas, modelDeadline).model);
      if (!sizeDeadline.expired) bounds.splice(bounds.indexOf(maxSize), 1);
      timeSlice.throwIfExpired();
      if (sizeDeadline.expired && timeSlice.remaining < 50) break;
    }
    return undefined;
  },
};
