import { LRUCache } from 'lru-cache';
import { decodeMessage, encodeMessage } from '../logic/encoding';
import { getTaskKind } from '../reasoning/tasks';
import type { Executor, Priority, QueuedJob } from './executor';
import type { Limits } from './jobs';
import { computeJobKey } from './keys';
import { submitPortfolio } from './portfolio';
import { submitPreview } from './preview';
import type { AnswerTo, Failure, Job } from './protocol';

export interface RunOptions<J extends Job> {
  readonly seconds: number;
  readonly signal: AbortSignal;
  /** A limit in resource units, for a low-priority job. */
  readonly budget?: number;
  /** If true, the verdict of a task is computed first, before the models and cores of tasks that were queued earlier. */
  readonly withPreview?: boolean;
  readonly onStart?: () => void;
  readonly onPartialResult?: (answer: AnswerTo<J>) => void;
}

export type JobOutcome<J extends Job> = { readonly answer: AnswerTo<J> } | { readonly failure: Failure };

export interface CachedAnswer<J extends Job> {
  /** The reference to the job keeps its interned terms alive, and thereby keeps its cache key valid. */
  readonly job: J;
  readonly answer: AnswerTo<J>;
  /** The timeout under which `answer` was computed. */
  readonly seconds: number;
}

const PRIORITIES: Partial<Record<Job['kind'], Priority>> = { locality: 'urgent', strengthen: 'background' };

const MAX_CACHED_ANSWERS = 500;
const MAX_CACHED_CHARACTERS = 8_000_000;

/** Runs jobs in solver processes, and caches recent answers. */
export class JobRunner {
  private readonly answerCache = new LRUCache<string, CachedAnswer<Job>>({
    max: MAX_CACHED_ANSWERS,
    maxSize: MAX_CACHED_CHARACTERS,
  });

  constructor(
    private readonly executor: Executor,
    private readonly settings: Omit<Limits, 'seconds'> = {},
  ) {}

  /** Loads the solver before the first job. */
  preloadSolver(): void {
    this.executor.preloadSolver();
  }

  /** Returns the cached answer of the job whose `computeJobKey` is `key`, or `undefined`. */
  getCachedAnswer<J extends Job>(key: string): CachedAnswer<J> | undefined {
    return this.answerCache.get(key) as CachedAnswer<J> | undefined;
  }

  async run<J extends Job>(job: J, options: RunOptions<J>): Promise<JobOutcome<J>> {
    const encoded = encodeMessage(job);
    const seconds = this.settings.budget === undefined ? options.seconds : Infinity;
    const limits = {
      ...this.settings,
      seconds,
      ...(options.budget !== undefined && { budget: Math.min(options.budget, this.settings.budget ?? Infinity) }),
    };
    // A budget must give the same result on every machine, so it uses one process.
    const isParallel = job.kind === 'task' && limits.budget === undefined && !limits.method;
    const lanes = isParallel ? getTaskKind(job.problem).getLanes?.(job.problem) : undefined;
    const { promise, resolve } = Promise.withResolvers<Parameters<QueuedJob['onFinish']>[0]>();
    let queuedJob: QueuedJob = {
      job: encoded,
      limits,
      signal: options.signal,
      priority: PRIORITIES[job.kind] ?? 'ordinary',
      onStart: options.onStart,
      onPartialResult: (answer) => options.onPartialResult?.(decodeMessage(answer) as AnswerTo<J>),
      onFinish: resolve,
    };
    if (options.withPreview && isParallel && getTaskKind(job.problem).hasPreview)
      queuedJob = submitPreview(this.executor, queuedJob);
    if (lanes) submitPortfolio(this.executor, queuedJob, lanes);
    else this.executor.submit(queuedJob);
    const outcome = await promise;
    if ('failure' in outcome) return outcome;
    const answer = decodeMessage(outcome.answer) as AnswerTo<J>;
    this.answerCache.set(
      computeJobKey(job),
      { job, answer, seconds },
      { size: encoded.length + outcome.answer.length },
    );
    return { answer };
  }
}
