import type { JobRunner, RunOptions } from '../../runtime/job-runner';
import type { AnswerTo, Job } from '../../runtime/protocol';
import { getFailureReason } from './failures';
import type { UnknownReason } from '../../reasoning/decision/reasons';

/**
 * Creates the answer for a run that failed. `partialResult` is the last result that the run reported before the
 * failure.
 */
export type Fallback<J extends Job> = (
  reason: UnknownReason,
  milliseconds: number,
  partialResult?: AnswerTo<J>,
) => AnswerTo<J>;

type JobOptions = Pick<RunOptions<Job>, 'budget' | 'withPreview'>;

/** The state of one job of a file: its current run, if any, and its best answer so far. */
export class JobState<J extends Job> {
  answer?: AnswerTo<J>;
  /** The value of `performance.now()` when a solver process started the current run. */
  startedAt?: number;
  /** The timeout of the last completed run, or 0 if there is none. */
  private completedTimeoutSeconds = 0;
  private activeRun?: { readonly controller: AbortController; readonly done: Promise<void> };

  constructor(
    private readonly runner: JobRunner,
    readonly job: J,
    key: string,
    private readonly fallback: Fallback<J>,
    private readonly onChange: () => void,
  ) {
    const cached = runner.getCachedAnswer<J>(key);
    this.answer = cached?.answer;
    this.completedTimeoutSeconds = cached?.seconds ?? 0;
  }

  get running(): boolean {
    return this.activeRun !== undefined;
  }

  /** Returns true if a run with a timeout of at least `seconds` has completed. */
  hasCompleted(seconds = Number.MIN_VALUE): boolean {
    return this.completedTimeoutSeconds >= seconds;
  }

  /** Resolves when the current run, if any, has ended. */
  waitForRun(): Promise<void> {
    return this.activeRun?.done ?? Promise.resolve();
  }

  run(seconds: number, options: JobOptions = {}): void {
    if (this.activeRun) return;
    const controller = new AbortController();
    this.answer = this.startedAt = undefined;
    this.completedTimeoutSeconds = 0;
    this.activeRun = { controller, done: this.executeRun(seconds, options, controller.signal) };
    this.onChange();
  }

  /**
   * Returns the answer, after starting a run unless one with a timeout of at least `seconds` has completed. Returns
   * `undefined` if the run is cancelled before it has an answer.
   */
  async getOrComputeAnswer(seconds: number): Promise<AnswerTo<J> | undefined> {
    if (!this.hasCompleted(seconds)) this.run(seconds);
    await this.waitForRun();
    return this.answer;
  }

  /** Uses the fallback for `reason` as the answer without running the job, unless there already is an answer. */
  skipWithReason(reason: UnknownReason): void {
    this.answer ??= this.fallback(reason, 0);
  }

  cancel(): void {
    if (!this.activeRun) return;
    this.activeRun.controller.abort();
    this.activeRun = undefined;
    this.onChange();
  }

  private async executeRun(seconds: number, options: JobOptions, signal: AbortSignal): Promise<void> {
    const startTime = performance.now();
    const onPartialResult = (answer: AnswerTo<J>): void => {
      if (signal.aborted) return;
      this.answer = answer;
      this.onChange();
    };
    const onStart = (): void => void (this.startedAt = performance.now());
    const outcome = await this.runner.run(this.job, { ...options, seconds, signal, onPartialResult, onStart });
    if (signal.aborted) return;
    this.activeRun = undefined;
    if ('answer' in outcome) this.answer = outcome.answer;
    else
      this.answer = this.fallback(
        getFailureReason(outcome.failure, seconds),
        performance.now() - startTime,
        this.answer,
      );
    // A crash may be transient, so the run does not count as completed.
    if ('answer' in outcome || outcome.failure.cause !== 'crash') this.completedTimeoutSeconds = seconds;
    this.onChange();
  }
}
