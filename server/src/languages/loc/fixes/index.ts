// Attaches the quick fixes that depend on the whole file, and so cannot be computed where their diagnostic is reported.
import { stripPrimes } from '../../../logic/symbol';
import type { Name } from '../../parsing/outline';
import { createReplacementFix } from '../../text/codes';
import type { Diagnostic, Fix } from '../../text/diagnostic';
import { containsOffset, areSpansEqual, getSpan, getTextInSpan, joinSpans } from '../../text/span';
import { createSpellingFix, suggestName } from '../../text/spelling';
import { LISTING_KEYWORDS } from '../names/declarations';
import type { LocSection } from '../syntax/file';
import { normalizeSpelling, tokenizeWithoutComments } from '../syntax/tokens';
import { createParameterFix } from './binders';
import type { FixContext } from './context';
import { createDeclarationFixes, inferSignature } from './declarations';
import { createFreeNameFixes, preferFirst, type FreeNameFixes } from './free-name';
import { createPrimeFixes } from './primes';
import { findLinkRespelling } from './respelling';
import { createParameterSortFixes, createUnknownSortFixes } from './sorts';

/** Computing a fix takes time linear in the file size. Later diagnostics get fixes once earlier ones are resolved. */
const MAX_DIAGNOSTICS_WITH_FIXES = 100;

const FIXABLE_CODES = [
  'undeclared-name',
  'bad-prime',
  'unknown-sort',
  'unsorted-variable',
  'bad-declaration',
  'sort-mismatch',
  'bad-automaton',
];

/** Returns the fixes for a `name` that a section lists, as in `State := {count}` or `Project p onto count`. */
function createListedNameFixes(context: FixContext, name: Name, keyword: string): FreeNameFixes {
  const isUsed = context.getUses(name.text).length > 0;
  const suggestion = isUsed ? undefined : suggestName(name.text, context.declarations.symbols.keys());
  const spellingFix = suggestion ? createSpellingFix(name, suggestion) : undefined;
  if (spellingFix?.preferred) return { fixes: [spellingFix], suggestion };
  const signature = inferSignature(context, name.text);
  const fixes = LISTING_KEYWORDS.includes(keyword)
    ? createDeclarationFixes(context, 'Fixed', signature)
    : signature.texts.map((text) => createReplacementFix(`Declare \`${text}\``, name, text));
  return {
    fixes: spellingFix ? preferFirst([spellingFix, ...fixes], false) : preferFirst(fixes, signature.isCertain),
    suggestion,
  };
}

/** Returns the fix for a `Mode` or `Switch` of an automaton family that uses its member without binding it. */
function createMemberFixes(context: FixContext, section: LocSection): FreeNameFixes | undefined {
  const { symbols, state } = context.declarations;
  const memberName = context
    .getSectionClauses(section)
    .flatMap(({ facts }) => facts.uses.filter(({ name }) => state.has(stripPrimes(name.text))))
    .flatMap(({ args }) => args.flatMap((arg) => (arg.kind === 'symbol' && arg.args.length === 0 ? arg.name.text : [])))
    .find((name) => !symbols.has(name));
  const fix =
    memberName !== undefined && !section.parameters?.length && createParameterFix(context, section, memberName);
  return fix ? { fixes: [fix] } : undefined;
}

function createFixes(context: FixContext, { code, span }: Diagnostic): FreeNameFixes | undefined {
  const name = { ...getSpan(span), text: normalizeSpelling(getTextInSpan(context.getFile().text, span)) };
  const toResult = (fixes: readonly Fix[]): FreeNameFixes => ({ fixes });
  if (code === 'unknown-sort') return toResult(createUnknownSortFixes(context, name));
  const link = code === 'sort-mismatch' || name.text === 'reach' ? findLinkRespelling(context, span) : undefined;
  if (link) return toResult([link.fix]);
  if (code === 'sort-mismatch') return undefined;
  const use = context.getUses(name.text).find((candidate) => areSpansEqual(candidate.name, span));
  if (use && code === 'bad-prime') return toResult(createPrimeFixes(context, use));
  if (use && code === 'undeclared-name') return createFreeNameFixes(context, use);
  const section = context.sections.find((candidate) => containsOffset(candidate, span.start));
  if (!section) return undefined;
  const keyword = section.keyword.text;
  if (code === 'bad-automaton') return createMemberFixes(context, section);
  const parameterIndex = (section.parameters ?? []).findIndex((parameter) => areSpansEqual(parameter, span));
  if (code === 'unsorted-variable' && parameterIndex >= 0)
    return toResult(createParameterSortFixes(context, section, parameterIndex));
  const isListed = section.operands.some((operand) => areSpansEqual(operand, span));
  return isListed && (code === 'undeclared-name' || (code === 'bad-declaration' && keyword === 'Fixed'))
    ? createListedNameFixes(context, name, keyword)
    : undefined;
}

/**
 * In TLA+, `f(x)'` also primes the state in the arguments. If they mention any, moving the prime to `f` is not the
 * preferred fix.
 */
function demoteMovedPrime(context: FixContext, diagnostic: Diagnostic): Diagnostic {
  const fixes = diagnostic.fixes?.map((fix) => {
    const argumentText = getTextInSpan(context.getFile().text, joinSpans(fix.edits[0].span, diagnostic.span));
    const hasState = tokenizeWithoutComments(argumentText).some(({ text }) =>
      context.declarations.primableNames.has(text),
    );
    return { ...fix, preferred: fix.preferred && !hasState };
  });
  return { ...diagnostic, fixes };
}

/** Returns `diagnostics` with their fixes attached. `diagnostics` must be sorted by position. */
export function attachFixes(context: FixContext, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  let fixedCount = 0;
  return diagnostics.map((diagnostic) => {
    if (
      diagnostic.code === 'syntax' &&
      diagnostic.fixes &&
      normalizeSpelling(getTextInSpan(context.getFile().text, diagnostic.span)) === "'"
    )
      return demoteMovedPrime(context, diagnostic);
    if (!FIXABLE_CODES.includes(diagnostic.code) || fixedCount++ >= MAX_DIAGNOSTICS_WITH_FIXES) return diagnostic;
    const result = createFixes(context, diagnostic);
    if (!result) return diagnostic;
    const suggestionText = result.suggestion ? `: is it \`${result.suggestion}\`?` : '';
    return { ...diagnostic, message: diagnostic.message + suggestionText, fixes: result.fixes };
  });
}
