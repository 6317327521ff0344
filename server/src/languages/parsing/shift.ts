// Converts chunk-relative spans to file offsets by adding the start offset of the chunk.
import type { Diagnostic } from '../text/diagnostic';
import type { Span } from '../text/span';
import type { Name } from './outline';

export const shiftSpan = ({ start, end }: Span, offset: number): Span => ({ start: start + offset, end: end + offset });

export const shiftName = ({ text, start, end }: Name, offset: number): Name => ({
  text,
  start: start + offset,
  end: end + offset,
});

export function shiftDiagnostic(diagnostic: Diagnostic, offset: number): Diagnostic {
  const shiftEntry = <T extends { readonly span: Span }>(entry: T): T => ({
    ...entry,
    span: shiftSpan(entry.span, offset),
  });
  const { related, fixes } = diagnostic;
  return {
    ...shiftEntry(diagnostic),
    ...(related && { related: related.map(shiftEntry) }),
    ...(fixes && { fixes: fixes.map((fix) => ({ ...fix, edits: fix.edits.map(shiftEntry) })) }),
  };
}
