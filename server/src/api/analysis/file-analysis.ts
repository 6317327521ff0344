import { hasErrors, type Specification, type Statement, type Task } from '../../languages/specification';
import { ComponentSplitter } from '../../logic/problem/components';
import { getAllFormulas } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import type { Term } from '../../logic/term';
import type { GroupStatus } from '../../reasoning/locality/status';
import type { JobRunner } from '../../runtime/job-runner';
import type { JobOf } from '../../runtime/protocol';
import { type Probe, PROBE_SECONDS, createProbes } from './probes';
import type { JobState } from './job-state';
import { JobRegistry } from './job-registry';
import type { Proof } from './proof-reuse';
import { TaskCheck, type TaskState } from './task-check';

export type { TaskState };

export interface Group {
  readonly status: GroupStatus;
  /** The statements that the formula indices in `status` refer to. */
  readonly statements: readonly Statement[];
}

/** An unsatisfiable `Init`, `Step` or set of premises. `conflict` is its unsat core. */
export type UnsatisfiablePart = Omit<Probe, 'problem'> & { readonly conflict: readonly Term[] };

interface AxiomComponent {
  readonly statements: readonly Statement[];
  readonly jobState: JobState<JobOf<'locality'>>;
}

const hasTimedOut = (jobState: AxiomComponent['jobState']): boolean =>
  jobState.answer?.some(({ outOfTime }) => outOfTime) ?? false;

const getGroupKey = ({ status, statements }: Group): string =>
  [
    status.status,
    status.reason,
    ...status.symbols.map(({ name }) => name),
    ...status.axioms.map(({ axiom }) => statements[axiom].span.start),
  ].join();

const MAX_QUICK_CHECK_AXIOMS = 12;
const QUICK_CHECK_BUDGET = 300;
/** The budget if Z3 decided every check unreduced. It suffices for the catalogue, and for little proof search. */
const UNREDUCED_CHECK_BUDGET = 50;

const acceptAllTasks = (): boolean => true;

/** Returns true if the `Init` or the `Step` that the task is about is among `deadParts`. */
export const dependsOnDeadPart = ({ question }: Task, deadParts: readonly UnsatisfiablePart[]): boolean =>
  deadParts.some(({ part, name }) =>
    question.kind === 'obligation' && question.step !== undefined
      ? part === 'step' && name === question.step
      : part === 'init' && (question.kind === 'obligation' || question.kind === 'safe'),
  );

/** Holds the solver results for one file, and updates them after each edit. */
export class FileAnalysis {
  private readonly jobRegistry: JobRegistry;
  private readonly splitter = new ComponentSplitter();
  private components: readonly AxiomComponent[] = [];
  private hasSeveralAxiomSets = false;
  private checks: readonly TaskCheck[] = [];
  private probes: readonly (Probe & { readonly jobState: JobState<JobOf<'task'>> })[] = [];
  /**
   * The latest proof for each task name. Proofs are retained across intermediate versions of the file that have errors.
   */
  private proofs = new Map<string, Proof | undefined>();

  /** With `isInteractive`, the verdicts of all tasks come first, at the cost of computing them twice. */
  constructor(
    runner: JobRunner,
    onChange: () => void = () => undefined,
    private readonly isInteractive = false,
  ) {
    this.jobRegistry = new JobRegistry(runner, onChange);
  }

  /** Switches to `specification` after an edit, and cancels the jobs that it no longer needs. */
  update(specification: Specification): void {
    if (this.checks.length > 0) this.proofs = new Map(this.checks.map(({ task, proof }) => [task.name, proof]));
    this.hasSeveralAxiomSets = specification.axiomSets.length > 1;
    this.checks = [];
    this.probes = [];
    this.jobRegistry.rebuild(() => {
      this.components = this.splitAxiomSets(specification);
      if (hasErrors(specification)) return;
      this.checks = specification.tasks.map(
        (task) => new TaskCheck(specification, task, this.jobRegistry, this.proofs.get(task.name)),
      );
      this.probes = createProbes(specification).map((probe) => ({
        ...probe,
        jobState: this.jobRegistry.registerTask(probe.problem),
      }));
    });
  }

  /** Resolves when every group has a locality status. A check that timed out with a limit below `seconds` is rerun. */
  async checkLocality(seconds: number): Promise<void> {
    for (const { jobState } of this.components) {
      if (!jobState.hasCompleted(hasTimedOut(jobState) ? seconds : undefined)) jobState.run(seconds);
    }
    await Promise.all(this.components.flatMap(({ jobState }) => (jobState.running ? [jobState.waitForRun()] : [])));
  }

  /**
   * Checks locality for a script whose checks are already decided, so that the status is only informative. The budget
   * is smaller if the script has many quantified axioms, and large components are then skipped.
   */
  async checkLocalityQuickly(seconds: number): Promise<void> {
    const quantifiedCount = this.components
      .flatMap(({ statements }) => statements)
      .filter(({ formula }) => formula.quantified).length;
    const isUnreduced = this.checks.every(({ state }) => state.result?.reason.code === 'z3');
    const budget = isUnreduced ? UNREDUCED_CHECK_BUDGET : QUICK_CHECK_BUDGET;
    for (const { jobState, statements } of this.components) {
      if (quantifiedCount > MAX_QUICK_CHECK_AXIOMS && statements.length > MAX_QUICK_CHECK_AXIOMS)
        jobState.skipWithReason({ code: 'not-analysed' });
      else if (!jobState.hasCompleted())
        jobState.run(seconds, {
          budget: budget / (quantifiedCount > MAX_QUICK_CHECK_AXIOMS ? this.components.length : 1),
        });
    }
    await this.waitForJobs();
  }

  /** Starts the requested tasks that have no result yet, or that may get a better result within `seconds`. */
  checkTasks(seconds: number, isRequested: (task: Task) => boolean = acceptAllTasks): void {
    const checks = this.getChecks(isRequested);
    for (const check of checks) check.start(seconds, this.isInteractive && checks.length > 1);
    for (const { jobState } of this.probes)
      if (!jobState.hasCompleted()) jobState.run(Math.min(seconds, PROBE_SECONDS));
  }

  /** Reruns the requested tasks regardless of cached results, and retries the locality checks that timed out. */
  recheckTasks(seconds: number, isRequested: (task: Task) => boolean = acceptAllTasks): void {
    for (const check of this.getChecks(isRequested)) check.restart(seconds);
    for (const { jobState } of this.components) if (hasTimedOut(jobState)) jobState.run(seconds);
  }

  /** Searches for strengthening clauses for each invariant that holds initially but is not preserved by some step. */
  strengthenInvariants(seconds: number): void {
    for (const [initial, ...steps] of Map.groupBy(this.checks, ({ task }) => task.header.start).values()) {
      const isViolated = steps.some(({ state }) => state.result?.verdict === 'sat');
      if (isViolated && initial.state.result?.verdict === 'unsat') initial.strengthenInvariant(seconds);
    }
  }

  getChecks(isRequested: (task: Task) => boolean): TaskCheck[] {
    return this.checks.filter(({ task }) => isRequested(task));
  }

  /** Cancels all jobs except locality checks, which continue while the user types. */
  cancelTasks(): void {
    for (const jobState of this.jobRegistry.getJobStates()) if (jobState.job.kind !== 'locality') jobState.cancel();
  }

  cancelAll(): void {
    for (const jobState of this.jobRegistry.getJobStates()) jobState.cancel();
  }

  /** Resolves when every currently running job has ended. */
  async waitForJobs(): Promise<void> {
    await Promise.all(this.jobRegistry.getJobStates().map((jobState) => jobState.waitForRun()));
  }

  async waitForTasks(): Promise<void> {
    await Promise.all(
      this.jobRegistry
        .getJobStates()
        .flatMap((jobState) => (jobState.job.kind === 'task' ? [jobState.waitForRun()] : [])),
    );
  }

  get isCheckingLocality(): boolean {
    return this.components.some(({ jobState }) => !jobState.answer);
  }

  getGroups(): Group[] {
    const groups = this.components.flatMap(({ statements, jobState }) =>
      (jobState.answer ?? []).map((status) => ({ status, statements })),
    );
    // The checks of a script may differ only in side conditions and yield identical groups, so duplicates are removed.
    return this.hasSeveralAxiomSets
      ? [...new Map(groups.map((group) => [getGroupKey(group), group])).values()]
      : groups;
  }

  /** Returns the state of each task, or an empty array if the file has errors. */
  getTaskStates(): TaskState[] {
    const unsatisfiableParts = this.getUnsatisfiableParts();
    const contradictions = this.checks.some(({ state }) => state.result) ? this.getContradictions() : [];
    return this.checks.map(({ state }) => {
      const { task, result } = state;
      if (result?.verdict !== 'unsat') return state;
      if (dependsOnDeadPart(task, unsatisfiableParts)) return { ...state, result: { ...result, isIdle: true } };
      const indexSets = contradictions.map((axioms) => axioms.map((axiom) => task.axioms.indexOf(axiom)));
      const vacuous = result.vacuous ? undefined : indexSets.find((indices) => !indices.includes(-1));
      return vacuous ? { ...state, result: { ...result, vacuous } } : state;
    });
  }

  /**
   * Returns the contradictory sets of axioms that the locality check found. The low-budget vacuity check after a proof
   * may miss them.
   */
  private getContradictions(): Statement[][] {
    return this.getGroups().flatMap(({ status: { witness, cause }, statements }) =>
      witness?.length === 0 && cause
        ? [[cause.axiom, ...cause.otherAxioms].sort((left, right) => left - right).map((index) => statements[index])]
        : [],
    );
  }

  getUnsatisfiableParts(): UnsatisfiablePart[] {
    return this.probes.flatMap(({ part, header, name, problem, jobState: { answer } }) =>
      answer?.verdict === 'unsat' && !answer.vacuous
        ? { part, header, name, conflict: answer.core?.formulas.map((index) => getAllFormulas(problem)[index]) ?? [] }
        : [],
    );
  }

  private splitAxiomSets({ axiomSets, levels }: Specification): AxiomComponent[] {
    // The checks of a script share most of their axioms, so a shared component is listed only once.
    const components = new Map<unknown, AxiomComponent>();
    for (const axioms of axiomSets) {
      for (const { theory, indices } of this.splitter.splitTheory({ axioms: getFormulas(axioms), levels })) {
        const statements = indices.map((index) => axioms[index]);
        const jobState = this.jobRegistry.registerLocalityCheck(theory);
        const key =
          axiomSets.length > 1
            ? statements.map(({ span, formula }) => `${span.start} ${formula.id}`).join()
            : components.size;
        components.set(key, { statements, jobState });
      }
    }
    return [...components.values()];
  }
}
