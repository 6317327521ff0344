// Random simulation of a finite instance. It yields reachable states, which every invariant must satisfy.

import { range } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import { Random } from '../../../base/random';
import { CircuitSolver, invertWire, type Wire } from '../../../solver/propositional/circuit';
import { FiniteInstance, readState, type FiniteStep, type State } from './instance';

const MAX_RUN_LENGTH = 60;

export class Simulation {
  private readonly initialSolver: CircuitSolver;
  private readonly stepSolvers: readonly CircuitSolver[];
  private readonly visitedStates = new Set<string>();
  private readonly random: Random;

  constructor(
    private readonly instance: FiniteInstance,
    seed: number,
  ) {
    const { circuit, axioms, init, steps, cells } = instance;
    this.random = new Random(seed);
    this.initialSolver = new CircuitSolver(circuit, [axioms, init]);
    const encodeStateChange = ({ cells: nextCells }: FiniteStep): Wire =>
      circuit.or(nextCells.map((cell, index) => invertWire(circuit.iff(cell, cells[index]))));
    this.stepSolvers = steps.map((step) => new CircuitSolver(circuit, [step.wire, encodeStateChange(step)]));
  }

  /**
   * Returns up to `count` states that earlier calls did not return, and stops early if few new states are found. If
   * `startState` is set, runs start there and earlier calls are ignored.
   */
  sampleStates(count: number, deadline: Deadline, startState?: State): State[] {
    const [newStates, visitedStates]: [State[], Set<string>] = [[], startState ? new Set() : this.visitedStates];
    catchTimeout(() => {
      for (
        let visitCount = 0;
        newStates.length < count && visitCount < (startState ? 20 : 100) + 4 * newStates.length;
      ) {
        // Each run has its own step weights, because some states are reached only while one step is delayed.
        const stepWeights = this.stepSolvers.map(() => this.random.pickItem([1, 4, 4, 12]));
        let state = startState ?? this.sampleInitialState(deadline);
        if (!state) return;
        for (let length = 0; state && length < MAX_RUN_LENGTH && newStates.length < count; length++, visitCount++) {
          const key = Buffer.from(state).toString('latin1');
          if (!visitedStates.has(key)) newStates.push(state);
          visitedStates.add(key);
          state = this.sampleSuccessor(state, stepWeights, deadline);
        }
      }
    });
    return newStates;
  }

  private sampleInitialState(deadline: Deadline): State | undefined {
    const { cells } = this.instance;
    const trueTenths = this.random.pickItem([2, 5, 5, 8]);
    const preferredWires = this.random
      .shuffleItems(cells)
      .map((cell) => (this.random.nextInteger(10) < trueTenths ? cell : invertWire(cell)));
    return this.initialSolver.solve([], deadline, preferredWires) ? readState(this.initialSolver, cells) : undefined;
  }

  private sampleSuccessor(state: State, stepWeights: readonly number[], deadline: Deadline): State | undefined {
    const { random, instance } = this;
    const stateWires = instance.getStateWires(state);
    const delays = stepWeights.map((weight) => -Math.log((1 + random.nextInteger(1000)) / 1001) / weight);
    for (const stepIndex of range(delays.length).sort((left, right) => delays[left] - delays[right])) {
      const { inputs, cells } = instance.steps[stepIndex];
      const inputPreferences = random
        .shuffleItems(inputs)
        .flatMap((cell) => (cell.length > 1 ? random.shuffleItems(cell) : cell[0] ^ random.nextInteger(2)));
      const cellPreferences = cells
        .filter((cell, index) => cell !== instance.cells[index])
        .map((cell) => cell ^ random.nextInteger(2));
      if (
        this.stepSolvers[stepIndex].solve(stateWires, deadline, [
          ...inputPreferences,
          ...random.shuffleItems(cellPreferences),
        ])
      )
        return readState(this.stepSolvers[stepIndex], cells);
    }
    return undefined;
  }
}
