// The formatter for SMT-LIB scripts.
import { INDENT, layOutTokens } from '../parsing/layout';
import { Lexer } from '../parsing/lexer';
import { smtlibLexer } from './syntax/tokens';

export function formatSmtlib(text: string, lexer: Lexer = smtlibLexer): string {
  let depth = 0;
  let previous = '';
  return layOutTokens(text, lexer.tokenize(text), (token) => {
    const placement = {
      startsLine: depth === 0,
      indent: depth === 0 ? 0 : INDENT,
      hasLeadingSpace: previous !== '(' && token.text !== ')',
    };
    depth += Number(token.text === '(') - Number(token.text === ')');
    previous = token.text;
    return placement;
  });
}
