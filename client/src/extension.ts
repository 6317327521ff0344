import type { ExtensionContext } from 'vscode';
import { registerCommands } from './commands';
import { registerLensRefresh } from './lenses';
import { ModelPanel } from './model-panel';
import { Server } from './server';
import { showStatusBar } from './status-bar';
import { TaskTestController } from './testing';
import { trackWalkthroughSteps } from './walkthrough';

let server: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  server = new Server(context);
  context.subscriptions.push(
    ...showStatusBar(server),
    ...registerCommands(server, context.extensionUri),
    trackWalkthroughSteps(server),
    registerLensRefresh(server),
    new TaskTestController(server),
    new ModelPanel(server, context.extensionUri),
  );
  await server.client.start();
}

export async function deactivate(): Promise<void> {
  if (server?.client.isRunning()) await server.client.stop();
}
