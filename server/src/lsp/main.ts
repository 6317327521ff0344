import {
  CodeActionKind,
  createConnection,
  StreamMessageReader,
  StreamMessageWriter,
  TextDocumentSyncKind,
  type Connection,
  type InitializeParams,
  type ServerCapabilities,
} from 'vscode-languageserver/node';
import { version } from '../../../package.json';
import { JobRunner, Pool } from '../api/runtime';
import { COMMANDS } from '../ide/commands';
import { TOKEN_MODIFIERS, TOKEN_TYPES } from '../ide/semantic-tokens';
import { loadParsers } from '../languages/source';
import { APPLY_EDIT, registerCommandHandlers } from './commands';
import { Lifecycle } from './lifecycle';
import { Listings } from './listings';
import { registerModelHandlers } from './model-requests';
import { Publisher } from './publisher';
import { registerReadHandlers } from './read-handlers';
import { hasSettings, readSettings } from './settings';
import { Workspace } from './workspace';
import { registerWorkspaceHandlers, createWorkspaceRoots } from './workspace-events';
import { registerEditHandlers } from './edit-handlers';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: { includeText: false } },
  hoverProvider: true,
  completionProvider: {},
  signatureHelpProvider: { triggerCharacters: ['(', '[', ','], retriggerCharacters: [' '] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  renameProvider: { prepareProvider: true },
  documentFormattingProvider: true,
  documentOnTypeFormattingProvider: { firstTriggerCharacter: '=' },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.RefactorRewrite] },
  codeLensProvider: { resolveProvider: false },
  inlayHintProvider: true,
  semanticTokensProvider: {
    legend: { tokenTypes: [...TOKEN_TYPES], tokenModifiers: [...TOKEN_MODIFIERS] },
    full: true,
  },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  executeCommandProvider: { commands: [...Object.values(COMMANDS), APPLY_EDIT] },
};

function registerSyncHandlers(
  connection: Connection,
  workspace: Workspace,
  pool: Pool,
  { capabilities, initializationOptions }: InitializeParams,
): void {
  connection.onDidOpenTextDocument(({ textDocument }) => workspace.open(textDocument));
  connection.onDidChangeTextDocument(({ textDocument, contentChanges }) =>
    workspace.edit(textDocument.uri, contentChanges, textDocument.version),
  );
  connection.onDidSaveTextDocument(({ textDocument }) => workspace.save(textDocument.uri));
  connection.onDidCloseTextDocument(({ textDocument }) => workspace.close(textDocument.uri));

  // Some editors send the new settings. Others only signal a change, and the server must request them.
  const applySettings = (settings: unknown): void => {
    if (!hasSettings(settings)) return;
    workspace.configure(readSettings(settings, readSettings(initializationOptions)));
    pool.setMaxProcesses(workspace.settings.jobs || undefined);
  };
  connection.onDidChangeConfiguration(({ settings }) => {
    if (hasSettings(settings)) applySettings(settings);
    else if (capabilities.workspace?.configuration)
      connection.workspace.getConfiguration('loclens').then(applySettings, () => undefined);
  });
}

function startServices(connection: Connection, pool: Pool, params: InitializeParams): void {
  const { capabilities } = params;
  const roots = createWorkspaceRoots(params);
  const publisher = new Publisher(connection, capabilities, () => workspace.cancelAll());
  const workspace: Workspace = new Workspace(
    new JobRunner(pool),
    publisher,
    readSettings(params.initializationOptions),
    roots,
  );
  pool.setMaxProcesses(workspace.settings.jobs || undefined);
  const listings = new Listings(connection, capabilities.window?.showDocument?.support ?? false);
  process.on('exit', () => listings.dispose());

  registerSyncHandlers(connection, workspace, pool, params);
  registerWorkspaceHandlers(connection, workspace, roots, capabilities);
  registerReadHandlers(connection, workspace, capabilities);
  registerEditHandlers(connection, workspace, capabilities);
  registerCommandHandlers(connection, workspace, publisher, listings);
  registerModelHandlers(connection, workspace);
}

/** Runs the language server over standard input and output until the client disconnects. */
export function runServer(): void {
  const writer = new StreamMessageWriter(process.stdout);
  const lifecycle = new Lifecycle(writer);
  const connection = createConnection(new StreamMessageReader(process.stdin), writer, { messageStrategy: lifecycle });
  const pool = new Pool({ interactive: true });
  // Call `process.exit` on a signal, so that the `exit` handlers clean up.
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGINT']) process.on(signal, () => process.exit());
  process.stdin.on('end', () => process.exit(lifecycle.hasShutDown ? 0 : 1));
  process.stdout.on('error', () => process.exit());

  connection.onInitialize(async (params) => {
    await loadParsers();
    startServices(connection, pool, params);
    lifecycle.markStarted();
    return { capabilities: CAPABILITIES, serverInfo: { name: 'LocLens', version } };
  });
  connection.onShutdown(() => pool.dispose());
  connection.listen();
}
