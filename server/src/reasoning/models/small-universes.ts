// Finite model finding: quantifiers over declared sorts are expanded over a few elements, and Z3 solves the rest. The
// size of a sort increases only if its cardinality constraint is in the unsat core.

import { cartesianProduct, range, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { collectSorts, collectComponentSorts } from '../../logic/carriers';
import { createOrderAxioms, collectOrderedSorts } from '../../logic/order';
import { getClauses, type NormalForm } from '../../logic/problem/rules';
import { createFlag } from '../../logic/problem/unrolling';
import { simplify } from '../../logic/simplify';
import { isUninterpretedSort, isTheorySort, Sort } from '../../logic/sort';
import { isConstantSymbol } from '../../logic/symbol';
import {
  eq,
  getFixedValues,
  forall,
  createGeneratedConstant,
  implies,
  isGround,
  or,
  TRUE,
  variable,
  type Term,
} from '../../logic/term';
import { createSubstitution, substitute, collectSubterms, collectSymbols } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { readSolverModel } from './solver-model';
import { validateModel, type ModelValidation } from './validate-model';

const MAX_ELEMENTS = 40;
const MAX_CLAUSES = 150_000;

export type FiniteModelResult = ModelValidation | 'unsat' | undefined;

export class FiniteModelFinder {
  private readonly sizes: Map<Sort, number>;
  /** The sorts that occur inside arrays or datatypes, whose elements need not be denoted by any term. */
  private readonly nestedSorts: readonly Sort[];

  constructor(
    private readonly formulas: readonly Term[],
    private readonly form: NormalForm,
  ) {
    const sorts = collectSorts(formulas);
    this.sizes = new Map(sorts.filter(isUninterpretedSort).map((sort) => [sort, 1]));
    this.nestedSorts = collectComponentSorts(sorts.filter(isTheorySort));
  }

  /**
   * Resumes at the sizes that the previous call reached. Returns `undefined` if they exceed the limits or Z3 answers
   * `unknown`.
   */
  search(deadline: Deadline): FiniteModelResult {
    for (;;) {
      const result = this.tryCurrentSizes(deadline);
      if (!Array.isArray(result)) return result;
      const [smallest] = result.sort((left, right) => this.getSize(left) - this.getSize(right));
      if (this.getSize(smallest) === MAX_ELEMENTS) return undefined;
      this.sizes.set(smallest, this.getSize(smallest) + 1);
    }
  }

  private getSize(sort: Sort): number {
    return this.sizes.get(sort) ?? 0;
  }

  private getElements(sort: Sort): readonly Term[] | undefined {
    return this.sizes.has(sort)
      ? range(this.getSize(sort)).map((index) => createGeneratedConstant(`#element${index}`, sort))
      : getFixedValues(sort);
  }

  private expandClauses(deadline: Deadline): Term[] | undefined {
    const laws = collectOrderedSorts(this.formulas)
      .flatMap(createOrderAxioms)
      .map(({ args }) => args[0]);
    const clauses = [...getClauses(this.form), ...laws];
    const getCandidateValues = ({ free }: Term): (readonly Term[])[] =>
      free.map((freeVariable) => this.getElements(freeVariable.sort) ?? [freeVariable]);
    if (
      clauses.reduce(
        (total, clause) => total + getCandidateValues(clause).reduce((size, { length }) => size * length, 1),
        0,
      ) > MAX_CLAUSES
    )
      return undefined;
    return clauses.flatMap((clause) =>
      [...cartesianProduct(getCandidateValues(clause))].flatMap((values) => {
        deadline.throwIfExpired();
        const instance = simplify(substitute(clause, createSubstitution(clause.free, values)));
        return instance === TRUE ? [] : forall(instance.free, instance);
      }),
    );
  }

  /**
   * Returns constraints that each term of `sort` equals one of its elements. The k-th term is restricted to the first k
   * elements, which breaks symmetry.
   */
  private createCardinalityConstraints(sort: Sort, clauses: readonly Term[]): Term[] {
    const elements = this.getElements(sort) ?? [];
    const terms = collectSubterms(clauses).filter(
      (term) => term.sort === sort && term.op !== 'ite' && !elements.includes(term),
    );
    const createMembershipTest = (term: Term, count: number): Term =>
      or(elements.slice(0, count).map((element) => eq(term, element)));
    const hasNoElementConstant = (term: Term): boolean =>
      collectSymbols([term]).every(({ name }) => !name.startsWith('#element'));
    const orderedTerms = terms.filter((term) => term.op === 'apply' && isGround(term) && hasNoElementConstant(term));
    const elementVariable = variable('#any', sort);
    return [
      ...terms
        .filter(isGround)
        .map((term) =>
          createMembershipTest(term, orderedTerms.includes(term) ? orderedTerms.indexOf(term) + 1 : elements.length),
        ),
      ...(this.nestedSorts.includes(sort) || !terms.every(isGround)
        ? [forall([elementVariable], createMembershipTest(elementVariable, elements.length))]
        : []),
    ];
  }

  /** Returns the result at the current sizes, or the sorts whose cardinality constraints are in the unsat core. */
  private tryCurrentSizes(deadline: Deadline): FiniteModelResult | Sort[] {
    const clauses = this.expandClauses(deadline);
    if (!clauses) return undefined;
    const bounds = new Map([...this.sizes.keys()].map((sort, index) => [createFlag(`bound${index}`), sort]));
    using solver = new Z3Solver('incremental');
    for (const clause of clauses) solver.add(clause);
    for (const [selector, sort] of bounds)
      for (const constraint of this.createCardinalityConstraints(sort, clauses))
        solver.add(implies(selector, constraint));
    const answer = solver.check(deadline, [...bounds.keys()]);
    if (answer === 'unknown' && !(this.nestedSorts.length > 0 && solver.hasModel())) return undefined;
    // The clauses are instances, so a refutation that uses no cardinality constraint refutes the problem.
    if (answer === 'unsat')
      return solver.getUnsatCore().length === 0
        ? 'unsat'
        : solver.getUnsatCore().map((selector) => bounds.get(selector) as Sort);
    const elements = new Map(
      [...this.sizes.keys()].map((sort) => [
        sort,
        (this.getElements(sort) ?? []).map((element) => solver.getValue(element)),
      ]),
    );
    const symbols = unique([
      ...collectSymbols(this.formulas),
      ...collectSymbols(getClauses(this.form)).filter(isConstantSymbol),
    ]);
    return validateModel(
      readSolverModel(solver, this.formulas, symbols, { elements }),
      this.formulas,
      deadline.extendBudget(1000),
    );
  }
}
