import { availableParallelism, totalmem } from 'node:os';
import { join } from 'node:path';
import { Timers } from '../base/timers';
import type { Executor, QueuedJob } from './executor';
import { SolverProcess } from './solver-process';

export interface PoolOptions {
  /** The path of the entry script of a solver process. */
  readonly script?: string;
  readonly maxProcesses?: number;
  /**
   * True for an editor. The pool then keeps one process loaded, and reserves the last process for locality jobs so that
   * they do not wait. To save memory, a task runs concurrently with another only if that one is slow.
   */
  readonly interactive?: boolean;
}

/** The memory that is reserved for each process when the default number of processes is computed. */
const BYTES_PER_PROCESS = 2 ** 30;
/** An editor needs one process for locality, and two so that a slow task does not block the others. */
const MIN_INTERACTIVE_PROCESSES = 3;

/**
 * Time with waiting jobs, in milliseconds, before the pool spawns another process. Each process loads Z3 and uses
 * its memory.
 */
const SPAWN_DELAY_MS = { interactive: 300, batch: 700 };
const SLOW_JOB_MS = 1500;
/** The idle timeouts of the first process, the second process and all further processes. */
const IDLE_TIMEOUT_MS = [15 * 60_000, 10_000, 3000];

/** A bounded pool of solver processes, with one job queue per priority. */
export class Pool implements Executor {
  private readonly script: string;
  private maxProcesses = 1;
  private readonly interactive: boolean;
  private processes: SolverProcess[] = [];
  private readonly queues = {
    urgent: new Set<QueuedJob>(),
    preview: new Set<QueuedJob>(),
    ordinary: new Set<QueuedJob>(),
    background: new Set<QueuedJob>(),
    spare: new Set<QueuedJob>(),
  };
  /** Maps each process that runs a non-urgent job to whether that job counts as slow. */
  private readonly isSlowByProcess = new Map<SolverProcess, boolean>();
  /**
   * For a busy process, the timer that marks its job as slow. For an idle process, its idle timeout. `growth` is the
   * spawn delay.
   */
  private readonly timers = new Timers<SolverProcess | 'growth'>();
  /** The number of processes that died before accepting a job, since a job last finished. */
  private startupFailureCount = 0;
  private readonly speculativeProcesses = new Set<SolverProcess>();
  private disposed = false;

  constructor({ script, maxProcesses, interactive }: PoolOptions = {}) {
    this.script = script ?? join(__dirname, 'solver.js');
    this.interactive = interactive ?? false;
    this.setMaxProcesses(maxProcesses);
  }

  /** The default is the number of CPU cores, as far as memory allows. Surplus processes end when they are idle. */
  setMaxProcesses(count: number | undefined): void {
    const memoryLimit = Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / BYTES_PER_PROCESS);
    const minCount = this.interactive ? MIN_INTERACTIVE_PROCESSES : 1;
    this.maxProcesses = count ?? Math.max(minCount, Math.min(availableParallelism(), memoryLimit));
    this.dispatchJobs();
  }

  /** An editor reserves one process for locality jobs, unless it has only one. */
  private get maxTaskProcesses(): number {
    return Math.max(1, this.maxProcesses - Number(this.interactive));
  }

  /** Loads Z3 before the first job. */
  preloadSolver(): void {
    if (this.processes.length === 0) this.spawnProcess();
  }

  submit(job: QueuedJob): void {
    if (job.signal.aborted || this.disposed) return job.onFinish({ failure: { cause: 'cancelled' } });
    if (job.priority === 'ordinary') for (const solver of this.speculativeProcesses) solver.kill();
    const queue = this.queues[job.priority].add(job);
    job.signal.addEventListener('abort', () => queue.delete(job) && job.onFinish({ failure: { cause: 'cancelled' } }));
    this.dispatchJobs();
  }

  dispose(): void {
    this.disposed = true;
    this.timers.stop('growth');
    for (const queue of Object.values(this.queues)) {
      for (const job of queue) job.onFinish({ failure: { cause: 'cancelled' } });
      queue.clear();
    }
    for (const solver of this.processes) solver.kill();
  }

  private spawnProcess(): void {
    if (this.disposed) return;
    const solver: SolverProcess = new SolverProcess(this.script, this.interactive, () =>
      this.handleStateChange(solver),
    );
    if (this.interactive) solver.lowerPriority();
    this.processes.push(solver);
  }

  /** Called when `solver` becomes idle or dies. */
  private handleStateChange(solver: SolverProcess): void {
    this.isSlowByProcess.delete(solver);
    this.speculativeProcesses.delete(solver);
    this.timers.stop(solver);
    // A batch grows while it has a backlog, and an editor only while no job ends.
    if (this.interactive || this.queues.ordinary.size === 0) this.timers.stop('growth');
    if (solver.state === 'dead') this.removeDeadProcess(solver);
    else {
      if (solver.hasAcceptedJob) this.startupFailureCount = 0;
      const idleMs = IDLE_TIMEOUT_MS[Math.min(this.processes.indexOf(solver), IDLE_TIMEOUT_MS.length - 1)];
      this.timers.start(solver, idleMs, () => this.stopIdleProcess(solver));
    }
    this.dispatchJobs();
  }

  private stopIdleProcess(solver: SolverProcess): void {
    this.processes = this.processes.filter((candidate) => candidate !== solver);
    solver.kill();
  }

  private removeDeadProcess(solver: SolverProcess): void {
    if (!this.processes.includes(solver)) return;
    this.processes = this.processes.filter((candidate) => candidate !== solver);
    if (solver.unacceptedJob) this.submit(solver.unacceptedJob);
    const failure = solver.startFailure ?? (solver.unacceptedJob && { cause: 'crash' as const });
    // An idle process may be killed externally. If that happens repeatedly, failing one job each time prevents an
    // endless respawn loop.
    if (failure && ++this.startupFailureCount > this.maxProcesses) this.dequeueJob()?.onFinish({ failure });
    if (!failure && this.interactive) this.preloadSolver();
  }

  private peekJob(): QueuedJob | undefined {
    const [[urgent], [preview], [fullTask], [background], [spare]] = Object.values(this.queues);
    const [ordinary, taskCount] = [preview ?? fullTask, this.isSlowByProcess.size];
    if (urgent) return urgent;
    // To save memory, an editor runs a further task or lane only beside slow ones.
    if (this.interactive && (taskCount >= this.maxTaskProcesses || [...this.isSlowByProcess.values()].includes(false)))
      return undefined;
    if (ordinary) return ordinary;
    if (spare && taskCount < Math.min(this.maxTaskProcesses, availableParallelism())) return spare;
    return !this.interactive || taskCount === 0 ? background : undefined;
  }

  private dequeueJob(): QueuedJob | undefined {
    const job = this.peekJob();
    if (job) this.queues[job.priority].delete(job);
    return job;
  }

  private assignJob(solver: SolverProcess, job: QueuedJob): void {
    this.timers.stop(solver);
    if (job.priority !== 'urgent')
      this.isSlowByProcess.set(solver, job.priority === 'background' || job.priority === 'spare');
    if (job.priority === 'spare') this.speculativeProcesses.add(solver);
    if (job.priority === 'ordinary' || job.priority === 'preview') {
      this.timers.start(solver, SLOW_JOB_MS, () => {
        this.isSlowByProcess.set(solver, true);
        this.dispatchJobs();
      });
    }
    solver.run(job);
  }

  private dispatchJobs(): void {
    if (this.disposed) return;
    const surplusProcess =
      this.processes.length > this.maxProcesses && this.processes.find(({ state }) => state === 'idle');
    if (surplusProcess) return this.stopIdleProcess(surplusProcess);
    for (const solver of this.processes) {
      const job = solver.state === 'idle' ? this.dequeueJob() : undefined;
      if (job) this.assignJob(solver, job);
    }
    if (this.peekJob()) this.preloadSolver();
    if (this.needsAnotherProcess())
      this.timers.start(
        'growth',
        this.peekJob()?.priority === 'spare' ? 0 : SPAWN_DELAY_MS[this.interactive ? 'interactive' : 'batch'],
        () => this.needsAnotherProcess() && this.spawnProcess(),
      );
  }

  /**
   * Returns true if another process should be spawned. While a task runs, an editor needs an idle process for the next
   * edit.
   */
  private needsAnotherProcess(): boolean {
    const hasPendingLoad = this.peekJob() !== undefined || (this.interactive && this.isSlowByProcess.size > 0);
    return (
      hasPendingLoad &&
      this.processes.length < this.maxProcesses &&
      this.processes.every(({ state }) => state === 'busy')
    );
  }
}
