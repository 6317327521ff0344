// Bounded model checking of all runs up to a given length on one solver.
import { range } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Problem, Step } from '../../logic/problem/problem';
import { createFlag, applyRenaming, Unrolling } from '../../logic/problem/unrolling';
import { simplify } from '../../logic/simplify';
import { and, implies, not, or, TRUE, type Term } from '../../logic/term';
import { UnknownResultError } from '../../solver/undecided';
import { createGroundedPlan } from '../interpolation/ground';
import { Reduction } from '../reduction/reduction';
import { createCountingConstraints } from './counting';

const getReachedFlag = (timeStep: number): Term => createFlag(`reached@${timeStep}`);
const getViolatedFlag = (timeStep: number): Term => createFlag(`violated@${timeStep}`);

/**
 * Finds runs that violate the goal of `problem` after `minLength` to `maxLength` steps. It checks only ground
 * instances, so a run may be spurious.
 */
export class BoundedModelChecker {
  private readonly reduction: Reduction;

  constructor(
    private readonly problem: Problem,
    private readonly unrolling: Unrolling,
    minLength: number,
    maxLength: number,
    private readonly deadline: Deadline,
  ) {
    const formulas = range(maxLength + 1).flatMap((timeStep) => [
      ...(timeStep === 0 ? unrolling.system.init : unrolling.createGuardedTransitions(timeStep)),
      ...(timeStep === 0
        ? []
        : [
            implies(
              getReachedFlag(timeStep),
              and([
                getReachedFlag(timeStep - 1),
                or(unrolling.getStepSelectors(timeStep)),
                ...createCountingConstraints(unrolling, timeStep),
              ]),
            ),
          ]),
      ...(timeStep < minLength
        ? []
        : [implies(getViolatedFlag(timeStep), and([getReachedFlag(timeStep), this.encodeViolation(timeStep)]))]),
    ]);
    const plan = createGroundedPlan(
      [...problem.axioms, ...formulas],
      unrolling.filterDeclaredLevels(problem.levels),
      deadline,
    );
    this.reduction = new Reduction(plan);
  }

  get instanceCount(): number {
    return this.reduction.instances.all.length;
  }

  /**
   * Returns the steps of a run of `length` steps that ends in a violation and is not in `excludedPaths`, or `undefined`
   * if there is none.
   */
  findViolatingPath(length: number, excludedPaths: readonly (readonly Step[])[]): Step[] | undefined {
    const { steps } = this.unrolling.system;
    const choices = range(length).map((index) => this.unrolling.getStepSelectors(index + 1));
    const encodePath = (path: readonly Step[]): Term =>
      and(path.map((step, index) => choices[index][steps.indexOf(step)]));
    const answer = this.reduction.check(this.deadline, [
      getViolatedFlag(length),
      ...excludedPaths.map((path) => not(encodePath(path))),
    ]);
    if (answer === 'unknown') throw new UnknownResultError();
    if (answer === 'unsat') return undefined;
    return choices.map(
      (flags) => steps[flags.findIndex((stepFlag) => this.reduction.solver.getValue(stepFlag) === TRUE)],
    );
  }

  /** Returns false only if no run has `timeStep` steps. */
  mayReach(timeStep: number): boolean {
    return this.reduction.check(this.deadline, [getReachedFlag(timeStep)]) !== 'unsat';
  }

  /**
   * Asserts the quantifier-free `stateFacts`, which must hold in every state at `timeStep`. This shortens the solver's
   * proofs.
   */
  assertStateFacts(timeStep: number, stateFacts: readonly Term[]): void {
    const facts = applyRenaming(stateFacts, this.unrolling.getStateRenaming(timeStep)).filter(
      ({ quantified }) => !quantified,
    );
    this.reduction.solver.add(implies(getReachedFlag(timeStep), simplify(and(facts))));
  }

  [Symbol.dispose](): void {
    this.reduction[Symbol.dispose]();
  }

  private encodeViolation(timeStep: number): Term {
    return not(and(applyRenaming(this.problem.goal, this.unrolling.getStateRenaming(timeStep))));
  }
}
