import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Priority, QueuedJob } from '../../server/src/runtime/executor';
import { Pool, type PoolOptions } from '../../server/src/runtime/pool';
import { isAlive } from '../support/processes';

interface Submission {
  readonly outcome: Promise<Parameters<QueuedJob['onFinish']>[0]>;
  /** Resolves with the process id once a `hang` job has started. */
  readonly pid: Promise<number>;
  cancel(): void;
}

const LONG_TIMEOUT_SECONDS = 3600;

function createSubmitter(
  options: PoolOptions = {},
): (job: string, priority?: Priority, seconds?: number) => Submission {
  const pool = new Pool({ script: join(import.meta.dirname, 'fake-solver.mjs'), ...options });
  onTestFinished(() => pool.dispose());
  return (job, priority = 'ordinary', seconds = LONG_TIMEOUT_SECONDS) => {
    const controller = new AbortController();
    let onPartialAnswer: QueuedJob['onPartialResult'];
    const pid = new Promise<number>((resolve) => (onPartialAnswer = (answer) => resolve(Number(answer))));
    const outcome: Submission['outcome'] = new Promise((finish) =>
      pool.submit({
        job,
        priority,
        limits: { seconds },
        signal: controller.signal,
        onPartialResult: onPartialAnswer,
        onFinish: finish,
      }),
    );
    return { outcome, pid, cancel: () => controller.abort() };
  };
}

const ANSWERED = { answer: expect.any(String) as unknown };

test.each([
  ['crash', { cause: 'crash', detail: 'exit code 7' }],
  ['run out of memory', { cause: 'memory' }],
])('a solver that is made to %s fails only its current job', async (job, failure) => {
  const submit = createSubmitter({ maxProcesses: 1 });
  const outcomes = await Promise.all([job, 'answer'].map((name) => submit(name).outcome));
  expect(outcomes).toEqual([{ failure }, ANSWERED]);
});

test('a job that is sent to a process that was just killed is retried in another', async () => {
  const submit = createSubmitter({ maxProcesses: 1 });
  const { answer: pid } = (await submit('answer').outcome) as { answer: string };
  process.kill(Number(pid), 'SIGKILL');
  expect(await submit('answer').outcome).toEqual(ANSWERED);
});

test('a solver that ignores its time limit is killed', async () => {
  const { outcome, pid } = createSubmitter()('hang', 'ordinary', 0.01);
  expect(await outcome).toEqual({ failure: { cause: 'time' } });
  await expect.poll(async () => isAlive(await pid)).toBe(false);
});

test('cancelling kills a running job and drops a waiting one', async () => {
  const submit = createSubmitter({ maxProcesses: 1 });
  const [running, waiting] = [submit('hang'), submit('crash')];
  const pid = await running.pid;
  waiting.cancel();
  running.cancel();
  const cancelled = { failure: { cause: 'cancelled' } };
  expect([await running.outcome, await waiting.outcome]).toEqual([cancelled, cancelled]);
  await expect.poll(() => isAlive(pid)).toBe(false);
});

test('tasks never occupy the process that is reserved for locality checks', async () => {
  const submit = createSubmitter({ interactive: true, maxProcesses: 3 });
  const startedPids: number[] = [];
  for (let count = 0; count < 20; count++) void submit('hang').pid.then((pid) => startedPids.push(pid));
  await expect.poll(() => startedPids.length).toBe(2);
  for (let count = 0; count < 3; count++) expect(await submit('answer', 'urgent').outcome).toEqual(ANSWERED);
  expect(startedPids).toHaveLength(2);
});

test('background jobs do not block a task', async () => {
  const submit = createSubmitter({ interactive: true, maxProcesses: 3 });
  const [first] = [submit('hang', 'background'), submit('hang', 'background')];
  await first.pid;
  expect(await submit('answer').outcome).toEqual(ANSWERED);
});

test('a missing solver script fails each job instead of forking indefinitely', async () => {
  const submit = createSubmitter({ script: join(import.meta.dirname, 'missing.mjs'), interactive: true });
  const outcomes = await Promise.all([submit('answer').outcome, submit('answer').outcome]);
  expect(outcomes).toMatchObject([{ failure: { cause: 'crash' } }, { failure: { cause: 'crash' } }]);
});

test('a batch never has more processes than its limit', async () => {
  const submit = createSubmitter({ maxProcesses: 1 });
  const outcomes = await Promise.all(['answer', 'answer', 'answer'].map((job) => submit(job).outcome));
  expect(new Set(outcomes.map((outcome) => JSON.stringify(outcome))).size).toBe(1);
});

test('an editor with one process still runs tasks', async () =>
  expect(await createSubmitter({ interactive: true, maxProcesses: 1 })('answer').outcome).toHaveProperty('answer'));
