// Runs the checker on one stored certificate, with the built-in Z3 or an external solver.

import { Deadline } from '../../base/deadline';
import type { Certificate } from '../../checker/certificate';
import { createRefuter, getCertificateError } from '../../checker/check';
import { abstractConstantArrays } from '../../checker/constant-arrays';
import { Rejection, type CertificateError } from '../../checker/errors';
import { readCertificate } from '../../checker/read-certificate';
import type { StoredTask } from '../../checker/stored';
import { writeGroundQuery } from '../../languages/smtlib/write-query';
import type { TaskProblem } from '../../logic/problem/problem';
import type { Verdict } from '../../reasoning/decision/results';
import type { JobRunner } from '../../runtime/job-runner';
import { describeFailure } from '../analysis/failures';
import { addSymbolNamespaces } from './namespaces';

/** Returns the answer to a quantifier-free SMT-LIB `script`, or the reason why there is none. */
export type ExternalSolver = (script: string) => Verdict | CertificateError<'timeout' | 'solver-failure'>;

export interface CheckerOptions {
  readonly solver: ExternalSolver | JobRunner;
  /** For each certificate. An external solver applies its own timeout to each query. */
  readonly timeoutSeconds: number;
}

export type CheckResult =
  | { readonly certificate: Certificate; readonly error?: undefined }
  | { readonly certificate?: undefined; readonly error: CertificateError };

function checkWithExternalSolver(
  problem: TaskProblem,
  certificate: Certificate,
  solver: ExternalSolver,
): CertificateError | undefined {
  const refutes = createRefuter((query) => {
    const answer = solver(writeGroundQuery(abstractConstantArrays(query)));
    if (typeof answer === 'object') throw new Rejection(answer);
    return answer;
  });
  return getCertificateError(problem, certificate, refutes, Deadline.fromTimeout(Infinity));
}

async function checkInSolverProcess(
  problem: TaskProblem,
  certificate: Certificate,
  engine: JobRunner,
  timeoutSeconds: number,
): Promise<CertificateError | undefined> {
  const outcome = await engine.run(
    { kind: 'verify', problem, certificate },
    { seconds: timeoutSeconds, signal: new AbortController().signal },
  );
  if ('answer' in outcome) return outcome.answer.error;
  return outcome.failure.cause === 'time'
    ? { code: 'timeout', timeoutSeconds }
    : { code: 'solver-failure', detail: describeFailure(outcome.failure, timeoutSeconds) };
}

/** Returns the certificate in `stored` if it holds of `problem`, and otherwise the error. */
export async function checkStoredCertificate(
  problem: TaskProblem,
  stored: StoredTask,
  { solver, timeoutSeconds }: CheckerOptions,
): Promise<CheckResult> {
  try {
    const certificate = readCertificate(addSymbolNamespaces(stored, problem));
    const error =
      typeof solver === 'function'
        ? checkWithExternalSolver(problem, certificate, solver)
        : await checkInSolverProcess(problem, certificate, solver, timeoutSeconds);
    return error ? { error } : { certificate };
  } catch (thrown) {
    if (thrown instanceof Rejection) return { error: thrown.error };
    // A term or a sort can be nested more deeply than the call stack allows.
    if (thrown instanceof RangeError) return { error: { code: 'resource-limit', detail: thrown.message } };
    throw thrown;
  }
}

/** Pairs each of `tasks` with the entry of `storedTasks` that has its name. An entry is used at most once. */
export function matchByName<T extends { readonly name: string }>(
  tasks: readonly T[],
  storedTasks: readonly StoredTask[],
): Map<T, StoredTask | undefined> {
  const entriesByName = Map.groupBy(storedTasks, ({ name }) => name);
  return new Map(tasks.map((task) => [task, entriesByName.get(task.name)?.shift()]));
}
