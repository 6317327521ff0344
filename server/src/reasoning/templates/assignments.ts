// Finds values for the unknowns of a template that satisfy the constraints learned from counter-models.

import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { Inliner } from '../../checker/inline';
import type { Model } from '../../logic/model';
import type { Template } from '../../logic/problem/problem';
import { isNumericComparison, simplify, simplifyNode, normalizeComparisons } from '../../logic/simplify';
import { BOOL, INT, REAL } from '../../logic/sort';
import { and, eq, createGeneratedConstant, le, not, numeral, TRUE, type Term } from '../../logic/term';
import { getConjuncts, createRewriter, substitute, collectSubterms } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';

export type Assignment = ReadonlyMap<Term, Term>;

/**
 * Bounds on the absolute values of the unknowns, so that small numbers are tried first. The last entry is unbounded.
 */
export const MAGNITUDE_BOUNDS = [1, 2, 4, 16, 128, 1024, Infinity];

/**
 * Substitutes `assignment` into the template without simplifying, so that every symbol remains and models interpret
 * them all.
 */
export const instantiateTemplate = ({ formulas }: Template, assignment: Assignment): Term =>
  substitute(and(formulas), assignment);

/** Returns the instance of `template` at `assignment` as simplified, readable clauses. */
export function getInstanceClauses(template: Template, assignment: Assignment): Term[] {
  const simplifyForDisplay = createRewriter((term) =>
    isNumericComparison(term) && term.args.some((side) => collectSubterms([side]).some(({ op }) => op === 'mul'))
      ? normalizeComparisons(term)
      : simplifyNode(term),
  );
  return unique(getConjuncts(simplifyForDisplay(instantiateTemplate(template, assignment)))).filter(
    (clause) => clause !== TRUE,
  );
}

export class AssignmentSolver {
  private readonly conditions: Term[] = [];

  constructor(private readonly unknowns: readonly Term[]) {}

  /** Requires all later assignments to make `formula`, which contains unknowns, true in the total `model`. */
  addConstraint(formula: Term, model: Model): void {
    this.conditions.push(simplify(new Inliner(model).inline(formula)));
  }

  exclude(assignment: Assignment): void {
    this.conditions.push(not(this.toEquations(assignment)));
  }

  isAllowed(assignment: Assignment, deadline: Deadline): boolean {
    return typeof this.solve(this.toEquations(assignment), deadline) === 'object';
  }

  /**
   * Returns an assignment whose numbers are integers of absolute value at most `bound`. An infinite `bound` allows any
   * number.
   */
  findNextAssignment(bound: number, deadline: Deadline): Assignment | 'unsat' | 'unknown' {
    const numbers = bound < Infinity ? this.unknowns.filter(({ sort }) => sort !== BOOL) : [];
    const createMagnitudeBound = (unknown: Term): Term =>
      and([le(numeral(-bound), unknown), le(unknown, numeral(bound))]);
    const reals = numbers.filter(({ sort }) => sort === REAL);
    const integralityConstraints = reals.map((unknown, index) =>
      eq(unknown, createGeneratedConstant(`#whole${index}`, INT)),
    );
    return this.solve(and([...numbers.map(createMagnitudeBound), ...integralityConstraints]), deadline);
  }

  private toEquations(assignment: Assignment): Term {
    return and([...assignment].map(([unknown, value]) => eq(unknown, value)));
  }

  private solve(extraCondition: Term, deadline: Deadline): Assignment | 'unsat' | 'unknown' {
    const isQuantified = this.conditions.some(({ quantified }) => quantified);
    using solver = new Z3Solver(isQuantified ? 'general' : 'incremental');
    for (const condition of [...this.conditions, extraCondition]) solver.add(condition);
    const answer = solver.check(deadline);
    return answer === 'sat' ? new Map(this.unknowns.map((unknown) => [unknown, solver.getValue(unknown)])) : answer;
  }
}
