// Operators and keywords of other languages, with their `.loc` equivalents.
import { unique } from '../../../../base/collections';
import type { Token } from '../../../parsing/outline';
import { createDiagnostic } from '../../../text/codes';
import type { Diagnostic } from '../../../text/diagnostic';
import { suggestName } from '../../../text/spelling';
import { SECTION_KEYWORDS, matchSectionKeyword } from '../tokens';

const COMMENT_HINT = 'a comment starts with `%`';

const HINTS = new Map([
  ...['#', '//', '/*', '(*'].map((operator) => [operator, COMMENT_HINT] as const),
  ...['^', '**'].map((operator) => [operator, 'a power is written as a product, such as `x * x`'] as const),
  ...['if', '?'].map((operator) => [operator, 'a conditional is written `ite(condition, then, otherwise)`'] as const),
  ['|', 'an absolute value is written `abs(x)`'],
  [':=', "an update such as `x' := x + 1` is a separate clause in a `Step`, and an equation is written with `=`"],
  ['_', 'an identifier must start with a letter'],
  ['\ufffd', 'the file may have been opened in the wrong encoding'],
]);

export const getHint = (operator: string): string | undefined => HINTS.get(operator);

export const FOREIGN_OPERATORS: ReadonlyMap<string, string> = new Map([
  ...['->', '=>', '==>', '--->', '⇒', '⟹'].map((operator) => [operator, '-->'] as const),
  ...['<->', '<=>', '<==>', '⇔'].map((operator) => [operator, '<-->'] as const),
  ...['<>', '/=', '~='].map((operator) => [operator, '!='] as const),
  ['/\\', '&'],
  ['\\/', '|'],
  ['==', '='],
  ['===', '='],
  ['!==', '!='],
  ['=<', '<='],
]);

/** Maps words that are infix operators in other languages to their `.loc` operators. */
export const INFIX_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({ and: '&', or: '|', implies: '-->', iff: '<-->' }),
);

const SECTION_SYNONYMS: Readonly<Record<string, string>> = {
  Clauses: 'assumption assume theory',
  Sorts: 'type',
  Define: 'definition let macro',
  Include: 'import',
  Extension_functions: 'function',
  Relations: 'relation predicate',
  Constants: 'constant const',
  Prove: 'theorem lemma goal claim conjecture assert',
  Query: 'check',
  State: 'variable var',
  Init: 'initial initially',
  Step: 'transition action',
};

/** Returns the section keyword that `word` is most likely a typo or a synonym of, or `undefined` if there is none. */
export function suggestSectionKeyword(word: string): string | undefined {
  const singular = word.toLowerCase().replace(/s$/, '');
  const synonym = Object.keys(SECTION_SYNONYMS).find((keyword) =>
    SECTION_SYNONYMS[keyword].split(' ').includes(singular),
  );
  if (word.toLowerCase() === 'axioms') return 'Clauses';
  return matchSectionKeyword(word) ?? suggestName(word, SECTION_KEYWORDS) ?? synonym;
}

/** Returns every section keyword that `word` may be a typo or a synonym of, the most likely first. */
export function listIntendedSections(word: string): string[] {
  const bestKeyword = suggestSectionKeyword(word);
  return bestKeyword
    ? unique([bestKeyword, ...SECTION_KEYWORDS.filter((keyword) => suggestName(word, [keyword]))])
    : [];
}

/**
 * Warns if `%` appears to be used as a modulo operator. `x % 2 = 0;` parses as the clause `x` followed by a comment.
 */
export function checkModuloComment(text: string): Diagnostic[] {
  const match = text.includes('%')
    ? /^[^%\r\n]*[\p{L}\d')][ \t]*%(?:[ \t]*[\p{L}\d_']+|(?<=\d%))[ \t]*(?:;|[-+*=<>!),][^%\r\n]*;)/mu.exec(text)
    : null;
  if (!match) return [];
  const start = match.index + match[0].indexOf('%');
  const message = '`%` starts a comment, so the rest of this line is ignored';
  return [
    createDiagnostic('comment-in-clause', { start, end: start + 1 }, message, {
      notes: ['a remainder is written `mod(a, b)`, and a percentage as a fraction'],
    }),
  ];
}

/** Returns true if `words`, the tokens before a `:=`, are the target of an assignment and not a section header. */
export const isAssignmentTarget = (words: readonly Token[]): boolean =>
  words.length === 1 &&
  (words[0].text.endsWith("'") || (/^(?:\p{Ll}|.\d*$)/u.test(words[0].text) && !suggestSectionKeyword(words[0].text)));
