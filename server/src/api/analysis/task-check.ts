import { createTaskProblem, type Specification, type Task } from '../../languages/specification';
import { containsSpan } from '../../languages/text/span';
import type { Model } from '../../logic/model';
import type { TaskProblem } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { and, type Term } from '../../logic/term';
import type { TaskResult, TraceState } from '../../reasoning/decision/results';
import type { JobOf, Listing } from '../../runtime/protocol';
import { createTaskFallback } from './failures';
import type { JobState } from './job-state';
import type { JobRegistry } from './job-registry';
import { needsRecheck, type Proof, reuseProof } from './proof-reuse';
import type { Strengthening } from '../../reasoning/systems/strengthen';
import { formatReason } from '../results/reasons';

export interface TaskState {
  readonly task: Task;
  /** A verdict may already be available while the solver is still minimizing the model or the core. */
  readonly running: boolean;
  /** The value of `performance.now()` when the current run started. Set only while the task is running. */
  readonly startedAt?: number;
  readonly result?: TaskResult;
  /**
   * Set on the initial obligation of a non-inductive invariant: additional clauses with which it was verified to be
   * inductive.
   */
  readonly strengthening?: readonly Term[];
  /** The reason why the search found no `strengthening`. */
  readonly strengtheningFailure?: string;
  /** If the invariant is false, a run whose last state violates it. */
  readonly violation?: readonly TraceState[];
}

const previousModels = new WeakMap<TaskResult, readonly Model[]>();

/** Returns true if a longer timeout could improve `result`. */
const isIncomplete = (result: TaskResult): boolean =>
  result.verdict === 'unknown' ||
  result.eliminationFailure !== undefined ||
  (result.interpolants ?? []).some((interpolant) => 'failure' in interpolant);

function formatStrengtheningFailure({ failure, run }: Extract<Strengthening, { failure: unknown }>): string {
  if (!run) return formatReason(failure, { includesHint: false });
  const steps = run.slice(1).map(({ step }) => step);
  const location =
    steps.length === 0 ? 'in an initial state' : `after the ${steps.length > 1 ? 'steps' : 'step'} ${steps.join(', ')}`;
  return `the invariant is false ${location}, so it cannot be strengthened`;
}

function createStrengtheningJob(specification: Specification, task: Task): JobOf<'strengthen'> | undefined {
  const { system, levels, statements } = specification;
  if (!system || task.question.kind !== 'obligation' || task.question.step !== undefined) return undefined;
  const { axioms, state, init, steps, invariants } = system;
  const invariantStatements = statements.filter(({ span }) => containsSpan(task.span, span));
  return {
    kind: 'strengthen',
    theory: { axioms, levels },
    system: { state, init, steps, invariants },
    invariant: and(getFormulas(invariantStatements)),
  };
}

/**
 * The check of one task in one version of a file, with its follow-up jobs such as constraints, strengthening and
 * further models.
 */
export class TaskCheck {
  private readonly problem: TaskProblem;
  private readonly jobState: JobState<JobOf<'task'>>;
  private readonly constraintJob?: JobState<JobOf<'task'>>;
  private readonly strengtheningJob?: JobState<JobOf<'strengthen'>>;
  /** The result of `previousProof` remapped to this problem, if that proof is still valid. */
  private reusedResult?: TaskResult;

  constructor(
    private readonly specification: Specification,
    readonly task: Task,
    private readonly jobRegistry: JobRegistry,
    private readonly previousProof?: Proof,
  ) {
    const problem = (this.problem = createTaskProblem(specification, task));
    this.jobState = jobRegistry.registerTask(problem);
    this.reusedResult = previousProof && !this.jobState.answer?.core ? reuseProof(previousProof, problem) : undefined;

    const { parameters } = specification;
    if (parameters.length > 0 && problem.question.kind === 'satisfy') {
      const question = { kind: 'constrain', parameters } as const;
      this.constraintJob = jobRegistry.registerTask({ ...problem, question });
    }
    const job = createStrengtheningJob(specification, task);
    this.strengtheningJob = job && jobRegistry.registerJob(job, (failure) => ({ failure }));
  }

  /** The latest proof of a task with this name. */
  get proof(): Proof | undefined {
    return this.jobState.answer?.core ? { problem: this.problem, result: this.jobState.answer } : this.previousProof;
  }

  get state(): TaskState {
    const { answer } = this.jobState;
    const result = answer && answer.verdict !== 'unknown' ? answer : (this.reusedResult ?? answer);
    const elimination = this.constraintJob?.answer?.elimination;
    const strengthening = this.strengtheningJob?.answer;
    return {
      task: this.task,
      running: this.jobState.running || (this.constraintJob?.running ?? false),
      startedAt: this.jobState.running ? this.jobState.startedAt : undefined,
      result: result?.verdict === 'sat' && elimination ? { ...result, elimination } : result,
      strengthening: strengthening && 'additions' in strengthening ? strengthening.additions : undefined,
      strengtheningFailure:
        strengthening && 'failure' in strengthening ? formatStrengtheningFailure(strengthening) : undefined,
      violation: strengthening && 'failure' in strengthening ? strengthening.run : undefined,
    };
  }

  /** Starts the check, unless there is a result that a timeout of `seconds` cannot improve. */
  start(seconds: number, withPreview = false): void {
    const { jobState, reusedResult, previousProof } = this;
    if (reusedResult && previousProof && !needsRecheck(previousProof, this.problem)) return;
    if (!jobState.hasCompleted(jobState.answer && isIncomplete(jobState.answer) ? seconds : undefined))
      jobState.run(seconds, { withPreview });
  }

  restart(seconds: number): void {
    this.reusedResult = undefined;
    this.jobState.run(seconds);
  }

  waitForResult(): Promise<void> {
    return this.jobState.waitForRun();
  }

  cancel(): void {
    for (const jobState of [this.jobState, this.constraintJob, this.strengtheningJob]) jobState?.cancel();
  }

  strengthenInvariant(seconds: number): void {
    if (this.strengtheningJob && !this.strengtheningJob.hasCompleted(seconds)) this.strengtheningJob.run(seconds);
  }

  /**
   * Searches for a constraint on the parameters. Returns the failure reason, or `undefined` on success or cancellation.
   */
  async findConstraint(seconds: number): Promise<string | undefined> {
    if (!this.constraintJob) return 'a constraint requires a Query or a Prove task in a file with Parameters';
    const answer = await this.constraintJob.getOrComputeAnswer(seconds);
    return !answer || answer.elimination ? undefined : (answer.eliminationFailure ?? formatReason(answer.reason));
  }

  /**
   * Replaces the model by one that differs from all previously displayed models. Returns the failure reason, or
   * `undefined` on success.
   */
  async findAnotherModel(seconds: number): Promise<string | undefined> {
    await this.jobState.waitForRun();
    const current = this.jobState.answer;
    if (!current?.model) return 'the task has no current model';
    if (this.problem.question.kind === 'entail') return 'only one counter-model is available for an entailment';
    const excludedModels = [...(previousModels.get(current) ?? []), current.model];
    const job = { kind: 'another-model', problem: this.problem, excludedModels } as const;
    const answer = await this.jobRegistry
      .registerJob(job, createTaskFallback(this.problem))
      .getOrComputeAnswer(seconds);
    if (answer?.verdict !== 'sat' || !answer.model) return formatReason(answer?.reason ?? { code: 'cancelled' });
    const { verdict, reason, evidence, model, modelNote } = answer;
    this.jobState.answer = { ...current, verdict, reason, evidence, model, modelNote };
    previousModels.set(this.jobState.answer, excludedModels);
    this.jobRegistry.onChange();
    return undefined;
  }

  async getListing(form: JobOf<'listing'>['form'], seconds: number): Promise<Listing> {
    const { language, style } = this.specification;
    const job = { kind: 'listing', problem: this.problem, form, notation: { language, style } } as const;
    return (
      (await this.jobRegistry
        .registerJob(job, (reason) => ({ failure: formatReason(reason) }))
        .getOrComputeAnswer(seconds)) ?? {
        failure: 'the request was cancelled',
      }
    );
  }
}
