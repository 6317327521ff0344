import { Deadline } from '../../base/deadline';
import { createRelevanceFilter } from '../../logic/problem/components';
import type { Problem, Theory } from '../../logic/problem/problem';
import { isAbstract } from '../../logic/sort';
import { and, not, type Term } from '../../logic/term';
import { collectBoundSorts, getConjuncts, collectSubterms } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { createGroundedPlan, instantiatePlan } from '../interpolation/ground';
import { toLocalForm } from '../interpolation/local-form';
import type { Plan } from '../reduction/plan';
import { Reduction } from '../reduction/reduction';
import { Region, withSeparationProblem } from '../shortening/region';
import { shortenSeparator } from '../shortening/shorten';

/** The axioms that are relevant to a goal. Results are simplified modulo these axioms. */
export class Background {
  readonly theory: Theory;
  private readonly plan: Plan;
  private readonly simplificationCache = new Map<Term, Term>();

  constructor(
    { axioms, levels, goal }: Problem,
    private readonly deadline: Deadline,
  ) {
    // If a formula quantifies over an abstract sort, every axiom with a term of that sort is relevant to the goal.
    const quantifiedSorts = new Set(collectBoundSorts([...axioms, ...goal]).filter(isAbstract));
    const axiomsOnQuantifiedSorts = axioms.filter((axiom) =>
      collectSubterms([axiom]).some(({ sort }) => quantifiedSorts.has(sort)),
    );
    const relatedIndices = new Set(createRelevanceFilter(axioms)([...goal, ...axiomsOnQuantifiedSorts]));
    const related = axioms.filter(
      (axiom, index) => relatedIndices.has(index) || axiomsOnQuantifiedSorts.includes(axiom),
    );
    this.theory = toLocalForm({ axioms: related, levels }, deadline.createSubDeadline(0.15));
    this.plan = this.buildPlan([], deadline);
  }

  private buildPlan(formulas: readonly Term[], deadline: Deadline): Plan {
    return createGroundedPlan([...this.theory.axioms, ...formulas], this.theory.levels, deadline);
  }

  /** Returns a short formula that is equivalent to the ground `formula` under the axioms. */
  simplifyFormula(formula: Term): Term {
    let simplified = this.simplificationCache.get(formula);
    if (!simplified) this.simplificationCache.set(formula, (simplified = this.simplifyUncached(formula)));
    this.simplificationCache.set(simplified, simplified);
    return simplified;
  }

  private simplifyUncached(formula: Term): Term {
    const { deadline } = this;
    const instances = instantiatePlan(this.plan, [formula], deadline);
    const parts = getConjuncts(formula);
    const impliedConjuncts =
      catchUndecided(() =>
        Region.withFormulas(instances, deadline.createSubDeadline(0.2), (region) => region.filterConsequences(parts)),
      ) ?? [];
    const rest = and(parts.filter((part) => !impliedConjuncts.includes(part)));
    return withSeparationProblem([...instances, rest], [...instances, not(rest)], deadline, (separationProblem) =>
      shortenSeparator(separationProblem, [rest]),
    );
  }

  /**
   * Returns true if `formulas` are refuted by instances at their ground terms. No other engine runs, so a negative
   * answer is fast.
   */
  canRefuteByInstances(formulas: readonly Term[], deadline = this.deadline.createSubDeadline(0.1)): boolean {
    const isRefuted = (): boolean => {
      using reduction = new Reduction(this.buildPlan(formulas, deadline));
      return reduction.check(deadline) === 'unsat';
    };
    return catchUndecided(isRefuted) ?? false;
  }
}
