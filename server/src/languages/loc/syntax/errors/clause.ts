// Finds the first syntax error in a clause that does not parse, by tracking its brackets and the alternation of
// operands and operators. It only produces the message: the grammar determines what is an error.
import type { Token } from '../../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../../text/codes';
import { joinSpans } from '../../../text/span';
import { COMPARISONS, isNegationSign, isWord } from '../tokens';
import {
  rejectImplicitMultiplication,
  rejectBareQuantifier,
  rejectForeignOperator,
  rejectPrimeAfterArguments,
  rejectWordOperator,
  findBinderSeparator,
} from './foreign-syntax';
import { INFIX_WORDS } from './foreign-words';
import { DiagnosticError, type TokenStream } from './token-stream';

const ARITHMETIC_OPERATORS = ['+', '-', '*', '/'];
const INFIX_OPERATORS = [...ARITHMETIC_OPERATORS, ...COMPARISONS, '-->', '<-->', '&', '&&', '|', '||'];
const CLOSING_BRACKETS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}', '?{': '}' };

interface Bracket {
  readonly openToken: Token;
  readonly allowsCommas: boolean;
}

class ClauseDiagnoser {
  private readonly brackets: Bracket[] = [];
  private hasArrow = false;
  private hasComma = false;
  private hasUpdate = false;
  /** True while only quantifiers and guards have been consumed. */
  private isAtStart = true;

  constructor(
    private readonly stream: TokenStream,
    private readonly isInPart: boolean,
  ) {}

  scanClause(): void {
    do this.scanOperand();
    while (this.scanOperator());
    if (this.hasComma && !this.hasArrow) {
      const notes = ['commas join the premises of an implication: separate clauses by `;`, or write `p & q`'];
      this.stream.throwExpected('`-->`', { notes });
    }
  }

  private get isAtEnd(): boolean {
    return !this.stream.peek() || this.stream.isAt(';') || (this.isInPart && this.stream.isAt('}'));
  }

  private get isAtQuantifier(): boolean {
    return this.stream.isAt('(') && ['FORALL', 'EXISTS'].includes(this.stream.peek(1)?.text.toUpperCase() ?? '');
  }

  private pushBracket(allowsCommas: boolean): void {
    this.stream.advance();
    this.brackets.push({ openToken: this.stream.previous, allowsCommas });
  }

  private scanQuantifier(): void {
    const { stream } = this;
    stream.advance(2);
    stream.scanBinders('the name of a variable');
    stream.expect(')', '`,` or `)`');
    if (stream.accept('.')) return;
    const separator = findBinderSeparator(stream, 0);
    stream.throwExpected('`.` after the quantifier', {
      fixes: [separator ? createReplacementFix('Write `.`', separator, '.') : stream.createInsertionFix('.')],
    });
  }

  /** Consumes opening brackets and prefix operators, up to and including a name or a numeral. */
  private scanOperand(): void {
    const { stream } = this;
    for (;;) {
      rejectForeignOperator(stream);
      const token = stream.peek();
      const isOutermost = this.brackets.length === 0;
      if (isOutermost && this.isAtEnd && stream.previous.text === '-->') return;
      if (this.isAtQuantifier) {
        this.scanQuantifier();
        continue;
      }
      const mayStartClause = isOutermost && this.isAtStart;
      if (isOutermost) this.isAtStart = false;
      if (mayStartClause && stream.accept('-->')) this.hasArrow = true;
      else if (stream.isAt('(') || (mayStartClause && stream.isAt('{'))) this.pushBracket(false);
      else if (stream.isAt('?{')) this.pushBracket(true);
      else if (ARITHMETIC_OPERATORS.includes(token?.text ?? '') && stream.isAt('(', 1)) {
        stream.advance();
        this.pushBracket(true);
      } else if (token?.text === '-' || isNegationSign(token)) stream.advance();
      else return this.scanAtom(token);
    }
  }

  private scanAtom(token: Token | undefined): void {
    const { stream } = this;
    if (stream.isAt(')') && stream.previous.text === '(' && this.brackets.at(-1)?.allowsCommas) return;
    if (token?.text === '.' && stream.peek(1)?.kind === 'numeral')
      stream.throwExpected('a digit before the decimal point', {
        fixes: [createReplacementFix('Write `0.`', token, '0.')],
      });
    if (!token || (token.kind !== 'numeral' && !isWord(token))) {
      const isRemovable = token?.text === ';' && this.brackets.length === 0 && stream.previous === token;
      return stream.throwExpected(
        'a term or a formula',
        isRemovable ? { fixes: [createReplacementFix('Remove `;`', token, '')] } : {},
      );
    }
    if (['FORALL', 'EXISTS'].includes(token.text.toUpperCase()) && isWord(stream.peek(1))) rejectBareQuantifier(stream);
    const next = stream.peek(1);
    const isOperand = isWord(next) || next?.kind === 'numeral';
    if (token.text.toUpperCase() === 'NOT' && isOperand && !INFIX_WORDS.has(next?.text.toLowerCase() ?? ''))
      rejectWordOperator(stream, '~');
    if (token.text === 'if' && stream.hasRemainingToken('then')) stream.throwExpected('a term or a formula');
    stream.advance();
    if (['AND', 'OR', 'NOT'].includes(token.text) && !stream.isAt('('))
      stream.throwExpected(`\`(\` after \`${token.text}\``);
  }

  /** Consumes closing brackets and one operator. Returns false at the end of the clause. */
  private scanOperator(): boolean {
    const { stream } = this;
    for (
      let bracket = this.brackets.at(-1);
      bracket && stream.accept(CLOSING_BRACKETS[bracket.openToken.text]);
      bracket = this.brackets.at(-1)
    ) {
      this.brackets.pop();
      if (bracket.allowsCommas) rejectPrimeAfterArguments(stream, bracket.openToken);
      if (bracket.openToken.text !== '{') continue;
      if (!stream.accept('OR')) stream.expect('-->', '`OR` or `-->` after the guard');
      return (this.isAtStart = true);
    }
    rejectForeignOperator(stream);
    const bracket = this.brackets.at(-1);
    const { text = '' } = stream.peek() ?? {};
    const mayBeApplied =
      isWord(stream.previous) || (text === '(' && stream.previous.text === ')' && !stream.isAtLineStart);
    if ((text === '(' || text === '[') && mayBeApplied && !this.isAtQuantifier) {
      this.pushBracket(true);
      return true;
    }
    const suggestion = INFIX_WORDS.get(text.toLowerCase());
    if (suggestion && !(stream.isAtLineStart && stream.isAt('(', 1))) rejectWordOperator(stream, suggestion);
    if (text === ':=' && !bracket && !this.hasUpdate) {
      stream.advance();
      return (this.hasUpdate = true);
    }
    if (INFIX_OPERATORS.includes(text) || (text === ',' && (bracket?.allowsCommas ?? true))) {
      if (!bracket && text === ',') this.hasComma = true;
      if (!bracket && text === '-->') this.hasArrow = true;
      stream.advance();
      return true;
    }
    if (bracket) this.throwUnclosedBracket(bracket);
    if (!this.isAtEnd) this.throwMissingTerminator();
    return false;
  }

  private throwUnclosedBracket({ openToken, allowsCommas }: Bracket): never {
    const closingBracket = CLOSING_BRACKETS[openToken.text];
    const related = [{ span: joinSpans(openToken, openToken), message: `this \`${openToken.text}\` is not closed` }];
    if (this.isAtEnd)
      this.stream.throwExpected(`\`${closingBracket}\``, {
        related,
        fixes: [{ ...this.stream.createInsertionFix(closingBracket), preferred: false }],
      });
    rejectImplicitMultiplication(this.stream);
    this.stream.throwExpected(`an operator${allowsCommas ? ', `,`' : ''} or \`${closingBracket}\``, {
      related,
      ...this.getInfixHint(),
    });
  }

  private getInfixHint(): { notes?: string[] } {
    const word = this.stream.peek()?.text ?? '';
    return ['mod', 'div'].includes(word) ? { notes: [`\`${word}\` is a prefix function: \`${word}(a, b)\``] } : {};
  }

  private throwMissingTerminator(): never {
    const { stream } = this;
    rejectImplicitMultiplication(stream);
    const next = stream.peek();
    const startsClause = isWord(next) || next?.kind === 'numeral' || stream.isAt('(') || stream.isAt('{');
    const hint = stream.isAtLineStart && stream.isAt('(', 1) ? {} : this.getInfixHint();
    if (!startsClause || hint.notes) stream.throwExpected('an operator or `;`', hint);
    const isUnambiguous = stream.isAtLineStart || this.isAtQuantifier;
    const message = isUnambiguous
      ? 'expected `;` at the end of this clause'
      : `expected an operator or \`;\` after \`${stream.previous.text}\`, found \`${next?.text ?? ''}\``;
    const fixes = [{ ...stream.createInsertionFix(';'), preferred: isUnambiguous }];
    throw new DiagnosticError(createDiagnostic('missing-semicolon', stream.previous, message, { fixes }));
  }
}

/** Consumes one clause up to its `;`, and throws a `DiagnosticError` at its first syntax error. */
export function diagnoseClause(stream: TokenStream, isInPart = false): void {
  new ClauseDiagnoser(stream, isInPart).scanClause();
}
