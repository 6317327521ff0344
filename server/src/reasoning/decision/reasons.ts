// Structured reasons for a verdict or for `unknown`. `api/results/reasons.ts` formats them as text.
import type { CertificateError } from '../../checker/errors';
import type { FunctionSymbol } from '../../logic/symbol';

/** A group of axioms whose instances are not known to be complete. */
interface IncompleteGroup {
  readonly symbols: readonly FunctionSymbol[];
  /** True if quantified clauses of the goal belong to the group. */
  readonly includesGoal: boolean;
}

/** The failures of a solver process. */
export type ProcessFailureReason =
  | { readonly code: 'timeout'; readonly seconds?: number }
  | { readonly code: 'memory-limit'; readonly megabytes: number }
  | { readonly code: 'solver-crash'; readonly detail?: string }
  | { readonly code: 'cancelled' };

/** The `code` is the report's `reasonCode`. */
export type UnknownReason =
  | ProcessFailureReason
  | ({
      readonly code: 'non-local' | 'locality-unknown' | 'quantified-guards' | 'total-model-required';
    } & IncompleteGroup)
  | { readonly code: 'instance-limit'; readonly limit: number }
  | { readonly code: 'solver-incomplete'; readonly isNonlinear?: boolean }
  | { readonly code: 'unchecked-model'; readonly feature?: string }
  | { readonly code: 'unreadable-script'; readonly detail: string }
  | { readonly code: 'certificate-rejected'; readonly verdict: 'sat' | 'unsat'; readonly error: CertificateError }
  | { readonly code: 'exhausted' | 'pending' | 'no-template-instance' | 'elimination-incomplete' | 'not-analysed' };

export type VerdictReason =
  | { readonly code: 'instances' | 'locality'; readonly isRepaired: boolean }
  | { readonly code: 'z3' | 'saturation'; readonly verdict: 'sat' | 'unsat' }
  | { readonly code: 'horn-derivation'; readonly factCount?: number }
  | { readonly code: 'deadlock' | 'bounded-search'; readonly stepCount: number }
  | { readonly code: 'entailment'; readonly usesElimination: boolean }
  | { readonly code: 'ground-refutation' | 'level-lemmas' | 'step-axioms' | 'derivative-theorems' }
  | { readonly code: 'ground-model' | 'checked-model' | 'finite-model' | 'chosen-model' | 'polynomial-model' }
  | { readonly code: 'induction' | 'template-instance' | 'no-other-model' };

/** The question that a reason refers to, if that is not the satisfiability of the task's formulas. */
export type ReasonContext =
  | { readonly kind: 'run'; readonly stepCount: number; readonly isConfirmed: boolean; readonly isShortest: boolean }
  | { readonly kind: 'safety'; readonly isBounded: boolean; readonly safeStepCount?: number }
  | { readonly kind: 'template'; readonly isPropertyProved: boolean }
  | { readonly kind: 'query'; readonly isDerivable: boolean }
  | { readonly kind: 'opaque-script' };

export type Reason = (UnknownReason | VerdictReason) & {
  readonly context?: ReasonContext;
  /** With `unknown`: Z3 answered `sat`, but its model did not pass the check. */
  readonly hasUncheckedModel?: boolean;
};
