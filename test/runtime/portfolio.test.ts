import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { decodeMessage, encodeMessage } from '../../server/src/logic/encoding';
import { TRUE } from '../../server/src/logic/term';
import type { QueuedJob } from '../../server/src/runtime/executor';
import { submitPortfolio } from '../../server/src/runtime/portfolio';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const [SAT, UNKNOWN] = ['sat', 'unknown'].map((verdict) => encodeMessage({ verdict }));

/** Starts a portfolio whose first process and first lane run, while its second lane waits for a core. */
function startPortfolio() {
  const [jobs, controller] = [[] as QueuedJob[], new AbortController()];
  const [onPartialResult, onFinish] = [vi.fn(), vi.fn()];
  const inboxes: unknown[][] = [[], []];
  const startJob = (index: number) => jobs[index].onStart?.((message) => inboxes[index].push(decodeMessage(message)));
  submitPortfolio(
    { preloadSolver: vi.fn(), submit: (job) => jobs.push(job) },
    { job: '', limits: { seconds: 10 }, priority: 'ordinary', signal: controller.signal, onPartialResult, onFinish },
    { engines: [['z3'], ['finite-models']], delayMs: 400 },
  );
  startJob(0);
  vi.advanceTimersByTime(400);
  startJob(1);
  return {
    jobs,
    inboxes,
    controller,
    onPartialResult,
    onFinish,
    getAborted: () => jobs.map(({ signal }) => signal.aborted),
  };
}

test('a lane gets the remaining time, and its engines return to the first process when it ends', () => {
  const { jobs, inboxes, onFinish } = startPortfolio();
  expect(jobs[1]).toMatchObject({ priority: 'spare', limits: { lane: ['z3'], seconds: 9.6 } });
  jobs[1].onFinish({ answer: UNKNOWN });
  expect(inboxes[0]).toEqual([['z3'], []].map((engines) => ({ kind: 'delegated', engines })));
  expect(onFinish).not.toHaveBeenCalled();
});

test('the first verdict cancels the other lanes, and its lane gives the final answer', () => {
  const { jobs, onPartialResult, onFinish, getAborted } = startPortfolio();
  jobs[1].onPartialResult(SAT);
  expect(getAborted()).toEqual([true, false, true]);
  jobs[0].onPartialResult(UNKNOWN);
  jobs[0].onFinish({ failure: { cause: 'cancelled' } });
  jobs[1].onFinish({ answer: SAT });
  expect([onPartialResult.mock.calls, onFinish.mock.calls]).toEqual([[[SAT]], [[{ answer: SAT }]]]);
});

test('a lane also wins with a final verdict that had no partial result', () => {
  const { jobs, onFinish, getAborted } = startPortfolio();
  jobs[1].onFinish({ answer: SAT });
  expect([onFinish.mock.calls, getAborted()]).toEqual([[[{ answer: SAT }]], [true, false, true]]);
});

test('lemmas are passed to the other lanes once', () => {
  const { jobs, inboxes } = startPortfolio();
  for (let count = 0; count < 2; count++)
    jobs[0].onPartialResult(encodeMessage({ verdict: 'unknown', lemmas: [TRUE] }));
  expect(inboxes[1]).toEqual([{ kind: 'lemmas', lemmas: [TRUE] }]);
});

test('cancelling the task cancels every lane', () => {
  const { controller, getAborted } = startPortfolio();
  controller.abort();
  expect(getAborted()).toEqual([true, true, true]);
});
