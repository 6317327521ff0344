import { type Disposable, EventEmitter, type ExtensionContext, type TextDocument, Uri, workspace } from 'vscode';
import { LanguageClient, State, type StaticFeature, TransportKind } from 'vscode-languageclient/node';
import { COMMANDS } from '../../server/src/ide/commands';
import { TRUST_GRANTED, type FileStatus, type Notifications, type Requests } from '../../server/src/lsp/messages';
import { Listings } from './listings';
import { linkToManual } from './manual';

/**
 * Another extension may register SMT-LIB files under one of the last three language ids. The server handles those too.
 */
const LANGUAGES = ['loc', 'smtlib', 'smt-lib', 'smt', 'smt2'];
/** URI schemes that are checked. This excludes the original side of a diff and other read-only copies. */
const SCHEMES = ['file', 'untitled'];

/** Time for the server to invalidate the results that an edit affects. */
const INVALIDATION_DELAY_MS = 300;

const getSettings = (): unknown => JSON.parse(JSON.stringify(workspace.getConfiguration('loclens')));

const VIEWS_FEATURE: StaticFeature = {
  fillClientCapabilities(capabilities): void {
    // Workspace trust is not sent as a setting, because an untrusted workspace can write settings.
    capabilities.experimental = { loclensViews: true, loclensUntrustedWorkspace: !workspace.isTrusted };
    // The status bar already shows progress.
    capabilities.window = { ...capabilities.window, workDoneProgress: false };
  },
  initialize: () => undefined,
  getState: () => ({ kind: 'static' }),
  clear: () => undefined,
};

/** The connection to the language server, with the latest status that it sent for each file. */
export class Server {
  readonly client: LanguageClient;
  private readonly statuses = new Map<string, FileStatus>();
  private readonly changeEmitter = new EventEmitter<string>();
  /** Fires with the URI of a file whose status has changed or been removed. */
  readonly onStatus = this.changeEmitter.event;

  constructor(context: ExtensionContext) {
    const listings = new Listings();
    this.client = new LanguageClient(
      'loclens',
      'LocLens',
      { module: context.asAbsolutePath('dist/cli.js'), args: ['lsp'], transport: TransportKind.stdio },
      {
        documentSelector: LANGUAGES.flatMap((language) => SCHEMES.map((scheme) => ({ language, scheme }))),
        initializationOptions: getSettings,
        middleware: {
          handleDiagnostics: (uri, diagnostics, next) => next(uri, diagnostics.map(linkToManual)),
          window: { showDocument: ({ uri }) => listings.show(Uri.parse(uri)).then(() => ({ success: true })) },
        },
      },
    );
    this.client.registerFeature(VIEWS_FEATURE);
    context.subscriptions.push(
      this.changeEmitter,
      listings,
      this.onNotification('loclens/status', (status) => this.setStatus(status.uri, status)),
      this.onNotification('loclens/forget', ({ uri }) => this.setStatus(uri, undefined)),
      this.client.onDidChangeState(({ newState }) => {
        if (newState === State.Stopped) for (const uri of this.statuses.keys()) this.setStatus(uri, undefined);
        // Trust may have been granted while the server was starting.
        if (newState === State.Running) this.sendTrust();
      }),
      workspace.onDidGrantWorkspaceTrust(() => this.sendTrust()),
      workspace.onDidChangeTextDocument(({ document }) =>
        setTimeout(() => this.checkIfSaved(document), INVALIDATION_DELAY_MS),
      ),
      workspace.onDidChangeConfiguration(async (change) => {
        if (!change.affectsConfiguration('loclens') || !this.client.isRunning()) return;
        await this.client.sendNotification('workspace/didChangeConfiguration', { settings: getSettings() });
      }),
    );
  }

  getStatus(uri: Uri | string | undefined): FileStatus | undefined {
    return uri === undefined ? undefined : this.statuses.get(uri.toString());
  }

  onNotification<Method extends keyof Notifications>(
    method: Method,
    listener: (params: Notifications[Method]) => void,
  ): Disposable {
    return this.client.onNotification(method, listener);
  }

  sendRequest<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method][0],
  ): Promise<Requests[Method][1]> {
    return this.client.sendRequest(method, params);
  }

  /**
   * Executes `command` on the server. `args` is a file URI followed by task names. Resolves when the command completes.
   */
  async runCommand(command: keyof typeof COMMANDS, ...args: string[]): Promise<void> {
    await this.client.sendRequest('workspace/executeCommand', { command: COMMANDS[command], arguments: args });
  }

  /**
   * Checks a document that has unchecked tasks and no unsaved changes. A reload from disk or an undo can leave it in
   * that state without a save event.
   */
  private checkIfSaved({ uri, isDirty, isUntitled }: TextDocument): void {
    const isUnchecked = this.getStatus(uri)?.tasks.some(({ result, running }) => !result && !running);
    if (isUnchecked && !isDirty && !isUntitled && workspace.getConfiguration('loclens').get('checkOn') === 'save')
      this.runCommand('check', uri.toString()).catch(() => undefined);
  }

  private sendTrust(): void {
    if (workspace.isTrusted && this.client.isRunning())
      this.client.sendNotification(TRUST_GRANTED).catch(() => undefined);
  }

  private setStatus(uri: string, status: FileStatus | undefined): void {
    if (status) this.statuses.set(uri, status);
    else this.statuses.delete(uri);
    this.changeEmitter.fire(uri);
  }
}
