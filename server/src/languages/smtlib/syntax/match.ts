// Distinguishes a `match` expression from an application of a symbol named `match`, which Ivy writes without bars.

import { getHeadSymbol, getChildren, type Expression } from './expression';
import { vmtLexer } from './tokens';

/** The heads of the only lists that can stand for the function of an application. */
const IDENTIFIER_HEADS: readonly (string | undefined)[] = ['_', 'as'];

/** Returns true if `expression` is `(match subject ((pattern term) …))`. Its last operand cannot be a term. */
export function isMatchExpression(expression: Expression): boolean {
  const firstCase = getChildren(getChildren(expression).at(2)).at(0);
  return (
    getHeadSymbol(expression) === 'match' &&
    firstCase?.kind === 'list' &&
    !IDENTIFIER_HEADS.includes(getHeadSymbol(firstCase))
  );
}

/** Respells `match` in each application of it, so that the grammar parses a symbol. The length of `text` is unchanged. */
export function maskMatchApplications(text: string): string {
  if (!text.includes('match')) return text;
  const tokens = vmtLexer.tokenize(text).filter(({ kind }) => kind !== 'comment');
  const getText = (index: number): string | undefined => tokens.at(index)?.text;
  const skipExpression = (start: number): number => {
    let [index, depth] = [start, 0];
    do depth += Number(getText(index) === '(') - Number(getText(index) === ')');
    while (++index < tokens.length && depth > 0);
    return index;
  };
  let masked = '';
  for (const [index, token] of tokens.entries()) {
    if (token.text !== 'match' || getText(index - 1) !== '(') continue;
    const casesIndex = skipExpression(index + 1);
    const hasCases =
      getText(index + 1) !== ')' &&
      getText(casesIndex) === '(' &&
      getText(casesIndex + 1) === '(' &&
      !IDENTIFIER_HEADS.includes(getText(casesIndex + 2));
    if (!hasCases) masked += `${text.slice(masked.length, token.start)}MATCH`;
  }
  return masked + text.slice(masked.length);
}
