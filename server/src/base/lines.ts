// Line boundaries in text with LF, CRLF or CR line endings.

export const detectLineEnding = (text: string): string => /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';

export function findLineStart(text: string, offset: number): number {
  let start = offset;
  while (start > 0 && text[start - 1] !== '\n' && text[start - 1] !== '\r') start--;
  return start;
}

export function findLineEnd(text: string, offset: number): number {
  let end = offset;
  while (end < text.length && text[end] !== '\n' && text[end] !== '\r') end++;
  return end;
}
