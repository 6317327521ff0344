// Fallback results for jobs whose solver process was killed or crashed.
import type { TaskProblem, Theory } from '../../logic/problem/problem';
import { collectFunctions } from '../../logic/traverse';
import type { TaskResult } from '../../reasoning/decision/results';
import type { GroupStatus } from '../../reasoning/locality/status';
import { type Failure, MEMORY_LIMIT_MB } from '../../runtime/protocol';
import type { ProcessFailureReason, UnknownReason } from '../../reasoning/decision/reasons';
import { formatReason } from '../results/reasons';

export function getFailureReason({ cause, detail }: Failure, seconds: number): ProcessFailureReason {
  switch (cause) {
    case 'time':
      return { code: 'timeout', seconds };
    case 'memory':
      return { code: 'memory-limit', megabytes: MEMORY_LIMIT_MB };
    case 'crash':
      return { code: 'solver-crash', detail };
    case 'cancelled':
      return { code: 'cancelled' };
  }
}

export const describeFailure = (failure: Failure, seconds: number): string =>
  formatReason(getFailureReason(failure, seconds));

/**
 * Returns the fallback for a failed task job. A verdict in `partialResult` remains valid, and the failure is then
 * reported as the reason why the model, the interpolants or the constraint are missing.
 */
export const createTaskFallback =
  ({ question }: TaskProblem) =>
  (reason: UnknownReason, milliseconds: number, partialResult?: TaskResult): TaskResult => {
    if (!partialResult) return { verdict: 'unknown', reason, stats: { instances: 0, milliseconds } };
    if (partialResult.verdict === 'unknown')
      return partialResult.reason.code === 'pending' ? { ...partialResult, reason } : partialResult;
    const failure = formatReason(reason);
    if (partialResult.verdict === 'unsat' && question.kind === 'interpolate') {
      return {
        ...partialResult,
        interpolants: partialResult.interpolants ?? question.partitions.map(() => ({ failure })),
      };
    }
    if (partialResult.verdict !== 'sat') return partialResult;
    const needsConstraint = question.kind === 'obligation' && question.parameters.length > 0;
    return {
      ...partialResult,
      modelNote: partialResult.model ? partialResult.modelNote : `no model is available: ${failure}`,
      eliminationFailure: needsConstraint && !partialResult.elimination ? failure : undefined,
    };
  };

export const createUndecidedGroup = (theory: Theory, reason: UnknownReason): GroupStatus => ({
  symbols: collectFunctions(theory.axioms),
  level: 1,
  status: 'unknown',
  summary: 'not decided',
  reason: formatReason(reason),
  axioms: theory.axioms.map((_, axiom) => ({ axiom, description: 'not classified', flattened: [] })),
  cause: { axiom: 0, otherAxioms: [] },
  repairs: [],
  outOfTime: true,
});
