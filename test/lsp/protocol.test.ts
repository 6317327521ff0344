import { expect, test } from 'vitest';
import type { Command, CompletionItem, SignatureHelp, SymbolInformation } from 'vscode-languageserver';
import { CancellationTokenSource } from 'vscode-languageserver/node';
import { NONTERMINATING, MONOTONE, startServer, URI, WITH_VIEWS } from './session';

test('a client that declares no capabilities gets only features of the first LSP version', async () => {
  const client = await startServer({ textDocument: {} });
  const file = client.open(URI, `${MONOTONE}Prove p := a_b * 2 = 6 --> f(a_b) > 0;`);
  await file.executeCommand('check');
  const position = file.findPosition('a_b');
  expect(await file.sendRequest('hover', { position })).toMatchObject({
    contents: { kind: 'plaintext', value: expect.stringMatching(/^[^*`\\]*Counter-model of p\s+a_b = 3$/) as unknown },
  });
  expect((await file.sendRequest<SignatureHelp>('signatureHelp', { position })).signatures[0].parameters).toEqual([
    { label: 'real' },
  ]);
  const items = [
    ...(await file.sendRequest<CompletionItem[]>('completion', { position })),
    ...(await file.sendRequest<SymbolInformation[]>('documentSymbol')),
  ];
  expect(Math.max(...items.map(({ kind = 0 }) => kind))).toBeLessThanOrEqual(18);

  file.replace('> 0', '> .5');
  const { range } = await file.waitForDiagnostic('syntax');
  const [{ command, arguments: args }] = await file.sendRequest<Command[]>('codeAction', {
    range,
    context: { diagnostics: [] },
  });
  await client.sendRequest('workspace/executeCommand', { command, arguments: args });
  file.replace('.5', '0.5');
  await client.sendRequest('workspace/executeCommand', { command, arguments: args });
  expect(client.getMessages('workspace/applyEdit')).toMatchObject([
    { edit: { changes: { [URI]: [expect.anything()] } } },
  ]);
});

test.each([{}, null, { python: {} }, { loclens: { timeout: 5 } }])(
  'the settings %j do not change the other initial settings',
  async (settings) => {
    const client = await startServer({}, { codeLens: false });
    const file = client.open(URI, 'Prove p := a = a;');
    client.sendNotification('workspace/didChangeConfiguration', { settings });
    expect(await file.sendRequest('codeLens')).toEqual([]);
  },
);

test('a request is rejected without its document, and after shutdown', async () => {
  const client = await startServer();
  client.sendNotification('textDocument/didOpen', { textDocument: { uri: URI, languageId: 'loc', version: 1 } });
  await expect(client.sendRequest('textDocument/hover', {})).rejects.toMatchObject({ code: -32602 });
  await expect(client.sendRequest('initialize', { capabilities: {} })).rejects.toMatchObject({ code: -32600 });
  const file = client.open(URI, 'Prove p := a = a;');
  expect(await file.sendRequest('codeLens')).not.toEqual([]);
  await client.connection.sendRequest('shutdown');
  await expect(file.sendRequest('codeLens')).rejects.toMatchObject({ code: -32600 });
});

test('cancelling the request for a check ends the check', async () => {
  const client = await startServer(WITH_VIEWS, { checkOn: 'demand' });
  const file = client.open(URI, `Query := ${NONTERMINATING};`);
  const source = new CancellationTokenSource();
  const response = client.connection.sendRequest(
    'workspace/executeCommand',
    { command: 'loclens.server.check', arguments: [URI] },
    source.token,
  );
  await file.waitForStatus(({ tasks }) => tasks[0].running);
  source.cancel();
  await expect(response).rejects.toMatchObject({ code: -32800 });
  await file.waitForStatus(({ tasks }) => !tasks[0].running);
});

test('a quick task does not wait for one that never ends', async () => {
  const client = await startServer(WITH_VIEWS);
  const file = client.open(
    URI,
    `Query slow := ${NONTERMINATING};\nProve quick := (FORALL i). i + 1 > i; (FORALL i). 2 * i != 82;`,
  );
  await file.executeCommand('showModel');
  expect(client.getMessages('loclens/showModel')).toEqual([{ uri: URI, task: 'quick' }]);
  expect(JSON.stringify(await file.sendRequest('hover', { position: file.findPosition('i != 82') }))).toContain(
    'i = 41',
  );
  await file.executeCommand('check', 'quick');
  expect((await file.waitForStatus()).tasks.map(({ running }) => running)).toEqual([true, false]);
});

test('the search for an invariant reports its progress', async () => {
  const file = (await startServer(WITH_VIEWS)).open(
    URI,
    "State := {x: int} Init := x = 0; Step go := x' := x + 1; Safe s := x != 1000000;",
  );
  const { tasks } = await file.waitForStatus(({ tasks: [task] }) => task?.progress !== undefined);
  expect(tasks).toMatchObject([
    { running: true, progress: expect.stringMatching(/^safe for \d+ steps?, \d+ lemmas?$/) as unknown },
  ]);
  expect(tasks[0].result).toBeUndefined();
});

test('a long script gets the diagnostics of its edited commands first, and the same ones after the full parse', async () => {
  const client = await startServer(WITH_VIEWS, { checkOn: 'demand' });
  const padding = `; ${'x'.repeat(400_000)}\n`;
  const file = client.open(
    'file:///long.smt2',
    `(declare-const n Int)\n(assert (> n 1))\n${padding}(assert (> n 2))\n(assert wrong)\n(check-sat)`,
    'smtlib',
  );
  const getDiagnosticLocations = async (): Promise<string[]> =>
    (await file.waitForDiagnostics()).map(({ code, range }) => `${code} ${range.start.line}:${range.start.character}`);
  await file.waitForDiagnostics();
  file.replace('(> n 1)', '(> n\ntrue)');
  file.replace('(> n 2))', '(> n 2)) (push');
  file.replace(' (push', '');
  const incrementalLocations = await getDiagnosticLocations();
  expect(incrementalLocations).toEqual([expect.stringMatching(/ 2:0$/), 'unknown-symbol 5:8']);
  expect(await file.sendRequest('definition', { position: file.findPosition('n 2') })).toMatchObject({
    range: { start: { line: 0 } },
  });
  await file.waitForStatus(({ locality }) => !locality.isChecking);
  expect(await getDiagnosticLocations()).toEqual(incrementalLocations);
});

test('a long specification gets the errors of its edited clauses first, and loses its verdicts until the next full parse', async () => {
  const client = await startServer(WITH_VIEWS);
  const file = client.open(
    'file:///long.loc',
    `Extension_functions := {(a, 1)}\nProve p := 1 < 2;\n% ${'x'.repeat(50_000)}\nClauses := (FORALL i). a(i) <= a(i + 1);\n`,
  );
  await file.waitForStatus(
    ({ locality, tasks }) => !locality.isChecking && tasks.every(({ result, running }) => result && !running),
  );
  const getDiagnosticLocations = async (): Promise<string[]> =>
    (await file.waitForDiagnostics()).map(({ code, range }) => `${code} ${range.start.line}`);
  file.replace('1 < 2', '\n1 < * 2');
  expect(await file.waitForStatus()).toMatchObject({ isDraft: true, errors: 1, tasks: [] });
  expect(await getDiagnosticLocations()).toEqual(['syntax 2', 'non-local 4']);
  file.replace('* 2', '0');
  await file.waitForStatus(({ isDraft, errors }) => !isDraft && errors === 0);
  expect(await getDiagnosticLocations()).toEqual(['non-local 4']);
});
