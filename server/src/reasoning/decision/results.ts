// The results of the analyses: plain data without source positions, which can be sent to another process.
import type { Certificate } from '../../checker/certificate';
import type { Model } from '../../logic/model';
import type { FormulaIndex } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import type { GroupStatus } from '../locality/status';
import type { Reason } from './reasons';

export type Verdict = 'sat' | 'unsat' | 'unknown';

/** The ground instances of one formula. */
export interface Instances {
  readonly formula: FormulaIndex;
  readonly instances: readonly Term[];
}

export interface Core {
  readonly formulas: readonly FormulaIndex[];
  readonly instances: readonly Instances[];
  /** All instances that the proof needs. `instances` may list only a subset of them. */
  readonly usedInstances?: readonly Term[];
  /** True if removing any single formula was proved to invalidate the refutation. */
  readonly minimal: boolean;
}

/** A checked interpolant for each cut of one partition, or the reason why there are none. */
export type Interpolants =
  | { readonly formulas: readonly Term[]; readonly shared: readonly (readonly FunctionSymbol[])[] }
  | { readonly failure: string };

export interface Elimination {
  readonly formula: Term;
  /** `weakest` and `sufficient` describe a constraint, and `strongest` and `consequence` a projection. */
  readonly strength: 'weakest' | 'sufficient' | 'strongest' | 'consequence' | 'definition';
  /** True if the constraint is inconsistent with the axioms. */
  readonly contradictsAxioms?: boolean;
}

/** One state of a run, over the symbols declared in the file. */
export interface TraceState {
  /** The name of the step that led to this state. It is `undefined` for the initial state. */
  readonly step?: string;
  /** The values of the state symbols, the inputs of `step`, and the rigid symbols. */
  readonly model: Model;
  readonly changed: readonly FunctionSymbol[];
}

export interface Answer {
  readonly verdict: Verdict;
  /** The justification of the verdict, or the cause of `unknown`. */
  readonly reason: Reason;
  /**
   * What a `sat` or `unsat` verdict is based on: a certificate that the checker accepted, a partial model with a
   * locality argument, or an unchecked solver answer.
   */
  readonly evidence?: 'certified' | 'locality' | 'solver';
  /** With the verdict `unknown`, this is only a candidate model. */
  readonly model?: Model;
  /** Explains why `model` is partial. */
  readonly modelNote?: string;
  readonly core?: Core;
  /** If the axioms alone are inconsistent, the indices of an inconsistent subset. */
  readonly vacuous?: readonly FormulaIndex[];
  /** The generated instances, up to a limit for each formula. */
  readonly instances?: readonly Instances[];
  /** One entry for each partition. */
  readonly interpolants?: readonly Interpolants[];
  readonly elimination?: Elimination;
  /** The reason why no constraint or projection was found. */
  readonly eliminationFailure?: string;
  readonly trace?: readonly TraceState[];
  /** True if `trace` is not proved to be a shortest run that violates the property. */
  readonly mayBeShorter?: boolean;
  /** True if every run deadlocks before the bound, so that the verdict covers fewer steps than the bound suggests. */
  readonly isStuck?: boolean;
  /**
   * For a task with quantified formulas in its goal, the locality status of the axioms together with those formulas.
   */
  readonly locality?: readonly GroupStatus[];
  /** The index of the formula whose instances exceeded the instance limit. */
  readonly blockingAxiom?: FormulaIndex;
  /** For a proved unbounded `Safe`: clauses that hold initially, are preserved by each step and imply the property. */
  readonly invariant?: readonly Term[];
  /**
   * For an undecided `Safe`: no run of at most this many steps violates the property. `lemmas` hold in all reachable
   * states.
   */
  readonly safeFor?: number;
  readonly lemmas?: readonly Term[];
  readonly certificate?: Certificate;
  readonly stats: Stats;
}

export interface EngineCost {
  readonly name: string;
  turns: number;
  work: number;
  milliseconds: number;
  ended: 'decided' | 'interrupted' | 'exhausted';
}

export interface Stats {
  readonly instances: number;
  readonly methods?: readonly EngineCost[];
  /** The number of instances generated from each quantified formula. */
  readonly axioms?: readonly { readonly formula: FormulaIndex; readonly instances: number }[];
}

export interface TaskResult extends Answer {
  /** True if the task is proved only because its `Init` or `Step` is unsatisfiable. */
  readonly isIdle?: boolean;
  readonly stats: Stats & { readonly milliseconds: number };
}
