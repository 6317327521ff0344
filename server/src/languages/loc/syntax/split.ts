// Splits a `.loc` file into chunks: clauses, section headers, and the sections that are parsed as a unit.
import type { Token } from '../../parsing/outline';
import type { Span } from '../../text/span';
import { isAssignmentTarget } from './errors/foreign-words';
import {
  BLOCK_KEYWORDS,
  hasLineBreak,
  tokenizeWithoutComments,
  isWord,
  SECTION_KEYWORDS,
  matchSectionKeyword,
  skipTrivia,
  stripHeaderParameters,
} from './tokens';

/**
 * Returns the first token of the section header at the end of `text`, which precedes a `:=`, or `undefined` if there is
 * no header.
 */
function findHeaderStart(text: string): Token | undefined {
  const tokens = stripHeaderParameters(tokenizeWithoutComments(text));
  const canBeInHeader = (token: Token): boolean => isWord(token) || token.kind === 'numeral' || token.text === ',';
  const firstIndex = tokens.findLastIndex((token) => !canBeInHeader(token)) + 1;
  const candidateTokens = tokens.slice(firstIndex);
  // Keywords are valid names, so a word after an operator is the last operand of a clause whose `;` is missing.
  const isOperand = (index: number): boolean =>
    tokens[firstIndex + index - 1]?.kind === 'operator' || tokens[firstIndex + index - 1]?.text === ',';
  const isKeyword = (token: Token): boolean => SECTION_KEYWORDS.includes(token.text);
  const isOnLastLine = (token: Token): boolean =>
    !hasLineBreak(text, token.end, candidateTokens[candidateTokens.length - 1].start);
  if (isAssignmentTarget(candidateTokens)) return undefined;
  // An update that follows a clause without a `;` is not a header.
  const isUpdate =
    candidateTokens.at(-1)?.text.endsWith("'") && !candidateTokens.some((token) => matchSectionKeyword(token.text));
  if (isUpdate) return undefined;
  const startCandidates = candidateTokens.filter((token, index) => isWord(token) && !isOperand(index));
  return (
    startCandidates.find((token) => matchSectionKeyword(token.text) && isOnLastLine(token)) ??
    startCandidates.find(isKeyword) ??
    candidateTokens.find(isKeyword) ??
    startCandidates.find(isOnLastLine)
  );
}

export function splitLocChunks(text: string): Span[] {
  const chunks: Span[] = [];
  let start = 0;
  /** No header begins before this offset. */
  let searchStart = 0;
  let isInBlock = false;
  const endChunk = (end: number): void => {
    start = skipTrivia(text, start);
    if (start < end) chunks.push({ start, end });
    start = end;
  };
  for (const { 0: delimiter, index } of text.matchAll(
    /%[^\r\n]*|;|:=|\}|(?<![\p{L}\d_])Include[ \t]*"(?:[^"\r\n]*")?/giu,
  )) {
    if (delimiter.startsWith('%')) continue;
    const end = index + delimiter.length;
    if (delimiter.includes('"')) {
      endChunk(index);
      isInBlock = true;
    }
    const headerToken = delimiter === ':=' ? findHeaderStart(text.slice(searchStart, index)) : undefined;
    if (headerToken) {
      endChunk(searchStart + headerToken.start);
      const keyword = matchSectionKeyword(headerToken.text);
      isInBlock = keyword ? BLOCK_KEYWORDS.includes(keyword) : text[skipTrivia(text, end)] === '{';
    }
    if (!isInBlock && (headerToken || delimiter === ';')) endChunk(end);
    searchStart = end;
  }
  endChunk(text.length);
  return chunks;
}
