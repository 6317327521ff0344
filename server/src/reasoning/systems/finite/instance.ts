// A transition system with fixed sort sizes, encoded as one circuit.

import { unique } from '../../../base/collections';
import { collectSorts } from '../../../logic/carriers';
import { createOrderAxioms, collectOrderedSorts } from '../../../logic/order';
import type { Problem, Step, TransitionSystem } from '../../../logic/problem/problem';
import { INT, isNumeric, isUninterpretedSort, Sort } from '../../../logic/sort';
import { FunctionSymbol } from '../../../logic/symbol';
import { and, type Term } from '../../../logic/term';
import { collectSubterms } from '../../../logic/traverse';
import { Circuit, CircuitSolver, invertWire, type Wire } from '../../../solver/propositional/circuit';
import { Grounding, collectTabulatedSymbols, type Sizes } from '../../ground/grounding';

/** The value of each cell of an instance. */
export type State = Uint8Array;

export interface FiniteStep {
  readonly step: Step;
  /** True if the step is taken. */
  readonly wire: Wire;
  /** The cells of the inputs of the step. */
  readonly inputs: readonly (readonly Wire[])[];
  /** The post-state value of each cell, in the order of `FiniteInstance.cells`. */
  readonly cells: readonly Wire[];
  readonly toPostState: (wire: Wire) => Wire;
}

const MAX_NAMED_VALUES = 5;

/** The data that all finite instances of one safety problem share. */
export class SystemSignature {
  readonly formulas: readonly Term[];
  /** The state symbols and the rigid symbols, whose values are constant throughout a run. */
  readonly stateAndRigidSymbols: readonly FunctionSymbol[];
  /** The sorts whose size must be chosen for an instance. */
  readonly sorts: readonly Sort[];
  readonly axioms: readonly Term[];
  readonly namedValues: readonly number[];

  constructor(
    readonly problem: Problem,
    readonly system: TransitionSystem,
  ) {
    const { init, steps, invariants } = system;
    this.formulas = [
      ...problem.axioms,
      ...problem.goal,
      ...init,
      ...invariants,
      ...steps.flatMap(({ formulas }) => formulas),
    ];
    const transientSymbols = new Set(
      steps.flatMap(({ inputs, changes }) => [...inputs, ...changes.map(({ after }) => after)]),
    );
    const changedSymbols = steps.flatMap(({ changes }) => changes.map(({ before }) => before));
    this.stateAndRigidSymbols = unique([
      ...collectTabulatedSymbols(this.formulas).filter((symbol) => !transientSymbols.has(symbol)),
      ...changedSymbols,
    ]);
    const sorts = collectSorts(this.formulas);
    this.sorts = [...sorts.filter(isUninterpretedSort), ...(sorts.some(isNumeric) ? [INT] : [])];
    this.axioms = [...problem.axioms, ...collectOrderedSorts(this.formulas).flatMap(createOrderAxioms)];
    const numerals = collectSubterms(this.formulas).flatMap((term) =>
      term.op === 'numeral' ? term.value.valueOf() : [],
    );
    this.namedValues = numerals.sort((left, right) => Math.abs(left) - Math.abs(right)).slice(0, MAX_NAMED_VALUES);
  }

  get hasNumbers(): boolean {
    return this.sorts.includes(INT);
  }

  /**
   * Assigns `size` to every sort, except that the integers get `2 * size - 1` elements, because they need more to show
   * relevant behavior.
   */
  getUniformSizes(size: number): Sizes {
    return new Map(this.sorts.map((sort) => [sort, sort === INT ? 2 * size - 1 : size]));
  }
}

export class FiniteInstance {
  readonly grounding: Grounding;
  readonly circuit: Circuit;
  readonly cells: readonly Wire[];
  /** The constraints that hold in every state. */
  readonly axioms: Wire;
  readonly init: Wire;
  readonly steps: readonly FiniteStep[];

  constructor(
    readonly signature: SystemSignature,
    readonly sizes: Sizes,
  ) {
    const { stateAndRigidSymbols, system } = signature;
    const grounding = (this.grounding = new Grounding(sizes, signature.namedValues));
    const circuit = (this.circuit = grounding.circuit);
    const encodeConjunction = (formulas: readonly Term[]): Wire => grounding.encodeFormula(and(formulas));
    this.cells = stateAndRigidSymbols.flatMap((symbol) => grounding.getCells(symbol).flat());
    this.axioms = circuit.and([
      grounding.encodeFunctionality(stateAndRigidSymbols),
      encodeConjunction(signature.axioms),
    ]);
    this.init = encodeConjunction(system.init);
    this.steps = system.steps.map((step) => {
      const primed = new Map(step.changes.map(({ before, after }) => [before, after]));
      const cells = stateAndRigidSymbols.flatMap((symbol) => grounding.getCells(primed.get(symbol) ?? symbol).flat());
      return {
        step,
        wire: circuit.and([
          grounding.encodeFunctionality([...step.inputs, ...primed.values()]),
          encodeConjunction(step.formulas),
        ]),
        inputs: step.inputs.flatMap((input) => grounding.getCells(input)),
        cells,
        toPostState: circuit.createSubstitution(this.cells, cells),
      };
    });
  }

  /** Returns the wires whose conjunction is true exactly in `state`. */
  getStateWires(state: State): Wire[] {
    return this.cells.map((cell, index) => (state[index] ? cell : invertWire(cell)));
  }
}

export const readState = (solver: CircuitSolver, cells: readonly Wire[]): State =>
  Uint8Array.from(cells, (cell) => Number(solver.isOn(cell)));
