// Runs one task on several CPU cores. The first process runs every engine, and delegates some to further lanes while
// those run. The first process that reaches a verdict completes the task, and the others are cancelled.

import { decodeMessage, encodeMessage } from '../logic/encoding';
import type { TaskResult } from '../reasoning/decision/results';
import type { PeerMessage } from '../reasoning/strategy/selection';
import type { EngineName, Lanes } from '../reasoning/strategy/table';
import type { Executor, QueuedJob } from './executor';

interface Lane {
  /** `undefined` for the first process. */
  readonly engines?: readonly EngineName[];
  readonly controller: AbortController;
  /** Set while the lane runs. */
  sendMessage?: (message: string) => void;
}

class Portfolio {
  private readonly primary: Lane = { controller: new AbortController() };
  private readonly lanes = [this.primary];
  private winner: Lane | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** The latest lemmas of each lane, as a message. */
  private readonly lemmas = new Map<Lane, string>();
  private readonly cancelAll = (): void => this.cancelExcept(undefined);

  constructor(
    private readonly executor: Executor,
    private readonly job: QueuedJob,
    private readonly plan: Lanes,
  ) {}

  start(): void {
    const { job, primary } = this;
    if (job.signal.aborted) this.cancelAll();
    job.signal.addEventListener('abort', this.cancelAll);
    this.executor.submit({
      ...this.createLaneJob(primary),
      onStart: (sendMessage) => {
        const endTime = performance.now() + job.limits.seconds * 1000;
        primary.sendMessage = sendMessage;
        // A job starts again if its process had died before accepting it.
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.startLanes(endTime), this.plan.delayMs);
        job.onStart?.(sendMessage);
      },
    });
  }

  private startLanes(endTime: number): void {
    for (const engines of this.plan.engines) {
      const lane: Lane = { engines, controller: new AbortController() };
      this.lanes.push(lane);
      const { limits } = this.job;
      this.executor.submit({
        ...this.createLaneJob(lane),
        priority: 'spare',
        // A lane may wait for a core, so its timeout is computed when it starts.
        get limits() {
          return { ...limits, lane: engines, seconds: Math.max(0, endTime - performance.now()) / 1000 };
        },
        onStart: (sendMessage) => {
          lane.sendMessage = sendMessage;
          this.lemmas.forEach((message) => sendMessage(message));
          this.announceDelegatedEngines();
        },
      });
    }
  }

  private createLaneJob(lane: Lane): QueuedJob {
    return {
      ...this.job,
      signal: lane.controller.signal,
      onPartialResult: (answer) => this.handlePartialResult(lane, answer),
      onFinish: (outcome) => this.handleFinish(lane, outcome),
    };
  }

  private handlePartialResult(lane: Lane, answer: string): void {
    if (lane.controller.signal.aborted) return;
    const { verdict, lemmas } = decodeMessage(answer) as TaskResult;
    if (verdict !== 'unknown') this.cancelExcept((this.winner = lane));
    else if (lemmas) this.shareLemmas(lane, encodeMessage({ kind: 'lemmas', lemmas } satisfies PeerMessage));
    if (lane === (this.winner ?? this.primary)) this.job.onPartialResult(answer);
  }

  private handleFinish(lane: Lane, outcome: Parameters<QueuedJob['onFinish']>[0]): void {
    lane.sendMessage = undefined;
    const isCandidate = !this.winner && lane !== this.primary && !lane.controller.signal.aborted;
    // A task that wants only its verdict publishes no partial result.
    if (isCandidate && 'answer' in outcome && (decodeMessage(outcome.answer) as TaskResult).verdict !== 'unknown')
      this.winner = lane;
    if (lane !== (this.winner ?? this.primary)) return this.announceDelegatedEngines();
    this.winner = lane;
    this.cancelExcept(lane);
    this.job.signal.removeEventListener('abort', this.cancelAll);
    this.job.onFinish(outcome);
  }

  private shareLemmas(sender: Lane, message: string): void {
    if (this.lemmas.get(sender) === message) return;
    this.lemmas.set(sender, message);
    for (const lane of this.lanes) if (lane !== sender) lane.sendMessage?.(message);
  }

  private announceDelegatedEngines(): void {
    const engines = this.lanes.flatMap((lane) => (lane.sendMessage && lane.engines) ?? []);
    this.primary.sendMessage?.(encodeMessage({ kind: 'delegated', engines } satisfies PeerMessage));
  }

  private cancelExcept(survivor: Lane | undefined): void {
    clearTimeout(this.timer);
    // Queued lanes are cancelled first, so that none takes the process of a running one.
    for (const lane of this.lanes.toReversed()) if (lane !== survivor) lane.controller.abort();
  }
}

/** Submits the task `job`, with the lanes of `plan` on the cores that are idle. Its callbacks see a single job. */
export const submitPortfolio = (executor: Executor, job: QueuedJob, plan: Lanes): void =>
  new Portfolio(executor, job, plan).start();
