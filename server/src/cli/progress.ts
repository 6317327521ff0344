// Shows the running tasks of a long check on a terminal, and prints each result as soon as it is available.

import { styleText } from 'node:util';
import { formatProgress } from '../api/results/outcome';
import type { Snapshot } from '../api/snapshot';
import { formatDuration, replaceControlCharacters, truncateText } from '../base/text-format';
import { writeOutput } from './output';
import { getTerminalWidth } from './terminal';

const INITIAL_DELAY_MS = 1000;
const REFRESH_INTERVAL_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export class Progress {
  private readonly startTime = performance.now();
  private readonly timer = setInterval(() => this.render(), REFRESH_INTERVAL_MS);
  private getSnapshot?: () => Snapshot;
  private isVisible = false;

  constructor(private readonly printFinished: (snapshot: Snapshot) => void) {}

  trackSnapshots(getSnapshot: () => Snapshot): void {
    this.getSnapshot = getSnapshot;
  }

  stop(): void {
    clearInterval(this.timer);
    if (this.isVisible) writeOutput(CLEAR_LINE);
  }

  private render(): void {
    const now = performance.now();
    if (!this.getSnapshot || now - this.startTime < INITIAL_DELAY_MS) return;
    const snapshot = this.getSnapshot();
    writeOutput(CLEAR_LINE);
    this.printFinished(snapshot);
    const runningLabels = snapshot.tasks.flatMap(({ task, startedAt, result }) =>
      startedAt === undefined
        ? []
        : `${task.name} (${[formatDuration(now - startedAt), formatProgress(result)].filter(Boolean).join(', ')})`,
    );
    const waitingCount = snapshot.tasks.filter(({ running, startedAt }) => running && startedAt === undefined).length;
    const line =
      runningLabels.length > 0
        ? `checking ${runningLabels.join(', ')}${waitingCount > 0 ? `; ${waitingCount} waiting` : ''}`
        : 'checking locality';
    writeOutput(styleText('dim', truncateText(replaceControlCharacters(line), getTerminalWidth() - 1)));
    this.isVisible = true;
  }
}
