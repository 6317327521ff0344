// Selects among the fixes of a diagnostic by parsing the file with each one applied.
import type { Snapshot } from '../../api/snapshot';
import { getErrorDiagnostics } from '../../languages/specification';
import type { Diagnostic, Fix } from '../../languages/text/diagnostic';
import { applyEdits } from '../../languages/text/edits';

/** A file with more characters than this is not parsed again for each fix. */
const MAX_REPARSE_LENGTH = 200_000;

const SYNTAX_CODES = ['syntax', 'missing-semicolon'];

const TYPE_ERROR_CODES = ['sort-mismatch', 'arity'];

/** Clears `preferred` on all `fixes` if more than one has it. */
const demoteTies = (fixes: readonly Fix[]): readonly Fix[] =>
  fixes.filter(({ preferred }) => preferred).length > 1 ? fixes.map((fix) => ({ ...fix, preferred: false })) : fixes;

/**
 * Returns the fixes of `diagnostic` without those that an alternative outperforms. One error can hide others, so a fix is
 * compared only with its alternatives, never with the present text, and at least one remains.
 */
export function selectFixes(
  { source, text }: Pick<Snapshot, 'source' | 'text'>,
  diagnostic: Diagnostic,
): readonly Fix[] {
  const { fixes = [], code } = diagnostic;
  if (fixes.length < 2 || text.length > MAX_REPARSE_LENGTH) return demoteTies(fixes);
  // Fixes for a name differ in scope, so only type errors count: a binder leaves the name undeclared in other clauses.
  const isCounted = (error: Diagnostic): boolean =>
    SYNTAX_CODES.includes(code) || TYPE_ERROR_CODES.includes(error.code);
  const errorCounts = fixes.map(
    ({ edits }) => getErrorDiagnostics(source.readAlternativeText(applyEdits(text, edits))).filter(isCounted).length,
  );
  const currentCount = SYNTAX_CODES.includes(code)
    ? 0
    : getErrorDiagnostics(source.getSpecification()).filter(isCounted).length;
  const maxErrorCount = Math.max(currentCount, Math.min(...errorCounts));
  return demoteTies(fixes.filter((_, index) => errorCounts[index] <= maxErrorCount));
}
