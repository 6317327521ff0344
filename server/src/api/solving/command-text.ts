// Regular-expression checks on the text of a command. Most commands are forwarded to Z3 without being parsed.

import { formatExpression } from '../../languages/smtlib/syntax/expression';
import type { SourceCommand } from './command-log';
import { parseCommand } from './script-reader';

const TRIVIA = /(?:\s|;[^\r\n]*[\r\n])*/.source;
const LEADING_TRIVIA = new RegExp(`^${TRIVIA}`);
const COMMAND_NAME = new RegExp(`^${TRIVIA}\\(${TRIVIA}([\\w-]+)[\\s();]`);
/** A command whose operands are unquoted atoms, such as `(set-option :timeout 10)`. */
const SIMPLE_COMMAND = new RegExp(`^${TRIVIA}\\([\\w-]+(?: ([\\w:. -]*))?\\)$`);

/** Returns the empty string if `text` does not start with a command. */
export const getCommandName = (text: string): string => COMMAND_NAME.exec(text)?.[1] ?? '';

export const countLineBreaks = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

/** Returns the line on which the command itself starts. */
export const getCommandLine = ({ text, line }: SourceCommand): number =>
  line + countLineBreaks(LEADING_TRIVIA.exec(text)?.[0] ?? '');

/**
 * Returns false if Z3 would misread `text`: it takes a string literal as bytes, ends its input at a NUL, continues a
 * comment past a lone carriage return, and treats a backslash in a quoted symbol as an escape.
 */
export const isReadableByZ3 = (text: string): boolean =>
  text.endsWith(')') && !/\0|;[^\r\n]*\r(?!\n)|\\\|/.test(text) && !hasNonAsciiString(text);

const hasNonAsciiString = (text: string): boolean =>
  /\P{ASCII}/u.test(text) &&
  text.matchAll(/"[^"]*"|\|[^|]*\||;[^\r\n]*/g).some(([token]) => token[0] === '"' && /\P{ASCII}/u.test(token));

/** Returns the text of each operand. Throws `CommandError` on a syntax error. */
export async function getOperands(source: SourceCommand): Promise<string[]> {
  const match = SIMPLE_COMMAND.exec(source.text);
  if (match) return match[1]?.split(' ').filter(Boolean) ?? [];
  return (await parseCommand(source))?.command.items.slice(1).map(formatExpression) ?? [];
}
