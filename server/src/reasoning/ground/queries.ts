// One-shot solver queries.
import { Deadline, catchTimeout } from '../../base/deadline';
import { simplify } from '../../logic/simplify';
import { and, eq, FALSE, not, type Term } from '../../logic/term';
import { type Satisfiability, withScope, type Solver } from '../../solver/solver';
import { disposeSharedContext } from '../../solver/z3/context';
import { GroundSolver } from './ground-solver';

// Creating a solver takes longer than most small queries, so idle solvers are pooled.
const idleSolvers: GroundSolver[] = [];

/** Calls `callback` with a solver whose only assertions are `formulas`. */
export function withSolver<T>(formulas: readonly Term[], callback: (solver: GroundSolver) => T): T {
  const solver = idleSolvers.pop() ?? new GroundSolver();
  try {
    return withScope(solver, () => {
      for (const formula of formulas) solver.add(formula);
      return callback(solver);
    });
  } finally {
    idleSolvers.push(solver);
  }
}

/** Disposes of all pooled solvers and the shared Z3 context. No solver may be in use. */
export function resetSolvers(): void {
  for (const solver of idleSolvers.splice(0)) solver[Symbol.dispose]();
  disposeSharedContext();
}

/** Checks the conjunction of the quantifier-free `formulas`. Free variables are treated as constants. */
export function checkSatisfiability(formulas: readonly Term[], deadline: Deadline): Satisfiability {
  const formula = simplify(and(formulas));
  if (formula.op === 'truth') return formula === FALSE ? 'unsat' : 'sat';
  return withSolver([formula], (solver) => solver.check(deadline));
}

/** Returns true only if `conclusion` is proved from `premises`. */
export const entails = (premises: readonly Term[], conclusion: Term, deadline: Deadline): boolean =>
  checkSatisfiability([...premises, not(conclusion)], deadline) === 'unsat';

export const areProvablyEquivalent = (
  first: Term,
  second: Term,
  deadline: Deadline,
  premises: readonly Term[] = [],
): boolean => first === second || entails(premises, eq(first, second), deadline);

/**
 * Removes unnecessary elements from `assumptions`, under which `solver` must be `unsat`, starting with the last. If
 * `deadline` expires, returns the current core with `minimal` set to false.
 */
export function minimizeCore(
  solver: Pick<Solver, 'check' | 'getUnsatCore'>,
  assumptions: readonly Term[],
  deadline: Deadline,
): { core: Term[]; minimal: boolean } {
  let core = [...assumptions];
  let minimal = true;
  for (const candidate of assumptions.toReversed()) {
    if (!core.includes(candidate)) continue;
    const rest = core.filter((assumption) => assumption !== candidate);
    const answer = catchTimeout(() => solver.check(deadline, rest));
    if (answer === undefined) return { core, minimal: false };
    if (answer === 'unknown') minimal = false;
    if (answer !== 'unsat') continue;
    const usedAssumptions = new Set(solver.getUnsatCore());
    core = rest.filter((assumption) => usedAssumptions.has(assumption));
  }
  return { core, minimal };
}
