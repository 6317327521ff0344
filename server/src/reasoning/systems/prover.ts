// Proves the obligations of an invariant for universes of every size. Each obligation has one clause, one step and few
// premises.

import { getOrCreateList } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { collectSorts } from '../../logic/carriers';
import { createOrderAxioms, collectOrderedSorts } from '../../logic/order';
import { renameToNextState, type Step, type Theory, type TransitionSystem } from '../../logic/problem/problem';
import { createFlag } from '../../logic/problem/unrolling';
import { skolemizeFormulas } from '../../logic/skolemise';
import { isUninterpretedSort } from '../../logic/sort';
import { and, forall, implies, not, TRUE, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { decideProblem } from '../decision/decide';
import type { Sizes } from '../ground/grounding';

/**
 * The premises that a proof used, or the solver's answer if there is no proof. A `sat` answer may include the sort
 * sizes of the counterexample.
 */
export type ProofResult =
  { readonly premises: readonly Term[] } | { readonly answer: 'sat' | 'unknown'; readonly sizes?: Sizes };

/** Returns true if the step changes a symbol that `clause` mentions. */
export const affectsClause = ({ changes }: Step, clause: Term): boolean =>
  renameToNextState(clause, changes) !== clause;

export class ObligationProver {
  /** Maps the conjunction of a negated obligation to the sets of premises with which it was refuted. */
  private readonly proofs = new Map<Term, { obligation: readonly Term[]; premises: readonly Term[] }[]>();

  constructor(
    readonly theory: Theory,
    readonly system: TransitionSystem,
  ) {}

  /** The sets of formulas that were refuted, smallest first. */
  get refutedSets(): Term[][] {
    return [...this.proofs.values()]
      .flat()
      .map(({ obligation, premises }) => [...premises, ...obligation])
      .sort((left, right) => left.length - right.length);
  }

  /**
   * Proves that `clause` holds after `step`, or initially if `step` is `undefined`. `likelyPremises` are tried first.
   */
  proveInductive(
    step: Step | undefined,
    clause: Term,
    premises: readonly Term[],
    deadline: Deadline,
    likelyPremises?: readonly Term[],
  ): ProofResult {
    if (step && !affectsClause(step, clause) && premises.includes(clause)) return { premises: [clause] };
    return step
      ? this.refute(this.getNegatedObligation(step, clause), premises, deadline, likelyPremises)
      : this.refute(this.getNegatedObligation(step, clause), [], deadline);
  }

  /** Like `proveInductive`, but makes a single Z3 call with all `premises` asserted. */
  proveInSingleQuery(step: Step | undefined, clause: Term, premises: readonly Term[], deadline: Deadline): ProofResult {
    const obligation = this.getNegatedObligation(step, clause);
    const proof =
      this.findCachedProof(obligation, premises) ?? this.refuteWithZ3([...obligation, ...premises], [], deadline);
    return 'premises' in proof ? this.cacheProof(obligation, { premises }) : proof;
  }

  proveImplication(premises: readonly Term[], conclusion: Term, deadline: Deadline): ProofResult {
    if (premises.includes(conclusion)) return { premises: [conclusion] };
    const conclusionClauses = premises.filter((premise) => splitIntoClauses(conclusion).includes(premise));
    return this.refute(
      [not(conclusion)],
      premises,
      deadline,
      conclusionClauses.length > 0 ? conclusionClauses : undefined,
    );
  }

  private getNegatedObligation(step: Step | undefined, clause: Term): Term[] {
    return step ? [...step.formulas, not(renameToNextState(clause, step.changes))] : [...this.system.init, not(clause)];
  }

  private findCachedProof(obligation: readonly Term[], premises: readonly Term[]): ProofResult | undefined {
    return this.proofs
      .get(and(obligation))
      ?.find((cached) => cached.premises.every((premise) => premises.includes(premise)));
  }

  private cacheProof(obligation: readonly Term[], proof: ProofResult): ProofResult {
    if ('premises' in proof)
      getOrCreateList(this.proofs, and(obligation)).push({ obligation, premises: proof.premises });
    return proof;
  }

  private refute(
    obligation: readonly Term[],
    premises: readonly Term[],
    deadline: Deadline,
    likelyPremises?: readonly Term[],
  ): ProofResult {
    const cachedProof = this.findCachedProof(obligation, premises);
    if (cachedProof) return cachedProof;
    let proof =
      likelyPremises && this.refuteWithZ3([...obligation, ...likelyPremises], [], deadline.createSubDeadline(0.3));
    if (likelyPremises && proof && 'premises' in proof) proof = { premises: likelyPremises };
    else {
      const areLikelyPremisesInsufficient = proof && 'answer' in proof && proof.answer === 'sat';
      proof = this.refuteWithZ3(obligation, premises, deadline.createSubDeadline(0.4));
      if ('answer' in proof && proof.answer === 'unknown')
        proof = this.refuteByInstantiation(
          obligation,
          likelyPremises && !areLikelyPremisesInsufficient ? likelyPremises : premises,
          deadline,
        );
    }
    return this.cacheProof(obligation, proof);
  }

  private refuteWithZ3(obligation: readonly Term[], premises: readonly Term[], deadline: Deadline): ProofResult {
    const formulas = [...this.theory.axioms, ...obligation];
    const selectors = premises.map((_, index) => createFlag(`premise${index}`));
    using solver = new Z3Solver('general');
    const skolemisedFormulas = skolemizeFormulas([
      ...formulas,
      ...premises.map((premise, index) => implies(selectors[index], premise)),
    ]);
    for (const formula of [
      ...collectOrderedSorts(skolemisedFormulas).flatMap(createOrderAxioms),
      ...skolemisedFormulas,
    ])
      solver.add(formula);
    const answer = catchTimeout(() => solver.check(deadline, selectors)) ?? 'unknown';
    if (answer === 'unknown') return { answer };
    if (answer === 'sat')
      return {
        answer,
        sizes: new Map(
          collectSorts(skolemisedFormulas)
            .filter(isUninterpretedSort)
            .map((sort) => [sort, solver.getUniverse(sort).length]),
        ),
      };
    const core = solver.getUnsatCore();
    return { premises: premises.filter((_, index) => core.includes(selectors[index])) };
  }

  private refuteByInstantiation(
    obligation: readonly Term[],
    premises: readonly Term[],
    deadline: Deadline,
  ): ProofResult {
    const { axioms, levels } = this.theory;
    const answer =
      catchTimeout(() => decideProblem({ axioms, levels, goal: [...premises, ...obligation] }, deadline).verdict) ??
      'unknown';
    return answer === 'unsat' ? { premises } : { answer };
  }
}

/** Splits `formula` into an equivalent list of conjuncts by distributing `forall` and `implies` over conjunctions. */
export function splitIntoClauses(formula: Term): Term[] {
  if (formula.op === 'and') return getConjuncts(formula).flatMap(splitIntoClauses);
  if (formula.op !== 'forall' && formula.op !== 'implies') return formula === TRUE ? [] : [formula];
  const parts = splitIntoClauses(formula.args[formula.args.length - 1]);
  if (parts.length === 1) return [formula];
  return parts.map((part) =>
    formula.op === 'forall'
      ? forall(
          formula.bound.filter((boundVariable) => part.free.includes(boundVariable)),
          part,
        )
      : implies(formula.args[0], part),
  );
}
