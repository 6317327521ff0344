// Validates interpolants against their definition with the certificate checker. The search only suggests the instances.

import { Deadline } from '../../base/deadline';
import { getObligations } from '../../checker/claims';
import { formatCertificateError } from '../../checker/error-messages';
import { Rejection } from '../../checker/errors';
import type { Partition, Problem, TaskProblem } from '../../logic/problem/problem';
import type { Term } from '../../logic/term';
import { isRefutedForChecker } from '../certification/certify';

/**
 * Returns an error message if `interpolants` cannot be shown to be valid for `partition`, or `undefined` if they are
 * valid.
 */
export function getInterpolantError(
  problem: Problem,
  partition: Partition,
  interpolants: readonly Term[],
  deadline: Deadline,
): string | undefined {
  try {
    const task: TaskProblem = { ...problem, question: { kind: 'interpolate', partitions: [partition] } };
    const obligations = getObligations(task, { kind: 'interpolants', partition: 0, formulas: interpolants });
    const unprovedIndex = obligations.findIndex((formulas) => !isRefutedForChecker(problem, formulas, deadline));
    if (unprovedIndex < 0) return undefined;
    const claim =
      unprovedIndex < interpolants.length ? 'imply its interpolant' : 'contradict the preceding interpolants';
    return `part ${unprovedIndex + 1} was not shown to ${claim}`;
  } catch (error) {
    if (error instanceof Rejection) return formatCertificateError(error.error);
    throw error;
  }
}
