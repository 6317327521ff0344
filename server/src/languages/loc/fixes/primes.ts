// Fixes for a prime in a context that does not allow it.
import { getPrimes, stripPrimes } from '../../../logic/symbol';
import { shiftName } from '../../parsing/shift';
import type { Fix } from '../../text/diagnostic';
import { joinSpans, getSpan, getTextInSpan, type TextEdit } from '../../text/span';
import { addSignature } from '../names/declaration-edits';
import { filterSections } from '../syntax/sections';
import { AXIOM_KEYWORDS, tokenizeWithoutComments } from '../syntax/tokens';
import type { FixContext } from './context';
import { createStateListingFix } from './declarations';
import { createFreeNameFixes } from './free-name';
import { makesOperandsEqual } from './respelling';
import { collectUses, getKeyword, isInStep, isPrimed, type NameUse } from './uses';

function createUnprimeFix(context: FixContext, uses: readonly NameUse[], preferred: boolean): Fix[] {
  const edits = uses.map(({ name }) => ({ span: getSpan(name), text: stripPrimes(name.text) }));
  const title = uses.length > 1 ? 'Remove the primes' : `Write \`${edits[0].text}\``;
  return makesOperandsEqual(context, uses, edits) ? [] : [{ title, edits, preferred }];
}

/**
 * Returns the fix that removes the primes from a single-state clause. A clause with both primed and unprimed state
 * relates two states, and removing its primes would change its meaning, so it gets a fix only in `Init`.
 */
function createSingleStateFixes(context: FixContext, { clause }: NameUse): Fix[] {
  const { primableNames } = context.declarations;
  const baseNames = new Set(clause.facts.names.map(stripPrimes).filter((baseName) => primableNames.has(baseName)));
  const uses = [...baseNames].flatMap((baseName) => collectUses(clause, baseName));
  const primedUses = uses.filter(isPrimed);
  const unprimedNames = new Set(uses.filter((use) => !isPrimed(use)).map(({ name }) => name.text));
  const primeCounts = new Set(primedUses.map(({ name }) => getPrimes(name.text)));
  if (primeCounts.size > 1 || primedUses.some(({ name }) => unprimedNames.has(stripPrimes(name.text)))) return [];
  if (unprimedNames.size > 0 && clause.section.keyword.text !== 'Init') return [];
  // A `Define` with primes may be meant as an effect, which removing them would turn into a guard.
  return createUnprimeFix(context, primedUses, unprimedNames.size === 0 && clause.section.keyword.text !== 'Define');
}

/** Returns the fix that moves the signature of `baseName` from `Fixed` to `State`, unless an axiom mentions it. */
function createMoveToStateFix(context: FixContext, baseName: string): Fix[] {
  if (context.getUses(baseName).some((use) => AXIOM_KEYWORDS.includes(getKeyword(use)))) return [];
  const file = context.getFile();
  return filterSections(context.sections, 'Fixed').flatMap((section) => {
    const signature = section.signatures?.find(({ name }) => name.text === baseName);
    if (!signature) return [];
    const { name, domain, range } = signature;
    const tokens = tokenizeWithoutComments(getTextInSpan(file.text, section)).map((token) =>
      shiftName(token, section.start),
    );
    const firstIndex = tokens.findIndex(({ start }) => start === name.start);
    // The signature of a relation ends with the bracket after its last sort.
    const lastIndex = tokens.findIndex(({ end }) => end === (range ?? domain.at(-1))?.end) + (range ? 0 : 1);
    const span = joinSpans(tokens[firstIndex], tokens[lastIndex]);
    const comma = [tokens[lastIndex + 1], tokens[firstIndex - 1]].find(({ text }) => text === ',');
    const edits: TextEdit[] = [
      { span, text: '' },
      ...(comma
        ? [{ span: { start: comma.start, end: comma.end + Number(file.text[comma.end] === ' ') }, text: '' }]
        : []),
      addSignature(file, 'State', getTextInSpan(file.text, span)),
    ];
    return { title: `Move \`${baseName}\` from \`Fixed\` to \`State\``, edits, preferred: false };
  });
}

export function createPrimeFixes(context: FixContext, use: NameUse): readonly Fix[] {
  const { primableNames, symbols, parameters } = context.declarations;
  const { clause, node, scopes } = use;
  const { facts } = clause;
  const baseName = stripPrimes(use.name.text);
  if (!isInStep(use)) return createSingleStateFixes(context, use);
  if (primableNames.has(baseName)) return [];
  const isUpdateTarget = facts.root.kind === 'update' && facts.root.target === node;
  const unprimeFixes = isUpdateTarget || facts.names.includes(baseName) ? [] : createUnprimeFix(context, [use], false);
  const isBound = facts.variables.some(
    ({ text }, index) =>
      text === baseName && (index < facts.parameterCount || scopes.some(({ variables }) => variables.includes(index))),
  );
  const declared = symbols.get(baseName);
  if (isBound || parameters.has(baseName) || declared?.isAbbreviation) return unprimeFixes;
  if (!declared) return createFreeNameFixes(context, use).fixes;
  if (!declared.tuple) return [...createMoveToStateFix(context, baseName), ...unprimeFixes];
  return [createStateListingFix(context, baseName)];
}
