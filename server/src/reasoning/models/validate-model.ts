import { Deadline, catchTimeout } from '../../base/deadline';
import { isSatisfyingModel } from '../../checker/model';
import type { Model } from '../../logic/model';
import { forall, type Term } from '../../logic/term';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { isValid } from '../ground/validity';
import { isDecidedByZ3 } from './trusted-fragments';

/**
 * Returns true only if `model` is proved to be total and to satisfy the closed `formulas`. Z3 may have to eliminate
 * quantifiers.
 */
export const isModelOf = (model: Model, formulas: readonly Term[], deadline: Deadline): boolean =>
  isSatisfyingModel(
    model,
    formulas,
    (residualFormulas) => residualFormulas.every((formula) => isValid(formula, deadline)),
    deadline,
  );

export interface ModelValidation {
  /** A model that passed the check. */
  readonly model?: Model;
  /** True if no model passed the check, but the formulas are known to be satisfiable. */
  readonly isTrusted?: boolean;
}

/**
 * Checks `candidate` against `formulas`. A candidate that fails is still trusted if it only lacks underspecified
 * values, such as a quotient by zero.
 */
export function validateModel(
  candidate: Model | undefined,
  formulas: readonly Term[],
  deadline: Deadline,
): ModelValidation {
  if (!candidate) return {};
  if (catchTimeout(() => isModelOf(candidate, formulas, deadline))) return { model: candidate };
  const areSatisfiable = (residualFormulas: readonly Term[]): boolean => {
    if (!isDecidedByZ3(residualFormulas)) return false;
    using solver = new Z3Solver('general');
    for (const formula of residualFormulas) solver.add(forall(formula.free, formula));
    return solver.check(deadline) === 'sat';
  };
  return { isTrusted: catchTimeout(() => isSatisfyingModel(candidate, formulas, areSatisfiable, deadline)) };
}
