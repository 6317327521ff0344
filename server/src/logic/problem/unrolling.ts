// Encodes runs of a transition system as formulas, with one copy of the state symbols per step index.
import { range, unique } from '../../base/collections';
import { BOOL } from '../sort';
import { createFunctionSymbol, isConstantSymbol, type FunctionSymbol } from '../symbol';
import { and, apply, eq, FALSE, forall, createGeneratedConstant, implies, not, or, variable, type Term } from '../term';
import { renameSymbols } from '../traverse';
import type { DeclaredLevel, Problem, Step, TransitionSystem } from './problem';

export type Renaming = ReadonlyMap<FunctionSymbol, FunctionSymbol>;

/** The namespace of the copies that an unrolling makes of `symbol`. */
export const getCopyNamespace = (symbol: FunctionSymbol): string => `${symbol.namespace}@`;

/** Matches the suffix of the name of a state copy. */
export const COPY_SUFFIX = /@\d+'*$/;

/**
 * Returns the copy of `symbol` at `stepIndex`. A function's copy has primes, which tell level inference that it is
 * defined from earlier copies.
 */
function createStateCopy(symbol: FunctionSymbol, stepIndex: number): FunctionSymbol {
  const { name, domain, range, kind } = symbol;
  const primes = isConstantSymbol(symbol) ? '' : "'".repeat(stepIndex);
  return createFunctionSymbol(`${name}@${stepIndex}${primes}`, domain, range, kind, getCopyNamespace(symbol));
}

/** The name of `symbol` in messages. For a copy, it is the name of the original symbol. */
export const getDisplayName = ({ name, namespace }: FunctionSymbol): string =>
  namespace.endsWith('@') ? name.replace(COPY_SUFFIX, '') : name;

export const createFlag = (name: string): Term => createGeneratedConstant(`#${name}`, BOOL);

export const applyRenaming = (formulas: readonly Term[], renaming: Renaming): Term[] =>
  formulas.map((formula) => renameSymbols(formula, renaming));

/** The formulas of one unrolled step, with the renamings for the resulting state and for the step's inputs. */
export interface UnrolledTransition {
  readonly formulas: readonly Term[];
  readonly state: Renaming;
  readonly inputs: Renaming;
}

/**
 * Unrolls `step` from `state` to `stepIndex`. The original symbols are the state at index 0, and unchanged symbols are
 * not copied.
 */
function unrollStep(step: Step, state: Renaming, stepIndex: number): UnrolledTransition {
  const next = step.changes.map(({ before }) => [before, createStateCopy(before, stepIndex)] as const);
  const inputs = new Map(step.inputs.map((input) => [input, createStateCopy(input, stepIndex)]));
  const primed = step.changes.map(({ before, after }) => [after, createStateCopy(before, stepIndex)] as const);
  return {
    formulas: applyRenaming(step.formulas, new Map([...state, ...inputs, ...primed])),
    state: new Map([...state, ...next]),
    inputs,
  };
}

/** Returns the unrolled transitions of the run that takes the steps of `path`. */
export function unrollPath(path: readonly Step[]): UnrolledTransition[] {
  const transitions: UnrolledTransition[] = [];
  for (const step of path)
    transitions.push(unrollStep(step, transitions.at(-1)?.state ?? new Map(), transitions.length + 1));
  return transitions;
}

function createFrameAxiom(nextSymbol: FunctionSymbol, previousSymbol: FunctionSymbol): Term {
  const args = nextSymbol.domain.map((sort, index) => variable(`x${index + 1}`, sort));
  return forall(args, eq(apply(nextSymbol, args), apply(previousSymbol, args)));
}

/** Encodes runs that may take any step at each index. Boolean selector flags identify the step. */
export class Unrolling {
  readonly mutableSymbols: readonly FunctionSymbol[];

  constructor(readonly system: TransitionSystem) {
    this.mutableSymbols = unique(system.steps.flatMap(({ changes }) => changes.map(({ before }) => before)));
  }

  getStateRenaming(stepIndex: number): Renaming {
    return new Map(
      stepIndex === 0 ? [] : this.mutableSymbols.map((symbol) => [symbol, createStateCopy(symbol, stepIndex)]),
    );
  }

  /** Returns one flag per step, which is true if that step leads to the state at `stepIndex`. */
  getStepSelectors(stepIndex: number): Term[] {
    return range(this.system.steps.length).map((index) => createFlag(`step${index}@${stepIndex}`));
  }

  /** Returns, for each step, the formulas and frame axioms that hold if it leads to the state at `stepIndex`. */
  getStepEffects(stepIndex: number): Term[][] {
    const previousState = this.getStateRenaming(stepIndex - 1);
    return this.system.steps.map((step) => {
      const unchanged = this.mutableSymbols.filter((symbol) => !step.changes.some(({ before }) => before === symbol));
      const frame = unchanged.map((symbol) =>
        createFrameAxiom(createStateCopy(symbol, stepIndex), previousState.get(symbol) ?? symbol),
      );
      return [...unrollStep(step, previousState, stepIndex).formulas, ...frame];
    });
  }

  /**
   * Returns the implications from each selector of `stepIndex` to its step's effects. They do not require any step to
   * be taken.
   */
  createGuardedTransitions(stepIndex: number): Term[] {
    const selectors = this.getStepSelectors(stepIndex);
    return this.getStepEffects(stepIndex).flatMap((effects, index) =>
      effects.map((effect) => implies(selectors[index], effect)),
    );
  }

  /** Returns the formula that some step leads to the state at `stepIndex`. */
  createTransitionRelation(stepIndex: number): Term {
    return or(this.getStepEffects(stepIndex).map(and));
  }

  /**
   * Removes the levels of mutable symbols from `declared`. They do not apply to the copies, whose levels are all
   * inferred.
   */
  filterDeclaredLevels(declared: readonly DeclaredLevel[]): DeclaredLevel[] {
    return declared.filter(({ symbol }) => !this.mutableSymbols.includes(symbol));
  }
}

/**
 * Returns a problem that is satisfiable if and only if a run of at most `depth` steps violates the goal. A run may end
 * at any step index.
 */
export function createBmcProblem({ axioms, levels, goal }: Problem, system: TransitionSystem, depth: number): Problem {
  const unrolling = new Unrolling(system);
  const getReachedFlag = (stepIndex: number): Term => (stepIndex > depth ? FALSE : createFlag(`reaches@${stepIndex}`));
  const stepConstraints = range(depth + 1).flatMap((stepIndex) => [
    ...(stepIndex === 0
      ? [getReachedFlag(0)]
      : [implies(getReachedFlag(stepIndex), unrolling.createTransitionRelation(stepIndex))]),
    implies(
      and([getReachedFlag(stepIndex), ...applyRenaming(goal, unrolling.getStateRenaming(stepIndex))]),
      getReachedFlag(stepIndex + 1),
    ),
  ]);
  return { axioms, levels: unrolling.filterDeclaredLevels(levels), goal: [...system.init, ...stepConstraints] };
}

/** Returns the constraints of the run that takes the steps of `path` and then violates `property`. */
export function encodePathViolation(
  system: TransitionSystem,
  path: readonly Step[],
  property: readonly Term[],
): Term[] {
  const transitions = unrollPath(path);
  const finalProperty = applyRenaming(property, transitions.at(-1)?.state ?? new Map());
  return [...system.init, ...transitions.flatMap(({ formulas }) => formulas), not(and(finalProperty))];
}
