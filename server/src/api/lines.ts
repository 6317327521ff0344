import { TextDocument, type Position, type Range } from 'vscode-languageserver-textdocument';
import { readTextOrEmpty, type SourceResolver } from '../languages/includer';
import type { FileSpan, Span } from '../languages/text/span';

/** Converts between offsets and zero-based lines and UTF-16 columns. */
export interface LineMap {
  positionAt(offset: number): Position;
  offsetAt(position: Position): number;
}

export const createLineMap = (text: string): LineMap => TextDocument.create('', '', 0, text);

export const spanToRange = (lines: LineMap, { start, end }: Span): Range => ({
  start: lines.positionAt(start),
  end: lines.positionAt(end),
});

export const rangeToSpan = (lines: LineMap, { start, end }: Range): Span => ({
  start: lines.offsetAt(start),
  end: lines.offsetAt(end),
});

/**
 * Returns the line map of the file that contains the span. `mainLines` is the line map of the file at `resolver.path`.
 */
export const getLineMapForSpan = (
  { file }: FileSpan,
  mainLines: LineMap,
  resolver: SourceResolver | undefined,
): LineMap => (file === undefined ? mainLines : createLineMap(readTextOrEmpty(resolver, file)));
