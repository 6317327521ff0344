// The theory of strings and regular expressions. Its terms are passed to Z3 without being evaluated.

import { BOOL, INT, createSort } from '../../sort';
import { createFunctionSymbol } from '../../symbol';
import { builtin, type Term } from '../../term';
import { matchSignature, formatIndexedName, indexSignaturesByName, type Theory } from '../theory';

export const STRING = createSort({ kind: 'builtin', name: 'String' });
export const REGULAR_LANGUAGE = createSort({ kind: 'builtin', name: 'RegLan' });

/** Escapes each code point of `literal` outside printable ASCII and line white space. Z3 would read its UTF-8 bytes. */
export const escapeStringLiteral = (literal: string): string =>
  literal.replace(/[^ -~\t\n\r]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

/** `sourceText` includes the enclosing quotes and the escape sequences. */
export const createStringLiteral = (sourceText: string): Term =>
  builtin(createFunctionSymbol(escapeStringLiteral(sourceText), [], STRING, 'constructor'));

const SIGNATURES = indexSignaturesByName({
  'S+>S': 'str.++',
  'S>I': 'str.len str.to_int str.to.int str.to_code',
  'I>S': 'str.from_int int.to.str str.from_code',
  'S>B': 'str.is_digit',
  'SS>B': 'str.< str.<= str.prefixof str.suffixof str.contains',
  'SI>S': 'str.at',
  'SII>S': 'str.substr',
  'SSI>I': 'str.indexof',
  'SSS>S': 'str.replace str.replace_all',
  'SRS>S': 'str.replace_re str.replace_re_all',
  'SR>B': 'str.in_re str.in.re',
  'S>R': 'str.to_re str.to.re',
  'SS>R': 're.range',
  '>R': 're.none re.all re.allchar',
  'R>R': 're.* re.+ re.opt re.comp re.^ re.loop',
  'R+>R': 're.++ re.union re.inter re.diff',
});

export const STRINGS: Theory = {
  name: 'strings',

  findSort: (name, indices) =>
    indices.length === 0 ? [STRING, REGULAR_LANGUAGE].find((sort) => sort.name === name) : undefined,

  getDefaultValue: (sort) =>
    sort === STRING
      ? createStringLiteral('""')
      : sort === REGULAR_LANGUAGE
        ? builtin(createFunctionSymbol('re.none', [], REGULAR_LANGUAGE, 'constructor'))
        : undefined,

  findOperator(name, indices, argumentSorts) {
    const signature = matchSignature(SIGNATURES.get(name), argumentSorts, {
      S: STRING,
      R: REGULAR_LANGUAGE,
      I: INT,
      B: BOOL,
    });
    const hasExpectedIndexCount = indices.length === (name === 're.loop' ? 2 : Number(name === 're.^'));
    return signature && hasExpectedIndexCount
      ? createFunctionSymbol(formatIndexedName(name, indices), signature.domain, signature.range, 'operator')
      : undefined;
  },
};
