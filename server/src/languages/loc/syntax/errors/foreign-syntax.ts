// Detects syntax from other languages at the current token, and throws a `DiagnosticError` that shows the `.loc`
// equivalent.
import { toRational } from '../../../../logic/rational';
import { numeral } from '../../../../logic/term';
import type { Token } from '../../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../../text/codes';
import { joinSpans, createEmptySpan, getSpan, type Span } from '../../../text/span';
import { printLoc } from '../../print';
import { isWord, normalizeSpelling } from '../tokens';
import { getHint, FOREIGN_OPERATORS } from './foreign-words';
import { DiagnosticError, TokenStream } from './token-stream';

const MAX_OPERATOR_TOKENS = 4;

/**
 * Throws if an operator of another language starts at the current token. The lexer splits one such as `=>` into several
 * tokens.
 */
export function rejectForeignOperator(stream: TokenStream): void {
  const adjacentTokens: Token[] = [];
  for (
    let next = stream.peek();
    next && adjacentTokens.length < MAX_OPERATOR_TOKENS;
    next = stream.peek(adjacentTokens.length)
  ) {
    if (
      (next.kind !== 'operator' && next.kind !== 'invalid') ||
      next.start !== (adjacentTokens.at(-1)?.end ?? next.start)
    )
      break;
    adjacentTokens.push(next);
  }
  for (; adjacentTokens.length > 0; adjacentTokens.pop()) {
    const sourceText = adjacentTokens.map(({ text }) => text).join('');
    const span = joinSpans(adjacentTokens[0], adjacentTokens[adjacentTokens.length - 1]);
    const [suggestion, hint] = [
      FOREIGN_OPERATORS.get(sourceText),
      (adjacentTokens.length > 1 || sourceText === '#') && getHint(sourceText),
    ];
    if (suggestion) {
      // Between numbers, `=>` is a typo for `>=`. Both fixes are created, and they are validated before they are
      // displayed.
      const operators = sourceText === '=>' ? [suggestion, '>='] : [suggestion];
      // In C, `a < b == c < d` compares two truth values, whereas `=` would make it a chain.
      const isAmbiguous = ['=', '!='].includes(suggestion) && stream.hasAdjacentComparison(adjacentTokens.length);
      if (isAmbiguous && suggestion === '=') operators.push('<-->');
      const fixes = operators.map((operator) =>
        createReplacementFix(`Write \`${operator}\``, span, operator, !isAmbiguous),
      );
      throw new DiagnosticError(
        createDiagnostic('syntax', span, `expected \`${suggestion}\`, found \`${sourceText}\``, { fixes }),
      );
    }
    if (!hint) continue;
    const fixes = sourceText === '//' || sourceText === '#' ? stream.createCommentMarkerFixes(span, sourceText) : [];
    throw new DiagnosticError(
      createDiagnostic('syntax', span, `\`${sourceText}\` is not an operator`, { notes: [hint], fixes }),
    );
  }
}

/**
 * Returns the span of the token at `lookahead` if it separates binders from a quantifier body in some language, such as
 * `:` or `::`.
 */
export function findBinderSeparator(stream: TokenStream, lookahead: number): Span | undefined {
  const token = stream.peek(lookahead);
  if (!token || !['.', ':', ',', '|'].includes(token.text)) return undefined;
  return token.text === ':' && stream.isAt(':', lookahead + 1)
    ? joinSpans(token, stream.peek(lookahead + 1) as Token)
    : getSpan(token);
}

/** Throws the error for a quantifier without parentheses, as in `forall x, y: int. p`. */
export function rejectBareQuantifier(stream: TokenStream): never {
  const keyword = stream.peek() as Token;
  const hasSort = (nameIndex: number): boolean =>
    stream.isAt(':', nameIndex + 1) &&
    isWord(stream.peek(nameIndex + 2)) &&
    findBinderSeparator(stream, nameIndex + 3) !== undefined;
  let lastBinderIndex = hasSort(1) ? 3 : 1;
  while (
    stream.isAt(',', lastBinderIndex + 1) &&
    isWord(stream.peek(lastBinderIndex + 2)) &&
    findBinderSeparator(stream, lastBinderIndex + 3)
  )
    lastBinderIndex += hasSort(lastBinderIndex + 2) ? 4 : 2;
  const separator = findBinderSeparator(stream, lastBinderIndex + 1);
  const openingText = `(${keyword.text.toUpperCase()}${stream.peek(1)?.start === keyword.end ? ' ' : ''}`;
  const edits = separator && [
    { span: getSpan(keyword), text: openingText },
    { span: { start: (stream.peek(lastBinderIndex) as Token).end, end: separator.end }, text: ').' },
  ];
  stream.throwExpected('`(` before the quantifier', {
    notes: ['a quantifier is written `(FORALL x, y).`'],
    fixes: edits ? [{ title: 'Parenthesize the quantifier', edits, preferred: true }] : [],
  });
}

/** Throws the error for a word that is used instead of `operator`, as in `not p` and `p and q`. */
export function rejectWordOperator(stream: TokenStream, operator: string): never {
  const word = stream.peek() as Token;
  const span = operator === '~' ? { start: word.start, end: stream.peek(1)?.start ?? word.end } : word;
  const fixes = [createReplacementFix(`Write \`${operator}\``, span, operator)];
  throw new DiagnosticError(
    createDiagnostic('syntax', word, `expected \`${operator}\`, found \`${word.text}\``, { fixes }),
  );
}

/**
 * Throws if a prime follows the arguments, as in `f(x)'`. `stream` must be just after the bracket that closes
 * `openBracket`.
 */
export function rejectPrimeAfterArguments(stream: TokenStream, openBracket: Token): void {
  const prime = stream.peek();
  if (!prime || normalizeSpelling(prime.text) !== "'") return;
  const callee = stream.getTokenBefore(openBracket);
  const edits = callee?.kind === 'name' && [
    { span: createEmptySpan(callee.end), text: "'" },
    { span: getSpan(prime), text: '' },
  ];
  const fixes = edits ? [{ title: `Move the prime to \`${callee.text}\``, edits, preferred: true }] : [];
  throw new DiagnosticError(
    createDiagnostic('syntax', prime, "a prime follows the name, as in `f'(x)`, not the arguments", { fixes }),
  );
}

/** Throws for a numeral with an exponent, such as `1e3` or `1e-3`, where inserting `*` would make `e` a constant. */
function rejectExponent(stream: TokenStream): void {
  const adjacentTokens = [stream.previous];
  for (
    let next = stream.peek();
    next?.start === adjacentTokens[adjacentTokens.length - 1].end && adjacentTokens.length < 4;
    next = stream.peek(adjacentTokens.length - 1)
  )
    adjacentTokens.push(next);
  const match = /^([\d.]+)e([+-]?\d{1,3})(?![\w.])/i.exec(adjacentTokens.map(({ text }) => text).join(''));
  if (!match) return;
  const span = { start: adjacentTokens[0].start, end: adjacentTokens[0].start + match[0].length };
  const decimal = printLoc(numeral(toRational(match[0].toLowerCase())));
  const fixes = [createReplacementFix(`Write \`${decimal}\``, span, decimal)];
  throw new DiagnosticError(
    createDiagnostic('syntax', span, 'exponent notation is not supported in numerals', { fixes }),
  );
}

/** Throws for a numeral such as `0x1f` or `0b101`, where inserting `*` would give a product with 0. */
function rejectRadixPrefix(zero: Token, next: Token): void {
  const text = zero.text + next.text;
  if (!/^0(x[\da-f]+|b[01]+|o[0-7]+)$/i.test(text)) return;
  const [span, decimal] = [joinSpans(zero, next), String(BigInt(text))];
  const fixes = [createReplacementFix(`Write \`${decimal}\``, span, decimal)];
  throw new DiagnosticError(
    createDiagnostic('syntax', span, `expected a decimal numeral, found \`${text}\``, { fixes }),
  );
}

/** Throws for a product without `*`, as in `2x` and `2(x + y)`. */
export function rejectImplicitMultiplication(stream: TokenStream): void {
  const [{ previous }, next] = [stream, stream.peek()];
  if (previous.kind !== 'numeral' || next?.start !== previous.end) return;
  rejectExponent(stream);
  rejectRadixPrefix(previous, next);
  if (isWord(next) || next.text === '(')
    stream.throwExpected('an operator', { fixes: [{ ...stream.createInsertionFix(' * '), title: 'Insert `*`' }] });
}
