// The formatter for `.loc` files.
import { INDENT, layOutTokens, type Placement } from '../parsing/layout';
import type { Outline, Token } from '../parsing/outline';
import { DECLARATION_KEYWORDS, isOperandEnd, isNegationSign, SIGNATURE_KEYWORDS, tokenizeLoc } from './syntax/tokens';

const LIST_KEYWORDS = [...DECLARATION_KEYWORDS, ...SIGNATURE_KEYWORDS, 'Sorts', 'Derivatives'];

class LocFormatter {
  private readonly keywordsByOffset: ReadonlyMap<number, string>;
  /** The offsets of the braces around lists and around the parts of `Interpolate`. Excludes the braces of guards. */
  private readonly outerBraces: ReadonlySet<number>;
  private readonly openBrackets: Token[] = [];
  /** True if the current section is a list of names or declarations. */
  private isInList = false;
  private keyword = '';
  /** The number of `:=` tokens so far in the section. The first ends the header, and the others are updates. */
  private assignmentCount = 0;
  private previousToken: Token | undefined;
  private secondPreviousToken: Token | undefined;

  constructor({ sections }: Outline) {
    this.keywordsByOffset = new Map(sections.map(({ keyword }) => [keyword.start, keyword.text]));
    this.outerBraces = new Set(sections.flatMap(({ braces }) => braces.flatMap(({ start, end }) => [start, end - 1])));
  }

  getPlacement(token: Token): Placement {
    const keyword = this.keywordsByOffset.get(token.start);
    if (keyword) [this.keyword, this.assignmentCount] = [keyword, 0];
    if (keyword) this.isInList = LIST_KEYWORDS.includes(keyword);
    const placement = {
      startsLine: keyword !== undefined,
      indent: keyword ? 0 : this.getIndent(),
      hasLeadingSpace: this.needsLeadingSpace(token),
    };
    if (['(', '[', '{', '?{'].includes(token.text)) this.openBrackets.push(token);
    if ([')', ']', '}'].includes(token.text)) this.openBrackets.pop();
    if (token.text === ':=') this.assignmentCount++;
    [this.secondPreviousToken, this.previousToken] = [this.previousToken, token];
    return placement;
  }

  /**
   * Returns the indent for a line that starts at the current token. Continuation lines of a clause get a double indent.
   */
  private getIndent(): number {
    const { previousToken, outerBraces } = this;
    const bracket = this.openBrackets.at(-1);
    if (!previousToken || this.isInList || (bracket && !outerBraces.has(bracket.start))) return INDENT;
    const startsClause = previousToken.text === ';' || (previousToken.text === ':=' && this.assignmentCount === 1);
    return startsClause || outerBraces.has(previousToken.start) ? INDENT : 2 * INDENT;
  }

  private needsLeadingSpace({ text }: Token): boolean {
    const { previousToken, secondPreviousToken, isInList } = this;
    if (!previousToken || [',', ';', ')', ']', '.', ':'].includes(text) || ['(', '['].includes(previousToken.text))
      return false;
    if (previousToken.text === '?{' || (text === '}' && this.openBrackets.at(-1)?.text === '?{')) return false;
    if (previousToken.text === '{' || text === '}') return !isInList && !(previousToken.text === '{' && text === '}');
    if (isNegationSign(previousToken)) return text.startsWith('=');
    const isPrefix = previousToken.kind === 'operator' && ['+', '-', '*', '/'].includes(previousToken.text);
    const followsGuard = (token?: Token): boolean => token?.text === 'OR' && secondPreviousToken?.text === '}';
    if (isPrefix) return isOperandEnd(secondPreviousToken);
    return (
      !['(', '['].includes(text) ||
      DECLARATION_KEYWORDS.includes(this.keyword) ||
      !isOperandEnd(previousToken) ||
      followsGuard(previousToken)
    );
  }
}

export function formatLoc(text: string, outline: Outline): string {
  const formatter = new LocFormatter(outline);
  return layOutTokens(text, tokenizeLoc(text), (token) => formatter.getPlacement(token));
}
