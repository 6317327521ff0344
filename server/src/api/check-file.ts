// Checks one file to completion, for the command line and the library.

import { SourceFile } from '../languages/source';
import type { Specification, Task } from '../languages/specification';
import { JobRunner } from '../runtime/job-runner';
import { FileAnalysis } from './analysis/file-analysis';
import type { TaskState } from './analysis/task-check';
import { getUnprovedDependencies } from './results/invariants';
import { getHeaderName } from './results/outcome';
import { createSnapshot, type Snapshot } from './snapshot';

export interface FileCheckOptions {
  /** The timeout for each task, in seconds. */
  readonly timeout: number;
  readonly strengthen?: boolean;
  /** Returns the predicate that selects the tasks to check. By default, all tasks are checked. */
  readonly createTaskFilter?: (specification: Specification) => (task: Task) => boolean;
  readonly signal?: AbortSignal;
  /** Called whenever a job starts or ends. `getSnapshot` returns the current results. */
  readonly onChange?: (getSnapshot: () => Snapshot) => void;
}

/** The timeout for the locality check of a script, which runs after its checks have used the full timeout. */
const MAX_LOCALITY_SECONDS = 1;

function findUncheckedAssumptions(tasks: readonly TaskState[], checked: ReadonlySet<Task>): Task[] {
  const unchecked = tasks.map(({ task }) => task).filter((task) => task.kind === 'invariant' && !checked.has(task));
  const assumed = unchecked.length > 0 ? tasks.flatMap((state) => getUnprovedDependencies(tasks, state)) : [];
  return unchecked.filter((task) => assumed.includes(getHeaderName(task)));
}

/** Checks `source` and returns a snapshot in which only the checked tasks have results. */
export async function checkFile(source: SourceFile, runner: JobRunner, options: FileCheckOptions): Promise<Snapshot> {
  const { timeout, signal } = options;
  const specification = source.getSpecification();
  const requestedTasks = new Set(specification.tasks.filter(options.createTaskFilter?.(specification) ?? (() => true)));
  const getSnapshot = (): Snapshot => {
    const snapshot = createSnapshot(source, analysis);
    // Tasks with identical problems share a result, so it is removed from the tasks that were not requested.
    return {
      ...snapshot,
      tasks: snapshot.tasks.map((state) =>
        requestedTasks.has(state.task) ? state : { task: state.task, running: false },
      ),
    };
  };
  const analysis: FileAnalysis = new FileAnalysis(runner, () => options.onChange?.(getSnapshot));
  const cancelJobs = (): void => analysis.cancelAll();
  const waitForJobs = async (): Promise<void> => {
    await analysis.waitForJobs();
    signal?.throwIfAborted();
  };
  signal?.throwIfAborted();
  signal?.addEventListener('abort', cancelJobs);
  try {
    const isScript = specification.language === 'smtlib' && requestedTasks.size > 0;
    analysis.update(specification);
    if (!isScript) void analysis.checkLocality(timeout);
    // A proof of an invariant is valid only if the invariants that it assumes hold, so those are checked too.
    for (
      let pendingTasks = [...requestedTasks], isFirst = true;
      isFirst || pendingTasks.length > 0;
      pendingTasks = findUncheckedAssumptions(analysis.getTaskStates(), requestedTasks)
    ) {
      const batch = new Set(pendingTasks);
      for (const task of pendingTasks) requestedTasks.add(task);
      analysis.checkTasks(timeout, (task) => batch.has(task));
      await waitForJobs();
      isFirst = false;
    }
    const isUndecided = analysis.getTaskStates().some(({ result }) => result?.verdict === 'unknown');
    if (isScript)
      await (isUndecided
        ? analysis.checkLocality(Math.min(timeout, MAX_LOCALITY_SECONDS))
        : analysis.checkLocalityQuickly(timeout));
    if (options.strengthen) analysis.strengthenInvariants(timeout);
    await waitForJobs();
    return getSnapshot();
  } finally {
    signal?.removeEventListener('abort', cancelJobs);
  }
}
