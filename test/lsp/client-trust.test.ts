// Tests how the VS Code client handles workspace trust, with mocks of the editor and the language client.
import { expect, test, vi } from 'vitest';
import type { ExtensionContext } from 'vscode';
import type { ClientCapabilities } from 'vscode-languageserver';
import { Server } from '../../client/src/server';
import { TRUST_GRANTED } from '../../server/src/lsp/messages';

const { workspace, client } = vi.hoisted(() => ({
  workspace: {
    isTrusted: false,
    onDidGrantWorkspaceTrust: vi.fn<(listener: () => void) => void>(),
    onDidChangeTextDocument: vi.fn(),
    onDidChangeConfiguration: vi.fn(),
  },
  client: {
    isRunning: vi.fn<() => boolean>(),
    registerFeature: vi.fn<(feature: { fillClientCapabilities(capabilities: ClientCapabilities): void }) => void>(),
    onDidChangeState: vi.fn<(listener: (event: { newState: string }) => void) => void>(),
    onNotification: vi.fn(),
    sendNotification: vi.fn(() => Promise.resolve()),
  },
}));

vi.mock('vscode', () => ({ workspace, EventEmitter: vi.fn() }));
vi.mock('vscode-languageclient/node', () => ({
  LanguageClient: vi.fn(function createClient() {
    return client;
  }),
  State: { Running: 'running', Stopped: 'stopped' },
  TransportKind: {},
}));
vi.mock('../../client/src/listings', () => ({ Listings: vi.fn() }));
vi.mock('../../client/src/manual', () => ({ linkToManual: vi.fn() }));

test.each(['running', 'starting'])('the server is notified of trust that is granted while it is %s', (state) => {
  vi.clearAllMocks();
  workspace.isTrusted = false;
  new Server({ asAbsolutePath: (path: string) => path, subscriptions: [] } as unknown as ExtensionContext);
  const capabilities: ClientCapabilities = {};
  client.registerFeature.mock.calls[0][0].fillClientCapabilities(capabilities);
  expect(capabilities.experimental).toMatchObject({ loclensUntrustedWorkspace: true });
  const finishStarting = (): void => {
    client.isRunning.mockReturnValue(true);
    for (const [listener] of client.onDidChangeState.mock.calls) listener({ newState: 'running' });
  };

  client.isRunning.mockReturnValue(false);
  if (state === 'running') finishStarting();
  expect(client.sendNotification).not.toHaveBeenCalled();
  workspace.isTrusted = true;
  workspace.onDidGrantWorkspaceTrust.mock.calls[0][0]();
  if (state === 'starting') finishStarting();
  expect(client.sendNotification.mock.calls).toEqual([[TRUST_GRANTED]]);
});
