// Lexers for SMT-LIB text that may not parse. The tokens match those of grammar/smtlib/grammar.js.
import { Lexer } from '../../parsing/lexer';

const SYMBOL_START = String.raw`\p{L}~!@$%^&*_+=<>.?/\-`;

const createLexer = (extraNameCharacters: string): Lexer =>
  new Lexer(String.raw`;[^\r\n]*`, [
    ['name', String.raw`[${SYMBOL_START}][${SYMBOL_START}0-9${extraNameCharacters}]*|\|[^|]*\|`],
    ['keyword', `:[${SYMBOL_START}0-9]+`],
    ['numeral', String.raw`[0-9]+(?:\.[0-9]+)?|#x[0-9a-fA-F]+|#b[01]+`],
    ['string', '(?:"[^"]*")+'],
    ['punctuation', '[()]'],
  ]);

export const smtlibLexer = createLexer("#'");

/**
 * Also allows colons in names, because Ivy writes names such as `ext:send`. In the standard, a colon starts a keyword.
 */
export const vmtLexer = createLexer("#':");

const COLON_IN_NAME = new RegExp(`(?<=[${SYMBOL_START}0-9]):`, 'gu');

export const maskColonsInNames = (text: string): string => text.replace(COLON_IN_NAME, '_');
