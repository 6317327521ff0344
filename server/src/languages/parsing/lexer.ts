// A lexer based on regular expressions. It never fails: a character that matches no pattern becomes an `invalid` token.
import type { Token, TokenKind } from './outline';

/**
 * White space as in the grammars, including the Unicode spaces in text copied from word processors and typeset
 * documents.
 */
const SPACE = String.raw`[ \t\r\n\f\v\u00a0\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]`;

export class Lexer {
  private readonly kinds: readonly TokenKind[];
  private readonly tokenPattern: RegExp;
  private readonly triviaPattern: RegExp;

  /** The first matching pattern takes precedence. Patterns must not contain capturing groups. */
  constructor(comment: string, patterns: readonly (readonly [TokenKind, string])[]) {
    const allPatterns = [['comment', comment] as const, ...patterns, ['invalid', '[^]'] as const];
    this.kinds = allPatterns.map(([kind]) => kind);
    this.tokenPattern = new RegExp(`${SPACE}+|${allPatterns.map(([, pattern]) => `(${pattern})`).join('|')}`, 'gu');
    this.triviaPattern = new RegExp(`${SPACE}+|${comment}`, 'y');
  }

  /** Returns all tokens and comments with their source text. */
  tokenize(text: string): Token[] {
    const tokens: Token[] = [];
    for (const match of text.matchAll(this.tokenPattern)) {
      const kind = this.kinds.find((_, group) => match[group + 1]);
      if (kind) tokens.push({ kind, text: match[0], start: match.index, end: match.index + match[0].length });
    }
    return tokens;
  }

  /** Returns the first offset at or after `start` that is outside comments and white space. */
  skipTrivia(text: string, start: number): number {
    let end = start;
    for (this.triviaPattern.lastIndex = start; this.triviaPattern.test(text);) end = this.triviaPattern.lastIndex;
    return end;
  }
}

/** Formats a token for a message. A character that may be invisible or confusable is identified by its code point. */
export function describeToken({ kind, text }: Token): string {
  if (kind !== 'invalid' || /[!-~]/.test(text)) return `\`${text}\``;
  if (text === '\x1b') return 'the escape character of a terminal colour code';
  const code = `U+${(text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  return /\p{C}/u.test(text) ? `the invisible character ${code}` : `\`${text}\` (${code})`;
}
