// Rewrites a clause to use `&`, `|` and `~`. All other source text is preserved, including comments.

import { detectLineEnding } from '../../../base/lines';
import type { Token } from '../../parsing/outline';
import { shiftSpan } from '../../parsing/shift';
import { applyEdits } from '../../text/edits';
import { containsSpan, getSpan, getTextInSpan, type Span, type TextEdit } from '../../text/span';
import { getChildExpressions, type Binder, type Expression, type LogicalOperator } from '../syntax/ast';
import { hasLineBreak, tokenizeLoc } from '../syntax/tokens';

const PRECEDENCE = { quantified: 0, '<-->': 1, '-->': 2, OR: 3, AND: 4, NOT: 5, comparison: 6, operand: 7 };

const INFIX_OPERATORS = { AND: ' &', OR: ' |' };

export class ClauseRewriter {
  private readonly tokens: readonly Token[];

  constructor(
    private readonly text: string,
    /** Returns the replacement for `name`, or `undefined` if it is unchanged. */
    private readonly getNewName: (name: string) => string | undefined,
    /** Returns the sort annotation that `binder` needs, or `undefined` if it needs none. */
    private readonly getSortAnnotation: (binder: Binder) => string | undefined,
    private readonly isConnective: (name: string) => boolean,
  ) {
    this.tokens = tokenizeLoc(text);
  }

  rewrite(expression: Expression): string {
    return this.printOperand(expression, PRECEDENCE.quantified);
  }

  /** Returns the comments and the line break between the offsets `start` and `end`, or one space if there are none. */
  private getSeparator(start: number, end: number): string {
    const comments = this.tokens.filter((token) => token.kind === 'comment' && containsSpan({ start, end }, token));
    const lineBreak = detectLineEnding(this.text);
    if (comments.length > 0)
      return comments.map((comment) => ` ${getTextInSpan(this.text, comment)}${lineBreak}`).join('');
    return hasLineBreak(this.text, start, end) ? lineBreak : ' ';
  }

  private printOperand(expression: Expression, minPrecedence: number, previousEnd?: number): string {
    const [text, precedence] = this.printWithPrecedence(expression);
    return (
      (previousEnd === undefined ? '' : this.getSeparator(previousEnd, expression.start)) +
      (precedence < minPrecedence ? `(${text})` : text)
    );
  }

  private printWithPrecedence(expression: Expression): [string, number] {
    if (expression.kind === 'quantified') {
      const { quantifier, variables, body, start } = expression;
      const binders = variables.map((binder) =>
        [binder.text, binder.sort?.text ?? this.getSortAnnotation(binder)].filter(Boolean).join(': '),
      );
      return [
        `(${quantifier.toUpperCase()} ${binders.join(', ')}).${this.printOperand(body, PRECEDENCE.quantified, start)}`,
        PRECEDENCE.quantified,
      ];
    }
    if (expression.kind === 'logical' && expression.operator !== '?{')
      return this.printLogical(expression, expression.operator);
    if (
      expression.kind === 'call' &&
      expression.openBracketOffset !== undefined &&
      this.isConnective(expression.name.text)
    )
      return this.printLogical(expression, expression.name.text.toUpperCase() as 'AND' | 'OR' | 'NOT');
    return [
      this.rewriteInPlace(expression),
      expression.kind === 'comparison' ? PRECEDENCE.comparison : PRECEDENCE.operand,
    ];
  }

  private printLogical(
    { args, start, end }: Span & { args: readonly Expression[] },
    operator: Exclude<LogicalOperator, '?{'>,
  ): [string, number] {
    if (args.length === 0) return [operator === 'AND' ? 'TRUE' : 'FALSE', PRECEDENCE.operand];
    const [first] = args;
    const [leadingComments, trailingComments] = [
      this.getSeparator(start, first.start),
      this.getSeparator(args[args.length - 1].end, end),
    ].map((separator) => (separator.includes('%') ? separator : ''));
    if (operator === 'NOT') {
      const isEquation = first.kind === 'comparison' && first.comparators.join() === '=';
      const equalsToken =
        isEquation && this.tokens.find((token) => token.text === '=' && token.start >= first.args[0].end);
      const text = equalsToken
        ? this.rewriteInPlace(first, [{ span: getSpan(equalsToken), text: '!=' }])
        : `~${this.printOperand(first, PRECEDENCE.operand)}`;
      return [leadingComments + text + trailingComments, equalsToken ? PRECEDENCE.comparison : PRECEDENCE.NOT];
    }
    const operatorText = operator === 'AND' || operator === 'OR' ? INFIX_OPERATORS[operator] : ` ${operator}`;
    const getMinPrecedence = (index: number): number =>
      operator === '-->' && index === 1 ? PRECEDENCE['-->'] : Math.max(PRECEDENCE[operator] + 1, PRECEDENCE.OR);
    const operands = args.map((arg, index) =>
      this.printOperand(arg, getMinPrecedence(index), index > 0 ? args[index - 1].end : undefined),
    );
    return [leadingComments + operands.join(operatorText) + trailingComments, PRECEDENCE[operator]];
  }

  private rewriteInPlace(expression: Expression, extraEdits: readonly TextEdit[] = []): string {
    const newText =
      expression.kind === 'numeral'
        ? expression.digits
        : expression.kind === 'call'
          ? this.getNewName(expression.name.text)
          : undefined;
    const nameSpan = expression.kind === 'call' ? expression.name : expression;
    // An operand of a comparison may be a formula. It needs parentheses unless the source already has them around its
    // span.
    const minPrecedence = expression.kind === 'comparison' ? PRECEDENCE.operand : PRECEDENCE.quantified;
    const isBracketed = ({ start }: Span): boolean =>
      this.tokens.findLast((token) => token.end <= start && token.start >= expression.start)?.text === '(';
    const edits = [
      ...(newText === undefined ? [] : [{ span: getSpan(nameSpan), text: newText }]),
      ...getChildExpressions(expression).map((child) => ({
        span: getSpan(child),
        text: this.printOperand(child, isBracketed(child) ? PRECEDENCE.quantified : minPrecedence),
      })),
      ...extraEdits,
    ];
    return applyEdits(
      getTextInSpan(this.text, expression),
      edits.map(({ span, text }) => ({ span: shiftSpan(span, -expression.start), text })),
    );
  }
}
