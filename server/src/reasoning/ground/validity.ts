// Checks the validity of formulas of pure arithmetic with arbitrary quantifiers.
import { LRUCache } from 'lru-cache';
import { Deadline, catchTimeout } from '../../base/deadline';
import { createDivisionLemmas } from '../../logic/division';
import { isNonlinear } from '../../logic/linear';
import { negateAndFreeExistentials } from '../../logic/negation';
import { createRootConditions } from '../../logic/root';
import { simplify } from '../../logic/simplify';
import { isAbstract, isTheorySort } from '../../logic/sort';
import { abs, and, FALSE, le, numeral, TRUE, type Term } from '../../logic/term';
import { createSubstitution, getConjuncts, collectSubterms } from '../../logic/traverse';
import { withScope, type Satisfiability, type Solver } from '../../solver/solver';
import { Z3Solver, type Z3SolverKind } from '../../solver/z3/z3-solver';
import { checkSatisfiability, withSolver } from './queries';

const validityCache = new LRUCache<Term, Satisfiability>({ max: 5000 });

export const clearValidityCache = (): void => validityCache.clear();

function checkQuantifiedFormula(formula: Term, deadline: Deadline): Satisfiability {
  const parts = collectSubterms([formula]);
  const roots = parts.flatMap((term) => (term.op === 'root' ? createRootConditions(term, term) : []));
  const solverKinds: Z3SolverKind[] =
    parts.some(isNonlinear) ||
    parts.some(({ op, sort }) => op === 'apply' || op === 'builtin' || isTheorySort(sort) || isAbstract(sort))
      ? ['general']
      : ['alternating', 'general'];
  for (const [index, solverKind] of solverKinds.entries()) {
    const answer = catchTimeout(() => {
      using solver = new Z3Solver(solverKind);
      solver.add(and([formula, ...roots]));
      return solver.check(deadline.createSubDeadline(1 / (solverKinds.length - index)));
    });
    if (answer === 'sat' || answer === 'unsat') return answer;
  }
  deadline.throwIfExpired();
  return 'unknown';
}

function checkFormula(formula: Term, deadline: Deadline): Satisfiability {
  const lemmas = createDivisionLemmas(formula);
  const formulaWithLemmas = lemmas.length > 0 ? and([formula, ...lemmas]) : formula;
  return formulaWithLemmas.quantified
    ? checkQuantifiedFormula(formulaWithLemmas, deadline)
    : checkSatisfiability([formulaWithLemmas], deadline);
}

function checkNegation(formula: Term, deadline: Deadline): Satisfiability {
  if (formula.op === 'truth') return formula === TRUE ? 'unsat' : 'sat';
  let answer = validityCache.get(formula);
  if (!answer) {
    answer = checkFormula(negateAndFreeExistentials(formula), deadline);
    validityCache.set(formula, answer);
  }
  return answer;
}

/** Returns true only if `formula` is proved valid. Free variables are universally quantified. */
export function isValid(formula: Term, deadline: Deadline): boolean {
  const parts = getConjuncts(simplify(formula));
  return !parts.includes(FALSE) && parts.every((part) => checkNegation(part, deadline) === 'unsat');
}

/**
 * Returns values of the free variables, small ones if possible, that falsify `formula`, or `undefined` if none are
 * found.
 */
export function findCounterexample(formula: Term, deadline: Deadline): Map<Term, Term> | undefined {
  const negation = negateAndFreeExistentials(formula);
  const searchValues = (solver: Solver): Map<Term, Term> | undefined => {
    for (const maxMagnitude of [3, 12, 100, undefined]) {
      const limits = maxMagnitude ? formula.free.map((variable) => le(abs(variable), numeral(maxMagnitude))) : [];
      const values = withScope(solver, () => {
        solver.add(and([negation, ...limits]));
        return solver.check(deadline) === 'sat' ? formula.free.map((variable) => solver.getValue(variable)) : undefined;
      });
      if (values) return createSubstitution(formula.free, values);
    }
    return undefined;
  };
  if (!negation.quantified) return withSolver([], searchValues);
  using solver = new Z3Solver('alternating');
  return searchValues(solver);
}
