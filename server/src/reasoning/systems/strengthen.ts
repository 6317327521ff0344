import { Deadline } from '../../base/deadline';
import type { Theory, TransitionSystem } from '../../logic/problem/problem';
import { type Term } from '../../logic/term';
import type { Reason } from '../decision/reasons';
import type { TraceState } from '../decision/results';
import { splitIntoClauses } from './prover';
import { checkSafety } from './safe';

export interface StrengtheningRequest {
  readonly theory: Theory;
  readonly system: TransitionSystem;
  readonly invariant: Term;
}

/** Clauses that make the invariant inductive, or the reason why none were found. */
export type Strengthening =
  { readonly additions: readonly Term[] } | { readonly failure: Reason; readonly run?: readonly TraceState[] };

/** Finds clauses that make `invariant` inductive. The other invariants of `system` are used once they are proved. */
export function findStrengthening(
  { theory, system, invariant }: StrengtheningRequest,
  deadline: Deadline,
): Strengthening {
  const answer = checkSafety({ ...theory, goal: [invariant] }, system, Infinity, deadline, {
    retainsSourceClauses: true,
  });
  if (!answer.invariant) return { failure: answer.reason, ...(answer.verdict === 'sat' && { run: answer.trace }) };
  const sourceClauses = [invariant, ...system.invariants].flatMap(splitIntoClauses);
  return { additions: answer.invariant.filter((clause) => !sourceClauses.includes(clause)) };
}
