import { expect, test, vi } from 'vitest';
import { encodeMessage } from '../../server/src/logic/encoding';
import type { QueuedJob } from '../../server/src/runtime/executor';
import { submitPreview } from '../../server/src/runtime/preview';

const [SAT, UNKNOWN] = ['sat', 'unknown'].map((verdict) => encodeMessage({ verdict }));
const SAT_WITH_MODEL = encodeMessage({ verdict: 'sat', model: {} });

function startPreview() {
  const [jobs, results] = [[] as QueuedJob[], [] as string[]];
  const fullJob = submitPreview(
    { preloadSolver: vi.fn(), submit: (job) => jobs.push(job) },
    {
      job: '',
      limits: { seconds: 10 },
      priority: 'ordinary',
      signal: new AbortController().signal,
      onPartialResult: (answer) => results.push(answer),
      onFinish: vi.fn(),
    },
  );
  return { preview: jobs[0], fullJob, results };
}

test('the verdict of a preview stays until the full job has one', () => {
  const { preview, fullJob, results } = startPreview();
  expect(preview).toMatchObject({ priority: 'preview', limits: { seconds: 10, verdictOnly: true } });
  preview.onFinish({ answer: SAT });
  fullJob.onPartialResult(UNKNOWN);
  fullJob.onPartialResult(SAT_WITH_MODEL);
  expect(results).toEqual([SAT, SAT_WITH_MODEL]);
});

test.each([{ answer: UNKNOWN }, { failure: { cause: 'crash' as const } }])(
  'a preview without a verdict reports nothing: %j',
  (outcome) => {
    const { preview, results } = startPreview();
    preview.onFinish(outcome);
    expect(results).toEqual([]);
  },
);

test('a late preview does not replace the result of the full job', () => {
  const { preview, fullJob, results } = startPreview();
  fullJob.onFinish({ answer: SAT_WITH_MODEL });
  preview.onFinish({ answer: SAT });
  expect(results).toEqual([]);
});
