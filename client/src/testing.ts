import { basename } from 'node:path';
import { type Disposable, type TestItem, type TestRun, TestRunProfileKind, TestRunRequest, tests, Uri } from 'vscode';
import type { FileStatus, TaskStatus } from '../../server/src/lsp/messages';
import type { Server } from './server';

/**
 * Reports `result` for `item`. A task without a verdict or without an expectation is reported as skipped. A failure has
 * no message, because its diagnostic is on the same line and has more detail.
 */
function reportResult(run: TestRun, item: TestItem, result: TaskStatus['result']): void {
  if (result) run.appendOutput(`${item.label}: ${result.label} (${result.reason})\r\n`, undefined, item);
  if (result?.outcome === 'passed') run.passed(item, result.milliseconds);
  else if (result?.outcome === 'failed') run.failed(item, [], result.milliseconds);
  else run.skipped(item);
}

interface OpenRun {
  readonly run: TestRun;
  /** The names of the tasks that `run` has not reported yet. */
  readonly unreportedTasks: Set<string>;
  /** The tasks that the server has not restarted yet. Their status still shows the previous result. */
  readonly unstartedTasks: Set<string>;
  /** True if the Testing view requested the run, and false if it mirrors a check that started elsewhere. */
  readonly isRequested: boolean;
}

const getResultKeys = (tasks: readonly TaskStatus[]): Map<string, string | undefined> =>
  new Map(tasks.map(({ name, result }) => [name, result && `${result.outcome} ${result.milliseconds}`]));

/**
 * Lists the tasks of the open files in the Testing view. It mirrors the server's status, whichever command started the
 * check.
 */
export class TaskTestController implements Disposable {
  private readonly controller = tests.createTestController('loclens', 'LocLens');
  private readonly subscription: Disposable;
  /** The last result displayed for each task, by file URI. VS Code retains a result even when its item is replaced. */
  private readonly displayedResults = new Map<string, Map<string, string | undefined>>();
  /** The open runs of each file. Ending a run marks its unreported tasks as skipped, so runs may overlap. */
  private readonly runs = new Map<string, Set<OpenRun>>();

  constructor(private readonly server: Server) {
    this.controller.createRunProfile(
      'Check',
      TestRunProfileKind.Run,
      (request) => this.handleRunRequest(request),
      true,
    );
    this.subscription = server.onStatus((uri) => this.syncFile(uri));
  }

  dispose(): void {
    this.subscription.dispose();
    this.controller.dispose();
  }

  private syncFile(uri: string): void {
    const { controller } = this;
    const status = this.server.getStatus(uri);
    if (!status) {
      this.displayedResults.delete(uri);
      for (const { run, isRequested } of this.getOpenRuns(uri)) if (!isRequested) run.end();
      this.runs.delete(uri);
      return controller.items.delete(uri);
    }
    if (status.isDraft) return;
    const location = Uri.parse(uri);
    const file = controller.items.get(uri) ?? controller.createTestItem(uri, basename(location.path), location);
    if (!controller.items.get(uri)) controller.items.add(file);
    file.error = status.errors > 0 ? 'No task is checked until the errors are fixed.' : undefined;
    const items = status.tasks.map((task, index) => this.updateTestItem(file, task, index));
    file.children.replace(items);

    this.showResults(status, items);
  }

  private getOpenRuns(uri: string): Set<OpenRun> {
    const openRuns = this.runs.get(uri) ?? new Set();
    this.runs.set(uri, openRuns);
    return openRuns;
  }

  /** Registers `run` for the named tasks of a file. Its stop button cancels those that it has not reported. */
  private trackRun(uri: string, run: TestRun, names: readonly string[], isRequested: boolean): OpenRun {
    const unreportedTasks = new Set(names);
    const openRun = { run, unreportedTasks, unstartedTasks: new Set(isRequested ? names : []), isRequested };
    run.token.onCancellationRequested(
      () => unreportedTasks.size > 0 && this.server.runCommand('cancel', uri, ...unreportedTasks),
    );
    this.getOpenRuns(uri).add(openRun);
    return openRun;
  }

  private showResults({ uri, tasks }: FileStatus, items: readonly TestItem[]): void {
    const [previous, current] = [this.displayedResults.get(uri), getResultKeys(tasks)];
    const openRuns = this.getOpenRuns(uri);
    const needsRun = ({ name, running }: TaskStatus): boolean =>
      (running || previous?.get(name) !== current.get(name)) &&
      !openRuns.values().some(({ unreportedTasks }) => unreportedTasks.has(name));
    // The view summarises its latest run, so a mirroring run covers all tasks of the file and replaces its predecessor.
    const latestRun = tasks.some(needsRun)
      ? this.trackRun(
          uri,
          this.controller.createTestRun(new TestRunRequest(items), 'LocLens', false),
          [...current.keys()],
          false,
        )
      : undefined;
    this.displayedResults.set(uri, new Map([...(previous ?? []), ...current]));

    for (const openRun of openRuns) {
      const { run, unreportedTasks, unstartedTasks, isRequested } = openRun;
      for (const [index, { name, running, result }] of tasks.entries()) {
        if (running) unstartedTasks.delete(name);
        if (!unreportedTasks.has(name) || unstartedTasks.has(name)) continue;
        if (running) run.started(items[index]);
        else if (unreportedTasks.delete(name)) reportResult(run, items[index], result);
      }
      const isReplaced = latestRun !== undefined && latestRun !== openRun;
      if (isRequested || (!isReplaced && tasks.some(({ name }) => unreportedTasks.has(name)))) continue;
      run.end();
      openRuns.delete(openRun);
    }
  }

  private updateTestItem(
    file: TestItem,
    { name, range, running, progress, result }: TaskStatus,
    index: number,
  ): TestItem {
    const item = file.children.get(name) ?? this.controller.createTestItem(name, name, file.uri);
    item.range = this.server.client.protocol2CodeConverter.asRange(range);
    item.sortText = String(index).padStart(6, '0');
    item.description = result?.label ?? (running ? (progress ?? 'checking') : 'not checked');
    item.busy = running && !result;
    return item;
  }

  private async handleRunRequest(request: TestRunRequest): Promise<void> {
    const run = this.controller.createTestRun(request);
    const selectedItems = (request.include ?? [...this.controller.items].map(([, file]) => file))
      .flatMap((item) => (item.parent ? item : [...item.children].map(([, task]) => task)))
      .filter((item) => !request.exclude?.some((excluded) => excluded === item || excluded === item.parent));
    const fileUris = new Set(selectedItems.flatMap(({ parent }) => parent?.id ?? []));

    const checkFile = async (uri: string): Promise<void> => {
      const items = selectedItems.filter(({ parent }) => parent?.id === uri);
      for (const item of items) run.started(item);
      const openRun = this.trackRun(
        uri,
        run,
        items.map(({ id }) => id),
        true,
      );
      try {
        await this.server.runCommand('recheck', uri, ...openRun.unreportedTasks);
      } finally {
        openRun.unstartedTasks.clear();
        this.syncFile(uri);
        this.runs.get(uri)?.delete(openRun);
      }
    };
    await Promise.all([...fileUris].map(checkFile)).finally(() => run.end());
  }
}
