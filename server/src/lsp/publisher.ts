// Sends the messages that the server initiates. All messages about a file derive from one snapshot, so they are
// consistent.
import type { ClientCapabilities, Connection } from 'vscode-languageserver';
import { getAnswerDiagnostics, getSpecificationDiagnostics } from '../api/diagnostics';
import { createInternalErrorDiagnostic } from '../api/diagnostics/codes';
import { getChosenLevels } from '../api/results/levels';
import { areArraysEqual } from '../base/collections';
import { Timers } from '../base/timers';
import { isError, type Diagnostic } from '../languages/text/diagnostic';
import { toLspDiagnostic } from './diagnostics';
import type { FileStatus, Notifications } from './messages';
import type { OpenFile } from './open-file';
import { ProgressDisplay } from './progress';
import { getFileStatus, createStatusWithoutTasks } from './status';

/** The maximum fraction of wall-clock time spent on publishing, since a large file produces hundreds of results. */
const MAX_PUBLISH_TIME_FRACTION = 0.1;
const MIN_PUBLISH_INTERVAL_MS = 10;
const REFRESH_DELAY_MS = 30;
const MAX_DIAGNOSTICS = 1000;

export const supportsViews = ({ experimental }: ClientCapabilities): boolean =>
  (experimental as { loclensViews?: unknown } | undefined)?.loclensViews === true;

const ignoreError = (): void => undefined;

export class Publisher {
  readonly hasViews: boolean;
  private readonly publishTimers = new Timers<OpenFile | 'views'>();
  private readonly nextPublishTime = new WeakMap<OpenFile, number>();
  private readonly publishedLevels = new WeakMap<OpenFile, readonly unknown[]>();
  private readonly progress?: ProgressDisplay;

  constructor(
    private readonly connection: Connection,
    private readonly capabilities: ClientCapabilities,
    onCancel: () => void,
  ) {
    this.hasViews = supportsViews(capabilities);
    if (capabilities.window?.workDoneProgress) this.progress = new ProgressDisplay(connection, onCancel);
  }

  /** Schedules a publication after the edits that are already queued have been processed. */
  onEdit(file: OpenFile): void {
    this.publishTimers.restart(file, 0, () => this.publish(file));
  }

  /** Schedules a throttled publication after the solver has started or finished a job. */
  onProgress(file: OpenFile): void {
    const delayMs = Math.max(0, (this.nextPublishTime.get(file) ?? 0) - performance.now());
    this.publishTimers.start(file, delayMs, () => this.publish(file));
    this.refreshViews();
  }

  clearFile(file: OpenFile): void {
    this.publishTimers.stop(file);
    this.sendDiagnostics(file, []);
    this.notify('loclens/forget', { uri: file.uri });
    this.progress?.update(file.uri, []);
  }

  /** Asks the editor to request code lenses and inlay hints again. The server cannot push them. */
  refreshViews(): void {
    const { codeLens, inlayHint } = this.capabilities.workspace ?? {};
    this.publishTimers.start('views', REFRESH_DELAY_MS, () => {
      if (codeLens?.refreshSupport) this.connection.sendRequest('workspace/codeLens/refresh').catch(ignoreError);
      if (inlayHint?.refreshSupport) this.connection.sendRequest('workspace/inlayHint/refresh').catch(ignoreError);
    });
  }

  notify<Method extends keyof Notifications>(method: Method, params: Notifications[Method]): void {
    if (this.hasViews) this.connection.sendNotification(method, params).catch(ignoreError);
  }

  /**
   * Runs `action`. If it throws, the server continues and publishes an internal error instead of the verdicts of
   * `file`.
   */
  async runGuarded(file: OpenFile, action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (process.env.LOCLENS_DEBUG && error instanceof Error) this.connection.console.error(error.stack ?? '');
      this.send(file, [createInternalErrorDiagnostic(error)], createStatusWithoutTasks(file, 1, false));
    }
  }

  /** Publishes the diagnostics and status of `file` immediately, and cancels its pending publication. */
  publish(file: OpenFile): void {
    this.publishTimers.stop(file);
    void this.runGuarded(file, () => {
      if (file.source.hasPendingEdits) {
        const diagnostics = file.source.getPendingDiagnostics();
        const status = createStatusWithoutTasks(file, diagnostics.filter(isError).length, true);
        return this.send(file, diagnostics, { ...status, isDraft: true });
      }
      const snapshot = file.getSnapshot();
      const startTime = performance.now();
      file.published = { specification: snapshot.specification, diagnostics: getSpecificationDiagnostics(snapshot) };
      this.send(file, [...file.published.diagnostics, ...getAnswerDiagnostics(snapshot)], getFileStatus(file));
      this.refreshSemanticTokens(file, getChosenLevels(snapshot));
      const endTime = performance.now();
      this.nextPublishTime.set(
        file,
        endTime + Math.max(MIN_PUBLISH_INTERVAL_MS, (endTime - startTime) / MAX_PUBLISH_TIME_FRACTION),
      );
    });
  }

  /**
   * Requests a refresh of semantic tokens if `levels` changed. A function's colour depends on its level, which the
   * locality check may change.
   */
  private refreshSemanticTokens(file: OpenFile, levels: readonly unknown[]): void {
    if (areArraysEqual(this.publishedLevels.get(file) ?? [], levels)) return;
    this.publishedLevels.set(file, levels);
    if (this.capabilities.workspace?.semanticTokens?.refreshSupport)
      this.connection.sendRequest('workspace/semanticTokens/refresh').catch(ignoreError);
  }

  private send(file: OpenFile, diagnostics: readonly Diagnostic[], status: FileStatus): void {
    this.sendDiagnostics(file, diagnostics);
    this.notify('loclens/status', status);
    this.progress?.update(file.uri, status.tasks);
  }

  private sendDiagnostics(file: OpenFile, allDiagnostics: readonly Diagnostic[]): void {
    const { uri, document } = file;
    const diagnostics = allDiagnostics.slice(0, MAX_DIAGNOSTICS).map((diagnostic) => toLspDiagnostic(file, diagnostic));
    this.connection.sendDiagnostics({ uri, version: document.version, diagnostics }).catch(ignoreError);
  }
}
