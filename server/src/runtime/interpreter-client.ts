// The main thread's client for Z3's command interpreter.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { InterpreterData, InterpreterReplies, InterpreterRequest } from './interpreter-protocol';

/** Z3 walks terms recursively, and only a worker's stack can be enlarged on every platform. */
const STACK_MB = 64;
/** The time that an interrupted check gets to return before its thread is terminated. */
const INTERRUPT_GRACE_MS = 1000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The interpreter's thread ended, and its state is lost. The next request starts an empty interpreter. */
export class InterpreterError extends Error {}

/** Sends one request at a time. */
export class InterpreterClient implements Disposable {
  private readonly cancelFlag = new Int32Array(new SharedArrayBuffer(4));
  private worker: Worker | undefined;
  private pending: PromiseWithResolvers<unknown> | undefined;

  /** Starts loading Z3, unless it is loaded. */
  start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(join(__dirname, 'interpreter-thread.js'), {
      workerData: { cancelFlag: this.cancelFlag } satisfies InterpreterData,
      resourceLimits: { stackSizeMb: STACK_MB },
    });
    worker.on('message', (reply) => this.worker === worker && this.pending?.resolve(reply));
    worker.on('error', (error: Error) => this.worker === worker && this.terminate(error.message));
    worker.on('exit', (code) => this.worker === worker && this.terminate(`exit code ${code}`));
    return (this.worker = worker);
  }

  evaluate(prelude: readonly string[], commands: readonly string[]): Promise<InterpreterReplies['evaluate']> {
    return this.send({ kind: 'evaluate', prelude, commands });
  }

  /** Runs a check command, which `signal` or `timeoutMs` interrupts. */
  async check(
    prelude: readonly string[],
    command: string,
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<InterpreterReplies['check']> {
    const scheduleTermination = (milliseconds: number): NodeJS.Timeout =>
      setTimeout(
        () => this.terminate('the interrupt was ignored'),
        Math.min(milliseconds + INTERRUPT_GRACE_MS, MAX_TIMER_MS),
      );
    const timers = [scheduleTermination(timeoutMs)];
    const interruptCheck = (): void => {
      Atomics.store(this.cancelFlag, 0, 1);
      timers.push(scheduleTermination(0));
    };
    Atomics.store(this.cancelFlag, 0, 0);
    if (signal.aborted) interruptCheck();
    signal.addEventListener('abort', interruptCheck);
    try {
      return await this.send({ kind: 'check', prelude, command, timeoutMs });
    } finally {
      signal.removeEventListener('abort', interruptCheck);
      timers.forEach(clearTimeout);
    }
  }

  /** Removes all declarations, assertions and options. */
  async reset(): Promise<void> {
    await this.send({ kind: 'reset' });
  }

  [Symbol.dispose](): void {
    this.terminate('the session ended');
  }

  private async send<Request extends InterpreterRequest>(
    request: Request,
  ): Promise<InterpreterReplies[Request['kind']]> {
    this.pending = Promise.withResolvers();
    this.start().postMessage(request);
    return (await this.pending.promise) as InterpreterReplies[Request['kind']];
  }

  private terminate(cause: string): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.pending?.reject(new InterpreterError(cause));
  }
}
