// Handles the requests of the model view.
import type { Connection } from 'vscode-languageserver';
import type { TaskState } from '../api/analysis/file-analysis';
import { spanToRange } from '../api/lines';
import { findSymbolDeclaration } from '../api/locate';
import type { Snapshot } from '../api/snapshot';
import { buildScene } from '../ide/model-view';
import { evaluateText, formatModelAsQuery } from '../ide/model-view/queries';
import type { Requests, TaskAddress } from './messages';
import type { Workspace } from './workspace';

const STALE_MODEL = { problem: 'the file has changed, and this model is no longer valid' };

export function registerModelHandlers(connection: Connection, workspace: Workspace): void {
  function onRequest<Method extends keyof Requests>(
    method: Method,
    handler: (params: Requests[Method][0]) => Requests[Method][1] | Promise<Requests[Method][1]>,
  ): void {
    connection.onRequest<unknown, unknown>(method, handler);
  }

  function withTask<T>(
    { uri, task }: TaskAddress,
    callback: (snapshot: Snapshot, state: TaskState) => T,
  ): T | undefined {
    const snapshot = workspace.get(uri)?.getSnapshot();
    const state = snapshot?.tasks.find((candidate) => candidate.task.name === task);
    return snapshot && state && callback(snapshot, state);
  }

  onRequest('loclens/model', (params) => withTask(params, buildScene) ?? null);
  onRequest(
    'loclens/evaluate',
    (params) => withTask(params, (...task) => evaluateText(...task, params.frame, params.term)) ?? STALE_MODEL,
  );
  onRequest(
    'loclens/modelAsQuery',
    (params) => withTask(params, (...task) => formatModelAsQuery(...task, params.frame)) ?? STALE_MODEL,
  );

  onRequest('loclens/locate', ({ uri, symbol }) => {
    const file = workspace.get(uri);
    const span = file && findSymbolDeclaration(file.getSnapshot().specification, symbol);
    return file && span && !span.file ? spanToRange(file.document, span) : null;
  });

  onRequest('loclens/anotherModel', async ({ uri, task }) => {
    const check = workspace
      .get(uri)
      ?.getAnalysis()
      .getChecks(({ name }) => name === task)
      .at(0);
    return check ? { problem: await check.findAnotherModel(workspace.settings.timeout) } : STALE_MODEL;
  });
}
