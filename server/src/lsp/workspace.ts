// Tracks the open files, and schedules their publication, locality checks and task checks.
import type { TextDocumentContentChangeEvent, TextDocumentItem } from 'vscode-languageserver';
import type { JobRunner } from '../api/runtime';
import { Timers } from '../base/timers';
import type { Task } from '../languages/specification';
import { IncludedFiles } from './included-files';
import { OpenFile } from './open-file';
import type { Publisher } from './publisher';
import type { Settings } from './settings';
import type { WorkspaceRoots } from './workspace-roots';

/**
 * The debounce interval of the locality check. It skips the versions within a burst of keystrokes without a noticeable
 * delay.
 */
const LOCALITY_DELAY_MS = 20;
const CHECK_DELAY_MS = 300;
/** Returns the debounce interval before a long file is parsed in full. It grows with the length of the text. */
const getFullParseDelayMs = ({ source }: OpenFile): number => Math.min(1000, Math.max(60, source.text.length / 1500));
/**
 * If the debounce interval is at least this long, running jobs are cancelled, because they would only delay the parse.
 */
const CANCEL_THRESHOLD_MS = 200;
/**
 * The maximum timeouts of the two attempts at the locality check. It runs after every edit, so a longer task timeout
 * does not apply.
 */
const LOCALITY_TIMEOUTS_SECONDS = [10, 60];

const INCLUDE_POLL_INTERVAL_MS = 2000;

/**
 * Returns a filter for the tasks of `file` whose verdict is `unknown`. They are checked again when the timeout is
 * increased.
 */
function createUndecidedFilter(file: OpenFile): (task: Task) => boolean {
  const undecided = file.getSnapshot().tasks.filter(({ result }) => result?.verdict === 'unknown');
  return (task) => undecided.some((state) => state.task === task);
}

export class Workspace {
  private readonly files = new Map<string, OpenFile>();
  private readonly includedFiles: IncludedFiles;
  private readonly localityTimers = new Timers<OpenFile>();
  private readonly checkTimers = new Timers<OpenFile>();
  /** The files whose check was cancelled. No further job starts for them until the next check is requested. */
  private readonly cancelledFiles = new WeakSet<OpenFile>();

  constructor(
    private readonly jobRunner: JobRunner,
    private readonly publisher: Publisher,
    public settings: Settings,
    private readonly roots: WorkspaceRoots,
  ) {
    this.includedFiles = new IncludedFiles(() => this.files.values(), roots);
  }

  /** Returns the file at `uri`, or `undefined` if it is closed or its language is disabled. */
  get(uri: string): OpenFile | undefined {
    const file = this.files.get(uri);
    return file && this.isServed(file) ? file : undefined;
  }

  open(item: TextDocumentItem): void {
    this.close(item.uri);
    const file = new OpenFile(item, this.jobRunner, this.includedFiles, (changed) =>
      this.publisher.onProgress(changed),
    );
    this.files.set(item.uri, file);
    if (this.isServed(file)) this.startServing(file);
    this.refreshIncluders(file);
  }

  /**
   * Reloads the includes of the open files that match `isSelected`, and checks those again whose includes have changed.
   * Comparing contents covers what an event's path cannot: a moved ancestor directory, or a retargeted symbolic link.
   */
  refreshIncludes(isSelected: (file: OpenFile) => boolean = () => true): void {
    for (const file of this.files.values()) {
      if (!isSelected(file) || !file.refreshIncludes()) continue;
      this.scheduleAfterEdit(file);
      if (this.settings.checkOn !== 'demand')
        this.checkTimers.restart(file, CHECK_DELAY_MS, () => void this.check(file));
    }
  }

  /** Polls the includes for which the client sends no events: all without a watcher, else those outside the roots. */
  startPolling(hasWatcher: boolean): void {
    const isUnwatched = (path: string): boolean => !hasWatcher || !this.roots.contains(path);
    const pollIncludes = (): void => this.refreshIncludes(({ source }) => source.getIncludedPaths().some(isUnwatched));
    setInterval(pollIncludes, INCLUDE_POLL_INTERVAL_MS).unref();
  }

  private refreshIncluders({ resolver }: OpenFile): void {
    if (resolver) this.refreshIncludes(({ source }) => source.getIncludedPaths().includes(resolver.path));
  }

  edit(uri: string, changes: readonly TextDocumentContentChangeEvent[], version: number): void {
    const file = this.files.get(uri);
    file?.edit(changes, version);
    if (!file || !this.isServed(file)) return;
    this.scheduleAfterEdit(file);
    this.refreshIncluders(file);
  }

  private scheduleAfterEdit(file: OpenFile): void {
    this.publisher.onEdit(file);
    const { hasPendingEdits } = file.source;
    const delayMs = hasPendingEdits ? getFullParseDelayMs(file) : LOCALITY_DELAY_MS;
    if (delayMs >= CANCEL_THRESHOLD_MS) file.cancelJobs();
    this.localityTimers.restart(file, delayMs, () => {
      this.checkLocality(file);
      if (hasPendingEdits) this.publisher.onProgress(file);
    });
    // An untitled buffer gets a new URI when it is saved, so check it on change instead.
    const { checkOn } = this.settings;
    if (checkOn === 'change' || (checkOn === 'save' && file.uri.startsWith('untitled:')))
      this.checkTimers.restart(file, Math.max(delayMs, CHECK_DELAY_MS), () => void this.check(file));
  }

  save(uri: string): void {
    const file = this.get(uri);
    this.refreshIncludes();
    if (file && this.settings.checkOn !== 'demand') void this.check(file);
  }

  close(uri: string): void {
    const file = this.files.get(uri);
    if (!file) return;
    this.stopServing(file);
    this.files.delete(uri);
    file.dispose();
    this.refreshIncluders(file);
  }

  configure(settings: Settings): void {
    const previousSettings = this.settings;
    this.settings = settings;
    for (const file of this.files.values()) {
      const wasServed = file.language === 'loc' || previousSettings.smtlib.enable;
      if (!this.isServed(file)) {
        if (wasServed) this.stopServing(file);
      } else if (!wasServed || (settings.checkOn === 'change' && previousSettings.checkOn !== 'change'))
        this.startServing(file);
      else if (settings.timeout > previousSettings.timeout && settings.checkOn !== 'demand')
        void this.check(file, createUndecidedFilter(file));
    }
    this.publisher.refreshViews();
  }

  /** Checks the tasks that match `isSelected`, by default all. Resolves when they have results or are cancelled. */
  async check(file: OpenFile, isSelected?: (task: Task) => boolean, isRecheck = false): Promise<void> {
    if (file.refreshIncludes()) this.scheduleAfterEdit(file);
    this.checkTimers.stop(file);
    this.cancelledFiles.delete(file);
    await this.publisher.runGuarded(file, async () => {
      const analysis = file.getAnalysis();
      const { timeout } = this.settings;
      if (isRecheck) analysis.recheckTasks(timeout, isSelected);
      else analysis.checkTasks(timeout, isSelected);
      const strengthening = analysis.waitForTasks().then(() => {
        if (this.get(file.uri) === file && !this.cancelledFiles.has(file)) analysis.strengthenInvariants(timeout);
      });
      const selectedChecks = analysis.getChecks(isSelected ?? (() => true));
      await (selectedChecks.length < analysis.getTaskStates().length
        ? Promise.all(selectedChecks.map((check) => check.waitForResult()))
        : strengthening);
    });
  }

  cancel(file: OpenFile, isSelected?: (task: Task) => boolean): void {
    if (isSelected)
      return file
        .getAnalysis()
        .getChecks(isSelected)
        .forEach((check) => check.cancel());
    this.checkTimers.stop(file);
    this.cancelledFiles.add(file);
    file.getAnalysis().cancelTasks();
  }

  cancelAll(): void {
    for (const file of this.files.values()) if (this.isServed(file)) this.cancel(file);
  }

  private isServed({ language }: OpenFile): boolean {
    return language === 'loc' || this.settings.smtlib.enable;
  }

  private startServing(file: OpenFile): void {
    this.jobRunner.preloadSolver();
    this.publisher.onEdit(file);
    this.checkLocality(file);
    if (this.settings.checkOn !== 'demand') void this.check(file);
  }

  private stopServing(file: OpenFile): void {
    this.localityTimers.stop(file);
    this.checkTimers.stop(file);
    file.cancelJobs();
    this.publisher.clearFile(file);
  }

  private checkLocality(file: OpenFile): void {
    const { version } = file.document;
    void this.publisher.runGuarded(file, async () => {
      for (const maxSeconds of LOCALITY_TIMEOUTS_SECONDS) {
        if (this.get(file.uri) !== file || file.document.version !== version) return;
        await file.getAnalysis().checkLocality(Math.min(this.settings.timeout, maxSeconds));
      }
    });
  }
}
