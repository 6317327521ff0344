// Computes the strongest invariant whose clauses are within a cost budget, but only the part that the property needs.
// If some clause within the budget excludes the pre-state of a counterexample to induction and holds in all samples, it
// becomes a lemma. Otherwise the post-state satisfies every such invariant, and it becomes a sample.

import { unique } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import type { Term } from '../../../logic/term';
import { catchTooLarge, type Sizes } from '../../ground/grounding';
import { StateBatch } from '../finite/batch';
import type { Counterexample } from '../finite/consecution';
import { FiniteInstance } from '../finite/instance';
import { FiniteInstances } from '../finite/instances';
import { affectsClause } from '../prover';
import { SafetyContext } from '../context';
import { AtomTable } from './atoms';
import { createBlockingLemma, type StateCube } from './cubes';
import { countQuantifiers } from './derived';
import { Separator } from './separation';
import type { Predicate } from './vocabulary';

/** The premises under which one step preserves one lemma. */
interface Support {
  premises: readonly Term[];
  /** The number of `checkInstances` in which the obligation was checked, or `Infinity` once it is proved. */
  checkedCount: number;
}

interface Obligation {
  readonly lemma: Term;
  /** The index of the step, or `INITIATION_INDEX`. */
  readonly stepIndex: number;
  readonly support: Support;
}

const INITIATION_INDEX = -1;
/**
 * A solver retains the encoding of every lemma that it has checked, so it is replaced after this many lemmas are
 * dropped.
 */
const DROPS_PER_SOLVER = 60;
const QUICK_PROOF_BUDGET = 200;
const FULL_PROOF_BUDGET = 2500;

export class LemmaLearner {
  /** True if there is no invariant within the last cost budget, or none that could be proved. */
  isExhausted = false;
  /** The lemmas that no sample violates. */
  private readonly candidateLemmas = new Set<Term>();
  private readonly bannedLemmas = new Set<Term>();
  private readonly predicatesByLemma = new Map<Term, readonly Predicate[]>();
  private readonly supports = new Map<Term, Support[]>();
  private readonly checkInstances: FiniteInstance[];
  private readonly separators = new Map<FiniteInstance, Separator>();
  /** States that may be unreachable, but that no invariant within the current cost budget excludes. */
  private assumedReachable: StateBatch[] = [];
  private budgetIndex = 0;
  private processedBatchCount = 0;
  private dropCount = 0;

  constructor(
    private readonly context: SafetyContext,
    private readonly instances: FiniteInstances,
    private predicates: readonly Predicate[],
    private readonly budgets: readonly number[],
  ) {
    this.checkInstances = unique([2, 3].flatMap((size) => instances.getUniformInstance(size) ?? []));
    this.isExhausted = this.checkInstances.length === 0 || predicates.length === 0;
    for (const lemma of [...context.goals, ...context.hints]) this.candidateLemmas.add(lemma);
  }

  /** Runs until the property is proved, the cost budgets are exhausted, or `pauseDeadline` expires. */
  run(pauseDeadline: Deadline, deadline: Deadline): void {
    const { context, instances } = this;
    for (const lemma of context.lemmas) this.candidateLemmas.add(lemma);
    while (!this.isExhausted && !context.isProved && !pauseDeadline.expired) {
      deadline.throwIfExpired();
      for (const batch of instances.batches.slice(this.processedBatchCount)) this.applySamples(batch, true);
      this.processedBatchCount = instances.batches.length;
      if (this.isExhausted) return;
      const neededLemmas = this.collectDependencies(context.goals);
      const obligation = this.findNextObligation(neededLemmas);
      if (!obligation) context.addLemmas(neededLemmas);
      else if (obligation.support.checkedCount < this.checkInstances.length)
        this.checkInInstance(obligation, neededLemmas, deadline);
      else this.proveObligation(obligation, neededLemmas, deadline);
    }
  }

  /**
   * Proves the lemmas whose dependencies have no unchecked obligation and adds them to `context`, for other engines and
   * for the user.
   */
  publishProvedLemmas(deadline: Deadline): void {
    for (const lemma of this.collectDependencies(this.context.goals).reverse()) {
      for (;;) {
        const neededLemmas = this.collectDependencies([lemma]);
        const obligation = this.findNextObligation(neededLemmas);
        if (!obligation) this.context.addLemmas(neededLemmas);
        if (
          !obligation ||
          obligation.support.checkedCount === 0 ||
          !this.candidateLemmas.has(lemma) ||
          !this.tryQuickProof(obligation, deadline)
        )
          break;
      }
    }
  }

  private getSupports(lemma: Term): Support[] {
    let supports = this.supports.get(lemma);
    if (!supports) {
      const createSupport = (needsCheck: boolean): Support => ({
        premises: [],
        checkedCount: needsCheck ? 0 : Infinity,
      });
      const isNew = !this.context.lemmas.includes(lemma);
      supports = [
        createSupport(isNew),
        ...this.context.system.steps.map((step) => createSupport(isNew && affectsClause(step, lemma))),
      ];
      this.supports.set(lemma, supports);
    }
    for (const support of supports)
      if (!support.premises.every((premise) => this.candidateLemmas.has(premise)))
        Object.assign(support, { premises: [], checkedCount: 0 } satisfies Support);
    return supports;
  }

  private collectDependencies(roots: readonly Term[]): Term[] {
    const neededLemmas = new Set(roots);
    for (const lemma of neededLemmas)
      for (const { premises } of this.getSupports(lemma)) for (const premise of premises) neededLemmas.add(premise);
    return [...neededLemmas];
  }

  /**
   * Returns an unproved obligation with the smallest `checkedCount`. Ties go to the last lemma, because refuting it
   * invalidates the checks of its dependents.
   */
  private findNextObligation(neededLemmas: readonly Term[]): Obligation | undefined {
    let best: Obligation | undefined;
    for (const lemma of neededLemmas.toReversed())
      this.getSupports(lemma).forEach((support, index) => {
        if (support.checkedCount < (best?.support.checkedCount ?? Infinity))
          best = { lemma, stepIndex: index - 1, support };
      });
    return best;
  }

  private checkInInstance(
    { lemma, stepIndex, support }: Obligation,
    neededLemmas: readonly Term[],
    deadline: Deadline,
  ): void {
    const instance = this.checkInstances[support.checkedCount];
    const checker = this.instances.getConsecutionChecker(instance);
    if (stepIndex === INITIATION_INDEX) {
      const state = checker.findInitialViolation(lemma, deadline);
      if (state) this.instances.simulate(instance, deadline, 32, state);
      else support.checkedCount++;
      return;
    }
    const premises = unique([lemma, ...support.premises]);
    for (;;) {
      const result = checker.check(stepIndex, premises, lemma, deadline);
      if (Array.isArray(result)) {
        // A smaller instance may need a premise that this one does not, so the existing premises are retained.
        let core = unique([...support.premises, ...result]);
        for (const premise of core.filter(
          (candidate) => candidate !== lemma && !support.premises.includes(candidate),
        )) {
          const otherPremises = core.filter((candidate) => candidate !== premise);
          if (Array.isArray(checker.check(stepIndex, otherPremises, lemma, deadline))) core = otherPremises;
        }
        Object.assign(support, { premises: core, checkedCount: support.checkedCount + 1 } satisfies Support);
        return;
      }
      const preState = new StateBatch(instance, [result.before]);
      const isViolated = (candidate: Term): boolean => !premises.includes(candidate) && !preState.satisfies(candidate);
      const missingLemma =
        neededLemmas.find(isViolated) ??
        [...this.candidateLemmas].find(isViolated) ??
        this.learnLemma(result, deadline);
      if (!missingLemma) return this.assumeReachable(result, deadline);
      premises.push(missingLemma);
    }
  }

  private learnLemma({ instance, before }: Counterexample, deadline: Deadline): Term | undefined {
    const { signature, batches } = this.instances;
    if (!this.separators.has(instance))
      this.separators.set(instance, new Separator(new AtomTable(instance, this.predicates)));
    const isAllowed = (cube: StateCube): boolean =>
      this.bannedLemmas.size === 0 || !this.bannedLemmas.has(createBlockingLemma(cube, signature));
    const cube = this.separators
      .get(instance)
      ?.findSeparatingCube(
        before,
        [...batches, ...this.assumedReachable],
        this.budgets[this.budgetIndex],
        isAllowed,
        deadline,
      );
    const lemma = cube && createBlockingLemma(cube, signature);
    if (lemma) {
      this.candidateLemmas.add(lemma);
      this.predicatesByLemma.set(
        lemma,
        cube.literals.map(({ predicate }) => predicate),
      );
    }
    return lemma;
  }

  /**
   * Treats the post-state as reachable. Its successors are then reachable too, so a short simulation from it saves
   * further counterexamples.
   */
  private assumeReachable({ instance, after }: Counterexample, deadline: Deadline): void {
    const states = this.instances.getSimulation(instance).sampleStates(32, deadline, after);
    const batch = new StateBatch(instance, states.length > 0 ? states : [after]);
    const smallBatches = this.assumedReachable.filter(
      (otherBatch) => otherBatch.instance === instance && otherBatch.wordCount === 1,
    );
    this.assumedReachable.push(batch);
    if (smallBatches.length >= 15)
      this.assumedReachable = [
        ...this.assumedReachable.filter((otherBatch) => otherBatch !== batch && !smallBatches.includes(otherBatch)),
        new StateBatch(
          instance,
          [...smallBatches, batch].flatMap((otherBatch) => otherBatch.states),
        ),
      ];
    this.applySamples(batch, false);
  }

  /**
   * Drops the lemmas that a state in `batch` violates. If a goal is violated, advances to the next cost budget or
   * stops.
   */
  private applySamples(batch: StateBatch, isReachable: boolean): void {
    const { context } = this;
    const violatedLemmas = [...this.candidateLemmas].filter(
      (lemma) => catchTooLarge(() => batch.satisfies(lemma)) === false,
    );
    if (!violatedLemmas.some((lemma) => context.goals.includes(lemma))) return this.dropLemmas(violatedLemmas);
    if (isReachable) {
      context.violatingInstance = batch.instance;
      context.version++;
    }
    this.isExhausted ||= isReachable || ++this.budgetIndex === this.budgets.length;
    this.assumedReachable = [];
    for (const separator of this.separators.values()) separator.clearRows();
    for (const hint of context.hints)
      if (!this.bannedLemmas.has(hint) && this.instances.holdsInAllSamples(hint)) this.candidateLemmas.add(hint);
  }

  private dropLemmas(lemmas: readonly Term[]): void {
    for (const lemma of lemmas) {
      this.candidateLemmas.delete(lemma);
      this.supports.delete(lemma);
      if (++this.dropCount % DROPS_PER_SOLVER === 0)
        for (const instance of this.checkInstances) this.instances.getConsecutionChecker(instance).resetSolvers();
    }
  }

  private tryQuickProof({ lemma, stepIndex, support }: Obligation, deadline: Deadline): boolean {
    deadline.throwIfExpired();
    const proof = this.context.prover.proveInSingleQuery(
      this.context.system.steps[stepIndex],
      lemma,
      support.premises,
      deadline,
    );
    if ('premises' in proof) support.checkedCount = Infinity;
    return 'premises' in proof;
  }

  private proveObligation(obligation: Obligation, neededLemmas: readonly Term[], deadline: Deadline): void {
    const { lemma, stepIndex, support } = obligation;
    const { prover, system, goals } = this.context;
    const createDeadline = (budget: number): Deadline => deadline.extendBudget(budget).createSubDeadline(1, budget);
    // Z3 may not terminate on an invalid obligation, so larger instances are checked before it gets the full budget.
    let proof = prover.proveInSingleQuery(
      system.steps[stepIndex],
      lemma,
      support.premises,
      createDeadline(QUICK_PROOF_BUDGET),
    );
    const refutingInstance = 'answer' in proof && this.findRefutingInstance(obligation, proof.sizes, deadline);
    if (refutingInstance) return void this.checkInstances.push(refutingInstance);
    if ('answer' in proof)
      proof = prover.proveInductive(
        system.steps[stepIndex],
        lemma,
        neededLemmas,
        createDeadline(FULL_PROOF_BUDGET * (1 + this.bannedLemmas.size)),
        support.premises,
      );
    if ('premises' in proof)
      return void Object.assign(support, { premises: proof.premises, checkedCount: Infinity } satisfies Support);
    deadline.throwIfExpired();
    const suspects = [lemma, ...support.premises].filter((candidate) => !goals.includes(candidate));
    const lemmaToBan = suspects.sort((left, right) => countQuantifiers(right) - countQuantifiers(left)).at(0);
    if (lemmaToBan) this.banLemma(lemmaToBan);
    else this.isExhausted = true;
  }

  /**
   * Bans `lemma` and its quantified predicates. Some lemmas are inductive in every finite instance but not in infinite
   * ones, usually because of a nested quantifier.
   */
  private banLemma(lemma: Term): void {
    const quantifiedPredicates = (this.predicatesByLemma.get(lemma) ?? []).filter(({ body }) => body.quantified);
    const lemmas = [...this.candidateLemmas].filter(
      (candidate) =>
        candidate === lemma ||
        this.predicatesByLemma.get(candidate)?.some((predicate) => quantifiedPredicates.includes(predicate)),
    );
    this.predicates = this.predicates.filter((predicate) => !quantifiedPredicates.includes(predicate));
    if (quantifiedPredicates.length > 0) this.separators.clear();
    this.bannedLemmas.add(lemma);
    this.dropLemmas(lemmas.filter((candidate) => !this.context.goals.includes(candidate)));
  }

  /**
   * Returns an instance outside `checkInstances` in which the obligation fails under its current premises, or
   * `undefined` if none is found.
   */
  private findRefutingInstance(
    { lemma, stepIndex, support }: Obligation,
    sizes: Sizes | undefined,
    deadline: Deadline,
  ): FiniteInstance | undefined {
    const { instances, checkInstances } = this;
    const largest = checkInstances.reduce((left, right) => (right.cells.length > left.cells.length ? right : left));
    const refutesObligation = (instance: FiniteInstance | undefined): boolean => {
      if (!instance || checkInstances.includes(instance)) return false;
      const checker = instances.getConsecutionChecker(instance);
      const checkDeadline = deadline.extendBudget(1000).createSubDeadline(1, 1000);
      const hasCounterexample = (): boolean =>
        stepIndex === INITIATION_INDEX
          ? checker.findInitialViolation(lemma, checkDeadline) !== undefined
          : !Array.isArray(checker.check(stepIndex, [lemma, ...support.premises], lemma, checkDeadline));
      return catchTimeout(() => catchTooLarge(hasCounterexample)) ?? false;
    };
    for (const instance of instances.generateNearbyInstances(largest)) if (refutesObligation(instance)) return instance;
    const z3ModelInstance =
      sizes &&
      instances.getInstance(new Map([...largest.sizes].map(([sort, size]) => [sort, sizes.get(sort) || size])));
    return refutesObligation(z3ModelInstance) ? z3ModelInstance : undefined;
  }
}
