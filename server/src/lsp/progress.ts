import type { Connection, WorkDoneProgressServerReporter } from 'vscode-languageserver';
import { formatCount } from '../base/text-format';
import type { TaskStatus } from './messages';

/** Most checks finish within this time, and a progress bar for them would only flicker. */
const DISPLAY_DELAY_MS = 500;

/** One cancellable progress bar for all the tasks that are running. */
export class ProgressDisplay {
  private readonly runningByUri = new Map<string, readonly string[]>();
  private timer?: NodeJS.Timeout;
  private reporter?: WorkDoneProgressServerReporter;

  constructor(
    private readonly connection: Connection,
    private readonly onCancel: () => void,
  ) {}

  update(uri: string, tasks: readonly TaskStatus[]): void {
    const names = tasks
      .filter(({ running }) => running)
      .map(({ name, progress }) => (progress ? `${name} (${progress})` : name));
    if (names.length > 0) this.runningByUri.set(uri, names);
    else this.runningByUri.delete(uri);

    if (this.runningByUri.size === 0) this.hide();
    else if (this.reporter) this.reporter.report(this.formatMessage());
    else this.timer ??= setTimeout(() => void this.show().catch(() => undefined), DISPLAY_DELAY_MS);
  }

  private formatMessage(): string {
    const names = [...this.runningByUri.values()].flat();
    return `checking ${names.length === 1 ? names[0] : formatCount(names.length, 'task')}`;
  }

  private async show(): Promise<void> {
    const { timer } = this;
    const reporter = await this.connection.window.createWorkDoneProgress();
    reporter.begin('LocLens', undefined, this.formatMessage(), true);
    if (timer !== this.timer) return reporter.done();
    this.reporter = reporter;
    reporter.token.onCancellationRequested(this.onCancel);
  }

  private hide(): void {
    clearTimeout(this.timer);
    this.reporter?.done();
    this.timer = this.reporter = undefined;
  }
}
