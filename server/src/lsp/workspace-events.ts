// Handles the events that can change what an `Include` loads: changes to files on disk, to workspace roots, and to
// trust.
import {
  DidChangeWatchedFilesNotification,
  DidChangeWorkspaceFoldersNotification,
  type ClientCapabilities,
  type Connection,
  type InitializeParams,
  type WorkspaceFolder,
} from 'vscode-languageserver/node';
import { TRUST_GRANTED } from './messages';
import type { Workspace } from './workspace';
import { WorkspaceRoots } from './workspace-roots';

/**
 * Watches all paths: a renamed or deleted directory causes only one event, for itself, and an included file may have
 * any name.
 */
const WATCHERS = [{ globPattern: '**/*' }];

const getUris = (directories: readonly WorkspaceFolder[]): string[] => directories.map(({ uri }) => uri);

/** The workspace is trusted unless the client declares the capability `loclensUntrustedWorkspace`. */
export function createWorkspaceRoots(params: InitializeParams): WorkspaceRoots {
  const { rootUri } = params as { readonly rootUri?: string | null };
  const experimental = params.capabilities.experimental as { readonly loclensUntrustedWorkspace?: unknown } | undefined;
  const uris = params.workspaceFolders ? getUris(params.workspaceFolders) : rootUri ? [rootUri] : [];
  return new WorkspaceRoots(uris, experimental?.loclensUntrustedWorkspace !== true);
}

export function registerWorkspaceHandlers(
  connection: Connection,
  workspace: Workspace,
  roots: WorkspaceRoots,
  capabilities: ClientCapabilities,
): void {
  connection.onInitialized(() => {
    if (!capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) return workspace.startPolling(false);
    connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: WATCHERS }).then(
      () => workspace.startPolling(true),
      () => workspace.startPolling(false),
    );
  });
  connection.onDidChangeWatchedFiles(() => workspace.refreshIncludes());
  connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) => {
    roots.update(getUris(event.added), getUris(event.removed));
    workspace.refreshIncludes();
  });
  connection.onNotification(TRUST_GRANTED, () => {
    roots.isTrusted = true;
    workspace.refreshIncludes();
  });
}
