// Determines which formulas hold initially and are preserved by every step.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { renameToNextState, type Step, type Theory, type TransitionSystem } from '../../logic/problem/problem';
import { createFlag } from '../../logic/problem/unrolling';
import { simplify } from '../../logic/simplify';
import { FALSE, implies, not, type Term } from '../../logic/term';
import { createGroundedPlan } from '../interpolation/ground';
import { Reduction } from '../reduction/reduction';

/** Returns `formulas` over the post-state symbols of the step. */
export const toPostState = (formulas: readonly Term[], { changes }: Step): Term[] =>
  formulas.map((formula) => renameToNextState(formula, changes));

export class InductionChecker {
  constructor(
    readonly theory: Theory,
    readonly system: TransitionSystem,
    readonly deadline: Deadline,
  ) {}

  /** Calls `callback` with a reduction that contains the axioms and `formulas` and instantiates them on demand. */
  withReduction<T>(formulas: readonly Term[], callback: (reduction: Reduction) => T): T {
    const { axioms, levels } = this.theory;
    using reduction = new Reduction(createGroundedPlan([...axioms, ...formulas], levels, this.deadline));
    return callback(reduction);
  }

  /** Returns the largest subset of `candidates` that holds initially and is preserved (the Houdini algorithm). */
  filterInductive(candidates: readonly Term[]): Term[] {
    return this.filterPreserved(this.filterInitiallyTrue(unique(candidates)));
  }

  filterInitiallyTrue(candidates: readonly Term[]): Term[] {
    return this.filterImplied(this.system.init, [], candidates, candidates);
  }

  filterPreserved(candidates: readonly Term[]): Term[] {
    let retained = [...candidates];
    for (let previousCount = Infinity; retained.length < previousCount;) {
      previousCount = retained.length;
      for (const step of this.system.steps)
        retained = this.filterImplied(step.formulas, retained, retained, toPostState(retained, step));
    }
    return retained;
  }

  /**
   * Returns the `candidates` whose entries in `claims` follow from `formulas` and from the `assumptions` that have not
   * been refuted yet.
   */
  private filterImplied(
    formulas: readonly Term[],
    assumptions: readonly Term[],
    candidates: readonly Term[],
    claims: readonly Term[],
  ): Term[] {
    const [assumptionFlags, violationFlags] = ['holds', 'fails'].map((name) =>
      candidates.map((_, index) => createFlag(`${name}${index}`)),
    );
    const remainingIndices = new Set(candidates.keys());
    const uncheckedIndices = [...remainingIndices].filter((index) => assumptions[index] !== claims[index]);
    const flagDefinitions = [
      ...assumptions.map((formula, index) => implies(assumptionFlags[index], formula)),
      ...uncheckedIndices.map((index) => implies(violationFlags[index], not(claims[index]))),
    ];
    this.withReduction([...formulas, ...flagDefinitions], (reduction) => {
      for (const index of uncheckedIndices) {
        if (!remainingIndices.has(index)) continue;
        const premises = assumptionFlags.filter(
          (_, otherIndex) => otherIndex < assumptions.length && remainingIndices.has(otherIndex),
        );
        const answer = reduction.check(this.deadline, [...premises, violationFlags[index]]);
        if (answer === 'unsat') continue;
        remainingIndices.delete(index);
        for (const otherIndex of answer === 'sat' ? uncheckedIndices : [])
          if (!claims[otherIndex].quantified && reduction.solver.getValue(simplify(claims[otherIndex])) === FALSE)
            remainingIndices.delete(otherIndex);
      }
    });
    return candidates.filter((_, index) => remainingIndices.has(index));
  }
}
