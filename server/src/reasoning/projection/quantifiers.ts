// Quantifier elimination for formulas whose free variables and applications are treated as parameters.
import { Deadline } from '../../base/deadline';
import { negateToNnf } from '../../logic/negation';
import { createGeneratedConstant, type Term, type Variable } from '../../logic/term';
import { createSubstitution, collectApplications, substitute } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { eliminateVariables } from './exists';

/**
 * Returns a quantifier-free equivalent of `exists bound. body`, or `undefined` if elimination fails or a function is
 * applied to a bound variable.
 */
export function eliminateExistential(bound: readonly Variable[], body: Term, deadline: Deadline): Term | undefined {
  if (!bound.some((candidate) => body.free.includes(candidate))) return body;
  const hasBoundVariable = ({ free }: Term): boolean => free.some((candidate) => bound.includes(candidate));
  if (body.quantified || collectApplications([body]).some(hasBoundVariable)) return undefined;
  const freeVariables = body.free.filter((candidate) => !bound.includes(candidate));
  const placeholders = freeVariables.map(({ name, sort }) => createGeneratedConstant(`#free ${name}`, sort));
  const result = catchUndecided(() =>
    eliminateVariables([substitute(body, createSubstitution(freeVariables, placeholders))], deadline),
  );
  return result?.inexactUnknowns.length === 0
    ? substitute(result.formula, createSubstitution(placeholders, freeVariables))
    : undefined;
}

/** Like `eliminateExistential`, for `forall bound. body`. */
export function eliminateUniversal(bound: readonly Variable[], body: Term, deadline: Deadline): Term | undefined {
  if (!bound.some((candidate) => body.free.includes(candidate))) return body;
  const violation = eliminateExistential(bound, negateToNnf(body), deadline);
  return violation && negateToNnf(violation);
}
