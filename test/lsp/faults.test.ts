import { expect, test } from 'vitest';
import type { FileStatus } from '../../server/src/lsp/messages';
import { getChildPids, isAlive } from '../support/processes';
import { getCodes, NONTERMINATING, startServer, URI, WITH_VIEWS } from './session';

const isRunning = ({ tasks }: FileStatus): boolean => tasks.some(({ running }) => running);

/** Starts a server and a non-terminating check, and waits until the check is running. */
async function startLongCheck(capabilities = WITH_VIEWS) {
  const client = await startServer(capabilities);
  const file = client.open(URI, 'Query := x < x;');
  await file.waitForDiagnostic('proved');
  await file.waitForStatus((status) => !isRunning(status));
  const [solverPid] = getChildPids(client.child.pid!);
  file.replace('x < x', NONTERMINATING);
  file.save();
  await file.waitForStatus(isRunning);
  return { client, file, solver: solverPid };
}

test('cancelling kills the solver and leaves the task unchecked', async () => {
  const { file, solver: solverPid } = await startLongCheck();
  await file.executeCommand('cancel');
  const { tasks } = await file.waitForStatus();
  expect([tasks[0].running, tasks[0].result]).toEqual([false, undefined]);
  await expect.poll(() => isAlive(solverPid)).toBe(false);
});

test('the progress bar cancels too', async () => {
  const { client, file } = await startLongCheck({ ...WITH_VIEWS, window: { workDoneProgress: true } });
  await expect
    .poll(async () => {
      const lastRequest = client.getMessages<{ token: string }>('window/workDoneProgress/create').at(-1);
      if (lastRequest) client.sendNotification('window/workDoneProgress/cancel', lastRequest);
      return isRunning(await file.waitForStatus());
    })
    .toBe(false);
});

test('an edit during a check cancels it, and the next one works', async () => {
  const { file, solver: solverPid } = await startLongCheck();
  file.replace(NONTERMINATING, 'x = 1');
  expect(isRunning(await file.waitForStatus())).toBe(false);
  file.save();
  await file.waitForDiagnostic('counter-model');
  await expect.poll(() => isAlive(solverPid)).toBe(false);
});

test('closing a file during its check kills the solver and sends no further messages', async () => {
  const { client, file, solver: solverPid } = await startLongCheck();
  file.close();
  await client.waitUntil(() => client.getLastMessage('loclens/forget', URI));
  const receivedCount = client.received.length;
  await expect.poll(() => isAlive(solverPid)).toBe(false);
  expect(await file.waitForDiagnostics()).toEqual([]);
  expect(client.received.slice(receivedCount)).toEqual([]);
});

test('a solver crash makes only its current task unknown', async () => {
  const { client, file } = await startLongCheck();
  // A job that the killed process had not yet received is retried in another process, so one kill may not be enough.
  const killAndGetMessage = async (): Promise<unknown> => {
    const message = (await file.waitForDiagnostics()).at(0)?.message;
    if (!message) for (const solverPid of getChildPids(client.child.pid!)) process.kill(solverPid, 'SIGKILL');
    return message;
  };
  await expect.poll(killAndGetMessage, { interval: 500 }).toContain('the solver process died');
  file.replace(NONTERMINATING, 'y < y');
  file.save();
  await file.waitForDiagnostic('proved');
});

test('syntax and locality do not wait for a task', async () => {
  const { client, file } = await startLongCheck();
  const secondFile = client.open(
    'untitled:1',
    'Extension_functions := {(a, 1)} Clauses := (FORALL i). a(i) <= a(i + 1); Query := <;',
  );
  expect(
    getCodes(await secondFile.waitForDiagnostics((diagnostics) => getCodes(diagnostics).includes('non-local'))),
  ).toEqual(['syntax', 'non-local']);
  expect(isRunning(await file.waitForStatus())).toBe(true);
});

test('no solver outlives a server that is killed in the middle of a query', async () => {
  const { client, solver: solverPid } = await startLongCheck();
  client.child.kill('SIGKILL');
  await expect.poll(() => isAlive(solverPid)).toBe(false);
});

test('twenty files at once use at most three processes, and each gets its own verdict', async () => {
  const client = await startServer();
  const files = Array.from({ length: 20 }, (_, n) =>
    client.open(`file:///${n}.loc`, `Query := v = ${n}; mod(v, 2) = 0;`),
  );
  let maxProcessCount = 0;
  const sampler = setInterval(
    () => (maxProcessCount = Math.max(maxProcessCount, getChildPids(client.child.pid!).length)),
    100,
  );
  await Promise.all(files.map((file, n) => file.waitForDiagnostic(n % 2 ? 'proved' : 'counter-model'))).finally(() =>
    clearInterval(sampler),
  );
  expect(maxProcessCount).toBeGreaterThan(0);
  expect(maxProcessCount).toBeLessThanOrEqual(3);
});

test('requests about a file that is not open, or beyond its end, are answered', async () => {
  const client = await startServer();
  const file = client.open(URI, '');
  const position = { line: 99, character: 99 };
  expect(await file.sendRequest('hover', { position })).toBeNull();
  expect(
    await client.sendRequest('textDocument/definition', { textDocument: { uri: 'file:///none.loc' }, position }),
  ).toBeNull();
});
