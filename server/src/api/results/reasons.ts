// Formats each `Reason` as a message.
import { formatCertificateError } from '../../checker/error-messages';
import { formatCount } from '../../base/text-format';
import type { Reason, ReasonContext } from '../../reasoning/decision/reasons';
import { formatSymbolNames } from '../../reasoning/locality/result';

const UNCHECKED_MODEL_MESSAGE = 'Z3 answered sat, but its model could not be checked';
const NO_RESULT_MESSAGE = 'neither a proof nor a total model was found within the time limit';
const RAISE_TIMEOUT_HINT = 'raise it with `--timeout` or the setting `loclens.timeout`';

const formatSafeSteps = (stepCount: number): string =>
  `no run of at most ${formatCount(stepCount, 'step')} violates the property`;
const formatAxioms = (isRepaired: boolean): string => `${isRepaired ? 'an equivalent form of ' : ''}the axioms`;

/**
 * Returns the main clause of the message for `reason`. `isClaim` is true if the task refutes the negation of the user's
 * formula.
 */
function formatCause(reason: Reason, isClaim: boolean): string {
  const refuted = isClaim ? 'its negation is refuted' : 'refuted';
  switch (reason.code) {
    case 'timeout':
      return `the time limit${reason.seconds === undefined ? '' : ` of ${reason.seconds} s`} was reached`;
    case 'memory-limit':
      return `the solver process died: it ran out of memory (the limit is ${reason.megabytes / 1024} GB)`;
    case 'solver-crash':
      return `the solver process died${reason.detail ? ` (${reason.detail.split('\n')[0]})` : ''}`;
    case 'cancelled':
      return 'the check was cancelled';
    case 'non-local':
    case 'locality-unknown': {
      const names = formatSymbolNames(reason.symbols);
      const goal = reason.includesGoal ? ", with the goal's quantified clauses," : '';
      const status = reason.code === 'non-local' ? 'not local' : 'not known to be local';
      return `the axioms${names && ` of ${names}`}${goal} are ${status}, and ${NO_RESULT_MESSAGE}`;
    }
    case 'quantified-guards':
      return `the instances of the axioms of ${formatSymbolNames(reason.symbols)} have quantified guards, and ${NO_RESULT_MESSAGE}`;
    case 'total-model-required':
      return (
        `the ground instances are satisfiable, but locality of ${formatSymbolNames(reason.symbols)} is not proved for real arguments; ` +
        'sat requires a total model, and none was found within the time limit'
      );
    case 'instance-limit':
      return `an axiom needs more than ${reason.limit.toLocaleString('en')} instances`;
    case 'solver-incomplete':
      return `Z3 answered unknown${reason.isNonlinear ? ' on a ground problem with nonlinear integer arithmetic' : ''}`;
    case 'unchecked-model':
      return UNCHECKED_MODEL_MESSAGE + (reason.feature ? `, and its answer is not trusted on ${reason.feature}` : '');
    case 'unreadable-script':
      return `Z3 could not parse the script: ${reason.detail}`;
    case 'certificate-rejected':
      return `internal error: the checker rejected the certificate for ${reason.verdict}: ${formatCertificateError(reason.error)}`;
    case 'exhausted':
      return 'every method that ran ended without a verdict';
    case 'pending':
      return 'the search has not finished';
    case 'no-template-instance':
      return 'no instance of the template is inductive and implies the property';
    case 'elimination-incomplete':
      return 'eliminating the hidden relations from the right side did not terminate, and its partial result is inconclusive';
    case 'not-analysed':
      return 'the checks were decided without locality, so this large set of axioms was not analysed';
    case 'ground-refutation':
      return `${refuted} without any instance of a quantified axiom`;
    case 'instances':
      return `${refuted} from instances of ${formatAxioms(reason.isRepaired)}`;
    case 'level-lemmas':
      return `${refuted} from a lemma that each update preserves`;
    case 'step-axioms':
      return `${refuted} from the closed form of the step axioms`;
    case 'derivative-theorems':
      return `${refuted} from instances of the theorems on derivatives`;
    case 'saturation':
      return reason.verdict === 'unsat'
        ? `${refuted} by saturating the subsumptions`
        : 'the axioms are local Horn clauses over a semilattice, and their saturation does not derive the goal';
    case 'z3':
      return `Z3 answered ${reason.verdict} on the unreduced problem`;
    case 'horn-derivation':
      return `a derivation${reason.factCount === undefined ? '' : ` of ${formatCount(reason.factCount, 'fact')}`} violates one of the Horn clauses`;
    case 'ground-model':
      return 'the problem has no quantified axiom, and the solver found a model';
    case 'locality':
      return `every level of ${formatAxioms(reason.isRepaired)} is proved local, so the instances are complete`;
    case 'checked-model':
      return 'a total model was built, and checked against the axioms and the goal';
    case 'finite-model':
      return 'the quantifiers were expanded over finite universes, and Z3 satisfied the ground problem';
    case 'chosen-model':
      return 'a model was built, and checked with chosen values for the terms that SMT-LIB leaves underspecified';
    case 'polynomial-model':
      return 'polynomials and their derivatives were checked against the axioms and the goal';
    case 'no-other-model':
      return 'no other model gives different values to the terms of the problem';
    case 'induction':
      return 'induction over the steps shows that no run of any length violates the property';
    case 'bounded-search':
      return formatSafeSteps(reason.stepCount);
    case 'deadlock':
      return reason.stepCount === 0
        ? 'no initial state violates the property, and no step is enabled in one'
        : `no run violates the property, and every run deadlocks after at most ${formatCount(reason.stepCount, 'step')}`;
    case 'template-instance':
      return 'an instance of the template holds initially, is preserved by each step, and implies the property';
    case 'entailment':
      return reason.usesElimination
        ? 'the left side implies the right side after its hidden relations are eliminated'
        : 'the right side follows with the same relations';
  }
}

function addContext(cause: string, context: ReasonContext | undefined): string {
  switch (context?.kind) {
    case undefined:
      return cause;
    case 'run': {
      const run = context.stepCount === 0 ? 'an initial state' : `a run of ${formatCount(context.stepCount, 'step')}`;
      const minimality =
        context.stepCount === 0 ? '' : context.isShortest ? ', and no shorter one does' : ', and a shorter one may';
      return `${run} ${context.isConfirmed ? `violates the property${minimality}` : 'may violate the property'}: ${cause}`;
    }
    case 'safety': {
      const progress = context.safeStepCount === undefined ? '' : `; ${formatSafeSteps(context.safeStepCount)}`;
      return `${cause} in the search for ${context.isBounded ? 'a run' : 'an invariant or a run'}${progress}`;
    }
    case 'template':
      return `the search for an instance of the template failed${context.isPropertyProved ? ', though the property holds' : ''}: ${cause}`;
    case 'query':
      return context.isDerivable
        ? `the query is derivable, because the rules contradict its negation: ${cause}`
        : `the query is not derivable, because the rules have a model without it: ${cause}`;
    case 'opaque-script':
      return `the script uses a theory that LocLens does not analyse, and was passed to Z3 unreduced; ${cause}`;
  }
}

/** Returns a suggested remedy for an `unknown` verdict, or `undefined` if there is none. */
function getHint(reason: Reason): string | undefined {
  const { context } = reason;
  if (context?.kind === 'safety') {
    if (context.isBounded) return 'try fewer steps or a longer time limit';
    return `state known lemmas as an \`Invariant\`${reason.code === 'timeout' ? ', or try a longer time limit' : ''}`;
  }
  switch (reason.code) {
    case 'timeout':
      return `${RAISE_TIMEOUT_HINT}, or split the goal`;
    case 'memory-limit':
      return 'try a smaller goal';
    case 'solver-crash':
      return 'run the check again';
    case 'non-local':
    case 'locality-unknown':
      return 'apply a repair if one is offered, add the terms that the proof needs to the goal, or raise the limit';
    case 'instance-limit':
      return 'add guards to it, or split the goal';
    case 'solver-incomplete':
      return reason.isNonlinear ? 'try constants in place of variable factors' : undefined;
    case 'certificate-rejected':
      return 'please report this';
    default:
      return undefined;
  }
}

/**
 * Returns the message for `reason`. `isClaim` is true for a task that refutes the negation of its formula. If
 * `includesHint` is false, no remedy is suggested.
 */
export function formatReason(reason: Reason, { isClaim = false, includesHint = true } = {}): string {
  return [
    addContext(formatCause(reason, isClaim), reason.context),
    reason.hasUncheckedModel && UNCHECKED_MODEL_MESSAGE,
    includesHint && getHint(reason),
  ]
    .filter(Boolean)
    .join('; ');
}
