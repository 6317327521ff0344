// Error recovery for a chunk of a `.loc` file that does not parse.
import { formatCount } from '../../../../base/text-format';
import type { ParsedChunk } from '../../../parsing/incremental';
import type { Name, Token } from '../../../parsing/outline';
import { shiftDiagnostic } from '../../../parsing/shift';
import { createReplacementFix, createDiagnostic } from '../../../text/codes';
import { isError, type Diagnostic, type Fix } from '../../../text/diagnostic';
import { applyEdits, computeMinimalEdit } from '../../../text/edits';
import { joinSpans, getTextInSpan } from '../../../text/span';
import type { Item, SectionItem } from '../ast';
import { splitLocChunks } from '../split';
import {
  tokenizeWithoutComments,
  isWord,
  SECTION_KEYWORDS,
  matchSectionKeyword,
  stripHeaderParameters,
} from '../tokens';
import { diagnoseClause } from './clause';
import { isAssignmentTarget, suggestSectionKeyword } from './foreign-words';
import { diagnoseSection } from './section';
import { DiagnosticError, TokenStream } from './token-stream';

export function createKeywordCaseWarning(sourceName: Name, keyword: string): Diagnostic {
  const fixes = [createReplacementFix(`Write \`${keyword}\``, sourceName, keyword)];
  return createDiagnostic(
    'keyword-case',
    sourceName,
    `\`${sourceName.text}\` is parsed as the keyword \`${keyword}\``,
    { fixes },
  );
}

/**
 * Returns the keyword that the token at `index` matches case-insensitively, if the grammar expects that keyword there.
 */
function getExpectedKeyword(tokens: readonly Token[], index: number, headerLength: number): string | undefined {
  const { text, start, end } = tokens[index];
  const [upper, lower] = [text.toUpperCase(), text.toLowerCase()];
  const previousWord = tokens[index - 1]?.text.toLowerCase();
  if (text.length !== end - start) return undefined;
  if (index < headerLength) {
    if (index === 0) return matchSectionKeyword(text);
    if (previousWord === 'expect') return ['sat', 'unsat'].find((word) => word === lower);
    const isKeywordPosition = lower === 'expect' ? index === headerLength - 2 : index === 2;
    return isKeywordPosition ? ['expect', 'onto', 'within'].find((word) => word === lower) : undefined;
  }
  if (previousWord === '}' && upper === 'OR') return upper;
  return previousWord === '(' && isWord(tokens[index + 1])
    ? ['FORALL', 'EXISTS'].find((word) => word === upper)
    : undefined;
}

/** Returns `text` with the letter case of its keywords corrected. The length is unchanged, so spans remain valid. */
function normalizeKeywordCase(
  text: string,
  tokens: readonly Token[],
  headerLength: number,
): { text: string; warnings: Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  let normalizedText = '';
  tokens.forEach((token, index) => {
    const keyword = isWord(token) && getExpectedKeyword(tokens, index, headerLength);
    if (!keyword || keyword === token.text) return;
    warnings.push(createKeywordCaseWarning(token, keyword));
    normalizedText += text.slice(normalizedText.length, token.start) + keyword;
  });
  return { text: normalizedText + text.slice(normalizedText.length), warnings };
}

function diagnoseSyntaxError(text: string, tokens: readonly Token[], isSection: boolean): Diagnostic {
  const stream = new TokenStream(text);
  try {
    if (isSection) diagnoseSection(stream, matchSectionKeyword(tokens[0].text));
    else diagnoseClause(stream);
  } catch (error) {
    if (error instanceof DiagnosticError) return error.diagnostic;
    throw error;
  }
  const notes = ['parenthesize a quantified formula that is an operand, and each side of a chain of `<-->`'];
  const span = joinSpans(tokens[0], tokens[tokens.length - 1]);
  return createDiagnostic(
    'syntax',
    span,
    `expected a ${isSection ? 'section' : 'clause'}, but its grouping is ambiguous`,
    {
      notes,
    },
  );
}

/** Returns a placeholder for a section with a syntax error, so that the following clauses are still assigned to it. */
function createMalformedSection(tokens: readonly Token[]): SectionItem {
  const { text, start, end } = tokens[0];
  const keyword = { text: suggestSectionKeyword(text) ?? text, start, end };
  const span = joinSpans(keyword, tokens[tokens.length - 1]);
  return {
    kind: 'section',
    ...span,
    keyword,
    operands: [],
    declarations: [],
    parts: [],
    isMalformed: true,
  };
}

type ParseFunction = (text: string) => Item[] | undefined;

/** Parses `text` with the letter case of its keywords corrected. If that fails, returns its first syntax error. */
function recoverChunk(text: string, parse: ParseFunction): ParsedChunk<Item> {
  const tokens = tokenizeWithoutComments(text);
  const assignmentIndex = tokens.findIndex((token) => token.text === ':=');
  const headerTokens = stripHeaderParameters(tokens.slice(0, Math.max(assignmentIndex, 0)));
  const isInHeader = (token: Token): boolean => isWord(token) || token.kind === 'numeral' || token.text === ',';
  const hasHeader = isWord(headerTokens.at(0)) && headerTokens.every(isInHeader) && !isAssignmentTarget(headerTokens);
  const isInclude = tokens.at(1)?.kind === 'string';
  const normalized = normalizeKeywordCase(text, tokens, hasHeader ? headerTokens.length : Number(isInclude));
  const items = normalized.warnings.length > 0 ? parse(normalized.text) : undefined;
  if (items) return { items, diagnostics: normalized.warnings };
  const lacksAssignment =
    SECTION_KEYWORDS.includes(tokens[0].text) &&
    !['(', '[', '<', '<=', '>', '>=', '+', '-', '*', '&', '|'].includes(tokens[1]?.text);
  const isSection = hasHeader || lacksAssignment || isInclude;
  return {
    items: isSection ? [createMalformedSection(tokens)] : [],
    diagnostics: [diagnoseSyntaxError(normalized.text, tokens, isSection)],
  };
}

/** The maximum number of syntax errors in a chunk that one fix corrects. */
const MAX_ERRORS_PER_FIX = 12;
const MAX_COMPOUND_FIX_TEXT_LENGTH = 5000;

/** Returns true if `error`, in the text after `fix`, is beyond the token that follows the edits, so the fix did not cause it. */
function isBeyondEdits(error: Diagnostic, { edits }: Fix, fixedText: string): boolean {
  const lengthDelta = edits.reduce((sum, { span, text }) => sum + text.length - (span.end - span.start), 0);
  const editEnd = Math.max(...edits.map(({ span }) => span.end)) + lengthDelta;
  return tokenizeWithoutComments(fixedText.slice(editEnd, error.span.start)).length > 1;
}

/**
 * Returns `fix` together with the fixes of the remaining syntax errors. If one of those has none, returns `fix` alone,
 * or `undefined` if it may have caused that error.
 */
function completeFix(fix: Fix, text: string, parse: ParseFunction): Fix | undefined {
  let fixedText = applyEdits(text, fix.edits);
  let partialFix: Fix | undefined;
  for (let fixCount = 1; fixCount <= MAX_ERRORS_PER_FIX; fixCount++) {
    const [error] = splitLocChunks(fixedText).flatMap((span) => {
      const chunkText = getTextInSpan(fixedText, span);
      return parse(chunkText)
        ? []
        : recoverChunk(chunkText, parse)
            .diagnostics.filter(isError)
            .map((diagnostic) => shiftDiagnostic(diagnostic, span.start));
    });
    if (!error)
      return fixCount === 1
        ? fix
        : {
            ...fix,
            title: `${fix.title}, and fix ${formatCount(fixCount - 1, 'more error')}`,
            edits: [computeMinimalEdit(text, fixedText)],
          };
    if (fixCount === 1 && fix.preferred && isBeyondEdits(error, fix, fixedText)) partialFix = fix;
    const nextFix =
      error.fixes?.find(({ title }) => title === fix.title) ?? error.fixes?.find(({ preferred }) => preferred);
    if (!nextFix) return partialFix;
    fixedText = applyEdits(fixedText, nextFix.edits);
  }
  return partialFix;
}

export function recoverLocChunk(text: string, parse: ParseFunction): ParsedChunk<Item> {
  const { items, diagnostics } = recoverChunk(text, parse);
  const completeFixes = (diagnostic: Diagnostic): Diagnostic =>
    isError(diagnostic) && diagnostic.fixes && text.length <= MAX_COMPOUND_FIX_TEXT_LENGTH
      ? { ...diagnostic, fixes: diagnostic.fixes.flatMap((fix) => completeFix(fix, text, parse) ?? []) }
      : diagnostic;
  return { items, diagnostics: diagnostics.map(completeFixes) };
}
