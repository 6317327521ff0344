import { type ChildProcess, fork } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import type { QueuedJob } from './executor';
import { type Failure, type PeerRequest, type Reply, type Request, SAVE_MEMORY_FLAG } from './protocol';

/** Z3's limits are cooperative, so a process is killed when its job exceeds the timeout by this many milliseconds. */
const OVERRUN_MS = 500;
/** The time that a cancelled job gets to finish before its process is killed. Finishing avoids reloading Z3. */
const CANCEL_GRACE_MS = 400;
const START_TIMEOUT_MS = 60_000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A child process that hosts Z3. It runs one job at a time, and is killed if the job exceeds its timeout. */
export class SolverProcess {
  state: 'starting' | 'idle' | 'busy' | 'dead' = 'starting';
  /** Set if the process died before it was ready. */
  startFailure?: Failure;
  /** The job that was assigned to the process if it crashed before accepting it. */
  unacceptedJob?: QueuedJob;
  private readonly child: ChildProcess;
  private assignment?: QueuedJob;
  private isAccepted = false;
  private killTimer?: NodeJS.Timeout;

  constructor(
    script: string,
    savesMemory: boolean,
    private readonly onStateChange: () => void,
  ) {
    this.child = fork(script, savesMemory ? [SAVE_MEMORY_FLAG] : [], {
      execArgv: [],
      env: {
        ...process.env,
        // In desktop VS Code, `process.execPath` is the editor, which opens a window unless this is set.
        ELECTRON_RUN_AS_NODE: '1',
        // Loading extra certificates can dominate Node's start-up time, and a solver process uses no network.
        NODE_EXTRA_CA_CERTS: undefined,
      },
      stdio: ['ignore', 'ignore', process.env.LOCLENS_DEBUG ? 'inherit' : 'ignore', 'ipc'],
    });
    this.child.on('message', (reply: Reply) => this.handleReply(reply));
    this.child.on('error', (error) => this.kill({ cause: 'crash', detail: error.message }));
    this.child.on('exit', (code, signal) => this.kill({ cause: 'crash', detail: signal ?? `exit code ${code}` }));
    // The kill timer keeps the host alive while the process starts or runs a job. An idle process does not keep it
    // alive.
    this.child.unref();
    this.child.channel?.unref();
    this.scheduleKill(START_TIMEOUT_MS, { cause: 'crash', detail: `startup timed out after ${START_TIMEOUT_MS} ms` });
  }

  /**
   * Lowers the scheduling priority of the process, so that the editor and the server take precedence when CPU cores are
   * scarce.
   */
  lowerPriority(): void {
    try {
      if (this.child.pid !== undefined) setPriority(this.child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // The process has already exited, or its priority is already lower.
    }
  }

  get hasAcceptedJob(): boolean {
    return this.isAccepted;
  }

  run(assignment: QueuedJob): void {
    const { job, limits, signal } = assignment;
    this.state = 'busy';
    this.assignment = assignment;
    this.isAccepted = false;
    this.scheduleKill(limits.seconds * 1000 + OVERRUN_MS, { cause: 'time' });
    signal.addEventListener('abort', this.onAbort);
    this.child.send({ job, limits } satisfies Request);
    assignment.onStart?.(
      (message) => this.assignment === assignment && this.child.send({ message } satisfies PeerRequest),
    );
  }

  kill(failure: Failure = { cause: 'cancelled' }): void {
    if (this.state === 'dead') return;
    if (this.state === 'starting') this.startFailure = failure;
    this.child.kill('SIGKILL');
    if (failure.cause === 'crash' && !this.isAccepted) this.unacceptedJob = this.assignment;
    this.enterState('dead', this.unacceptedJob ? undefined : { failure });
  }

  private readonly onAbort = (): void => this.scheduleKill(CANCEL_GRACE_MS, { cause: 'cancelled' });

  private handleReply(reply: Reply): void {
    if (this.state === 'dead') return;
    if (reply.type === 'ready') this.enterState('idle');
    else if (reply.type === 'accepted') this.isAccepted = true;
    else if (reply.type === 'failed') this.kill(reply.failure);
    else if (reply.type === 'early') this.assignment?.onPartialResult(reply.answer);
    else this.enterState('idle', { answer: reply.answer });
  }

  private enterState(state: 'idle' | 'dead', outcome?: Parameters<QueuedJob['onFinish']>[0]): void {
    const { assignment } = this;
    clearTimeout(this.killTimer);
    assignment?.signal.removeEventListener('abort', this.onAbort);
    this.assignment = undefined;
    this.state = state;
    if (outcome) assignment?.onFinish(outcome);
    this.onStateChange();
  }

  private scheduleKill(milliseconds: number, failure: Failure): void {
    clearTimeout(this.killTimer);
    this.killTimer = setTimeout(() => this.kill(failure), Math.min(milliseconds, MAX_TIMER_MS));
  }
}
