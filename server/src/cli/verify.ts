// The `verify` command: a gate that passes only if certificates establish the expected verdict of every task.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { styleText } from 'node:util';
import { hasName, verifyFile, type TaskVerification, type VerificationOptions } from '../api/certificates/verify';
import { createFileResolver } from '../api/disk';
import { createLineMap } from '../api/lines';
import { createDiagnosticReport, REPORT_FORMAT_VERSION } from '../api/report';
import { OUTCOME_MARKS } from '../api/results/outcome';
import { JobRunner, type Pool } from '../api/runtime';
import { formatList, replaceControlCharacters } from '../base/text-format';
import { loadParsers, SourceFile } from '../languages/source';
import { getErrorDiagnostics, type Language } from '../languages/specification';
import { resolveOrigins, type Diagnostic } from '../languages/text/diagnostic';
import { getCertificatePath, readCertificateFile } from './certificate-directory';
import { renderDiagnostic, type SourceText } from './excerpt';
import { EXIT, getMostSevereCode, getErrorMessage, type ExitCode } from './exit';
import { createExternalSolver } from './external-solver';
import { readInputs, STANDARD_INPUT, type Input } from './inputs';
import { writeOutput, printError, printJson } from './output';

export interface VerifyOptions {
  readonly json?: boolean;
  readonly solver?: string;
  readonly task?: readonly string[];
  readonly timeout: number;
  readonly language?: Language;
}

interface FileResult {
  readonly source: SourceText;
  readonly tasks: readonly TaskVerification[];
  readonly diagnostics: readonly Diagnostic[];
  /** Why the specification or its certificate file is unusable. */
  readonly problem?: string;
  readonly reasonCode?: string;
  /** The arguments of `--task` that name a task of this file. */
  readonly matchedNames?: readonly string[];
}

const isPassing = ({ outcome }: TaskVerification): boolean => outcome === 'passed' || outcome === 'noted';

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading the path reports the error.
    return false;
  }
}

/** `certificates` is a certificate file, or a directory that may have one for `input`. */
async function verifyInput(input: Input, certificates: string, options: VerificationOptions): Promise<FileResult> {
  const { path, text, language } = input;
  const source = { path, text, lines: createLineMap(text), resolver: createFileResolver(path) };
  const file = new SourceFile(language, text, source.resolver);
  try {
    const specification = file.getSpecification();
    const errors = getErrorDiagnostics(specification).map(resolveOrigins);
    if (errors.length > 0) return { source, tasks: [], diagnostics: errors, problem: `${path} has errors` };
    const isInDirectory = isDirectory(certificates);
    const certificatePath = isInDirectory ? getCertificatePath(certificates, input) : certificates;
    let [certificateText, readError]: [string?, string?] = [];
    try {
      certificateText = await (isInDirectory ? readCertificateFile(certificatePath) : readFile(certificates, 'utf8'));
    } catch (error) {
      readError = getErrorMessage(error);
    }
    const { tasks, warnings, fileError } = await verifyFile(file, certificateText, options);
    const reason = readError ?? fileError?.reason;
    return {
      source,
      tasks,
      diagnostics: warnings,
      problem: reason && `cannot use ${certificatePath}: ${reason}`,
      reasonCode: fileError?.reasonCode,
      matchedNames: options.taskNames?.filter((name) => specification.tasks.some((task) => hasName(task, name))),
    };
  } finally {
    file.dispose();
  }
}

function describeTask(task: TaskVerification): string {
  const { verdict, expected, holds, outcome, label, reasonCode, reason, note } = task;
  if (verdict === undefined) return `${reason} [${reasonCode}]`;
  if (!holds) return `${verdict} is not confirmed: ${reason} [${reasonCode}]`;
  if (outcome === 'undecided') return `${verdict} is confirmed, but ${reason} [${reasonCode}]`;
  if (outcome === 'failed') return `${verdict} is confirmed, but the task expects ${expected}`;
  return `${verdict} is confirmed${outcome === 'noted' && label ? ` (${label})` : ''}${note ? `, but ${note}` : ''}`;
}

function formatTask(task: TaskVerification): string {
  const mark = isPassing(task)
    ? styleText('green', OUTCOME_MARKS[task.outcome])
    : styleText('red', OUTCOME_MARKS.failed);
  return `${mark} ${replaceControlCharacters(`${task.name}: ${describeTask(task)}`)}`;
}

function printFileResult({ source, tasks, diagnostics }: FileResult, isTree: boolean): void {
  if (isTree && tasks.length > 0) writeOutput(`${styleText('bold', replaceControlCharacters(source.path))}\n`);
  writeOutput(tasks.map((task) => `${isTree ? '  ' : ''}${formatTask(task)}\n`).join(''));
  for (const diagnostic of diagnostics) process.stderr.write(`${renderDiagnostic(source, diagnostic).join('\n')}\n\n`);
}

const createFileEntry = ({ source, tasks, diagnostics, problem, reasonCode }: FileResult): object => ({
  path: source.path,
  tasks: tasks.map(({ label, ...task }) => task),
  uncovered: tasks.filter((task) => task.reasonCode === 'missing-certificate').map(({ name }) => name),
  diagnostics: diagnostics.map((diagnostic) => createDiagnosticReport(diagnostic, source.lines, source.resolver)),
  problem,
  reasonCode,
});

/** Returns the error of a run that would otherwise pass without having verified what was requested. */
function getSelectionError(
  path: string,
  results: readonly FileResult[],
  taskNames: readonly string[] = [],
): { problem: string; exitCode: ExitCode } | undefined {
  if (results.some(({ problem }) => problem)) return undefined;
  const unknownNames = taskNames.filter((name) => !results.some(({ matchedNames }) => matchedNames?.includes(name)));
  if (unknownNames.length > 0)
    return { problem: `there is no task ${formatList(unknownNames)} in ${path}`, exitCode: EXIT.badInput };
  if (results.some(({ tasks }) => tasks.length > 0)) return undefined;
  return { problem: `expected a task to verify in ${path}, found none`, exitCode: EXIT.failed };
}

export async function runVerifyCommand(
  path: string,
  certificates: string,
  options: VerifyOptions,
  pool: Pool,
): Promise<ExitCode> {
  const isTree = path !== STANDARD_INPUT && isDirectory(path);
  if (isTree && !isDirectory(certificates))
    throw new Error(`expected a directory of certificates for the directory ${path}, found none at ${certificates}`);
  await loadParsers();
  const engine = new JobRunner(pool);
  const verificationOptions: VerificationOptions = {
    solver: options.solver === undefined ? engine : createExternalSolver(options.solver, options.timeout),
    timeoutSeconds: options.timeout,
    probeEngine: engine,
    taskNames: options.task,
  };
  const results: FileResult[] = [];
  const exitCodes: ExitCode[] = [];
  for await (const input of readInputs([path], options.language)) {
    const result: FileResult =
      'problem' in input
        ? { source: { path: input.path, text: '', lines: createLineMap('') }, tasks: [], diagnostics: [], ...input }
        : await verifyInput(input, certificates, verificationOptions);
    results.push(result);
    if (!options.json) printFileResult(result, isTree);
    if (result.problem) printError(result.problem);
    if ('problem' in input) exitCodes.push(EXIT.badInput);
    else if (result.problem || !result.tasks.every(isPassing)) exitCodes.push(EXIT.failed);
  }
  const selectionError = getSelectionError(path, results, options.task);
  if (selectionError) printError(selectionError.problem);
  if (options.json) {
    const files = results.map(createFileEntry);
    // On Windows a wildcard in `path` can also match several files.
    const body = isTree || files.length > 1 ? { files } : files[0];
    printJson({ format: REPORT_FORMAT_VERSION, ...body, ...(selectionError && { problem: selectionError.problem }) });
  }
  return getMostSevereCode([...exitCodes, selectionError?.exitCode ?? EXIT.success]);
}
