// Merges the certificates of a run into those that are already stored.

import { isInconclusive, Rejection } from '../../checker/errors';
import { formatCertificateError } from '../../checker/error-messages';
import { formatCertificateFile, parseCertificateFile, storeCertificate, type StoredTask } from '../../checker/stored';
import { createTaskProblem } from '../../languages/specification';
import { getOutcome } from '../results/outcome';
import type { Snapshot } from '../snapshot';
import { checkStoredCertificate, matchByName, type CheckerOptions } from './check-stored';

/** A damaged file has nothing to retain. A file of another format may be valid for a later release, so it is an error. */
function parseExistingFile(text: string): StoredTask[] {
  try {
    return parseCertificateFile(text);
  } catch (thrown) {
    if (!(thrown instanceof Rejection)) throw thrown;
    if (thrown.error.code !== 'unsupported-format') return [];
    throw new Error(formatCertificateError(thrown.error), { cause: thrown });
  }
}

/**
 * Returns the new text of a certificate file whose current text is `existingText`. A stored certificate is dropped only
 * if `snapshot` has a replacement, if its task no longer exists, or if it violates a rule of the checker.
 */
export async function updateCertificateFile(
  { specification, tasks }: Snapshot,
  existingText: string | undefined,
  options: CheckerOptions,
): Promise<string> {
  const existing = matchByName(specification.tasks, existingText === undefined ? [] : parseExistingFile(existingText));
  const entries: StoredTask[] = [];
  for (const { task, result } of tasks) {
    // The certificate of an undecided task, such as one for the consequence `TRUE`, must not pass `verify`.
    const certificate = result && getOutcome(task, result) !== 'undecided' ? result.certificate : undefined;
    // A run that timed out after its verdict lacks an interpolant or a constraint that a stored certificate may have.
    const isPartial = result?.eliminationFailure !== undefined || result?.interpolants?.some((cut) => 'failure' in cut);
    const replacement = certificate && storeCertificate(task.name, certificate);
    const stored = existing.get(task);
    let entry = replacement;
    if (stored && (!certificate || isPartial)) {
      const checked = await checkStoredCertificate(createTaskProblem(specification, task), stored, options);
      const isRetained = checked.error
        ? !certificate && isInconclusive(checked.error)
        : checked.certificate.claims.length >= (certificate?.claims.length ?? 0);
      if (isRetained) entry = stored;
    }
    if (entry) entries.push(entry);
  }
  return formatCertificateFile(entries);
}
