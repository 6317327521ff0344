import type { TaskProblem, Theory } from '../../logic/problem/problem';
import type { JobRunner } from '../../runtime/job-runner';
import { computeJobKey } from '../../runtime/keys';
import type { Job, JobOf } from '../../runtime/protocol';
import { createUndecidedGroup, createTaskFallback } from './failures';
import { JobState, type Fallback } from './job-state';

type AnyJobState = Pick<JobState<Job>, 'job' | 'cancel' | 'waitForRun'>;

/** Caches the job key of each theory, because a large file has hundreds of theories and an edit changes only one. */
const localityKeys = new WeakMap<Theory, string>();

/**
 * The jobs of one file, keyed by their problems without source positions. A stale answer is therefore never looked up,
 * and an answer that still applies is reused without a run.
 */
export class JobRegistry {
  private current = new Map<string, AnyJobState>();
  private previous?: ReadonlyMap<string, AnyJobState>;

  constructor(
    private readonly runner: JobRunner,
    readonly onChange: () => void,
  ) {}

  /** Calls `registerJobs`, retains the jobs that it registers again, and cancels all others. */
  rebuild(registerJobs: () => void): void {
    const previous = (this.previous = this.current);
    this.current = new Map();
    try {
      registerJobs();
    } finally {
      this.previous = undefined;
      for (const [key, jobState] of previous) if (!this.current.has(key)) jobState.cancel();
    }
  }

  registerJob<J extends Job>(job: J, fallback: Fallback<J>, key = computeJobKey(job)): JobState<J> {
    const existing = (this.current.get(key) ?? this.previous?.get(key)) as JobState<J> | undefined;
    const jobState = existing ?? new JobState(this.runner, job, key, fallback, this.onChange);
    this.current.set(key, jobState);
    return jobState;
  }

  registerTask(problem: TaskProblem): JobState<JobOf<'task'>> {
    return this.registerJob<JobOf<'task'>>({ kind: 'task', problem }, createTaskFallback(problem));
  }

  registerLocalityCheck(theory: Theory): JobState<JobOf<'locality'>> {
    const job = { kind: 'locality', theory } as const;
    let key = localityKeys.get(theory);
    if (key === undefined) localityKeys.set(theory, (key = computeJobKey(job)));
    return this.registerJob<JobOf<'locality'>>(job, (reason) => [createUndecidedGroup(theory, reason)], key);
  }

  getJobStates(): AnyJobState[] {
    return [...this.current.values()];
  }
}
