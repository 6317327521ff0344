// Z3's command interpreter, synchronized with the command log of a session and restored from it after a crash.

import { type InterpreterClient, InterpreterError } from '../../runtime/interpreter-client';
import type { CommandLog } from './command-log';

/** With this option, Z3 evaluates the ground assertions in each model and prints an error if one is false. */
const VALIDATE_MODELS = '(set-option :model_validate true)';

/** `invalid-sat` is a `sat` whose model Z3 itself rejects. `timeout` and `error` leave the check undecided. */
export type Z3Answer = 'sat' | 'invalid-sat' | 'unsat' | 'unknown' | 'timeout' | 'error';

export class IncrementalZ3 {
  private state: 'empty' | 'current' | 'outdated' = 'empty';
  /** The interrupted check that has not returned yet. */
  private pendingCheck: Promise<unknown> | undefined;

  /** `push` and `pop` commands that are sent with the next request. */
  private readonly queuedCommands: string[] = [];

  constructor(
    private readonly interpreter: InterpreterClient,
    private readonly getLog: () => CommandLog,
  ) {}

  /** Makes the next request rebuild the interpreter's state from the log. */
  invalidate(): void {
    this.state = 'outdated';
  }

  /** Queues `push` or `pop`. The log must reflect it before the next request. */
  enqueue(command: string): void {
    this.queuedCommands.push(command);
  }

  /** Runs `commands` up to the first that prints anything. A crash counts as an error of the first command. */
  async evaluateAll(commands: readonly string[]): Promise<{ silentCount: number; output?: string }> {
    try {
      const result = await this.interpreter.evaluate(await this.restore(), commands);
      if (result.output?.startsWith('(error')) this.undoFailedCommand(commands[result.silentCount]);
      return result;
    } catch (error) {
      return { silentCount: 0, output: `(error "Z3 stopped: ${this.handleCrash(error).replaceAll('"', "'")}")` };
    }
  }

  /** Returns what `command` prints. */
  async evaluate(command: string): Promise<string> {
    return (await this.evaluateAll([command])).output ?? '';
  }

  check(command: string, timeoutMs: number, signal: AbortSignal): Promise<Z3Answer> {
    const answer = this.runCheck(command, timeoutMs, signal);
    this.pendingCheck = answer;
    return answer;
  }

  private async runCheck(command: string, timeoutMs: number, signal: AbortSignal): Promise<Z3Answer> {
    const startTime = performance.now();
    try {
      const prelude = await this.restore();
      const { output, wasInterrupted } = await this.interpreter.check(prelude, command, timeoutMs, signal);
      // After an interrupt, Z3 may report a verdict that it did not derive.
      if (wasInterrupted) return 'timeout';
      if (output === 'sat' || output === 'unsat' || output === 'unknown') return output;
      if (output.startsWith('(error')) this.undoFailedCommand(command);
      return output.startsWith('sat\n') ? 'invalid-sat' : 'error';
    } catch (error) {
      this.handleCrash(error);
      return performance.now() - startTime >= timeoutMs ? 'timeout' : 'error';
    }
  }

  /** Z3 retains the names, recursive functions and datatypes that a command declared before its error. */
  private undoFailedCommand(command: string): void {
    if (/:named|-rec\b|datatype/.test(command)) this.invalidate();
  }

  /** Rebuilds the interpreter's state if necessary, and returns the queued commands that it still lacks. */
  private async restore(): Promise<string[]> {
    await this.pendingCheck;
    const queuedCommands = this.queuedCommands.splice(0);
    if (this.state === 'current') return queuedCommands;
    if (this.state === 'outdated') await this.interpreter.reset();
    for (let commands = [VALIDATE_MODELS, ...this.getLog().getZ3Commands()]; commands.length > 0;) {
      const { silentCount, output } = await this.interpreter.evaluate([], commands);
      // A missing assertion would silently change later verdicts, so a failed replay is treated as a crash.
      if (output?.startsWith('(error')) throw new InterpreterError(output);
      commands = commands.slice(silentCount + 1);
    }
    this.state = 'current';
    return [];
  }

  /** Returns the message of an `InterpreterError`, and rethrows any other error. */
  private handleCrash(error: unknown): string {
    if (!(error instanceof InterpreterError)) throw error;
    this.invalidate();
    return error.message;
  }
}
