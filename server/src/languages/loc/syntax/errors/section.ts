// Finds the first syntax error in a section header, or in a section that is parsed as a single chunk.
import type { Token } from '../../../parsing/outline';
import { createReplacementFix, createDiagnostic } from '../../../text/codes';
import { getSpan } from '../../../text/span';
import {
  COMPARISONS,
  DECLARATION_KEYWORDS,
  isWord,
  NAMED_KEYWORDS,
  PARAMETRISED_KEYWORDS,
  SECTION_KEYWORDS,
  SIGNATURE_KEYWORDS,
  TEMPLATE_KEYWORDS,
} from '../tokens';
import { diagnoseClause } from './clause';
import { listIntendedSections } from './foreign-words';
import { DiagnosticError, type TokenStream } from './token-stream';

const TUPLE_EXAMPLES: Readonly<Record<string, string>> = { Constants: '`(c, real)`', Relations: '`(R, 2)`' };
const FUNCTION_EXAMPLE = '`(f, 1)`, or with sorts `(f, 1, int, real)`';

function scanHeader(stream: TokenStream, keyword: string): void {
  const isAtExpectation = (): boolean => stream.isAt('expect') && !stream.isAt(':=', 1);
  if (keyword === 'Query') {
    if (isWord(stream.peek()) && !isAtExpectation()) stream.advance();
    if (stream.accept('expect') && !stream.accept('sat')) stream.expect('unsat', '`sat` or `unsat`');
  } else if (NAMED_KEYWORDS.includes(keyword)) {
    const fixes = keyword === 'Axiom' ? [createReplacementFix('Write `Clauses`', stream.previous, 'Clauses')] : [];
    if (!isWord(stream.peek())) stream.throwExpected(`a name for this \`${keyword}\``, { fixes });
    stream.advance();
  }
  if (keyword === 'Project') {
    stream.expect('onto', '`onto` and the symbols to keep');
    stream.scanCommaSeparated(() => stream.expectName());
  } else if (keyword === 'Eliminate' || (keyword === 'Entails' && stream.isAt('hiding'))) {
    stream.expect('hiding', '`hiding` and the relations to hide');
    stream.scanCommaSeparated(() => stream.expectName());
  } else if (TEMPLATE_KEYWORDS.includes(keyword)) {
    stream.expect('for', '`for` and the name of a `Safe`');
    stream.expectName('the name of a `Safe`');
  } else if (keyword === 'Safe' && stream.accept('within')) stream.expectNumeral('a number of steps');
  else if (PARAMETRISED_KEYWORDS.includes(keyword) && (stream.accept('(') || stream.accept('['))) {
    const closingBracket = stream.previous.text === '(' ? ')' : ']';
    if (!stream.isAt(')')) stream.scanBinders('a parameter, such as `n: node`');
    stream.expect(closingBracket, `\`,\` or \`${closingBracket}\``);
  }
  for (const word of keyword === 'Switch' ? ['from', 'to'] : []) {
    stream.expect(word, `\`${word}\` and a mode`);
    stream.expectName('a mode');
  }
  if (stream.accept(':=')) return;
  const next = stream.peek();
  const isBodyNext =
    next &&
    ![':', '='].includes(next.text) &&
    (next.text === '{' || stream.isAtLineStart || stream.previous.text === ')');
  if (isBodyNext && !isAtExpectation()) stream.throwExpected('`:=`', { fixes: [stream.createInsertionFix(' :=')] });
  if (next && [':', '='].includes(next.text))
    stream.throwExpected('`:=`', { fixes: [createReplacementFix('Write `:=`', next, ':=')] });
  stream.throwExpected('`:=`', isAtExpectation() ? { notes: ['only a `Query` takes `expect`'] } : {});
}

function scanDeclarationField(stream: TokenStream): void {
  if (stream.peek()?.kind === 'numeral') stream.advance();
  else if (stream.accept('(')) {
    stream.scanCommaSeparated(() => stream.expectName('a sort'));
    stream.expect(')', '`,` or `)`');
  } else stream.expectName('a number or a sort');
}

function scanDeclarations(stream: TokenStream, keyword: string): void {
  const notes = [`a declaration in this section has the form ${TUPLE_EXAMPLES[keyword] ?? FUNCTION_EXAMPLE}`];
  stream.expect('{');
  while (!stream.accept('}')) {
    if (!stream.peek() || stream.isAt(';')) stream.throwExpected('`}`', { fixes: [stream.createInsertionFix('}')] });
    if (!stream.accept('(')) stream.throwExpected('a declaration in round brackets, or `}`', { notes });
    if (stream.peek()?.kind === 'operator') stream.advance();
    else stream.expectName();
    if (!stream.accept(',')) stream.throwExpected('`,` and an arity or a sort', { notes });
    stream.scanCommaSeparated(() => scanDeclarationField(stream));
    stream.expect(')', '`,` or `)`');
    stream.accept(',');
  }
}

function scanParts(stream: TokenStream, requiredCount = Infinity): void {
  let partCount = 0;
  do {
    stream.expect('{', 'a part in braces');
    while (stream.peek() && !stream.isAt('}')) {
      diagnoseClause(stream, true);
      stream.accept(';');
    }
    if (!stream.accept('}')) stream.throwExpected('`}`', { fixes: [stream.createInsertionFix(' }')] });
  } while (++partCount < requiredCount && stream.peek() && !stream.isAt(';'));
  if (requiredCount < Infinity && partCount < requiredCount) stream.throwExpected('a second part in braces');
}

function scanInterval(stream: TokenStream): void {
  const scanBound = (): void => {
    stream.accept('-');
    if (stream.peek()?.kind === 'numeral') stream.advance();
    else stream.expectName('bounds such as `0 <= x <= 1`');
  };
  scanBound();
  do {
    if (!COMPARISONS.some((comparator) => stream.accept(comparator))) stream.throwExpected('`<` or `<=`');
    scanBound();
  } while (stream.peek() && !stream.isAt(';'));
}

/** Consumes a comma-separated list in braces, calling `scanMember` for each element. */
function scanList(stream: TokenStream, scanMember: () => void): void {
  stream.expect('{');
  while (!stream.accept('}')) {
    scanMember();
    if (stream.accept(',') || stream.isAt('}')) continue;
    const next = stream.peek();
    const fix =
      next?.text === ';' && stream.peek(1)
        ? createReplacementFix('Write `,`', next, ',')
        : stream.createInsertionFix(isWord(next) ? ',' : '}');
    stream.throwExpected('`,` or `}`', { fixes: [fix] });
  }
}

function scanSignature(stream: TokenStream): void {
  if (stream.isAt('('))
    stream.throwExpected('a name', { notes: ['a signature is `c: int`, `f(int): real` or `R[int, int]`'] });
  stream.expectName();
  const openingBracket = stream.peek() as Token;
  const closingBracket = stream.accept('(') ? ')' : stream.accept('[') ? ']' : undefined;
  if (closingBracket) {
    stream.scanCommaSeparated(() => stream.expectName('a sort'));
    stream.expect(closingBracket, `\`,\` or \`${closingBracket}\``);
  }
  if (closingBracket !== ']' && stream.accept(':')) stream.expectName('a sort');
  else if (closingBracket === ')')
    stream.throwExpected('`:` and the sort of the result', {
      notes: ['a relation has square brackets, as in `member[node, quorum]`'],
      fixes: [
        {
          title: 'Use square brackets',
          edits: [openingBracket, stream.previous].map((bracket, index) => ({
            span: getSpan(bracket),
            text: '[]'[index],
          })),
          preferred: false,
        },
      ],
    });
}

function scanSortDeclaration(stream: TokenStream): void {
  stream.expectName('the name of a sort');
  if (stream.isAt(':') && stream.isAt('{', 1))
    stream.throwExpected('`=`', { fixes: [createReplacementFix('Write `=`', stream.peek() as Token, ' =')] });
  if (stream.accept(':')) stream.expectName('a kind of sort, such as `ordered`');
  else if (stream.accept('=')) scanList(stream, () => stream.expectName('the name of a value'));
}

function scanDerivative(stream: TokenStream): void {
  stream.expectName('the name of a derivative');
  stream.expect('of', '`of` and the function');
  stream.expectName('the name of a function');
}

function scanExpressBody(stream: TokenStream): void {
  stream.expectName('the symbol to express');
  if (stream.accept('from')) stream.scanCommaSeparated(() => stream.expectName());
}

function scanBody(stream: TokenStream, keyword: string): void {
  if (DECLARATION_KEYWORDS.includes(keyword)) scanDeclarations(stream, keyword);
  else if (SIGNATURE_KEYWORDS.includes(keyword)) scanList(stream, () => scanSignature(stream));
  else if (keyword === 'Sorts') scanList(stream, () => scanSortDeclaration(stream));
  else if (keyword === 'Default_sort') stream.expectName('a sort');
  else if (keyword === 'Stable') stream.scanCommaSeparated(() => stream.expectNumeral('a level'));
  else if (keyword === 'Interval') scanInterval(stream);
  else if (keyword === 'Interpolate') scanParts(stream);
  else if (keyword === 'Entails') scanParts(stream, 2);
  else if (keyword === 'Express') scanExpressBody(stream);
  else if (keyword === 'Derivatives') scanList(stream, () => scanDerivative(stream));
}

/** Consumes a section starting at its keyword, and throws a `DiagnosticError` at its first syntax error. */
export function diagnoseSection(stream: TokenStream, keyword: string | undefined): void {
  stream.advance();
  if (!keyword) {
    const word = stream.previous;
    const candidates = listIntendedSections(word.text);
    const suggestion = candidates.at(0);
    const details = suggestion
      ? { fixes: candidates.map((candidate) => createReplacementFix(`Write \`${candidate}\``, word, candidate)) }
      : { notes: [`the sections are ${SECTION_KEYWORDS.join(', ')}`] };
    const expected = suggestion
      ? candidates.map((candidate) => `\`${candidate}\``).join(' or ')
      : 'a section keyword before `:=`';
    throw new DiagnosticError(
      createDiagnostic('syntax', word, `expected ${expected}, found \`${word.text}\``, details),
    );
  }
  if (keyword !== 'Include') {
    scanHeader(stream, keyword);
    scanBody(stream, keyword);
  } else if (stream.peek()?.kind === 'string') stream.advance();
  else stream.throwExpected('a path in double quotes', { notes: ['a file is included by `Include "orders.loc";`'] });
  stream.accept(';');
  if (!stream.peek()) return;
  if (SECTION_KEYWORDS.includes(stream.peek()?.text ?? '')) diagnoseSection(stream, stream.peek()?.text);
  stream.throwExpected('the next section');
}
