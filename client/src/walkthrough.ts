import { commands, type Disposable } from 'vscode';
import type { Server } from './server';

/** Completes the `axiomRepaired` walkthrough step when all axiom groups of a file become local after one was not. */
export function trackWalkthroughSteps(server: Server): Disposable {
  const nonLocalUris = new Set<string>();
  return server.onStatus((uri) => {
    const status = server.getStatus(uri);
    if (!status || status.errors > 0 || status.locality.isChecking) return;
    if (status.locality.other > 0) nonLocalUris.add(uri);
    else if (status.locality.local > 0 && nonLocalUris.delete(uri)) markStepDone('axiomRepaired');
  });
}

/**
 * Sets and then clears the context key of `step`. A key that is already set when the walkthrough first opens never
 * completes its step.
 */
export function markStepDone(step: 'axiomRepaired' | 'modelShown'): void {
  for (const value of [true, false]) void commands.executeCommand('setContext', `loclens.${step}`, value);
}
