// Formats a token sequence. Existing line breaks are preserved, while spaces, indentation and blank lines are
// normalized.
import { detectLineEnding } from '../../base/lines';
import type { Token } from './outline';

export const INDENT = 2;

/** The layout of one token. */
export interface Placement {
  /** True if the token must start a line, whether or not it did in the source. */
  readonly startsLine: boolean;
  /** The indentation if the token starts a line, relative to the line of the enclosing opening bracket. */
  readonly indent: number;
  /** Whether a space precedes the token if it does not start a line. */
  readonly hasLeadingSpace: boolean;
}

interface Line {
  readonly followsBlankLine: boolean;
  indent: number;
  code: string;
  comment?: string;
}

const LINE_BREAK = /\r\n?|\n/g;
const isBracket = ({ kind, text }: Token, brackets: string): boolean =>
  kind === 'punctuation' && brackets.includes(text);

function buildLines(text: string, tokens: readonly Token[], getPlacement: (token: Token) => Placement): Line[] {
  const lines: Line[] = [];
  /** For each unclosed bracket, the indentation of its line. */
  const bracketIndents: number[] = [];
  let previousEnd = 0;
  for (const token of tokens) {
    const lineBreakCount = text.slice(previousEnd, token.start).match(LINE_BREAK)?.length ?? 0;
    const tokenText = text.slice(token.start, token.end);
    const placement = token.kind === 'comment' ? undefined : getPlacement(token);
    const closingIndent = isBracket(token, ')]}') ? bracketIndents.pop() : undefined;
    let line = lines.at(-1);
    if (!line || lineBreakCount > 0 || placement?.startsLine) {
      const indent = placement ? (closingIndent ?? (bracketIndents.at(-1) ?? 0) + placement.indent) : 0;
      // A comment on a separate line is indented like the code that follows it.
      for (let lineIndex = lines.length - 1; placement && lines[lineIndex]?.code === ''; lineIndex--) {
        lines[lineIndex].indent = closingIndent === undefined ? indent : indent + INDENT;
      }
      line = { followsBlankLine: line !== undefined && lineBreakCount > 1, indent, code: '' };
      lines.push(line);
    }
    if (!placement) line.comment = tokenText.trimEnd();
    else line.code += placement.hasLeadingSpace && line.code !== '' ? ` ${tokenText}` : tokenText;
    if (isBracket(token, '([{')) bracketIndents.push(line.indent);
    previousEnd = token.end;
  }
  return lines;
}

const getLineWidth = ({ indent, code }: Line): number => (/[\r\n]/.test(code) ? 0 : indent + code.length);
const hasTrailingComment = ({ code, comment }: Line): boolean => code !== '' && comment !== undefined;

/** Aligns the trailing comments of consecutive lines to one column. */
function alignComments(lines: readonly Line[]): void {
  let block: Line[] = [];
  const alignBlock = (): void => {
    const column = block.reduce((maxWidth, line) => Math.max(maxWidth, getLineWidth(line)), 0);
    for (const line of block) line.code += ' '.repeat(column - getLineWidth(line) + 1);
    block = [];
  };
  for (const line of lines) {
    if (line.followsBlankLine || !hasTrailingComment(line)) alignBlock();
    if (hasTrailingComment(line)) block.push(line);
  }
  alignBlock();
}

/**
 * Returns the formatted text, with the line ending of `text`. `getPlacement` is called once for each non-comment token,
 * in order.
 */
export function layOutTokens(
  text: string,
  tokens: readonly Token[],
  getPlacement: (token: Token) => Placement,
): string {
  const lineBreak = detectLineEnding(text);
  const lines = buildLines(text, tokens, getPlacement);
  alignComments(lines);
  return lines
    .map(
      ({ followsBlankLine, indent, code, comment = '' }) =>
        `${followsBlankLine ? lineBreak : ''}${' '.repeat(indent)}${code}${comment}${lineBreak}`,
    )
    .join('');
}
