// Converts an unsatisfiable `Query` to an `Interpolate` task with two parts.
import { isRoundTripSafe } from '../../api/insertable-text';
import type { Snapshot } from '../../api/snapshot';
import { createEmptySpan, containsSpan, areSpansTouching, type Span, type TextEdit } from '../../languages/text/span';
import type { Action } from './action';
import { findEnclosingSection, findSemicolonAfter } from './clause-edits';

function wrapInBraces(snapshot: Snapshot, clauses: readonly Span[]): TextEdit[] {
  const lastClause = clauses[clauses.length - 1];
  const semicolon = findSemicolonAfter(snapshot, lastClause);
  return [
    { span: createEmptySpan(clauses[0].start), text: '{ ' },
    { span: createEmptySpan(semicolon?.end ?? lastClause.end), text: semicolon ? ' }' : '; }' },
  ];
}

export function getSplitQueryActions(snapshot: Snapshot, range: Span): Action[] {
  const state = snapshot.tasks.find(({ task }) => task.kind === 'query' && areSpansTouching(task.span, range));
  const section = state?.result?.verdict === 'unsat' ? findEnclosingSection(snapshot, state.task.header) : undefined;
  if (!state || section?.keyword.text !== 'Query' || section.clauses.length < 2) return [];

  // The clause under the cursor begins the second part, and neither part may be empty.
  const { clauses, keyword } = section;
  const splitIndex = Math.min(Math.max(1, clauses.filter(({ end }) => end < range.start).length), clauses.length - 1);
  const assignment = snapshot.source
    .getTokens()
    .find((token) => token.text === ':=' && containsSpan(section.span, token));
  if (!assignment) return [];
  const edits = [
    { span: { start: keyword.start, end: assignment.start }, text: `Interpolate ${state.task.name} ` },
    ...wrapInBraces(snapshot, clauses.slice(0, splitIndex)),
    ...wrapInBraces(snapshot, clauses.slice(splitIndex)),
  ];
  return isRoundTripSafe(snapshot, edits, []) ? [{ title: 'Turn into an Interpolate task, split here', edits }] : [];
}
