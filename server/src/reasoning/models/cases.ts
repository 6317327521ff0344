// Simplifies a definition by cases while it is being built.
import { Deadline, catchTimeout } from '../../base/deadline';
import { negate, simplifyNode } from '../../logic/simplify';
import { ite, operation, type Term, truth, type Variable } from '../../logic/term';
import { memoize, collectSubterms } from '../../logic/traverse';
import { withSolver } from '../ground/queries';
import { toPiecewiseForm } from './piecewise';

/** Applies `transform` to each leaf of the nested `ite` in `term`. */
export function mapValues(term: Term, transform: (value: Term) => Term): Term {
  const visitBranch = memoize((branch): Term =>
    branch.op === 'ite'
      ? simplifyNode(ite(branch.args[0], visitBranch(branch.args[1]), visitBranch(branch.args[2])))
      : transform(branch),
  );
  return visitBranch(term);
}

function removeDeadCases(term: Term, deadline: Deadline): Term {
  return withSolver([], (solver) => {
    const simplifyCondition = (condition: Term, path: readonly Term[]): Term => {
      if (solver.check(deadline, [...path, condition]) === 'unsat') return truth(false);
      if (solver.check(deadline, [...path, negate(condition)]) === 'unsat') return truth(true);
      if (condition.op !== 'and' && condition.op !== 'or') return condition;
      return simplifyNode(
        operation(
          condition.op,
          condition.args.map((part) => simplifyCondition(part, path)),
        ),
      );
    };
    const visitBranch = (current: Term, path: readonly Term[]): Term => {
      if (current.op !== 'ite') return current;
      const condition = simplifyCondition(current.args[0], path);
      if (condition.op === 'truth') return visitBranch(current.args[condition.value ? 1 : 2], path);
      const then = visitBranch(current.args[1], [...path, condition]);
      return simplifyNode(ite(condition, then, visitBranch(current.args[2], [...path, negate(condition)])));
    };
    return visitBranch(term, []);
  });
}

/** Returns a term equal to `term` without its unreachable cases. */
export function simplifyCases(term: Term, parameters: readonly Variable[], deadline: Deadline): Term {
  const ordered = parameters.length === 1 ? toPiecewiseForm(term, parameters[0]) : term;
  const isInPiecewiseForm = ({ op, args }: Term): boolean =>
    op !== 'ite' || (parameters.length === 1 && args[0].args[0] === parameters[0]);
  if (collectSubterms([ordered]).every(isInPiecewiseForm)) return ordered;
  const pruned = catchTimeout(() => removeDeadCases(ordered, deadline.createSubDeadline(0.3))) ?? ordered;
  return parameters.length === 1 ? toPiecewiseForm(pruned, parameters[0]) : pruned;
}
