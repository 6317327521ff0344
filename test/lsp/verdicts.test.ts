// Tests when verdicts are published and invalidated.
import { expect, test } from 'vitest';
import type { PublishDiagnosticsParams } from 'vscode-languageserver';
import { getCodes, NONTERMINATING, MONOTONE, startServer, URI, WITH_VIEWS } from './session';

test('a verdict is published on open and on save, and is cleared by the first diagnostics after an edit', async () => {
  const client = await startServer();
  const file = client.open(URI, `${MONOTONE}Query := f(7) = 41; f(9) < 50;\n`);
  await file.waitForDiagnostic('counter-model');

  file.replace('Query', '% a comment 𝔸\nQuery');
  expect(await file.waitForDiagnostics()).toMatchObject([
    { code: 'counter-model', range: { start: { line: 4, character: 0 } } },
  ]);
  file.replace('50', '40');
  expect(await file.waitForDiagnostics()).toEqual([]);
  file.save();
  await file.waitForDiagnostic('proved');
  file.replace('f(9)', 'f(9');
  expect(getCodes(await file.waitForDiagnostics())).toEqual(['syntax']);

  const published = client.getMessages<PublishDiagnosticsParams>('textDocument/publishDiagnostics');
  expect(published.filter(({ version }) => version === undefined)).toEqual([]);
  expect(client.received.filter(({ method }) => method.startsWith('loclens/'))).toEqual([]);
});

test('locality is checked while typing, without a save', async () => {
  const file = (await startServer({}, { checkOn: 'demand' })).open(URI, 'Extension_functions := {(a, 1)}\n');
  file.replace('\n', '\nClauses := (FORALL i). a(i) <= a(i + 1);\n');
  expect((await file.waitForDiagnostic('non-local')).message).toContain('no instance');
});

test('the checkOn setting changes without a restart', async () => {
  const client = await startServer(WITH_VIEWS, { checkOn: 'demand' });
  const file = client.open(URI, 'Prove claim := a < a + 1;');
  file.save();
  // A command completes only after the preceding messages are handled, and it publishes the status.
  await file.executeCommand('showReduction');
  expect((await file.waitForStatus()).tasks).toEqual([
    { name: 'claim', running: false, range: expect.anything() as unknown },
  ]);
  await file.executeCommand('check');
  expect(getCodes(await file.waitForDiagnostics())).toEqual(['proved']);

  client.sendNotification('workspace/didChangeConfiguration', {
    settings: { loclens: { checkOn: 'change', timeout: 600 } },
  });
  file.replace('+', '-');
  await file.waitForDiagnostic('counter-model');
});

test('the time limit changes without a restart', async () => {
  const client = await startServer({}, { checkOn: 'demand' });
  const file = client.open(URI, `Query := ${NONTERMINATING};`);
  client.sendNotification('workspace/didChangeConfiguration', { settings: { timeout: 0.2 } });
  await file.executeCommand('check');
  expect((await file.waitForDiagnostic('undecided')).message).toMatch(/time limit/);
});

test('SMT-LIB is detected by file extension or language id, and can be disabled and enabled', async () => {
  const client = await startServer();
  const script = '(declare-const n Int) (assert (< n n)) (check-sat)';
  const [savedFile, untitledFile] = [
    client.open('file:///a.smt2', script, ''),
    client.open('untitled:1', script, 'smt-lib'),
  ];
  await Promise.all([savedFile.waitForDiagnostic('proved'), untitledFile.waitForDiagnostic('proved')]);

  client.sendNotification('workspace/didChangeConfiguration', { settings: { smtlib: { enable: false } } });
  await savedFile.waitForDiagnostics((diagnostics) => diagnostics.length === 0);
  expect(await savedFile.sendRequest('hover', { position: savedFile.findPosition('n)') })).toBeNull();
  savedFile.replace('(< n n)', '(< n 1)');
  client.sendNotification('workspace/didChangeConfiguration', { settings: { timeout: 600 } });
  await savedFile.waitForDiagnostic('counter-model');
});

test.each([
  ['CRLF', (text: string) => text.replaceAll('\n', '\r\n')],
  ['CR', (text: string) => text.replaceAll('\n', '\r')],
  ['a byte-order mark', (text: string) => `\ufeff${text}`],
])('edits are applied at the correct offset in a file with %s', async (_, encode) => {
  const file = (await startServer({}, { checkOn: 'change' })).open(
    URI,
    encode(`${MONOTONE}Prove claim := f(1) <= f(2);\n`),
  );
  await file.waitForDiagnostic('proved');
  file.replace('f(2)', 'f(0)');
  expect((await file.waitForDiagnostic('counter-model')).range.start).toEqual({ line: 3, character: 0 });
});
