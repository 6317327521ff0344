// The state that all engines share while they search for a verdict on one problem.

import { Deadline, catchTimeout } from '../../base/deadline';
import { collectSorts } from '../../logic/carriers';
import type { Model } from '../../logic/model';
import { getAllFormulas, type FormulaIndex, type Problem } from '../../logic/problem/problem';
import { skolemizeFormulas } from '../../logic/skolemise';
import { isUninterpretedSort } from '../../logic/sort';
import { type Term } from '../../logic/term';
import type { Satisfiability } from '../../solver/solver';
import { ModelSearch } from '../models/total';
import { InstanceLimitError } from '../reduction/instances';
import { Reduction } from '../reduction/reduction';
import { computeProblemFeatures, type ProblemFeatures } from '../strategy/features';
import { ReductionState, type NonLocalGroup } from './reduction-state';
import { computeCoreFromFacts } from './core';
import type { Outcome } from './outcome';

/** Decides `formulas`. With `sat`, the result includes a total model if one is found. */
export type SubproblemSolver = (
  formulas: readonly Term[],
  deadline: Deadline,
  isApproximation?: boolean,
) => Pick<Outcome, 'verdict' | 'model'>;

export class SearchContext {
  version = 0;
  readonly formulas: readonly Term[];
  /** The groups whose instances are not known to be complete. */
  nonLocalGroups: readonly NonLocalGroup[] = [];
  repairCount = 0;
  /** The index of the formula whose instances exceeded the instance limit. */
  blockingAxiom: FormulaIndex | undefined;
  /** True if Z3 answered `sat`, but its model did not pass the check. */
  hasUnconfirmedModel = false;
  private lastAnswer: Satisfiability | undefined;
  private currentState: ReductionState | undefined;
  private modelSearch: ModelSearch | undefined;
  private cachedHasUninterpretedSorts: boolean | undefined;
  private cachedFeatures: ProblemFeatures | undefined;
  private readonly engineStates = new Map<object, unknown>();

  constructor(
    readonly problem: Problem,
    /** Lets an engine solve a problem that it has derived from this one. */
    readonly solve: SubproblemSolver,
    /** True if `problem` under-approximates another problem, so that only a model of it is useful. */
    readonly isApproximation = false,
  ) {
    this.formulas = getAllFormulas(problem);
  }

  get reductionState(): ReductionState {
    return (this.currentState ??= ReductionState.fromProblem(this.problem));
  }

  /**
   * The formulas with a Skolem constant for each outermost existential variable. A model of these is easier to check.
   */
  get skolemizedFormulas(): readonly Term[] {
    return this.getOrCreateState(skolemizeFormulas, () => skolemizeFormulas(this.formulas, true));
  }

  get isPlanned(): boolean {
    return this.currentState !== undefined;
  }

  get modelFinder(): ModelSearch {
    return (this.modelSearch ??= new ModelSearch(
      this.formulas,
      this.reductionState.form.formulas,
      this.reductionState.reduction,
    ));
  }

  /** The last answer of the reduction, or `undefined` if its check has not finished. */
  get reductionAnswer(): Satisfiability | undefined {
    return this.lastAnswer;
  }

  /** False once the instance limit is exceeded, after which the reduction is unusable. */
  get canInstantiate(): boolean {
    return this.blockingAxiom === undefined;
  }

  /** True if a model must choose the universe of some sort. */
  get hasUninterpretedSorts(): boolean {
    return (this.cachedHasUninterpretedSorts ??= collectSorts(this.formulas).some(isUninterpretedSort));
  }

  get features(): ProblemFeatures {
    return (this.cachedFeatures ??= computeProblemFeatures(
      this.problem,
      this.isApproximation,
      () => this.reductionState.plan,
    ));
  }

  /** Returns the state stored under `key`, calling `createState` on first use. It persists between time slices. */
  getOrCreateState<T>(key: object, createState: () => T): T {
    if (!this.engineStates.has(key)) this.engineStates.set(key, createState());
    return this.engineStates.get(key) as T;
  }

  checkReduction(deadline: Deadline): Outcome | undefined {
    if (!this.lastAnswer) {
      this.lastAnswer = this.reductionState.reduction.check(deadline);
      this.version++;
    }
    return this.lastAnswer === 'unsat' ? this.createUnsatOutcome(this.reductionState.reduction) : undefined;
  }

  /** Continues the search with `reductionState`, which holds an equivalent form of the problem. */
  replaceReductionState(reductionState: ReductionState): void {
    this.reductionState[Symbol.dispose]();
    [this.currentState, this.nonLocalGroups] = [reductionState, []];
    this.modelSearch = this.lastAnswer = this.blockingAxiom = undefined;
    this.repairCount++;
    this.version++;
  }

  createUnsatOutcome(reduction: Reduction): Outcome {
    const facts = this.reductionState.getFacts(reduction);
    return {
      verdict: 'unsat',
      reason:
        reduction.instances.all.length > 0
          ? { code: 'instances', isRepaired: this.repairCount > 0 }
          : { code: 'ground-refutation' },
      computeCore: (deadline) => computeCoreFromFacts(facts, deadline),
      derivation: this.reductionState.getDerivation(reduction),
      facts,
    };
  }

  /** Returns the result of `callback`, or `undefined` if the instance limit is exceeded, which sets `blockingAxiom`. */
  catchInstanceLimit<T>(callback: () => T): T | undefined {
    try {
      return this.canInstantiate ? callback() : undefined;
    } catch (error) {
      if (!(error instanceof InstanceLimitError)) throw error;
      this.blockingAxiom = this.reductionState.form.sources[error.blockingAxiom]?.[0] ?? 0;
      return undefined;
    }
  }

  /**
   * Searches for a checked total model, from the tables of the reduction if it has any. The function shapes support
   * only numeric and declared sorts.
   */
  findCompletedModel(deadline: Deadline): Model | undefined {
    if (this.reductionState.hasTheories) return undefined;
    return this.catchInstanceLimit(() =>
      catchTimeout(() =>
        this.reductionAnswer === 'sat'
          ? this.modelFinder.findTotalModel(deadline)
          : this.modelFinder.findWithoutTables(deadline),
      ),
    );
  }

  /** Returns tables that satisfy the instances, or `undefined` if the reduction has not answered `sat`. */
  getPartialModel(deadline: Deadline): Model | undefined {
    return (
      this.modelSearch?.partialModel ??
      (this.reductionAnswer === 'sat'
        ? this.catchInstanceLimit(() => catchTimeout(() => this.modelFinder.readPartialModel(deadline)))
        : undefined)
    );
  }

  [Symbol.dispose](): void {
    this.currentState?.[Symbol.dispose]();
  }
}

export const toSatOutcome = (model: Model | undefined): Outcome | undefined =>
  model && { verdict: 'sat', reason: { code: 'checked-model' }, model };
