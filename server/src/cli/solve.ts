import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dependencies, version } from '../../../package.json';
import type { InterpreterClient, Pool } from '../api/pool';
import { SolverSession, type Response } from '../api/solving/session';
import { replaceControlCharacters } from '../base/text-format';
import { CommandStream } from '../languages/smtlib/syntax/stream';
import { decodeSource, decodeStream } from '../languages/text/encoding';
import { EXIT, getErrorMessage, type ExitCode } from './exit';
import { STANDARD_INPUT } from './inputs';
import { printVerbatim } from './output';

export interface SolveOptions {
  readonly timeout?: number;
  readonly totalTimeout?: number;
  /** Options as `name=value`. */
  readonly set?: readonly string[];
  readonly z3Version?: boolean;
}

/** A regular file is decoded as a whole, like the input of `check`. A pipe is decoded as it arrives. */
async function* readText(path: string): AsyncIterable<string> {
  try {
    if (path === STANDARD_INPUT) yield* decodeStream(process.stdin);
    else if ((await stat(path)).isFile()) yield decodeSource(await readFile(path)).text;
    else yield* decodeStream(createReadStream(path));
  } catch (error) {
    throw new Error(`cannot read ${path}: ${getErrorMessage(error)}`, { cause: error });
  }
}

const MAX_TIMER_MS = 2 ** 31 - 1;

/** Ends the process as Z3 does at its `-T` limit. */
function exitOnTimeout(): void {
  process.stdout.write('timeout\n', () => process.exit(EXIT.success));
}

/**
 * Answers each command as soon as its closing parenthesis is read. As in other solvers, any error makes the exit code
 * 1.
 */
export async function runSolver(
  path: string,
  options: SolveOptions,
  pool: Pool,
  interpreter: InterpreterClient,
): Promise<ExitCode> {
  if (options.z3Version) {
    printVerbatim(`Z3 version ${dependencies['z3-solver']} - 32 bit - in LocLens ${version}\n`);
    return EXIT.success;
  }
  if (options.totalTimeout) setTimeout(exitOnTimeout, Math.min(options.totalTimeout * 1000, MAX_TIMER_MS)).unref();
  let hasFailed = false;
  let bufferedOutput = '';
  const flushOutput = (): void => {
    printVerbatim(bufferedOutput);
    bufferedOutput = '';
  };
  const printResponse = ({ text, channel, isError }: Response): void => {
    hasFailed ||= isError;
    if (channel === 'stderr') return void process.stderr.write(`${replaceControlCharacters(text)}\n`);
    // The responses that are ready before the session next waits for Z3 or for input share one write.
    if (bufferedOutput === '') setImmediate(flushOutput);
    bufferedOutput += `${text}\n`;
  };
  const session = new SolverSession({
    pool,
    interpreter,
    version,
    timeoutSeconds: options.timeout,
    onResponse: printResponse,
  });
  await session.setDefaultOptions(options.set ?? []);
  const stream = new CommandStream();
  for await (const chunk of readText(path)) {
    await session.run(stream.consumeText(chunk));
    if (session.hasExited) break;
  }
  await session.run([stream.remainingText]);
  return hasFailed ? EXIT.failed : EXIT.success;
}
