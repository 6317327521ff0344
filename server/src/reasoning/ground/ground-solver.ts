import { Deadline, catchTimeout } from '../../base/deadline';
import { isNonlinear } from '../../logic/linear';
import { Purifier } from '../../logic/purify';
import { createRootConditions } from '../../logic/root';
import { isAbstract, isOrdered, isPartiallyOrdered, isTheorySort, isTotallyOrdered } from '../../logic/sort';
import { and, truth, type Element, type Term } from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';
import type { Satisfiability, Solver } from '../../solver/solver';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { OrderCheck } from './order-theory';
import { createEmbeddingConstraint, TotalOrder } from './total-order';

/** Resource units of each engine's first time slice on a nonlinear problem. Later slices are longer. */
const INITIAL_SLICE_BUDGET = 120;

type NonlinearEngine = 'core' | 'polynomial';

/** A model found by the polynomial engine, in which applications are replaced by variables. */
interface PurifiedModel {
  readonly solver: Z3Solver;
  readonly purifier: Purifier;
}

/** Decides quantifier-free formulas over all base theories: Z3's theories and the ordered sorts. */
export class GroundSolver implements Solver {
  private readonly mainSolver = new Z3Solver('incremental');
  private readonly formulas: Term[] = [];
  private readonly terms: Term[] = [];
  private readonly registeredTerms = new Set<Term>();
  private readonly scopes: { formulas: number; terms: number }[] = [];
  private purifiedModel: PurifiedModel | undefined;
  private order: OrderCheck | undefined;
  private totalOrder: TotalOrder | undefined;
  private lastSuccessfulEngine: NonlinearEngine = 'core';
  private trivialCore: Term[] | undefined;

  /** `onLaws` is called with the instances of the partial order laws that `check` adds. */
  constructor(private readonly onLaws?: (laws: readonly Term[]) => void) {}

  add(formula: Term): void {
    this.formulas.push(formula);
    this.mainSolver.add(formula);
    this.registerTerm(formula);
  }

  /** Ensures that the models of later checks give `term` and its subterms values that satisfy the theories. */
  registerTerm(term: Term): void {
    const newTerms = collectSubterms([term], this.registeredTerms);
    for (const subterm of newTerms) this.terms.push(subterm);
    for (const subterm of newTerms) {
      const definingConstraint =
        subterm.op === 'root' ? and(createRootConditions(subterm, subterm)) : createEmbeddingConstraint(subterm);
      if (definingConstraint) this.add(definingConstraint);
    }
  }

  push(): void {
    this.scopes.push({ formulas: this.formulas.length, terms: this.terms.length });
    this.mainSolver.push();
  }

  pop(): void {
    const { formulas, terms } = this.scopes.pop() ?? { formulas: 0, terms: 0 };
    this.formulas.length = formulas;
    for (const term of this.terms.splice(terms)) this.registeredTerms.delete(term);
    this.mainSolver.pop();
  }

  check(deadline: Deadline, assumptions: readonly Term[] = []): Satisfiability {
    for (const assumption of assumptions) this.registerTerm(assumption);
    const hasNonlinearTerm = this.terms.some(isNonlinear);
    const hasPartialOrder = this.terms.some((term) => isPartiallyOrdered(term.sort));
    for (;;) {
      this.clearLastResult();
      const answer = hasNonlinearTerm
        ? this.checkNonlinear(deadline, assumptions)
        : this.mainSolver.check(deadline, assumptions);
      if (answer !== 'sat' || !hasPartialOrder) return answer;
      const order = new OrderCheck(this.terms, (term) => this.getValue(term), deadline);
      if (order.lemmas.length === 0) {
        this.order = order;
        return answer;
      }
      for (const lemma of order.lemmas) this.add(lemma);
      this.onLaws?.(order.lemmas);
    }
  }

  getUnsatCore(): Term[] {
    return this.trivialCore ?? this.mainSolver.getUnsatCore();
  }

  getValue(term: Term): Term {
    if (this.purifiedModel) return this.purifiedModel.solver.getValue(this.purifiedModel.purifier.purifyTerm(term));
    if (term.op === 'le' && isOrdered(term.args[0].sort)) {
      const holds = this.isBelow(this.getValue(term.args[0]) as Element, this.getValue(term.args[1]) as Element);
      if (holds !== undefined) return truth(holds);
    }
    return this.mainSolver.getValue(term);
  }

  isBelow(low: Element, high: Element): boolean | undefined {
    if (!isTotallyOrdered(low.sort)) return this.order?.isBelow(low, high);
    this.totalOrder ??= new TotalOrder(this.terms, (term) => this.mainSolver.getValue(term));
    return this.totalOrder.isBelow(low, high);
  }

  [Symbol.dispose](): void {
    this.clearLastResult();
    this.mainSolver[Symbol.dispose]();
  }

  private clearLastResult(): void {
    this.purifiedModel?.solver[Symbol.dispose]();
    this.purifiedModel = this.order = this.totalOrder = this.trivialCore = undefined;
  }

  /** Alternates between Z3's two nonlinear engines, since neither dominates. Only the polynomial engine is complete. */
  private checkNonlinear(deadline: Deadline, assumptions: readonly Term[]): Satisfiability {
    const isPure = !this.terms.some((term) => isAbstract(term.sort) || isTheorySort(term.sort));
    const engines = new Set<NonlinearEngine>(isPure ? [this.lastSuccessfulEngine, 'core', 'polynomial'] : ['core']);
    for (let sliceBudget = INITIAL_SLICE_BUDGET; engines.size > 0; sliceBudget *= 4) {
      for (const engine of engines) {
        deadline.throwIfExpired();
        const timeSlice = engines.size === 1 ? deadline : deadline.createSubDeadline(1, sliceBudget);
        const answer = catchTimeout(() =>
          engine === 'core'
            ? this.mainSolver.check(timeSlice, assumptions)
            : this.checkPolynomials(timeSlice, assumptions),
        );
        if (answer === 'unknown') engines.delete(engine);
        else if (answer) {
          this.lastSuccessfulEngine = engine;
          return answer;
        }
      }
    }
    return 'unknown';
  }

  private checkPolynomials(deadline: Deadline, assumptions: readonly Term[]): Satisfiability {
    const purifier = new Purifier();
    const solver = new Z3Solver('polynomial');
    let answer: Satisfiability = 'unknown';
    try {
      for (const formula of [...this.formulas, ...assumptions]) solver.add(purifier.purifyTerm(formula));
      for (const formula of purifier.createCongruenceAxioms(collectApplications(this.terms))) solver.add(formula);
      answer = solver.check(deadline);
      if (answer === 'unsat') this.trivialCore = [...assumptions];
      return answer;
    } finally {
      if (answer === 'sat') this.purifiedModel = { solver, purifier };
      else solver[Symbol.dispose]();
    }
  }
}
