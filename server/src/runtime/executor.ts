// The interface through which jobs reach the CPU cores. A pool of processes implements it.

import type { Failure, Request } from './protocol';

/**
 * `urgent` jobs run first. `preview` jobs are short tasks that precede the `ordinary` ones. `background` jobs, which the
 * user did not request, start only while no other task runs. `spare` jobs speculatively help a running task on an otherwise idle CPU core.
 */
export type Priority = 'urgent' | 'preview' | 'ordinary' | 'background' | 'spare';

/** Jobs, answers and messages are encoded as strings. */
export interface QueuedJob extends Request {
  readonly priority: Priority;
  readonly signal: AbortSignal;
  /** `sendMessage` passes a `PeerMessage` to the running job, and does nothing after it has ended. */
  onStart?(sendMessage: (message: string) => void): void;
  onPartialResult(answer: string): void;
  onFinish(outcome: { readonly answer: string } | { readonly failure: Failure }): void;
}

export interface Executor {
  /** Loads the solver before the first job. */
  preloadSolver(): void;
  submit(job: QueuedJob): void;
}
