// On-type formatting.
import type { Snapshot } from '../api/snapshot';
import { findLineStart } from '../base/lines';
import { SECTION_KEYWORDS } from '../languages/loc/syntax/tokens';
import type { TextEdit } from '../languages/text/span';

/** Returns an edit that removes the indentation of a section header if its `:=` ends at `offset`. */
export function outdentHeader({ source, text }: Snapshot, offset: number): TextEdit[] {
  const start = findLineStart(text, offset);
  const [, indent, word] = /^([ \t]+)(\w+)[^;%]*:=$/.exec(text.slice(start, offset)) ?? [];
  const isHeader =
    indent &&
    SECTION_KEYWORDS.includes(word) &&
    source.getOutline().sections.some(({ keyword }) => keyword.start === start + indent.length);
  return isHeader ? [{ span: { start, end: start + indent.length }, text: '' }] : [];
}
