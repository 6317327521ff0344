import { randomUUID } from 'node:crypto';
import { type Disposable, env, Uri, ViewColumn, type Webview, type WebviewPanel, window } from 'vscode';
import type { FileStatus, Reply, TaskAddress } from '../../server/src/lsp/messages';
import type { Server } from './server';
import type { MessageFromView, MessageToView } from './view-messages';
import { markStepDone } from './walkthrough';

/**
 * Returns the HTML of the webview, which has no static content. Its content security policy allows only the view's
 * script and style sheet.
 */
function renderPage(webview: Webview, assetDirectory: Uri): string {
  const nonce = randomUUID();
  const getAssetUri = (name: string): string => webview.asWebviewUri(Uri.joinPath(assetDirectory, name)).toString();
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <title>Model</title>
    <link rel="stylesheet" href="${getAssetUri('view.css')}">
  </head>
  <body><script nonce="${nonce}" src="${getAssetUri('view.js')}"></script></body>
</html>`;
}

function explainMissingModel(status: FileStatus | undefined, taskName: string): string {
  if (!status) return 'The file is no longer open.';
  if (status.errors > 0)
    return 'The file has errors. The model is shown again when they are fixed and the task is checked.';
  const task = status.tasks.find((candidate) => candidate.name === taskName);
  if (!task) return 'The file no longer has this task.';
  if (task.result) return `There is no model to show. The result is: ${task.result.label}.`;
  return task.running
    ? 'Checking…'
    : 'An edit affects this task, so its model is invalid until the task is checked again.';
}

/** The model view. It tracks one task, and never shows a model that the server has invalidated. */
export class ModelPanel implements Disposable {
  private readonly subscriptions: Disposable[];
  private panel?: WebviewPanel;
  private address: TaskAddress = { uri: '', task: '' };
  private refreshCount = 0;

  constructor(
    private readonly server: Server,
    private readonly extensionUri: Uri,
  ) {
    this.subscriptions = [
      server.onNotification('loclens/showModel', (address) => this.show(address)),
      // No model exists until its task is checked again, so the view is closed after a window reload.
      window.registerWebviewPanelSerializer('loclens.model', {
        deserializeWebviewPanel: (panel) => Promise.resolve(void panel.dispose()),
      }),
      server.onStatus((uri) => uri === this.address.uri && this.refresh()),
    ];
  }

  dispose(): void {
    for (const disposable of [...this.subscriptions, this.panel]) disposable?.dispose();
  }

  private show(address: TaskAddress): void {
    this.address = address;
    if (this.panel) this.panel.reveal(undefined, true);
    else this.panel = this.createPanel();
    void this.refresh();
  }

  private createPanel(): WebviewPanel {
    const assetDirectory = Uri.joinPath(this.extensionUri, 'dist');
    const showOptions = { viewColumn: ViewColumn.Beside, preserveFocus: true };
    const panel = window.createWebviewPanel('loclens.model', 'Model', showOptions, {
      enableScripts: true,
      localResourceRoots: [assetDirectory],
    });
    panel.iconPath = Uri.joinPath(this.extensionUri, 'client/icon.png');
    panel.webview.html = renderPage(panel.webview, assetDirectory);
    panel.webview.onDidReceiveMessage((message: MessageFromView) =>
      this.handleMessage(message).catch(() => this.postReply({ problem: 'the language server did not respond' })),
    );
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async refresh(): Promise<void> {
    if (!this.panel) return;
    const { address } = this;
    const refreshId = ++this.refreshCount;
    const status = this.server.getStatus(address.uri);
    const tasks = (status?.tasks ?? []).filter(({ result }) => result?.hasModel).map(({ name }) => name);
    const scene = tasks.includes(address.task)
      ? await this.server.sendRequest('loclens/model', address).catch(() => null)
      : null;
    if (refreshId !== this.refreshCount || !this.panel) return;
    const canCheck =
      status?.tasks.some(({ name, result, running }) => name === address.task && !result && !running) ?? false;
    if (scene) markStepDone('modelShown');
    this.panel.title = `Model of ${address.task}`;
    this.postMessage(
      scene
        ? { type: 'scene', scene }
        : { type: 'empty', task: address.task, reason: explainMissingModel(status, address.task), canCheck, tasks },
    );
  }

  private async handleMessage(message: MessageFromView): Promise<void> {
    const { server, address } = this;
    switch (message.type) {
      case 'ready':
        return this.refresh();
      case 'choose':
        return this.show({ ...address, task: message.task });
      case 'check':
        return server.runCommand('check', address.uri);
      case 'reveal':
        return this.revealSymbol(message.symbol);
      case 'evaluate': {
        const reply = await server.sendRequest('loclens/evaluate', {
          ...address,
          frame: message.frame,
          term: message.term,
        });
        return this.postReply('text' in reply ? { text: `${message.term}  ⟶  ${reply.text}` } : reply);
      }
      case 'another': {
        const { problem } = await server.sendRequest('loclens/anotherModel', address);
        return problem === undefined ? undefined : this.postReply({ problem });
      }
      case 'copy': {
        const reply = await server.sendRequest('loclens/modelAsQuery', { ...address, frame: message.frame });
        if ('text' in reply) await env.clipboard.writeText(reply.text);
        return this.postReply('text' in reply ? { text: 'Copied. Paste it after the task.' } : reply);
      }
    }
  }

  private async revealSymbol(symbol: string): Promise<void> {
    const { uri } = this.address;
    const range = await this.server.sendRequest('loclens/locate', { uri, symbol });
    if (!range) return;
    const viewColumn = window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri)?.viewColumn;
    const selection = this.server.client.protocol2CodeConverter.asRange(range);
    await window.showTextDocument(Uri.parse(uri), { selection, viewColumn: viewColumn ?? ViewColumn.One });
  }

  private postReply(reply: Reply): void {
    this.postMessage({
      type: 'reply',
      text: 'text' in reply ? reply.text : reply.problem,
      isProblem: 'problem' in reply,
    });
  }

  private postMessage(message: MessageToView): void {
    void this.panel?.webview.postMessage(message);
  }
}
