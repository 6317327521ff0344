import type { TaskKind } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { getDistinctSpans, containsSpan, type Span } from '../../languages/text/span';
import type { Snapshot } from '../snapshot';

/**
 * Other kinds are excluded: the clauses of a system are also used by later steps, and those of an elimination task
 * determine its result.
 */
const REPORTED_TASK_KINDS: readonly TaskKind[] = ['query', 'prove', 'interpolate', 'check'];
const MAX_UNUSED_DIAGNOSTICS = 500;

/**
 * Marks each goal clause that is in no task's unsat core as unnecessary. Several checks of a script may share a clause.
 */
export function getUnusedClauseDiagnostics({ tasks }: Snapshot): Diagnostic[] {
  const unused: Span[] = [];
  const needed: Span[] = [];
  for (const { task, result } of tasks) {
    const core =
      REPORTED_TASK_KINDS.includes(task.kind) && !result?.vacuous && result?.core && new Set(result.core.formulas);
    task.goal.forEach(({ span, derived }, index) => {
      if (!core || core.has(task.axioms.length + index)) needed.push(span);
      else if (!derived) unused.push(span);
    });
  }
  return getDistinctSpans(unused)
    .slice(0, MAX_UNUSED_DIAGNOSTICS)
    .filter((span) => !needed.some((neededSpan) => containsSpan(neededSpan, span) || containsSpan(span, neededSpan)))
    .map((span) => ({
      code: 'not-needed',
      severity: 'hint',
      message: 'the proof does not need this clause',
      span,
      unnecessary: true,
    }));
}
