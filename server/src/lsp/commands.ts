import { type WorkspaceEdit, type Command, type Connection, MessageType } from 'vscode-languageserver';
import { spanToRange } from '../api/lines';
import { hasModel, getHeaderName } from '../api/results/outcome';
import { findBestFix } from '../ide/code-actions/formulas';
import { COMMANDS, type Invocation } from '../ide/commands';
import { formatModelListing } from '../ide/model-listing';
import type { Task } from '../languages/specification';
import type { Listings } from './listings';
import type { OpenFile } from './open-file';
import type { Publisher } from './publisher';
import { awaitCancellable } from './request';
import type { Workspace } from './workspace';

export const toLspCommand = (title: string, uri: string, { command, tasks }: Invocation): Command => ({
  title,
  command: COMMANDS[command],
  arguments: [uri, ...tasks],
});

/**
 * The command that applies an edit, for clients whose code actions must be commands. Its arguments are a URI, a version
 * and a workspace edit.
 */
export const APPLY_EDIT = 'loclens.server.applyEdit';

const COMPLETION_WAIT_MS = 2000;

type TaskFilter = (task: Task) => boolean;
/** Executes a command. It may return a message for the user, if the command has no other visible effect. */
type Handler = (file: OpenFile, isSelected: TaskFilter) => Promise<string | void> | string | void;

/** The filter of a command that names no task. */
const isAnyTask: TaskFilter = () => true;

function createHandlers(
  connection: Connection,
  workspace: Workspace,
  publisher: Publisher,
  listings: Listings,
): Record<keyof typeof COMMANDS, Handler> {
  return {
    check: (file, isSelected) => workspace.check(file, isSelected),
    recheck: (file, isSelected) => workspace.check(file, isSelected, true),
    cancel: (file, isSelected) => workspace.cancel(file, isSelected === isAnyTask ? undefined : isSelected),

    async showModel(file, isSelected) {
      let isChecking = true;
      void workspace.check(file, isSelected).finally(() => (isChecking = false));
      await file.waitUntil(
        (tasks) => !isChecking || tasks.some(({ task, result }) => isSelected(task) && hasModel(result)),
      );
      // The model view updates with the result, but a listing is written once, so wait briefly for the total model.
      if (!publisher.hasViews) await file.waitForModels(COMPLETION_WAIT_MS);
      if (workspace.get(file.uri) !== file) return undefined;
      const snapshot = file.getSnapshot();
      const state = snapshot.tasks.find(({ task, result }) => isSelected(task) && hasModel(result));
      if (!state) return 'There is no model to show.';
      if (publisher.hasViews) return publisher.notify('loclens/showModel', { uri: file.uri, task: state.task.name });
      return listings.show(`model of ${state.task.name}`, formatModelListing(snapshot, state));
    },

    async showReduction(file, isSelected) {
      const checks = file.getAnalysis().getChecks(isSelected);
      if (checks.length === 0) return 'There is no task to reduce.';
      const { timeout } = workspace.settings;
      const sections = checks.map(async (check) => {
        const listing = await check.getListing('levels', timeout);
        return `Task ${check.task.name}\n\n${'text' in listing ? listing.text : `There is no listing: ${listing.failure}.\n`}`;
      });
      return listings.show(`reduction of ${getHeaderName(checks[0].task)}`, (await Promise.all(sections)).join('\n'));
    },

    async insertResults(file, isSelected) {
      const snapshot = file.getSnapshot();
      const action = findBestFix(
        snapshot,
        snapshot.tasks.filter(({ task }) => isSelected(task)),
      );
      if (!action?.edits) return 'No fix is available for the current version of this file.';
      const edits = action.edits.map(({ span, text }) => ({ range: spanToRange(file.document, span), newText: text }));
      const { applied } = await connection.workspace.applyEdit({
        label: action.title,
        edit: { changes: { [file.uri]: edits } },
      });
      return applied ? undefined : 'The editor did not apply the edit.';
    },
    async findConstraint(file, isSelected) {
      const failure = await file.getAnalysis().getChecks(isSelected).at(0)?.findConstraint(workspace.settings.timeout);
      return failure && `No constraint was found: ${failure}.`;
    },
  };
}

export function registerCommandHandlers(
  connection: Connection,
  workspace: Workspace,
  publisher: Publisher,
  listings: Listings,
): void {
  const handlers = createHandlers(connection, workspace, publisher, listings);
  connection.onExecuteCommand(async ({ command, arguments: args = [] }, token) => {
    const [uri, ...names] = args.map(String);
    const name = (Object.keys(COMMANDS) as (keyof typeof COMMANDS)[]).find((key) => COMMANDS[key] === command);
    const file = workspace.get(uri);
    if (command === APPLY_EDIT && file?.document.version === args[1])
      await connection.workspace.applyEdit(args[2] as WorkspaceEdit);
    if (name === 'cancel' && args.length === 0) workspace.cancelAll();
    if (!name || !file) return null;
    const isSelected: TaskFilter = names.length === 0 ? isAnyTask : (task) => names.includes(task.name);
    const message = await awaitCancellable(
      handlers[name](file, isSelected),
      token,
      () => void (workspace.get(uri) === file && handlers.cancel(file, isSelected)),
    );
    // Publish now, because a caller may rely on having received the results when the command returns.
    if (workspace.get(uri) === file) publisher.publish(file);
    if (message) await connection.sendNotification('window/showMessage', { type: MessageType.Info, message });
    return null;
  });
}
