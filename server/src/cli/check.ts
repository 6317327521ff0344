import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkFile } from '../api/check-file';
import { getSpecificationDiagnostics } from '../api/diagnostics';
import { createFileResolver } from '../api/disk';
import { getInterpolationFailures } from '../api/results/cuts';
import { getHeaderName, getOutcome, type Outcome } from '../api/results/outcome';
import { JobRunner, type EngineName, type Pool } from '../api/runtime';
import type { Snapshot } from '../api/snapshot';
import { loadParsers, SourceFile } from '../languages/source';
import { hasErrors, type Language, type Specification, type Task } from '../languages/specification';
import type { Diagnostic } from '../languages/text/diagnostic';
import { CertificateDirectory } from './certificate-directory';
import { EXIT, getMostSevereCode, getErrorMessage, type ExitCode } from './exit';
import { formatUnknownTaskError, readInputs, type Input } from './inputs';
import { JsonReport } from './json-report';
import { printError } from './output';
import { Progress } from './progress';
import type { Report } from './report';
import { TextReport } from './text-report';

export interface CheckOptions {
  readonly json?: boolean;
  readonly brief?: boolean;
  readonly strengthen?: boolean;
  readonly strict?: boolean;
  /** Only these tasks are checked. The name of an invariant stands for all its obligations. */
  readonly task?: readonly string[];
  readonly timeout: number;
  readonly budget?: number;
  readonly explain?: boolean;
  readonly method?: EngineName;
  readonly without?: EngineName;
  readonly jobs?: number;
  /** The output directories for the Z3 queries and for the certificates. */
  readonly dump?: string;
  readonly certificates?: string;
  readonly language?: Language;
}

const EXIT_CODE_BY_OUTCOME: Record<Outcome, ExitCode> = {
  passed: EXIT.success,
  noted: EXIT.success,
  failed: EXIT.failed,
  undecided: EXIT.undecided,
};

function computeExitCode(snapshot: Snapshot, isStrict: boolean): ExitCode {
  const { specification, tasks } = snapshot;
  if (hasErrors(specification)) return EXIT.badInput;
  // A `non-local` warning does not affect the soundness of a verdict, so `--strict` ignores it.
  const isStrictFailure = ({ severity, code }: Diagnostic): boolean => severity === 'warning' && code !== 'non-local';
  const isContradictory = snapshot.groups.some(({ status }) => status.witness?.length === 0);
  if (isStrict && (isContradictory || getSpecificationDiagnostics(snapshot).some(isStrictFailure))) return EXIT.failed;
  if (isStrict && tasks.some(({ result }) => getInterpolationFailures(result).length > 0)) return EXIT.failed;
  return getMostSevereCode(
    tasks.flatMap(({ task, result }) => (result ? EXIT_CODE_BY_OUTCOME[getOutcome(task, result)] : [])),
  );
}

function createNameFilter(
  specification: Specification,
  { task: names, strengthen }: CheckOptions,
): (task: Task) => boolean {
  const isNamed = (task: Task, name: string): boolean => name === task.name || name === getHeaderName(task);
  const unknownName = names?.find((name) => !specification.tasks.some((task) => isNamed(task, name)));
  if (unknownName !== undefined && !hasErrors(specification))
    throw new Error(formatUnknownTaskError(specification, unknownName));
  // Strengthening needs all the obligations of an invariant.
  const selectedNames = strengthen ? names?.flatMap((name) => [name, name.split('/')[0]]) : names;
  return (task) => selectedNames?.some((name) => isNamed(task, name)) ?? true;
}

async function checkInput(
  input: Input,
  runner: JobRunner,
  options: CheckOptions,
  report: Report,
  certificates: CertificateDirectory | undefined,
): Promise<ExitCode> {
  const source = new SourceFile(input.language, input.text, createFileResolver(input.path));
  const progress =
    process.stdout.isTTY && !options.json
      ? new Progress((snapshot) => report.addFinished?.(input.path, snapshot))
      : undefined;
  try {
    const createTaskFilter = (specification: Specification): ((task: Task) => boolean) =>
      createNameFilter(specification, options);
    const snapshot = await checkFile(source, runner, {
      ...options,
      createTaskFilter: createTaskFilter,
      onChange: (currentSnapshot) => progress?.trackSnapshots(currentSnapshot),
    }).finally(() => progress?.stop());
    report.add(input.path, snapshot);
    try {
      if (!hasErrors(snapshot.specification)) await certificates?.update(input, snapshot);
    } catch (error) {
      printError(`cannot write the certificates of ${input.path}: ${getErrorMessage(error)}`);
      return EXIT.badInput;
    }
    return computeExitCode(snapshot, options.strict ?? false);
  } finally {
    source.dispose();
  }
}

export async function runCheckCommand(paths: readonly string[], options: CheckOptions, pool: Pool): Promise<ExitCode> {
  await loadParsers();
  const { budget, method, dump, certificates, explain = false } = options;
  pool.setMaxProcesses(options.jobs);
  if (dump) mkdirSync(dump, { recursive: true });
  const runner = new JobRunner(pool, {
    budget,
    method,
    without: options.without && [options.without],
    dump: dump && resolve(dump),
    certificates: certificates !== undefined,
  });
  const report: Report = options.json
    ? new JsonReport(explain)
    : new TextReport({ brief: options.brief ?? false, explain });
  const certificateDirectory = certificates
    ? new CertificateDirectory(certificates, { solver: new JobRunner(pool), timeoutSeconds: options.timeout })
    : undefined;
  const reportUnreadableInput = (path: string, message: string): ExitCode => {
    report.addUnreadable(path, message);
    return EXIT.badInput;
  };
  const codes: ExitCode[] = [];
  for await (const input of readInputs(paths, options.language)) {
    const code =
      'problem' in input
        ? reportUnreadableInput(input.path, input.problem)
        : await checkInput(input, runner, options, report, certificateDirectory).catch((error: unknown) =>
            reportUnreadableInput(input.path, `cannot check ${input.path}: ${getErrorMessage(error)}`),
          );
    codes.push(code);
  }
  report.finish();
  return getMostSevereCode(codes);
}
