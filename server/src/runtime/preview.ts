// The model, the core and the certificate of a task take about four times as long as its verdict. A preview computes
// only the verdict, so that all the verdicts of a file are displayed before any of that.

import { decodeMessage } from '../logic/encoding';
import type { TaskResult } from '../reasoning/decision/results';
import type { Executor, QueuedJob } from './executor';

/** The resource units after which a preview leaves the verdict to the full job. */
const PREVIEW_BUDGET = 100;

const hasVerdict = (answer: string): boolean => (decodeMessage(answer) as TaskResult).verdict !== 'unknown';

/**
 * Submits a preview of the task `job`, whose verdict becomes a partial result of `job`. Returns the job to submit in
 * place of `job`. Once that one has a verdict or has ended, the preview is ignored.
 */
export function submitPreview(executor: Executor, job: QueuedJob): QueuedJob {
  let source: 'none' | 'preview' | 'job' = 'none';
  executor.submit({
    job: job.job,
    limits: { ...job.limits, verdictOnly: true, maxUnits: PREVIEW_BUDGET },
    priority: 'preview',
    signal: job.signal,
    onPartialResult: () => undefined,
    onFinish(outcome) {
      if (source === 'job' || !('answer' in outcome) || !hasVerdict(outcome.answer)) return;
      source = 'preview';
      job.onPartialResult(outcome.answer);
    },
  });
  return {
    ...job,
    onPartialResult(answer) {
      if (hasVerdict(answer)) source = 'job';
      if (source !== 'preview') job.onPartialResult(answer);
    },
    onFinish(outcome) {
      source = 'job';
      job.onFinish(outcome);
    },
  };
}
