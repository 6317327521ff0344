// VS Code drops a pending code lens update when the editor loses focus, which would leave "Checking…" beside a finished
// task. No event reports this, so the lenses are requested again after the last status notification.
import { Disposable, window } from 'vscode';
import { CodeLensRequest } from 'vscode-languageclient/node';
import type { Server } from './server';

/** Delay after the last status notification. It exceeds VS Code's debounce interval for code lens requests. */
const REFRESH_DELAY_MS = 2000;

export function registerLensRefresh(server: Server): Disposable {
  let timer: NodeJS.Timeout | undefined;
  const refreshLenses = (): void => {
    const lensFeature = server.client.getFeature(CodeLensRequest.method);
    for (const { document } of window.visibleTextEditors)
      if (server.getStatus(document.uri)) lensFeature.getProvider(document)?.onDidChangeCodeLensEmitter.fire();
  };
  const listener = server.onStatus(() => {
    clearTimeout(timer);
    timer = setTimeout(refreshLenses, REFRESH_DELAY_MS);
  });
  return Disposable.from(listener, new Disposable(() => clearTimeout(timer)));
}
