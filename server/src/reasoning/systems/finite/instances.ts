// The finite instances of one safety problem that the engines share, and the reachable states sampled from them.

import { Deadline } from '../../../base/deadline';
import { Random } from '../../../base/random';
import { INT, isUninterpretedSort, Sort } from '../../../logic/sort';
import type { Term } from '../../../logic/term';
import { catchTooLarge, type Sizes } from '../../ground/grounding';
import { StateBatch } from './batch';
import { ConsecutionChecker } from './consecution';
import { FiniteInstance, SystemSignature, type State } from './instance';
import { Simulation } from './simulation';

const BATCH_SIZE = 512;
const MAX_SAMPLING_ROUNDS = 40;
/** Above this cell count, simulation costs more than the sampled states save. */
const MAX_CELLS_TO_SIMULATE = 900;

export class FiniteInstances {
  readonly batches: StateBatch[] = [];
  private readonly instanceCache = new Map<string, FiniteInstance | undefined>();
  private readonly simulations = new Map<FiniteInstance, Simulation>();
  private readonly consecutionCheckers = new Map<FiniteInstance, ConsecutionChecker>();
  private readonly random = new Random(0);
  private roundCount = 0;

  constructor(readonly signature: SystemSignature) {}

  /** Returns the instance with `sizes`, or `undefined` if it is too large to encode. */
  getInstance(sizes: Sizes): FiniteInstance | undefined {
    const key = this.signature.sorts.map((sort) => sizes.get(sort)).join();
    if (!this.instanceCache.has(key))
      this.instanceCache.set(
        key,
        catchTooLarge(() => new FiniteInstance(this.signature, sizes)),
      );
    return this.instanceCache.get(key);
  }

  getUniformInstance(size: number): FiniteInstance | undefined {
    return this.getInstance(this.signature.getUniformSizes(size));
  }

  getSimulation(instance: FiniteInstance): Simulation {
    if (!this.simulations.has(instance))
      this.simulations.set(instance, new Simulation(instance, this.simulations.size));
    return this.simulations.get(instance) as Simulation;
  }

  getConsecutionChecker(instance: FiniteInstance): ConsecutionChecker {
    if (!this.consecutionCheckers.has(instance))
      this.consecutionCheckers.set(instance, new ConsecutionChecker(instance));
    return this.consecutionCheckers.get(instance) as ConsecutionChecker;
  }

  /** Simulates `instance` and adds a batch of up to `count` states, unless no new state is found. */
  simulate(instance: FiniteInstance, deadline: Deadline, count = BATCH_SIZE, startState?: State): void {
    const states = this.getSimulation(instance).sampleStates(count, deadline, startState);
    if (startState && states.length === 0) states.push(startState);
    if (states.length > 0) this.batches.push(new StateBatch(instance, states));
  }

  /**
   * Yields slightly larger instances, and instances with singleton sorts, because some counterexamples require a sort
   * of size one.
   */
  *generateNearbyInstances({ sizes }: FiniteInstance): Iterable<FiniteInstance> {
    const resizeSorts = (getDelta: (sort: Sort) => number): Sizes =>
      new Map([...sizes].map(([sort, size]) => [sort, Math.max(1, size + (sort === INT ? 2 : 1) * getDelta(sort))]));
    const { sorts } = this.signature;
    for (const nearbySizes of [
      resizeSorts((sort) => (sort === INT ? 0 : -Infinity)),
      ...sorts.map((resizedSort) => resizeSorts((sort) => (sort === resizedSort && sort !== INT ? -Infinity : 0))),
      ...sorts.map((resizedSort) => resizeSorts((sort) => Number(sort === resizedSort))),
      resizeSorts(() => 1),
      ...sorts.map((resizedSort) => resizeSorts((sort) => 2 * Number(sort === resizedSort))),
    ]) {
      const instance = this.getInstance(nearbySizes);
      if (instance) yield instance;
    }
  }

  /**
   * Runs one sampling round, with uniform sizes in the first rounds and mostly random sizes later. Returns false after
   * `MAX_SAMPLING_ROUNDS`.
   */
  sampleBatch(deadline: Deadline): boolean {
    if (this.roundCount >= MAX_SAMPLING_ROUNDS) return false;
    const { signature, random } = this;
    const round = this.roundCount++;
    // Singleton sorts refute lemmas that hold only if a sort has at least two elements.
    for (const sort of round === 0 ? signature.sorts.filter(isUninterpretedSort) : []) {
      const singletonInstance = this.getInstance(new Map([...signature.getUniformSizes(2), [sort, 1]]));
      if (singletonInstance) this.simulate(singletonInstance, deadline.extendBudget(50).createSubDeadline(1, 50), 64);
    }
    const drawRandomSizes = (): Sizes =>
      new Map(
        signature.sorts.map((sort) => [
          sort,
          sort === INT ? 3 + random.nextInteger(5) : random.pickItem([1, 2, 2, 3, 3, 3, 4, 4, 5]),
        ]),
      );
    const instance =
      round < 3
        ? this.getUniformInstance(round + 2)
        : round % 4 === 0
          ? this.getUniformInstance(3)
          : this.getInstance(drawRandomSizes());
    if (instance && (round < 2 || instance.cells.length <= MAX_CELLS_TO_SIMULATE))
      this.simulate(
        instance,
        deadline.extendBudget(400).createSubDeadline(1, 400),
        round === 0 ? BATCH_SIZE / 2 : BATCH_SIZE,
      );
    return true;
  }

  sampleAtLeast(minRounds: number, deadline: Deadline): void {
    while (this.roundCount < minRounds && this.sampleBatch(deadline)) deadline.throwIfExpired();
  }

  holdsInAllSamples(formula: Term): boolean {
    return this.batches.every((batch) => catchTooLarge(() => batch.satisfies(formula)) ?? true);
  }
}
