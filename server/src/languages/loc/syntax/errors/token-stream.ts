// The token cursor that the syntax diagnosers share. It also formats the "expected X, found Y" messages.
import { describeToken } from '../../../parsing/lexer';
import type { Token } from '../../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../../text/codes';
import type { Diagnostic, Fix } from '../../../text/diagnostic';
import { areSpansTouching, joinSpans, createEmptySpan, getTextInSpan, type Span } from '../../../text/span';
import { hasLineBreak, tokenizeWithoutComments, isWord, matchSectionKeyword } from '../tokens';
import { getHint } from './foreign-words';

/** Matches a comparison, a connective or a separator. */
const OPERAND_END_PATTERN = /[<>=&|,;.:{}\\]$|^(and|or|implies|iff)$/i;

/** Thrown at the first syntax error to stop the diagnosis. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export class TokenStream {
  private readonly tokens: readonly Token[];
  private tokenIndex = 0;

  constructor(private readonly text: string) {
    this.tokens = tokenizeWithoutComments(text);
  }

  peek(lookahead = 0): Token | undefined {
    return this.tokens[this.tokenIndex + lookahead];
  }

  isAt(text: string, lookahead = 0): boolean {
    return this.peek(lookahead)?.text === text;
  }

  /** The most recently consumed token. */
  get previous(): Token {
    return this.tokens[Math.max(this.tokenIndex - 1, 0)];
  }

  get isAtLineStart(): boolean {
    return hasLineBreak(this.text, this.previous.end, this.peek()?.start ?? this.text.length);
  }

  getTokenBefore(token: Token): Token | undefined {
    return this.tokens[this.tokens.indexOf(token) - 1];
  }

  advance(count = 1): void {
    this.tokenIndex += count;
  }

  accept(text: string): boolean {
    const isMatch = this.isAt(text);
    if (isMatch) this.advance();
    return isMatch;
  }

  expect(text: string, expected = `\`${text}\``): void {
    if (!this.accept(text)) this.throwExpected(expected);
  }

  expectName(expected = 'a name'): void {
    if (!isWord(this.peek())) this.throwExpected(expected);
    this.advance();
  }

  expectNumeral(expected: string): void {
    if (this.peek()?.kind !== 'numeral') this.throwExpected(expected);
    this.advance();
  }

  scanCommaSeparated(scanMember: () => void): void {
    do scanMember();
    while (this.accept(','));
  }

  /** Consumes comma-separated names, each with an optional sort annotation. */
  scanBinders(expected: string): void {
    this.scanCommaSeparated(() => {
      this.expectName(expected);
      if (isWord(this.peek()) && [',', ')', ']'].includes(this.peek(1)?.text ?? '')) this.throwAdjacentNames();
      if (this.accept(':')) this.expectName('a sort');
    });
  }

  /**
   * Throws the error for `n node`, `n m` or `node n`. These cannot be distinguished without the declarations, so each
   * interpretation gets a fix.
   */
  private throwAdjacentNames(): never {
    const [first, second] = [this.previous, this.peek() as Token];
    const binder = `${second.text}: ${first.text}`;
    const swapFix = createReplacementFix(`Write \`${binder}\``, joinSpans(first, second), binder);
    this.throwExpected('`:` or `,`', { fixes: [this.createInsertionFix(':'), this.createInsertionFix(','), swapFix] });
  }

  createInsertionFix(text: string): Fix {
    return {
      title: `Insert \`${text}\``,
      edits: [{ span: createEmptySpan(this.previous.end), text }],
      preferred: true,
    };
  }

  /**
   * Returns the fixes for `marker` at `span`, which is `//` or `#`. Inside a line of a formula it may be a division or
   * TLA+'s inequality, where a comment would delete the rest of the formula, so no fix is preferred there.
   */
  createCommentMarkerFixes(span: Span, marker: string): Fix[] {
    const isComment = this.tokenIndex === 0 || this.isAtLineStart || [';', '{', '}', ':='].includes(this.previous.text);
    const commentFix = createReplacementFix('Write `%`', span, '%', isComment);
    return isComment || marker !== '#'
      ? [commentFix]
      : [createReplacementFix('Write `!=`', span, '!=', false), commentFix];
  }

  /** Returns true if an operand of the operator in the next `tokenCount` tokens has an unparenthesized comparison. */
  hasAdjacentComparison(tokenCount: number): boolean {
    const { tokens, tokenIndex } = this;
    const hasComparison = (operandTokens: readonly Token[], openBrackets: string): boolean => {
      let depth = 0;
      for (const [index, token] of operandTokens.entries()) {
        if (/^[()[\]]$/.test(token.text)) depth += openBrackets.includes(token.text) ? 1 : -1;
        else if (depth === 0 && OPERAND_END_PATTERN.test(token.text)) {
          // Adjacent operator tokens spell a foreign connective, such as `->`.
          const isSplit = [operandTokens[index - 1], operandTokens.at(index + 1)].some(
            (neighbour) => /^[-=<>]$/.test(neighbour?.text ?? '') && areSpansTouching(neighbour ?? token, token),
          );
          return !isSplit && /^([<>!]=|[<>=])$/.test(token.text);
        }
        if (depth < 0) return false;
      }
      return false;
    };
    return (
      hasComparison(tokens.slice(0, tokenIndex).reverse(), ')]') ||
      hasComparison(tokens.slice(tokenIndex + tokenCount), '([')
    );
  }

  hasRemainingToken(text: string): boolean {
    return this.tokens.slice(this.tokenIndex).some((token) => token.text === text);
  }

  throwExpected(expected: string, details: Pick<Diagnostic, 'notes' | 'related' | 'fixes'> = {}): never {
    const actual = this.peek();
    const commentMarker = actual && /^(\/\/|#)/.exec(this.text.slice(actual.start, actual.start + 2))?.[0];
    if (commentMarker) {
      const span = { start: actual.start, end: actual.start + commentMarker.length };
      throw new DiagnosticError(
        createDiagnostic('syntax', span, `a comment starts with \`%\`, not with \`${commentMarker}\``, {
          fixes: this.createCommentMarkerFixes(span, commentMarker),
        }),
      );
    }
    const message = actual
      ? `expected ${expected}, found ${describeToken({ ...actual, text: getTextInSpan(this.text, actual) })}`
      : `expected ${expected} after ${describeToken(this.previous)}`;
    const isInHeader = actual?.text === ':=' && matchSectionKeyword(this.previous.text) !== undefined;
    const hint = actual && !isInHeader && getHint(actual.text);
    throw new DiagnosticError(
      createDiagnostic('syntax', actual ?? this.previous, message, { ...(hint && { notes: [hint] }), ...details }),
    );
  }
}
