import type { Snapshot } from '../api/snapshot';

export interface Report {
  add(path: string, snapshot: Snapshot): void;
  /** Reports the finished tasks of a file that is still being checked. */
  addFinished?(path: string, snapshot: Snapshot): void;
  addUnreadable(path: string, message: string): void;
  finish(): void;
}
