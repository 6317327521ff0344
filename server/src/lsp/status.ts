import type { TaskState } from '../api/analysis/task-check';
import { spanToRange } from '../api/lines';
import { getUnprovedDependencies } from '../api/results/invariants';
import { hasModel, isVacuous, getOutcome, formatProgress, getVerdictLabel } from '../api/results/outcome';
import { formatList } from '../base/text-format';
import { getErrorDiagnostics } from '../languages/specification';
import type { FileStatus, TaskStatus } from './messages';
import type { OpenFile } from './open-file';
import { formatReason } from '../api/results/reasons';

function getTaskStatus({ document }: OpenFile, allStates: readonly TaskState[], state: TaskState): TaskStatus {
  const { task, running } = state;
  const result = running && state.result?.verdict === 'unknown' ? undefined : state.result;
  const unproved = getUnprovedDependencies(allStates, state);
  return {
    name: task.name,
    range: spanToRange(document, task.header),
    running,
    progress: running ? formatProgress(state.result) : undefined,
    result: result && {
      outcome: unproved.length > 0 ? 'noted' : getOutcome(task, result),
      label: getVerdictLabel(task, result) + (unproved.length > 0 ? ` given ${formatList(unproved)}` : ''),
      reason: formatReason(result.reason),
      milliseconds: result.stats.milliseconds,
      hasModel: hasModel(result),
      isVacuous: isVacuous(task, result),
    },
  };
}

export function getFileStatus(file: OpenFile): FileStatus {
  const { uri, document } = file;
  const { specification, groups, tasks } = file.getSnapshot();
  const localCount = groups.filter(({ status }) => status.status === 'local').length;
  return {
    uri,
    version: document.version,
    errors: getErrorDiagnostics(specification).length,
    locality: {
      local: localCount,
      other: groups.length - localCount,
      isChecking: file.getAnalysis().isCheckingLocality,
    },
    tasks: tasks.map((state) => getTaskStatus(file, tasks, state)),
  };
}

/** Returns the status of a file whose analysis has failed or has not run yet. */
export const createStatusWithoutTasks = (
  { uri, document }: OpenFile,
  errorCount: number,
  isCheckingLocality: boolean,
): FileStatus => ({
  uri,
  version: document.version,
  errors: errorCount,
  locality: { local: 0, other: 0, isChecking: isCheckingLocality },
  tasks: [],
});
