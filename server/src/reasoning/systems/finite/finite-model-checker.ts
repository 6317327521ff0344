// Incremental bounded model checking of a finite instance on one solver.

import { generatePairs, range } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import type { Step } from '../../../logic/problem/problem';
import { isTotallyOrdered } from '../../../logic/sort';
import { and, le, variable } from '../../../logic/term';
import { collectSymbols } from '../../../logic/traverse';
import { CircuitSolver, invertWire, ON, type Wire } from '../../../solver/propositional/circuit';
import { FiniteInstance } from './instance';

/** Returns true if neither step writes a symbol that the other reads or writes. */
function areIndependent(left: Step, right: Step): boolean {
  const interferesWith = ({ changes }: Step, { formulas, changes: otherChanges }: Step): boolean =>
    changes.some(
      ({ before }) => collectSymbols(formulas).includes(before) || otherChanges.some((pair) => pair.before === before),
    );
  return !interferesWith(left, right) && !interferesWith(right, left);
}

export class FiniteModelChecker {
  /** The run length that is checked next. No shorter run of the instance violates the property. */
  length = 0;
  private readonly solver: CircuitSolver;
  private cells: readonly Wire[];
  /** `stepSelectors[t][i]` is true if step `i` is taken at time step `t`. */
  private readonly stepSelectors: Wire[][] = [];

  constructor(readonly instance: FiniteInstance) {
    const { circuit, axioms, init, grounding, signature } = instance;
    // Symmetry breaking: elements can be permuted, so a total order can be fixed to the order of their indices.
    const orders = signature.sorts.filter(isTotallyOrdered).flatMap((sort) => {
      const [low, high] = [variable('low', sort), variable('high', sort)];
      return [...generatePairs(grounding.getDomain(sort))].map((pair) =>
        grounding.encodeFormulaAt(le(low, high), [low, high], pair),
      );
    });
    this.solver = new CircuitSolver(circuit, [axioms, init, ...orders]);
    this.cells = instance.cells;
  }

  /**
   * Returns the steps of a violating run of the current `length` that is not in `excludedPaths`. If there is none,
   * increments `length` and returns `undefined`.
   */
  checkNextLength(excludedPaths: readonly (readonly Step[])[], deadline: Deadline): Step[] | undefined {
    const { circuit, grounding, signature, cells } = this.instance;
    const { steps } = signature.system;
    const propertyWire = circuit.createSubstitution(
      cells,
      this.cells,
    )(grounding.encodeFormula(and(signature.problem.goal)));
    const blockingWires = excludedPaths
      .filter(({ length }) => length === this.length)
      .map((path) =>
        invertWire(circuit.and(path.map((step, index) => this.stepSelectors[index][steps.indexOf(step)]))),
      );
    if (this.solver.solve([invertWire(propertyWire), ...blockingWires], deadline))
      return this.stepSelectors.map((selectors) => steps[selectors.findIndex((wire) => this.solver.isOn(wire))]);
    if (blockingWires.length === 0) this.solver.assertWire(propertyWire);
    this.unrollStep();
    return undefined;
  }

  private unrollStep(): void {
    const { circuit, steps, cells } = this.instance;
    const currentCells = this.cells;
    const nextCells = currentCells.map((cell, index) =>
      steps.some((step) => step.cells[index] !== cells[index]) ? circuit.createInput() : cell,
    );
    const selectors = steps.map(() => circuit.createInput());
    steps.forEach((step, stepIndex) => {
      const changedIndices = range(cells.length).filter((index) => step.cells[index] !== cells[index]);
      const inputs = step.inputs.flat();
      const copy = circuit.createSubstitution(
        [...cells, ...changedIndices.map((index) => step.cells[index]), ...inputs],
        [
          ...currentCells,
          ...changedIndices.map((index) => nextCells[index]),
          ...inputs.map(() => circuit.createInput()),
        ],
      );
      const frame = nextCells.map((cell, index) =>
        step.cells[index] === cells[index] ? circuit.iff(cell, currentCells[index]) : ON,
      );
      this.solver.assertWire(circuit.or([invertWire(selectors[stepIndex]), circuit.and([copy(step.wire), ...frame])]));
    });
    this.solver.assertWire(circuit.or(selectors));
    // Partial-order reduction: two consecutive independent steps need to be tried in only one order.
    const previousSelectors = this.stepSelectors.at(-1);
    if (previousSelectors)
      for (const [lowerIndex, higherIndex] of generatePairs(range(steps.length)))
        if (areIndependent(steps[lowerIndex].step, steps[higherIndex].step))
          this.solver.assertWire(invertWire(circuit.and([previousSelectors[higherIndex], selectors[lowerIndex]])));
    this.stepSelectors.push(selectors);
    this.cells = nextCells;
    this.length++;
  }
}
