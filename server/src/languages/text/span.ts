/** A range of source text in UTF-16 offsets. `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** Set on the span of an `Include` that represents text in an included file. It is the location of that text. */
  readonly origin?: FileSpan;
}

/** A span that may be in a different file. `file` is the path of that file, and is unset for the current file. */
export interface FileSpan extends Span {
  readonly file?: string;
}

export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

export const getSpan = ({ start, end }: Span): Span => ({ start, end });

export const joinSpans = (first: Span, last: Span): Span => ({ start: first.start, end: last.end });

export const createEmptySpan = (offset: number): Span => ({ start: offset, end: offset });

/** Returns true if `offset` is in `span` or at its end, like a cursor directly after the last character. */
export const touchesOffset = (span: Span, offset: number): boolean => span.start <= offset && offset <= span.end;

export const containsOffset = (span: Span, offset: number): boolean => span.start <= offset && offset < span.end;

export const containsSpan = (outer: Span, inner: Span): boolean => outer.start <= inner.start && inner.end <= outer.end;

export const areSpansTouching = (left: Span, right: Span): boolean =>
  left.start <= right.end && right.start <= left.end;

export const areSpansEqual = (left: Span, right: Span): boolean => left.start === right.start && left.end === right.end;

export const getTextInSpan = (text: string, span: Span): string => text.slice(span.start, span.end);

/** Returns `spans` without duplicates, sorted by position. */
export function getDistinctSpans(spans: readonly Span[]): Span[] {
  const getKey = ({ start, end, origin }: Span): string =>
    origin ? `${origin.start} ${origin.end} ${origin.file}` : `${start} ${end}`;
  const spansByKey = new Map(spans.map((span) => [getKey(span), span]));
  return [...spansByKey.values()].sort((left, right) => left.start - right.start || left.end - right.end);
}
