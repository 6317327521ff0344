// Checks initiation and consecution of formulas in a finite instance.

import { Deadline } from '../../../base/deadline';
import { BOOL } from '../../../logic/sort';
import type { Term } from '../../../logic/term';
import { CircuitSolver, invertWire, type Wire } from '../../../solver/propositional/circuit';
import { FiniteInstance, readState, type State } from './instance';

/**
 * A counterexample to induction: a transition from a state that satisfies the premises to one that violates the
 * conclusion.
 */
export interface Counterexample {
  readonly instance: FiniteInstance;
  readonly before: State;
  readonly after: State;
}

export class ConsecutionChecker {
  private readonly initialSolver: CircuitSolver;
  private stepSolvers: (CircuitSolver | undefined)[] = [];
  private readonly failureWires = new Map<Term, Wire>();
  /** The solver prefers relations to be false, because states with few tuples generalize best. */
  private readonly preferredWires: readonly Wire[];

  constructor(readonly instance: FiniteInstance) {
    const { circuit, axioms, init, grounding, signature } = instance;
    this.initialSolver = new CircuitSolver(circuit, [axioms, init]);
    this.preferredWires = signature.system.state
      .filter((symbol) => symbol.range === BOOL && signature.stateAndRigidSymbols.includes(symbol))
      .flatMap((symbol) => grounding.getCells(symbol).flat().map(invertWire));
  }

  /** Returns an initial state that violates `formula`, or `undefined` if there is none. */
  findInitialViolation(formula: Term, deadline: Deadline): State | undefined {
    return this.findInitialState([this.getFailureWire(formula)], deadline);
  }

  findInitialState(wires: readonly Wire[], deadline: Deadline): State | undefined {
    return this.initialSolver.solve(wires, deadline) ? readState(this.initialSolver, this.instance.cells) : undefined;
  }

  /**
   * Returns the subset of `premises` under which the step at `stepIndex` establishes `conclusion`, or a counterexample.
   */
  check(stepIndex: number, premises: readonly Term[], conclusion: Term, deadline: Deadline): Term[] | Counterexample {
    const { grounding } = this.instance;
    const wires = premises.map((premise) => grounding.encodeFormula(premise));
    const result = this.findTransition(stepIndex, wires, [this.getFailureWire(conclusion)], deadline);
    return 'before' in result ? result : premises.filter((_, index) => result.preCore.has(wires[index]));
  }

  /**
   * Returns a transition from a state that satisfies `preWires` to one that satisfies `postWires`, or else an unsat
   * core of both.
   */
  findTransition(
    stepIndex: number,
    preWires: readonly Wire[],
    postWires: readonly Wire[],
    deadline: Deadline,
  ): Counterexample | { preCore: Set<Wire>; postCore: Wire[] } {
    const { instance } = this;
    const { wire, toPostState, cells } = instance.steps[stepIndex];
    const solver = (this.stepSolvers[stepIndex] ??= new CircuitSolver(instance.circuit, [instance.axioms, wire]));
    if (solver.solve([...preWires, ...postWires.map(toPostState)], deadline, this.preferredWires))
      return { instance, before: readState(solver, instance.cells), after: readState(solver, cells) };
    const core = solver.getUnsatCore();
    return { preCore: core, postCore: postWires.filter((postWire) => core.has(toPostState(postWire))) };
  }

  /** Discards the step solvers, which retain the encoding of every formula that they have checked. */
  resetSolvers(): void {
    this.stepSolvers = [];
  }

  private getFailureWire(formula: Term): Wire {
    if (!this.failureWires.has(formula))
      this.failureWires.set(formula, this.instance.grounding.encodeViolation(formula));
    return this.failureWires.get(formula) as Wire;
  }
}
