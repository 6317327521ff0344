// Decides, from stored certificates, whether each task of a specification meets its expectation.

import type { Certificate } from '../../checker/certificate';
import { formatCertificateError } from '../../checker/error-messages';
import { Rejection, type CertificateError, type ErrorCode } from '../../checker/errors';
import { parseCertificateFile, type StoredTask } from '../../checker/stored';
import type { SourceFile } from '../../languages/source';
import { createTaskProblem, type Specification, type Task } from '../../languages/specification';
import { resolveOrigins, type Diagnostic } from '../../languages/text/diagnostic';
import { containsOffset } from '../../languages/text/span';
import type { JobRunner } from '../../runtime/job-runner';
import { getVacuityDiagnostics } from '../diagnostics/vacuity';
import { isFormulaTask, getHeaderName, getOutcome, getVerdictLabel, type Outcome } from '../results/outcome';
import { checkStoredCertificate, matchByName, type CheckerOptions, type CheckResult } from './check-stored';
import { createCertifiedSnapshot } from './snapshot';
import { findUnmetRequirement, lacksInterpolants, type UnmetRequirement } from './uncertified';

export interface TaskVerification {
  readonly name: string;
  /** The verdict that the certificate claims. It is absent if the task has no certificate. */
  readonly verdict?: string;
  readonly expected?: Task['expected'];
  /** The certificate is valid, whether or not `verdict` is the expected one. */
  readonly holds: boolean;
  readonly outcome: Outcome;
  /** With `holds`, the result in the words of `check`, such as "proved vacuously". */
  readonly label?: string;
  readonly reasonCode?: ErrorCode | 'missing-formula' | UnmetRequirement['reasonCode'];
  readonly reason?: string;
  /** A requested result that the certificate lacks, and that `check` requires only with `--strict`. */
  readonly note?: string;
}

export interface FileVerification {
  readonly tasks: readonly TaskVerification[];
  readonly warnings: readonly Diagnostic[];
  /** Why the certificate file is unusable. No task has a certificate then. */
  readonly fileError?: { readonly reasonCode: ErrorCode; readonly reason: string };
}

export interface VerificationOptions extends CheckerOptions {
  /** Runs the searches for vacuity and for uncertified requirements. They can add a warning or fail a task, but never pass one. */
  readonly probeEngine: JobRunner;
  /** Names of tasks or invariants. By default all tasks are verified. */
  readonly taskNames?: readonly string[];
}

export const hasName = (task: Task, name: string): boolean => name === task.name || name === getHeaderName(task);

const describeError = (error: CertificateError): NonNullable<FileVerification['fileError']> => ({
  reasonCode: error.code,
  reason: formatCertificateError(error),
});

/**
 * Returns those of the `candidates`, which are obligations of other invariants, whose invariant the certificate of
 * `task` needs as a hypothesis. An invariant is not needed if the certificate still holds without its clauses.
 */
async function findAssumedInvariants(
  specification: Specification,
  task: Task,
  stored: StoredTask,
  candidates: readonly Task[],
  options: CheckerOptions,
): Promise<Task[]> {
  const holdsWithout = async (omitted: readonly Task[]): Promise<boolean> => {
    const goal = task.goal.filter(
      ({ span }) => !omitted.some((invariant) => containsOffset(invariant.span, span.start)),
    );
    if (goal.length === task.goal.length) return true;
    return !(await checkStoredCertificate(createTaskProblem(specification, { ...task, goal }), stored, options)).error;
  };
  if (await holdsWithout(candidates)) return [];
  let omitted: Task[] = [];
  for (const obligations of Map.groupBy(candidates, getHeaderName).values())
    if (await holdsWithout([...omitted, ...obligations])) omitted = [...omitted, ...obligations];
  return candidates.filter((candidate) => !omitted.includes(candidate));
}

/** Checks the tasks that `options` selects, and the invariants that their certificates assume. */
async function checkSelectedTasks(
  specification: Specification,
  storedByTask: ReadonlyMap<Task, StoredTask | undefined>,
  options: VerificationOptions,
): Promise<Map<Task, CheckResult>> {
  const { tasks } = specification;
  const selected = new Set(tasks.filter((task) => options.taskNames?.some((name) => hasName(task, name)) ?? true));
  const results = new Map<Task, CheckResult>();
  for (const task of selected) {
    const stored = storedByTask.get(task);
    const result: CheckResult = stored
      ? await checkStoredCertificate(createTaskProblem(specification, task), stored, options)
      : { error: { code: 'missing-certificate' } };
    results.set(task, result);
    if (!stored || task.kind !== 'invariant' || result.certificate?.verdict !== 'unsat') continue;
    const candidates = tasks.filter(
      (other) => other.kind === 'invariant' && getHeaderName(other) !== getHeaderName(task) && !selected.has(other),
    );
    for (const assumed of await findAssumedInvariants(specification, task, stored, candidates, options))
      selected.add(assumed);
  }
  return results;
}

function parseFile(text: string | undefined): { storedTasks: StoredTask[] } & Pick<FileVerification, 'fileError'> {
  try {
    return { storedTasks: text === undefined ? [] : parseCertificateFile(text) };
  } catch (thrown) {
    if (!(thrown instanceof Rejection)) throw thrown;
    return { storedTasks: [], fileError: describeError(thrown.error) };
  }
}

const MISSING_FORMULA = {
  reasonCode: 'missing-formula',
  reason: 'expected a certificate for a formula that is consistent with the axioms, found none',
} as const;

/** `source` must have no errors. `certificateText` is `undefined` if the certificate file does not exist. */
export async function verifyFile(
  source: SourceFile,
  certificateText: string | undefined,
  options: VerificationOptions,
): Promise<FileVerification> {
  const specification = source.getSpecification();
  const { storedTasks, fileError } = parseFile(certificateText);
  const storedByTask = matchByName(specification.tasks, storedTasks);
  const results = await checkSelectedTasks(specification, storedByTask, options);
  const certificates = new Map<Task, Certificate>();
  for (const [task, { certificate }] of results) if (certificate) certificates.set(task, certificate);
  const snapshot = await createCertifiedSnapshot(source, certificates, options.probeEngine);
  const unmetRequirements = new Map<Task, UnmetRequirement | undefined>();
  for (const [task, certificate] of certificates) {
    const problem = createTaskProblem(specification, task);
    unmetRequirements.set(
      task,
      await findUnmetRequirement(problem, certificate, options.probeEngine, options.timeoutSeconds),
    );
  }

  const tasks = snapshot.tasks.flatMap(({ task, result }): TaskVerification[] => {
    const common = { name: task.name, verdict: storedByTask.get(task)?.verdict, expected: task.expected };
    const error = results.get(task)?.error;
    if (error) return [{ ...common, holds: false, outcome: 'undecided', ...describeError(error) }];
    if (!result) return [];
    const unmetRequirement = unmetRequirements.get(task);
    if (unmetRequirement) return [{ ...common, holds: true, outcome: 'undecided', ...unmetRequirement }];
    const outcome = getOutcome(task, result);
    if (outcome === 'undecided') return [{ ...common, holds: true, outcome, ...MISSING_FORMULA }];
    // The strength of a formula is not certified, so its label is left out.
    const label = isFormulaTask(task) ? undefined : getVerdictLabel(task, result);
    const certificate = certificates.get(task);
    const note =
      certificate && lacksInterpolants(task, certificate) ? 'the certificate lacks an interpolant' : undefined;
    return [{ ...common, holds: true, outcome, label, note }];
  });
  const matched = new Set(storedByTask.values());
  const unmatched = options.taskNames ? [] : storedTasks.filter((stored) => !matched.has(stored));
  for (const { name, verdict } of unmatched)
    tasks.push({ name, verdict, holds: false, outcome: 'undecided', ...describeError({ code: 'unknown-task' }) });
  return { tasks, warnings: getVacuityDiagnostics(snapshot).map(resolveOrigins), fileError };
}
