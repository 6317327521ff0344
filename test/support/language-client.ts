// An LSP client for tests and benchmarks. It communicates with the built server over standard input and output.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  type ClientCapabilities,
  createMessageConnection,
  type Diagnostic,
  type MessageConnection,
  type Position,
  type PublishDiagnosticsParams,
  StreamMessageReader,
  StreamMessageWriter,
  type TextEdit,
} from 'vscode-languageserver/node';
import type { FileStatus } from '../../server/src/lsp/messages.ts';
import { ROOT } from './build.ts';

/** Only ends a wait that would otherwise hang. */
const TIMEOUT_MS = 90_000;

export class LanguageClient {
  readonly child: ChildProcessWithoutNullStreams;
  readonly connection: MessageConnection;
  /** Every notification and request that the server has sent. */
  readonly received: { method: string; params: unknown }[] = [];
  private readonly messageEvents = new EventEmitter().setMaxListeners(0);

  /** Starts the server as desktop VS Code does, with the Node executable `nodePath` in the role of Electron. */
  private constructor(cli: string, nodePath: string) {
    this.child = spawn(
      join(ROOT, 'test/support/electron.sh'),
      [cli, 'lsp', '--stdio', `--clientProcessId=${process.pid}`],
      {
        env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', ELECTRON_NO_ASAR: '1', LOCLENS_TEST_NODE: nodePath },
      },
    );
    this.child.stderr.pipe(process.stderr);
    this.child.stdin.on('error', () => undefined);
    this.connection = createMessageConnection(
      new StreamMessageReader(this.child.stdout),
      new StreamMessageWriter(this.child.stdin),
    );
    const recordMessage = (method: string, params: unknown): void => {
      this.received.push({ method, params });
      this.messageEvents.emit('message');
    };
    this.connection.onNotification(recordMessage);
    this.connection.onRequest((method, params) => {
      recordMessage(method, params);
      return method === 'window/showDocument' ? { success: true } : null;
    });
    this.connection.listen();
  }

  static async start(
    cli: string,
    capabilities: ClientCapabilities = {},
    settings: object = {},
    nodePath = process.execPath,
  ): Promise<LanguageClient> {
    const client = new LanguageClient(cli, nodePath);
    await client.sendRequest('initialize', {
      processId: process.pid,
      rootUri: null,
      capabilities,
      initializationOptions: settings,
    });
    client.sendNotification('initialized', {});
    return client;
  }

  sendRequest<Result>(method: string, params: object): Promise<Result> {
    return this.connection.sendRequest(method, params);
  }

  sendNotification(method: string, params: object): void {
    void this.connection.sendNotification(method, params);
  }

  /** Returns the parameters of all messages with `method` that have been received. */
  getMessages<Params>(method: string): Params[] {
    return this.received.filter((message) => message.method === method).map(({ params }) => params as Params);
  }

  getLastMessage<Params extends { uri: string }>(method: string, uri: string): Params | undefined {
    return this.received.findLast((message) => message.method === method && (message.params as Params).uri === uri)
      ?.params as Params;
  }

  /** Calls `getResult` after each message until it returns neither `undefined` nor `false`, and returns that result. */
  async waitUntil<T>(getResult: () => T | undefined | false): Promise<T> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    for (;;) {
      const result = getResult();
      if (result !== undefined && result !== false) return result;
      await once(this.messageEvents, 'message', { signal }).catch(() => {
        throw new Error(
          `timed out after ${TIMEOUT_MS} ms; the last messages were ${JSON.stringify(this.received.slice(-3))}`,
        );
      });
    }
  }

  open(uri: string, text: string, languageId = 'loc'): ClientDocument {
    this.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId, version: 1, text } });
    return new ClientDocument(this, TextDocument.create(uri, languageId, 1, text));
  }

  async stop(): Promise<void> {
    this.connection.dispose();
    if (this.child.exitCode !== null || this.child.signalCode !== null) return;
    this.child.kill();
    await once(this.child, 'exit');
  }
}

export class ClientDocument {
  private readonly client: LanguageClient;
  private readonly document: TextDocument;

  constructor(client: LanguageClient, document: TextDocument) {
    this.client = client;
    this.document = document;
  }

  get uri(): string {
    return this.document.uri;
  }

  get text(): string {
    return this.document.getText();
  }

  /** Returns the position `shift` characters after the start of the last occurrence of `needle`. */
  findPosition(needle: string, shift = 0): Position {
    const offset = this.text.lastIndexOf(needle);
    if (offset < 0) throw new Error(`the document does not contain ${needle}`);
    return this.document.positionAt(offset + shift);
  }

  sendRequest<Result>(feature: string, params: object = {}): Promise<Result> {
    return this.client.sendRequest(`textDocument/${feature}`, { textDocument: { uri: this.uri }, ...params });
  }

  executeCommand(name: string, ...tasks: string[]): Promise<unknown> {
    return this.client.sendRequest('workspace/executeCommand', {
      command: `loclens.server.${name}`,
      arguments: [this.uri, ...tasks],
    });
  }

  /** Sends `edits` as one change, in descending order of offset, as editors do. */
  applyEdits(edits: readonly TextEdit[]): void {
    const getStartOffset = ({ range }: TextEdit): number => this.document.offsetAt(range.start);
    const contentChanges = edits
      .toSorted((a, b) => getStartOffset(a) - getStartOffset(b))
      .reverse()
      .map(({ range, newText }) => ({ range, text: newText }));
    TextDocument.update(this.document, contentChanges, this.document.version + 1);
    this.client.sendNotification('textDocument/didChange', {
      textDocument: { uri: this.uri, version: this.document.version },
      contentChanges,
    });
  }

  replace(needle: string, newText: string): void {
    this.applyEdits([
      { range: { start: this.findPosition(needle), end: this.findPosition(needle, needle.length) }, newText },
    ]);
  }

  save(): void {
    this.client.sendNotification('textDocument/didSave', { textDocument: { uri: this.uri } });
  }

  close(): void {
    this.client.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri } });
  }

  /** Waits for diagnostics of the current version that satisfy `predicate`. */
  waitForDiagnostics(predicate: (diagnostics: Diagnostic[]) => boolean = () => true): Promise<Diagnostic[]> {
    return this.client.waitUntil(() => {
      const latest = this.client.getLastMessage<PublishDiagnosticsParams>('textDocument/publishDiagnostics', this.uri);
      return latest?.version === this.document.version && predicate(latest.diagnostics) && latest.diagnostics;
    });
  }

  async waitForDiagnostic(code: string): Promise<Diagnostic> {
    const diagnostics = await this.waitForDiagnostics((published) =>
      published.some((diagnostic) => diagnostic.code === code),
    );
    return diagnostics.find((diagnostic) => diagnostic.code === code)!;
  }

  /** Waits for a status of the current version that satisfies `predicate`. Requires the capability `loclensViews`. */
  waitForStatus(predicate: (status: FileStatus) => boolean = () => true): Promise<FileStatus> {
    return this.client.waitUntil(() => {
      const latest = this.client.getLastMessage<FileStatus>('loclens/status', this.uri);
      return latest?.version === this.document.version && predicate(latest) && latest;
    });
  }
}
