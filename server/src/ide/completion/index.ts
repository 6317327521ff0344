import type { Snapshot } from '../../api/snapshot';
import { SORT_KINDS, BUILT_IN_SORT_NAMES } from '../../languages/loc/names/sorts';
import {
  AXIOM_KEYWORDS,
  DECLARATION_KEYWORDS,
  SECTION_KEYWORDS,
  STEP_KEYWORDS,
} from '../../languages/loc/syntax/tokens';
import type { Token } from '../../languages/parsing/outline';
import type { Specification } from '../../languages/specification';
import { touchesOffset } from '../../languages/text/span';
import { formatSignature } from '../signature';
import {
  AXIOM_CLASSES,
  BUILT_INS,
  CONNECTIVES,
  SECTIONS,
  SMTLIB_AXIOM_CLASSES,
  SMTLIB_BINDERS,
  SMTLIB_COMMANDS,
  SMTLIB_WORDS,
  STEP_CLAUSES,
  type KeywordEntry,
} from './vocabulary';

export type CompletionKind = 'variable' | 'constant' | 'function' | 'sort' | 'keyword' | 'section' | 'axiom';

export interface Completion extends Partial<KeywordEntry> {
  readonly name: string;
  readonly kind: CompletionKind;
}

const DECLARING_KEYWORDS = [...DECLARATION_KEYWORDS, 'Default_sort', 'Fixed', 'Sorts'];
const LISTING_KEYWORDS = ['State', 'Parameters'];

const toCompletions = (kind: CompletionKind, entries: readonly (KeywordEntry | string)[]): Completion[] =>
  entries.map((entry) => (typeof entry === 'string' ? { name: entry, kind } : { ...entry, kind }));

/** Returns the symbols of the file. The partial `word` at the cursor parses as a new constant, which is excluded. */
function getSymbolCompletions({ specification, source }: Snapshot, word: Token | undefined): Completion[] {
  // A one-letter name is treated as complete. If it were excluded, Enter would accept a longer name.
  const isOnlyOccurrence =
    word !== undefined &&
    word.text.length > 1 &&
    source.getTokens().filter(({ text }) => text === word?.text).length === 1;
  return [...specification.symbols.values()]
    .filter(({ symbol }) => symbol.kind !== 'generated' && !(isOnlyOccurrence && symbol.name === word?.text))
    .map(({ symbol }) => ({
      name: symbol.name,
      kind: symbol.domain.length > 0 ? 'function' : 'constant',
      signature: formatSignature(symbol, specification.language).label,
    }));
}

/** Replaces the placeholder `f` in the snippet of `entry` by a choice among the unary functions in `symbols`. */
function addFunctionChoices(entry: KeywordEntry, symbols: readonly Completion[]): KeywordEntry {
  const isUnary = ({ kind, name, signature = '' }: Completion): boolean =>
    kind === 'function' && !signature.includes(',') && !name.endsWith("'");
  const names = symbols.filter(isUnary).map(({ name }) => name);
  const snippet = entry.snippet?.replace('${1:f}', () => `\${1|${names.join()}|}`).replaceAll('${1:f}', () => '${1}');
  return names.length > 0 ? { ...entry, snippet } : entry;
}

function collectBoundVariables(clause: readonly Token[]): string[] {
  let isInBinder = false;
  return clause.flatMap(({ kind, text }, index) => {
    if (text === 'FORALL' || text === 'EXISTS' || text === ')') isInBinder = text !== ')';
    return isInBinder && kind === 'name' && clause[index - 1].text !== ':' ? [text] : [];
  });
}

const BINDING_KINDS = {
  sort: 'sort',
  value: 'constant',
  definition: 'function',
  declaration: 'function',
  input: 'variable',
  local: 'variable',
} as const;

/**
 * Returns the bindings in scope at `offset`. A section's span ends at its last complete clause, so its parameters are
 * treated as in scope until the next section.
 */
function getBindingCompletions({ specification, source }: Snapshot, offset: number): Completion[] {
  const section = source.getOutline().sections.findLast(({ span }) => span.start <= offset);
  return specification
    .getBindings()
    .filter(({ kind }) => kind !== 'declaration')
    .filter(
      ({ scope }) =>
        !scope ||
        (specification.language === 'loc' ? scope.start === section?.span.start : touchesOffset(scope, offset)),
    )
    .map(({ kind, name, label }) => ({ name, kind: BINDING_KINDS[kind], signature: label }));
}

function getLocCompletions(
  precedingTokens: readonly Token[],
  nameCompletions: readonly Completion[],
  { style }: Specification,
): Completion[] {
  const [sorts, symbols] = [
    [...nameCompletions.filter(({ kind }) => kind === 'sort'), ...toCompletions('sort', BUILT_IN_SORT_NAMES)],
    nameCompletions.filter(({ kind }) => kind !== 'sort'),
  ];
  const isHeaderEnd = ({ text }: Token, index: number): boolean => {
    if (text !== ':=') return false;
    const start =
      precedingTokens.findLastIndex(
        (token, tokenIndex) => tokenIndex < index && [';', ':=', '}'].includes(token.text),
      ) + 1;
    return precedingTokens.slice(start, index).some((token) => SECTION_KEYWORDS.includes(token.text));
  };
  const assignmentIndex = precedingTokens.findLastIndex(isHeaderEnd);
  const section = precedingTokens
    .slice(0, Math.max(0, assignmentIndex))
    .findLast(({ text }) => SECTION_KEYWORDS.includes(text));
  const body = precedingTokens.slice(assignmentIndex + 1);
  const previous = body.at(-1)?.text;
  const isClosed = previous === '}' || (previous === ';' && section?.text === 'Default_sort');
  const isDeclarationSection = [...DECLARING_KEYWORDS, ...LISTING_KEYWORDS].includes(section?.text ?? '');
  const isInList = body.filter(({ text }) => text === '{').length > body.filter(({ text }) => text === '}').length;
  if (section?.text === 'Sorts' && isInList) return previous === ':' ? toCompletions('keyword', SORT_KINDS) : [];
  if (precedingTokens.at(-1)?.text === ':') return sorts;
  if (!section || isClosed || (isDeclarationSection && previous === ';')) return toCompletions('section', SECTIONS);
  const isInBrackets = ['(', '['].includes(body.findLast(({ text }) => '()[]'.includes(text))?.text ?? '');
  if (section.text === 'Fixed' && !isInBrackets) return [];
  if (DECLARING_KEYWORDS.includes(section.text) || (LISTING_KEYWORDS.includes(section.text) && isInBrackets))
    return sorts;
  if (LISTING_KEYWORDS.includes(section.text)) return symbols;

  const clause = body.slice(body.findLastIndex(({ text }) => text === ';') + 1);
  const builtIns = BUILT_INS.filter(({ name }) => !symbols.some((symbol) => symbol.name === name));
  return [
    ...toCompletions('variable', [...new Set(collectBoundVariables(clause))]),
    ...symbols,
    ...(clause.length === 0 && AXIOM_KEYWORDS.includes(section.text)
      ? toCompletions(
          'axiom',
          AXIOM_CLASSES.map((entry) => addFunctionChoices(entry, symbols)),
        )
      : []),
    ...(clause.length === 0 && STEP_KEYWORDS.includes(section.text)
      ? toCompletions(
          'axiom',
          STEP_CLAUSES.map((entry) => addFunctionChoices(entry, symbols)),
        )
      : []),
    ...(previous === ';' ? toCompletions('section', SECTIONS) : []),
    ...toCompletions(
      'keyword',
      CONNECTIVES.filter(({ snippet }) => !style.infix || !snippet),
    ),
    ...toCompletions('function', builtIns),
  ];
}

function getSmtlibCompletions(precedingTokens: readonly Token[], symbols: readonly Completion[]): Completion[] {
  let [depth, commandStart] = [0, 0];
  precedingTokens.forEach(({ text }, index) => {
    if (text === '(' && depth++ === 0) commandStart = index;
    if (text === ')' && depth > 0) depth--;
  });
  if (depth === 0) return [];
  if (commandStart === precedingTokens.length - 1)
    return [...toCompletions('section', SMTLIB_COMMANDS), ...toCompletions('axiom', SMTLIB_AXIOM_CLASSES)];
  const command = precedingTokens.slice(commandStart);
  const globalNames = new Set([...SMTLIB_WORDS, ...symbols.map(({ name }) => name)]);
  const bound = command.filter(({ kind, text }, index) => index > 1 && kind === 'name' && !globalNames.has(text));
  return [
    ...toCompletions('variable', [...new Set(bound.map(({ text }) => text))]),
    ...symbols,
    ...toCompletions(
      'keyword',
      SMTLIB_WORDS.map((word) => SMTLIB_BINDERS.find(({ name }) => name === word) ?? word),
    ),
  ];
}

/** Returns the completions at `offset`, the most likely first. */
export function getCompletions(snapshot: Snapshot, offset: number): Completion[] {
  const tokens = snapshot.source.getTokens().filter(({ start }) => start < offset);
  const lastToken = tokens.at(-1);
  const currentToken = lastToken && offset <= lastToken.end ? lastToken : undefined;
  if (currentToken?.kind === 'comment' || currentToken?.kind === 'string' || currentToken?.kind === 'numeral')
    return [];
  const word = currentToken?.kind === 'name' || currentToken?.kind === 'keyword' ? currentToken : undefined;
  const precedingTokens = tokens.filter((token) => token.kind !== 'comment' && token !== word);
  const getLanguageCompletions = snapshot.specification.language === 'loc' ? getLocCompletions : getSmtlibCompletions;
  return getLanguageCompletions(
    precedingTokens,
    [...getSymbolCompletions(snapshot, word), ...getBindingCompletions(snapshot, offset)],
    snapshot.specification,
  );
}
