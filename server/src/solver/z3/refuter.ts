// Z3 as the certificate checker's solver.

import { Deadline, catchTimeout } from '../../base/deadline';
import { hasNonlinearTerms } from '../../logic/linear';
import { Purifier } from '../../logic/purify';
import { BOOL, isNumeric } from '../../logic/sort';
import type { Term } from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';
import { type Satisfiability } from '../solver';
import { Z3Solver, type Z3SolverKind } from './z3-solver';

function checkWithSolverKind(solverKind: Z3SolverKind, formulas: readonly Term[], deadline: Deadline): Satisfiability {
  using solver = new Z3Solver(solverKind);
  for (const formula of formulas) solver.add(formula);
  return solver.check(deadline);
}

/** The resource units of each solver kind's first time slice on a nonlinear query. */
const INITIAL_SLICE_BUDGET = 60;

/** Checks the satisfiability of the quantifier-free `formulas`. Throws `TimeoutError` when `deadline` expires. */
export function checkGroundFormulas(formulas: readonly Term[], deadline: Deadline): Satisfiability {
  const isPolynomial =
    hasNonlinearTerms(formulas) && collectSubterms(formulas).every(({ sort }) => sort === BOOL || isNumeric(sort));
  if (!isPolynomial) return checkWithSolverKind('incremental', formulas, deadline);
  const purifier = new Purifier();
  const purifiedFormulas = [
    ...formulas.map(purifier.purifyTerm),
    ...purifier.createCongruenceAxioms(collectApplications(formulas)),
  ];
  const queriesBySolverKind = new Map<Z3SolverKind, readonly Term[]>([
    ['polynomial', purifiedFormulas],
    ['incremental', formulas],
  ]);
  for (let sliceBudget = INITIAL_SLICE_BUDGET; queriesBySolverKind.size > 0; sliceBudget *= 4) {
    for (const [solverKind, query] of queriesBySolverKind) {
      deadline.throwIfExpired();
      const answer = catchTimeout(() =>
        checkWithSolverKind(solverKind, query, deadline.createSubDeadline(1, sliceBudget)),
      );
      if (answer === 'unknown') queriesBySolverKind.delete(solverKind);
      else if (answer) return answer;
    }
  }
  return 'unknown';
}
