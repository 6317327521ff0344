import type { TextEdit } from './span';

/** Applies `edits`, whose spans all refer to the original `text`. Insertions at the same offset retain their order. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let copiedOffset = 0;
  for (const edit of edits.toSorted((left, right) => left.span.start - right.span.start)) {
    result += text.slice(copiedOffset, edit.span.start) + edit.text;
    copiedOffset = edit.span.end;
  }
  return result + text.slice(copiedOffset);
}

/** Returns at most one edit that turns `before` into `after` and excludes their common leading and trailing lines. */
export function computeLineEdits(before: string, after: string): TextEdit[] {
  if (before === after) return [];
  const [oldLines, newLines] = [before, after].map((text) => text.split(/(?<=\n)/));
  const maxCommonCount = Math.min(oldLines.length, newLines.length);
  let [prefixCount, suffixCount] = [0, 0];
  while (prefixCount < maxCommonCount && oldLines[prefixCount] === newLines[prefixCount]) prefixCount++;
  while (prefixCount + suffixCount < maxCommonCount && oldLines.at(-1 - suffixCount) === newLines.at(-1 - suffixCount))
    suffixCount++;
  const start = oldLines.slice(0, prefixCount).join('').length;
  const suffixLength = oldLines.slice(oldLines.length - suffixCount).join('').length;
  return [
    { span: { start, end: before.length - suffixLength }, text: after.slice(start, after.length - suffixLength) },
  ];
}

/** Returns the edit that turns `before` into `after` and excludes their common prefix and suffix. */
export function computeMinimalEdit(before: string, after: string): TextEdit {
  const maxCommonCount = Math.min(before.length, after.length);
  let [prefixCount, suffixCount] = [0, 0];
  while (prefixCount < maxCommonCount && before[prefixCount] === after[prefixCount]) prefixCount++;
  while (prefixCount + suffixCount < maxCommonCount && before.at(-1 - suffixCount) === after.at(-1 - suffixCount))
    suffixCount++;
  return {
    span: { start: prefixCount, end: before.length - suffixCount },
    text: after.slice(prefixCount, after.length - suffixCount),
  };
}
