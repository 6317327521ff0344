// The lexer for `.loc` text that may not parse. Its tokens match those of grammar/grammar.js.
import { Lexer } from '../../parsing/lexer';
import type { Token } from '../../parsing/outline';
import { suggestName } from '../../text/spelling';

export const DECLARATION_KEYWORDS = ['Base_functions', 'Extension_functions', 'Relations', 'Constants'];

export const SIGNATURE_KEYWORDS = ['Fixed', 'State', 'Parameters'];

/** The sections that are parsed as a single chunk. */
export const BLOCK_KEYWORDS = [
  ...DECLARATION_KEYWORDS,
  ...SIGNATURE_KEYWORDS,
  ...['Sorts', 'Include', 'Default_sort', 'Stable', 'Interval', 'Interpolate'],
  ...['Derivatives', 'Entails', 'Express'],
];

export const AXIOM_KEYWORDS = ['Base', 'Clauses', 'Formulas', 'Axiom'];

/** These keywords are case-sensitive, because words such as `mode` and `switch` are common identifiers. */
const CASE_SENSITIVE_KEYWORDS = [
  'Mode',
  'Switch',
  'Template',
  'Precondition',
  'Derivatives',
  'Eliminate',
  'Entails',
  'Express',
];

/** The sections whose clauses relate a state to the next state. */
export const STEP_KEYWORDS = ['Step', 'Switch'];

export const TEMPLATE_KEYWORDS = ['Template', 'Precondition'];

export const NAMED_KEYWORDS = [
  'Query',
  'Prove',
  'Interpolate',
  'Constrain',
  'Project',
  'Step',
  'Invariant',
  'Safe',
  'Axiom',
  'Define',
  ...CASE_SENSITIVE_KEYWORDS.filter((keyword) => keyword !== 'Derivatives'),
];

/** The sections whose name may be followed by a parameter list. */
export const PARAMETRISED_KEYWORDS = [...STEP_KEYWORDS, 'Define', 'Mode'];

export const SECTION_KEYWORDS = [
  ...new Set([...BLOCK_KEYWORDS, ...AXIOM_KEYWORDS, 'Ground_Formulas', 'Init', ...NAMED_KEYWORDS]),
];

export const COMPARISONS = ['=', '!=', '<', '<=', '>', '>='];

const LOGICAL_KEYWORDS = new Set(['FORALL', 'EXISTS', 'AND', 'OR', 'NOT', 'TRUE', 'FALSE']);

const lexer = new Lexer(String.raw`%[^\r\n]*`, [
  ['name', String.raw`_*\p{L}[\p{L}\p{M}0-9_]*['’′″]*(?:#[0-9]+)?`],
  ['numeral', String.raw`_?[0-9]+(?:\.[0-9]+)?|\?_*\p{L}[\p{L}\p{M}0-9_]*`],
  ['operator', String.raw`<?[-−–]{2}>|:=|[<>!]=|&&?|\|\|?|[-−–+*/=<>≤≥≠→↔¬~!∧∨]`],
  ['string', String.raw`"[^"\r\n]*"`],
  ['keyword', '[∀∃]'],
  ['punctuation', String.raw`\?\{|[()[\]{},;.:]`],
]);

const ASCII_SPELLINGS: Readonly<Record<string, string>> = {
  ...{
    '∀': 'FORALL',
    '∃': 'EXISTS',
    '→': '-->',
    '↔': '<-->',
    '¬': 'NOT',
    '∧': '&',
    '∨': '|',
    '≤': '<=',
    '≥': '>=',
    '≠': '!=',
  },
  ...{ '−': '-', '–': '-', '’': "'", '′': "'", '″': "''" },
};

export function normalizeSpelling(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.normalize('NFC').replace(/[^ -~]/g, (character) => ASCII_SPELLINGS[character] ?? character);
}

/** Returns the section keyword that `word` matches, ignoring case except for `CASE_SENSITIVE_KEYWORDS`. */
export const matchSectionKeyword = (word: string): string | undefined =>
  SECTION_KEYWORDS.find((keyword) =>
    CASE_SENSITIVE_KEYWORDS.includes(keyword) ? keyword === word : keyword.toLowerCase() === word.toLowerCase(),
  );

export const skipTrivia = (text: string, start: number): number => lexer.skipTrivia(text, start);

export const tokenizeLoc = (text: string): Token[] =>
  lexer.tokenize(text).map((token) => {
    if (token.kind === 'comment' || token.kind === 'invalid' || token.kind === 'string') return token;
    const spelling = normalizeSpelling(token.text);
    return {
      ...token,
      kind: token.kind === 'name' && LOGICAL_KEYWORDS.has(spelling) ? 'keyword' : token.kind,
      text: spelling,
    };
  });

export const tokenizeWithoutComments = (text: string): Token[] =>
  tokenizeLoc(text).filter((token) => token.kind !== 'comment');

export const isWord = (token: Token | undefined): boolean => token?.kind === 'name' || token?.kind === 'keyword';

export const isOperandEnd = (token: Token | undefined): boolean =>
  isWord(token) || token?.kind === 'numeral' || token?.text === ')' || token?.text === ']';

export const hasLineBreak = (text: string, start: number, end: number): boolean =>
  /[\r\n]/.test(text.slice(start, end));

export const isNegationSign = (token: Token | undefined): boolean =>
  token?.kind === 'operator' && ['NOT', '~', '!'].includes(token.text);

/**
 * Returns `tokens`, which precede a `:=`, without the parameter list if they end in the header of a step or a
 * definition.
 */
export function stripHeaderParameters(tokens: readonly Token[]): readonly Token[] {
  const fromIndex = tokens.findLastIndex(({ text }, index) => text === 'from' && tokens[index - 1]?.text === ')');
  const tokensBeforeFrom = fromIndex < 0 ? tokens : stripHeaderParameters(tokens.slice(0, fromIndex));
  const isSwitch = (word = ''): boolean => word === 'Switch' || suggestName(word, ['Switch']) !== undefined;
  if (fromIndex >= 0 && isSwitch(tokensBeforeFrom.at(-2)?.text))
    return [...tokensBeforeFrom, ...tokens.slice(fromIndex)];
  if (![')', ']'].includes(tokens.at(-1)?.text ?? '')) return tokens;
  const openBracketIndex = tokens.findLastIndex(({ text }) => text === '(' || text === '[');
  if (openBracketIndex < 2 || !isWord(tokens[openBracketIndex - 1]) || !isWord(tokens[openBracketIndex - 2]))
    return tokens;
  const word = tokens[openBracketIndex - 2].text;
  // After an unknown keyword, a sorted binder distinguishes a header from an update that follows a clause without `;`.
  const isHeader =
    NAMED_KEYWORDS.includes(matchSectionKeyword(word) ?? '') ||
    tokens[openBracketIndex + 2]?.text === ':' ||
    (!tokens[openBracketIndex - 1].text.endsWith("'") && suggestName(word, PARAMETRISED_KEYWORDS) !== undefined);
  return isHeader ? tokens.slice(0, openBracketIndex) : tokens;
}
