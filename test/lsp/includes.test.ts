import { mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import {
  FileChangeType,
  type ClientCapabilities,
  type RegistrationParams,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import { TRUST_GRANTED } from '../../server/src/lsp/messages';
import { CLI } from '../support/build';
import { LanguageClient, type ClientDocument } from '../support/language-client';
import { getCodes } from './session';

const WITH_WATCHER: ClientCapabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };

const POSITIVE = 'Fixed := {a: int}\nAxiom positive := a > 0;\n';
const NEGATIVE = 'Fixed := {a: int}\nAxiom negative := a < 0;\n';
const MAIN = 'Include "common/axioms.loc";\nProve p := a >= 0;\n';

interface Session {
  readonly client: LanguageClient;
  /** `name` is a path relative to the workspace root, in all three functions. */
  readonly getPath: (name: string) => string;
  readonly getUri: (name: string) => string;
  readonly sendEvent: (name: string, type: FileChangeType) => void;
}

/** Starts a server on a workspace with `files`. With a watcher the server does not poll inside the workspace. */
async function startSession(files: Record<string, string>, capabilities = WITH_WATCHER): Promise<Session> {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), 'loclens-include-')));
  const getPath = (name: string): string => join(directory, 'work', name);
  const getUri = (name: string): string => pathToFileURL(getPath(name)).href;
  mkdirSync(getPath(''));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(getPath(name)), { recursive: true });
    writeFileSync(getPath(name), text);
  }
  const client = await LanguageClient.start(CLI, capabilities, { timeout: 600 });
  onTestFinished(async () => {
    await client.stop();
    rmSync(directory, { recursive: true });
  });
  client.sendNotification('workspace/didChangeWorkspaceFolders', {
    event: { added: [{ uri: getUri(''), name: 'work' }], removed: [] },
  });
  const sendEvent: Session['sendEvent'] = (name, type) =>
    client.sendNotification('workspace/didChangeWatchedFiles', { changes: [{ uri: getUri(name), type }] });
  return { client, getPath, getUri, sendEvent };
}

const waitForCodes = (document: ClientDocument, ...codes: string[]): Promise<unknown> =>
  document.waitForDiagnostics((diagnostics) => getCodes(diagnostics).join() === codes.join());

test('a verdict is updated when the directory of an included file is renamed or replaced', async () => {
  const { client, getPath, getUri, sendEvent } = await startSession({
    'common/axioms.loc': POSITIVE,
    'other/axioms.loc': NEGATIVE,
  });
  const document = client.open(getUri('main.loc'), MAIN);
  await waitForCodes(document, 'proved');
  expect(client.getMessages<RegistrationParams>('client/registerCapability')).toMatchObject([
    { registrations: [{ registerOptions: { watchers: [{ globPattern: '**/*' }] } }] },
  ]);
  renameSync(getPath('common'), getPath('moved'));
  sendEvent('common', FileChangeType.Deleted);
  await waitForCodes(document, 'bad-include');
  symlinkSync(getPath('other'), getPath('common'), 'junction');
  sendEvent('common', FileChangeType.Created);
  await waitForCodes(document, 'counter-model');
  rmSync(getPath('common'));
  symlinkSync(getPath('moved'), getPath('common'), 'junction');
  sendEvent('common', FileChangeType.Changed);
  await waitForCodes(document, 'proved');
});

test('an include is read from an unsaved buffer, and from disk once the buffer is closed', async () => {
  const { client, getUri } = await startSession({ 'common/axioms.loc': POSITIVE });
  const document = client.open(getUri('main.loc'), MAIN);
  const library = client.open(getUri('common/axioms.loc'), POSITIVE);
  await waitForCodes(document, 'proved');
  library.replace('>', '<');
  await waitForCodes(document, 'counter-model');
  library.close();
  await waitForCodes(document, 'proved');
});

test('a check reloads the included files without an event', async () => {
  const { client, getPath, getUri } = await startSession({ 'common/axioms.loc': POSITIVE });
  const document = client.open(getUri('main.loc'), MAIN);
  await waitForCodes(document, 'proved');
  writeFileSync(getPath('common/axioms.loc'), NEGATIVE);
  await document.executeCommand('check');
  await waitForCodes(document, 'counter-model');
});

test.each([
  ['the client has no watcher', 'axioms.loc', {}],
  ['it is outside the workspace', '../axioms.loc', WITH_WATCHER],
])('an included file is polled if %s', async (_, name, capabilities) => {
  const { client, getPath, getUri } = await startSession({ [name]: POSITIVE }, capabilities);
  const document = client.open(getUri('main.loc'), MAIN.replace('common/axioms.loc', name));
  await waitForCodes(document, 'proved');
  writeFileSync(getPath(name), NEGATIVE);
  await waitForCodes(document, 'counter-model');
});

test('a file outside an untrusted workspace is included once trust is granted', async () => {
  const capabilities = { ...WITH_WATCHER, experimental: { loclensUntrustedWorkspace: true } };
  const { client, getUri } = await startSession({ 'inside.loc': '', '../axioms.loc': POSITIVE }, capabilities);
  const document = client.open(getUri('main.loc'), 'Include "inside.loc"; Include "../axioms.loc"; Prove p := a >= 0;');
  expect(await document.waitForDiagnostics()).toMatchObject([
    { message: 'cannot include "../axioms.loc": it is outside the workspace, and the workspace is not trusted' },
  ]);
  client.sendNotification(TRUST_GRANTED, {});
  await waitForCodes(document, 'proved');
});

test('diagnostics of the solver link to the included step', async () => {
  const library =
    "State := {x: int}\nStep down := x' := x - 1;\nStep stuck := x < x; x' := 0;\nInvariant hint := x <= 0;\n";
  const { client, getUri } = await startSession({ 'steps.loc': library });
  const document = client.open(getUri('main.loc'), 'Include "steps.loc";\nInit := x = 0;\nInvariant i := x >= 0;\n');
  const getLocation = async (code: string): Promise<unknown> =>
    (await document.waitForDiagnostic(code)).relatedInformation?.[0].location;
  expect(await getLocation('counter-model')).toMatchObject({ uri: getUri('steps.loc'), range: { start: { line: 1 } } });
  // The notes are published after the verdict, together with the model.
  await document.waitForDiagnostics((diagnostics) =>
    JSON.stringify(diagnostics).includes('`Invariant` of an included file is not assumed'),
  );
  expect(await document.sendRequest('codeLens')).toContainEqual(
    expect.objectContaining({ command: expect.objectContaining({ title: '✗ down violates i' }) as unknown }),
  );
  expect(await getLocation('unsatisfiable-step')).toMatchObject({
    uri: getUri('steps.loc'),
    range: { start: { line: 2 } },
  });
});

test('rename edits a closed file as it is on disk now, and highlights stay in the open file', async () => {
  const { client, getPath, getUri } = await startSession({ 'common/axioms.loc': POSITIVE });
  const document = client.open(getUri('main.loc'), MAIN);
  await waitForCodes(document, 'proved');
  const position = document.findPosition('a >=');
  expect(await document.sendRequest('documentHighlight', { position })).toMatchObject([{ range: { start: position } }]);
  writeFileSync(getPath('common/axioms.loc'), `\n\n${POSITIVE}`);
  const { changes = {} } = await document.sendRequest<WorkspaceEdit>('rename', { position, newName: 'b' });
  expect(changes).toMatchObject({
    [document.uri]: [{ range: { start: position } }],
    [getUri('common/axioms.loc')]: [
      { range: { start: { line: 2, character: 10 } } },
      { range: { start: { line: 3, character: 18 } } },
    ],
  });
});
