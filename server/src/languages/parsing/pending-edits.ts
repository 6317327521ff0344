// Computes diagnostics for a long file while the user types. Only the edited clauses or commands are parsed, so the
// cost is proportional to the edit. Errors that need more context are deferred to the next full analysis.

import { compareByPosition } from '../text/codes';
import type { Diagnostic } from '../text/diagnostic';
import type { Span, TextEdit } from '../text/span';
import { IncrementalReader, type Dialect } from './incremental';
import { shiftDiagnostic, shiftSpan } from './shift';

/**
 * Returns a function that gives the semantic error of an edited item, as far as the last full analysis can determine
 * it.
 */
export type ItemCheck<Item> = (editedItems: readonly Item[]) => (item: Item) => Diagnostic | undefined;

export class PendingEdits<Item> {
  /** The start offsets of the unedited chunks, followed by the end of the text. */
  private chunkStarts: Int32Array;
  private editedSpans: Span[] = [];
  private retainedDiagnostics: readonly Diagnostic[];

  constructor(
    private readonly dialect: Dialect<Item>,
    chunks: readonly Span[],
    length: number,
    diagnostics: readonly Diagnostic[],
    private readonly checkItems?: ItemCheck<Item>,
  ) {
    this.chunkStarts = new Int32Array(chunks.length + 2);
    chunks.forEach(({ start }, index) => (this.chunkStarts[index + 1] = start));
    this.chunkStarts[chunks.length + 1] = length + 1;
    this.retainedDiagnostics = diagnostics;
  }

  applyEdit({ span, text }: TextEdit): void {
    const lengthDelta = text.length - (span.end - span.start);
    const firstIndex = Math.max(0, this.chunkStarts.findIndex((start) => start >= span.start) - 1);
    const nextIndex = this.chunkStarts.findIndex((start) => start > span.end);
    const [start, end] = [this.chunkStarts[firstIndex], this.chunkStarts[nextIndex]];
    const isOutsideEdit = (otherSpan: Span): boolean => otherSpan.end <= start || otherSpan.start >= end;
    const getShift = (otherSpan: Span): number => (otherSpan.start >= end ? lengthDelta : 0);
    this.chunkStarts = this.chunkStarts
      .copyWithin(firstIndex + 1, nextIndex)
      .subarray(0, this.chunkStarts.length - (nextIndex - firstIndex - 1));
    for (let index = firstIndex + 1; index < this.chunkStarts.length; index++) this.chunkStarts[index] += lengthDelta;
    this.editedSpans = [
      ...this.editedSpans.filter(isOutsideEdit).map((editedSpan) => shiftSpan(editedSpan, getShift(editedSpan))),
      { start, end: end + lengthDelta },
    ];
    this.retainedDiagnostics = this.retainedDiagnostics
      .filter((diagnostic) => isOutsideEdit(diagnostic.span))
      .map(({ code, severity, message, notes, span: diagnosticSpan }) => ({
        code,
        severity,
        message,
        notes,
        span: shiftSpan(diagnosticSpan, getShift(diagnosticSpan)),
      }));
  }

  getDiagnostics(text: string): Diagnostic[] {
    const chunks = this.editedSpans.flatMap(({ start, end }) =>
      IncrementalReader.readOnce(this.dialect, text.slice(start, end)).map((chunk) => ({
        ...chunk,
        start: start + chunk.start,
      })),
    );
    const getItemError = this.checkItems?.(chunks.flatMap(({ items }) => items));
    const newDiagnostics = chunks.flatMap(({ items, diagnostics, start }) =>
      [...diagnostics, ...items.flatMap((item) => getItemError?.(item) ?? [])].map((diagnostic) =>
        shiftDiagnostic(diagnostic, start),
      ),
    );
    return [...this.retainedDiagnostics, ...newDiagnostics].sort(compareByPosition);
  }
}
