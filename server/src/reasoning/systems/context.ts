// The state that the engines for one `Safe` task share.

import { unique } from '../../base/collections';
import type { Problem, Step, TransitionSystem } from '../../logic/problem/problem';
import { Unrolling } from '../../logic/problem/unrolling';
import { isUninterpretedSort } from '../../logic/sort';
import type { Term } from '../../logic/term';
import type { Engine } from '../decision/engine';
import type { Answer } from '../decision/results';
import { canBeGrounded } from '../ground/grounding';
import type { SafetyFeatures } from '../strategy/features';
import { FiniteInstance, SystemSignature } from './finite/instance';
import { FiniteInstances } from './finite/instances';
import { splitIntoClauses, ObligationProver } from './prover';

/** A run that was checked to violate the property. */
export interface Violation {
  readonly path: readonly Step[];
  /** The model in `result` has one copy of the state symbols per time step. */
  readonly result: Pick<Answer, 'reason' | 'model' | 'modelNote' | 'evidence'>;
}

/** An engine ends the search by returning true, which means that the context holds a result. */
export type SafetyEngine = Engine<SafetyContext, true>;

export class SafetyContext {
  version = 0;
  instanceCount = 0;
  /** No run up to this length violates the property. */
  safeUpTo = -1;
  /** The shortest confirmed violation so far. */
  violation: Violation | undefined;
  /** A violating run that the ground instances allow, but for which no model was found. */
  unconfirmedViolation: Violation | undefined;
  /** Set if no run has more steps than this. */
  maxRunLength: number | undefined;
  /** Clauses that were proved to hold initially and to be jointly preserved by every step. */
  lemmas: readonly Term[] = [];
  /** A finite instance in which a simulated run violated the property. */
  violatingInstance: FiniteInstance | undefined;
  readonly goals: readonly Term[];
  /** The clauses of the invariants declared in the file, which may be false. */
  readonly hints: readonly Term[];
  /** The hints, and the lemmas of other processes. None is assumed before it is proved here. */
  candidates: readonly Term[];
  /** Called when a lemma is proved or `safeUpTo` grows. */
  onProgress: (() => void) | undefined;
  readonly prover: ObligationProver;
  readonly unrolling: Unrolling;
  /** `undefined` if the system uses a theory that cannot be restricted to finite domains. */
  readonly instances: FiniteInstances | undefined;
  private readonly engineStates = new Map<object, unknown>();

  constructor(
    readonly problem: Problem,
    readonly system: TransitionSystem,
    readonly depth: number,
  ) {
    this.goals = unique(problem.goal.flatMap(splitIntoClauses));
    this.hints = unique(system.invariants.flatMap(splitIntoClauses)).filter((hint) => !this.goals.includes(hint));
    this.candidates = this.hints;
    this.prover = new ObligationProver(problem, system);
    this.unrolling = new Unrolling(system);
    const signature = new SystemSignature(problem, system);
    this.instances = canBeGrounded(signature.formulas) ? new FiniteInstances(signature) : undefined;
  }

  get features(): SafetyFeatures {
    const signature = this.instances?.signature;
    return {
      isBounded: this.depth < Infinity,
      hasHints: this.candidates.length > 0,
      hasNumbers: signature?.hasNumbers ?? true,
      hasUninterpretedSorts: signature?.sorts.some(isUninterpretedSort) ?? false,
      isRelational: this.isRelational,
      hasViolation: this.violation !== undefined,
      hasSimulatedViolation: this.violatingInstance !== undefined,
    };
  }

  get isProved(): boolean {
    return this.goals.every((goal) => this.lemmas.includes(goal));
  }

  /** The maximum run length that still needs to be checked. */
  get horizon(): number {
    return Math.min(this.depth, this.maxRunLength ?? Infinity, (this.violation?.path.length ?? Infinity) - 1);
  }

  /** True if the task is decided. An unbounded task needs an invariant even if every run deadlocks. */
  get isDecided(): true | undefined {
    const isExhausted = this.safeUpTo >= this.horizon && (this.depth < Infinity || this.violation !== undefined);
    return this.isProved || isExhausted || undefined;
  }

  /** True if the finite instances are exact, so the engines for arithmetic do not apply. */
  get isRelational(): boolean {
    return this.instances?.getUniformInstance(2) !== undefined && !this.instances.signature.hasNumbers;
  }

  /** True unless a violation is known that rules out an invariant. */
  get mayHold(): boolean {
    return !this.violation && (!this.violatingInstance || this.violatingInstance.signature.hasNumbers);
  }

  /** Returns the state that `owner` retains between time slices, and creates it with `createState` on first use. */
  getEngineState<T>(owner: object, createState: () => T): T {
    if (!this.engineStates.has(owner)) this.engineStates.set(owner, createState());
    return this.engineStates.get(owner) as T;
  }

  importLemmas(lemmas: readonly Term[]): void {
    const newLemmas = lemmas.filter((lemma) => !this.lemmas.includes(lemma) && !this.candidates.includes(lemma));
    if (newLemmas.length === 0) return;
    this.candidates = [...this.candidates, ...newLemmas];
    this.version++;
  }

  addLemmas(provedLemmas: readonly Term[]): void {
    if (provedLemmas.every((lemma) => this.lemmas.includes(lemma))) return;
    this.lemmas = unique([...this.lemmas, ...provedLemmas]);
    this.version++;
    this.onProgress?.();
  }

  /**
   * Records that no run of exactly `length` steps violates the property. It has no effect unless `length` is `safeUpTo
   * + 1`.
   */
  markLengthSafe(length: number): void {
    if (length !== this.safeUpTo + 1) return;
    this.safeUpTo = length;
    this.onProgress?.();
  }
}
