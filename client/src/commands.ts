import { readdir } from 'node:fs/promises';
import { commands, type Disposable, Uri, ViewColumn, window, workspace } from 'vscode';
import type { TaskStatus } from '../../server/src/lsp/messages';
import { openManual } from './manual';
import type { Server } from './server';

/**
 * Returns a command handler that runs `action` on the active file. Of the tasks that satisfy `isCandidate`, it passes
 * the last one that starts at or before the cursor, or else the first.
 */
function createActiveFileHandler(
  server: Server,
  action: (uri: string, ...tasks: string[]) => Promise<void>,
  isCandidate: (task: TaskStatus) => boolean = () => true,
): () => Thenable<unknown> {
  return () => {
    const editor = window.activeTextEditor;
    const status = server.getStatus(editor?.document.uri);
    if (!editor || !status) return window.showInformationMessage('Open a .loc or an SMT-LIB file first.');
    if (status.errors > 0)
      return window.showWarningMessage('No task is checked until the errors in this file are fixed.');
    const tasks = status.tasks.filter(isCandidate);
    const task = tasks.findLast(({ range }) => range.start.line <= editor.selection.active.line) ?? tasks.at(0);
    return task ? action(status.uri, task.name) : action(status.uri);
  };
}

/** Opens the contents of `file` in an unsaved buffer, so that edits do not modify the installed file. */
async function openCopy(file: Uri): Promise<void> {
  const content = new TextDecoder().decode(await workspace.fs.readFile(file));
  const document = await workspace.openTextDocument({
    language: file.path.endsWith('.loc') ? 'loc' : 'smtlib',
    content,
  });
  // Open beside the active tab, so that the walkthrough stays visible.
  await window.showTextDocument(document, window.tabGroups.activeTabGroup.activeTab ? ViewColumn.Beside : undefined);
}

async function openExample(extensionUri: Uri): Promise<void> {
  const files = await readdir(Uri.joinPath(extensionUri, 'examples').fsPath, { recursive: true });
  const name = await window.showQuickPick(files.filter((file) => /\.(loc|smt2|vmt)$/.test(file)).sort(), {
    title: 'LocLens examples',
  });
  if (name) await openCopy(Uri.joinPath(extensionUri, 'examples', name));
}

export function registerCommands(server: Server, extensionUri: Uri): Disposable[] {
  const handlers = {
    check: createActiveFileHandler(server, (uri) => server.runCommand('check', uri)),
    cancel: () => server.runCommand('cancel'),
    showModel: createActiveFileHandler(
      server,
      (...args) => server.runCommand('showModel', ...args),
      ({ result }) => result?.hasModel ?? false,
    ),
    showReduction: createActiveFileHandler(server, (...args) => server.runCommand('showReduction', ...args)),
    openTour: () => openCopy(Uri.joinPath(extensionUri, 'client/walkthrough/tour.loc')),
    openManual: (page?: string, section?: string) => openManual(extensionUri, page, section),
    openExample: () => openExample(extensionUri),
    restart: () => server.client.restart(),
  };
  return Object.entries(handlers).map(([name, handler]) => commands.registerCommand(`loclens.${name}`, handler));
}
