import { createFileReport, REPORT_FORMAT_VERSION, createUnreadableFileReport } from '../api/report';
import type { Snapshot } from '../api/snapshot';
import { printJson } from './output';
import type { Report } from './report';

export class JsonReport implements Report {
  private readonly files: object[] = [];

  constructor(private readonly explain: boolean) {}

  add(path: string, snapshot: Snapshot): void {
    this.files.push(createFileReport(path, snapshot, this.explain));
  }

  addUnreadable(path: string, message: string): void {
    this.files.push(createUnreadableFileReport(path, message));
  }

  finish(): void {
    printJson({ format: REPORT_FORMAT_VERSION, files: this.files });
  }
}
