// Builds Markdown in which text from the user's file is never interpreted as markup.
import { truncateLines, replaceControlCharacters, truncateText } from '../../base/text-format';
import type { Language } from '../../languages/specification';

const MAX_LINES = 12;
const MAX_COLUMNS = 400;

export const escapeMarkdown = (text: string): string =>
  replaceControlCharacters(text.replace(/\s+/g, ' ')).replace(/[\\`*_[\]<>&#|~!$]|:(?=\/\/)/g, '\\$&');

const createFence = (text: string, minLength: number): string =>
  '`'.repeat(Math.max(minLength, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));

export function formatCode(text: string): string {
  const line = replaceControlCharacters(truncateText(text, MAX_COLUMNS));
  const fence = createFence(line, 1);
  return line.includes('`') ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

/** Formats a message as Markdown. Parts of `text` between backticks become inline code, and the rest is escaped. */
export const formatMessage = (text: string): string =>
  text
    .split(/`([^`]+)`/)
    .map((part, index) => (index % 2 === 1 ? formatCode(part) : escapeMarkdown(part)))
    .join('');

export function formatCodeBlock(lines: readonly string[], language: Language): string {
  const body = truncateLines(lines, MAX_LINES)
    .map((line) => replaceControlCharacters(truncateText(line, MAX_COLUMNS)))
    .join('\n');
  const fence = createFence(body, 3);
  return `${fence}${language}\n${body}\n${fence}`;
}

/** Formats a bullet list. `items` must already be Markdown. */
export const formatBullets = (items: readonly string[]): string =>
  truncateLines(items, MAX_LINES)
    .map((item) => `- ${item}`)
    .join('\n');

export const joinParagraphs = (parts: readonly (string | false | undefined)[]): string =>
  parts.filter(Boolean).join('\n\n');

/**
 * Converts `markdown` for editors without Markdown support. It handles only the constructs that this module generates.
 */
export const toPlainText = (markdown: string): string =>
  markdown.replace(
    /^(`{3,})\w*\n([^]*?)\n\1$|\\(.)|(`+)(?!`)(.+?)(?<!`)\4(?!`)|\*\*/gm,
    (_, __, block?: string, character?: string, fence?: string, inline?: string) =>
      block ?? character ?? (fence && fence.length > 1 ? inline?.trim() : inline) ?? '',
  );
