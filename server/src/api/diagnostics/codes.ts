// The diagnostic codes for solver results. docs/diagnostics.md is generated from this table.
import type { CodeEntry } from '../../languages/text/codes';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { createEmptySpan } from '../../languages/text/span';

export const ANALYSIS_CODES = {
  'non-local': {
    severity: 'warning',
    explanation:
      'Instantiating these axioms with the ground terms of a goal is incomplete. The message gives a witness: ground clauses that are consistent with all instances but contradict the axioms. Verdicts remain sound, but a task may end as `unknown`. The preferred quick fix is an equivalent form that was verified to be local.',
  },
  'locality-unknown': {
    severity: 'information',
    explanation:
      'The axioms are in no known local class, and neither a proof of locality nor a witness of non-locality was found. The underlined term prevents the classification. A task is then `sat` only if a total model can be built and validated.',
  },
  'matching-loop': {
    severity: 'information',
    explanation:
      'Each instance of this SMT-LIB axiom contains a term that matches its trigger with larger arguments, so E-matching does not terminate. Choose a `:pattern` that the body does not produce, or apply the repair that makes the axiom local. Loops of up to three axioms with single-term triggers are detected.',
  },
  proved: {
    severity: 'hint',
    explanation:
      'The goal contradicts the axioms, so a `Prove` task or an invariant holds. Hover over the task for the clauses and instances that the proof uses. The severity is warning if the task has `expect sat`.',
  },
  'counter-model': {
    severity: 'warning',
    explanation:
      'The conjunction of the goal and the axioms is satisfiable. Hover over any term for its value, or open the model view. For an invariant, the state before the step satisfies all invariants but need not be reachable. The severity is information if a model is expected.',
  },
  undecided: {
    severity: 'warning',
    explanation:
      'Neither a proof nor a counter-model was found. The message gives the reason: the axioms are not known to be local, the check timed out, the solver answered `unknown`, or the solver process crashed.',
  },
  vacuous: {
    severity: 'warning',
    explanation:
      'The axioms alone are contradictory, so every goal is refuted and every proof is vacuous. The related locations are the contradictory axioms.',
  },
  'not-needed': {
    severity: 'hint',
    explanation: 'This goal clause is not in the unsat core of the proof. Editors display it as unnecessary code.',
  },
  interpolant: {
    severity: 'information',
    explanation:
      'The formula follows from the parts before this cut, contradicts the parts after it, and uses only shared symbols. All three conditions were verified. A quick fix inserts it as a `Prove` task.',
  },
  'no-interpolant': {
    severity: 'warning',
    explanation:
      'The conjunction of the parts is unsatisfiable, but no interpolant was found. The verdict is still valid, and the message gives the reason.',
  },
  constraint: {
    severity: 'information',
    explanation:
      'The result of `Constrain` or `Project`, or the condition on the `Parameters` under which a failed task holds. It is labelled weakest or strongest only if that is proved. A quick fix adds a constraint to the axioms.',
  },
  'contradictory-constraint': {
    severity: 'warning',
    explanation:
      'The constraint is inconsistent with the axioms: no admissible parameter values make the goal unsatisfiable. Adding it would make every proof vacuous, so there is no quick fix.',
  },
  'false-invariant': {
    severity: 'information',
    explanation:
      'A run from `Init` reaches a state in which this invariant is false, and the notes list that run. The error is in the system or in the invariant, so strengthening cannot fix it.',
  },
  strengthening: {
    severity: 'information',
    explanation:
      'A step violates this invariant only from unreachable states. With the listed clauses added, the invariant was verified to hold initially and to be preserved by every step. The quick fix adds these clauses.',
  },
  'unsatisfiable-init': {
    severity: 'warning',
    explanation:
      'No state satisfies `Init` and the axioms, so the system has no runs and every invariant holds initially.',
  },
  'unsatisfiable-step': {
    severity: 'warning',
    explanation:
      'No pair of states satisfies this `Step` and the axioms, so it is never enabled and vacuously preserves every invariant.',
  },
  'unsatisfiable-premises': {
    severity: 'warning',
    explanation:
      'The premises of a claim in a `Prove` are unsatisfiable even without the axioms, so the claim holds vacuously for any conclusion. To claim that the premises are contradictory, use the conclusion `FALSE`.',
  },
  unreadable: {
    severity: 'error',
    explanation: 'A file passed on the command line could not be read or checked. The message gives the reason.',
  },
  internal: {
    severity: 'error',
    explanation:
      'An internal error occurred while LocLens analysed this file, so all verdicts were discarded. The analysis is retried after the next edit. Set the environment variable `LOCLENS_DEBUG` to log the details for a bug report.',
  },
} as const satisfies Record<string, CodeEntry>;

export const createInternalErrorDiagnostic = (error: unknown): Diagnostic => ({
  code: 'internal',
  severity: 'error',
  message: `LocLens could not analyse this text: ${error instanceof Error ? error.message : String(error)}`,
  span: createEmptySpan(0),
});
