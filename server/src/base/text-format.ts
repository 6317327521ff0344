export const formatCount = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export const capitalizeText = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Formats `items` as "a", "a and b" or "a, b and c". */
export const formatList = (items: readonly string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

export const formatDuration = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.max(1, Math.round(milliseconds))} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

/** Collapses the white space of `text` to single spaces, and truncates the result to `maxLength` characters. */
export function truncateText(text: string, maxLength: number): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > maxLength ? `${line.slice(0, maxLength - 1)}…` : line;
}

/** Returns the first `maxLines` lines and a line that counts the rest, or all `lines` if that is no longer. */
export const truncateLines = (lines: readonly string[], maxLines: number): readonly string[] =>
  lines.length > maxLines + 1 ? [...lines.slice(0, maxLines), `… and ${lines.length - maxLines} more`] : lines;

/** Matches control characters other than tab and line feed, and Unicode bidirectional formatting characters. */
export const CONTROL_CHARACTERS = /[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu;

/**
 * Replaces each control character by one U+FFFD, so that file contents cannot inject escape sequences into a terminal
 * or editor.
 */
export const replaceControlCharacters = (text: string): string => text.replace(CONTROL_CHARACTERS, '�');
