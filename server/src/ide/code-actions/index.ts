import type { Snapshot } from '../../api/snapshot';
import type { IncluderSearchResult } from '../../languages/loc/restyle/declare';
import { areSpansTouching, type Span } from '../../languages/text/span';
import { MAX_SUGGESTIONS } from '../../languages/text/spelling';
import type { Action } from './action';
import { getDeclaredStyleActions } from './declare';
import { getFormulaActions } from './formulas';
import { getLocalityActions } from './locality';
import { selectFixes } from './select-fixes';
import { getSplitQueryActions } from './split-query';

export type { Action };

/** Returns the fixes that the parser attached to the diagnostics in `range`, such as corrections of typos. */
const getQuickFixActions = (snapshot: Snapshot, range: Span): Action[] =>
  snapshot.specification.diagnostics
    .filter(({ span }) => areSpansTouching(span, range))
    .slice(0, MAX_SUGGESTIONS)
    .flatMap((diagnostic) => selectFixes(snapshot, diagnostic).map((fix) => ({ ...fix, diagnostic })));

export function getCodeActions(
  snapshot: Snapshot,
  range: Span,
  searchIncluders?: () => IncluderSearchResult,
): Action[] {
  const actions = [
    getQuickFixActions,
    () => getLocalityActions(snapshot, range, searchIncluders),
    getFormulaActions,
    getSplitQueryActions,
    () => getDeclaredStyleActions(snapshot, range, searchIncluders),
  ].flatMap((getActions) => getActions(snapshot, range));
  // Remove duplicates: several obligations of one invariant may need the same constraint.
  return [...new Map(actions.map((action) => [JSON.stringify([action.title, action.edits]), action])).values()];
}
