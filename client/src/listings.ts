// LSP only lets the server request that a file be opened. This provider shows the server's listings beside the
// specification instead, read-only and with syntax highlighting.
import { basename } from 'node:path';
import { type Disposable, EventEmitter, languages, Uri, ViewColumn, window, workspace } from 'vscode';

const SCHEME = 'loclens-listing';

export class Listings implements Disposable {
  private readonly textByUri = new Map<string, string>();
  private readonly changeEmitter = new EventEmitter<Uri>();
  private readonly registration = workspace.registerTextDocumentContentProvider(SCHEME, {
    onDidChange: this.changeEmitter.event,
    provideTextDocumentContent: (uri) => this.textByUri.get(uri.toString()),
  });

  dispose(): void {
    this.registration.dispose();
    this.changeEmitter.dispose();
  }

  async show(file: Uri): Promise<void> {
    const uri = Uri.from({ scheme: SCHEME, path: basename(file.path, '.txt').replaceAll('-', ' ') });
    const language = window.activeTextEditor?.document.languageId ?? 'loc';
    this.textByUri.set(uri.toString(), new TextDecoder().decode(await workspace.fs.readFile(file)));
    this.changeEmitter.fire(uri);
    const document = await languages.setTextDocumentLanguage(await workspace.openTextDocument(uri), language);
    await window.showTextDocument(document, { viewColumn: ViewColumn.Beside, preserveFocus: true });
  }
}
