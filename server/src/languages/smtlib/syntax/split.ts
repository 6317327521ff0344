// Splits a script into one chunk for each command.
import type { Span } from '../../text/span';
import { smtlibLexer } from './tokens';

const DELIMITER_PATTERN = /;[^\r\n]*|"[^"]*"|\|[^|]*\||[()]/g;
const COMMAND_START = /\((?:assert|check-sat|push|pop|exit|echo|(?:declare|define|get|set)-[a-z]+)\b/y;

function isCommandAtLineStart(text: string, offset: number): boolean {
  COMMAND_START.lastIndex = offset;
  return /[\r\n]/.test(text[offset - 1]) && COMMAND_START.test(text);
}

/**
 * Returns the end of the chunk at `start`, or `undefined` if its parenthesis is never closed. Text outside parentheses
 * extends to the next `(`.
 */
function findChunkEnd(text: string, start: number, stopsAtCommands: boolean): number | undefined {
  const isCommand = text[start] === '(';
  let depth = 0;
  DELIMITER_PATTERN.lastIndex = start;
  for (let match = DELIMITER_PATTERN.exec(text); match; match = DELIMITER_PATTERN.exec(text)) {
    if (match[0] === ')' && isCommand && --depth === 0) return match.index + 1;
    if (match[0] !== '(') continue;
    if (!isCommand || (depth > 0 && stopsAtCommands && isCommandAtLineStart(text, match.index))) return match.index;
    depth++;
  }
  return isCommand && !stopsAtCommands ? undefined : text.length;
}

export function splitSmtlib(text: string): Span[] {
  const chunks: Span[] = [];
  // After a missing `)` is detected, each line that starts like a command begins a new chunk.
  let isUnbalanced = false;
  for (let start = smtlibLexer.skipTrivia(text, 0); start < text.length;) {
    const end = findChunkEnd(text, start, isUnbalanced);
    if (end === undefined) isUnbalanced = true;
    else {
      chunks.push({ start, end });
      start = smtlibLexer.skipTrivia(text, end);
    }
  }
  return chunks;
}
