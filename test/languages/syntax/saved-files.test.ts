import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { decodeSource, decodeStream, encodeSource } from '../../../server/src/languages/text/encoding';
import { expectFix, parseCleanSnippet, printSourceFormulas, printStatements, parseSnippet } from '../markers';

const LOC = `% café
Extension_functions := {(f', 1)}
Clauses := (FORALL x). 0 <= x --> NOT(f'(x) < x - 1); % always
Query gap expect sat := f'(a) = -1;
`;
const SCRIPT = '(declare-const x Int) ; café\n(assert (< x 1)) ; small\n(check-sat)\n';

describe('encodings', () => {
  const textWithBom = `\ufeff${LOC}`;
  test.each([
    ['UTF-8', Buffer.from(LOC)],
    ['UTF-8 with a BOM', Buffer.from(textWithBom)],
    ['UTF-16', Buffer.from(textWithBom, 'utf16le')],
    ['UTF-16 without a BOM', Buffer.from(LOC, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(textWithBom, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(LOC, 'latin1')],
  ])('%s is decoded, and encoded back to the same bytes', (_, bytes) => {
    const { text, encoding } = decodeSource(bytes);
    expect(text).toBe(LOC);
    expect(Buffer.from(encodeSource(text, encoding))).toEqual(bytes);
  });

  async function decodeBytewise(bytes: Uint8Array): Promise<string> {
    const chunks = Readable.from([...bytes].map((byte) => Uint8Array.of(byte)));
    return (await Readable.from(decodeStream(chunks)).toArray()).join('');
  }

  test.each(['utf8', 'latin1', 'utf16le'] as const)(
    'a stream in %s is decoded at any chunk boundary',
    async (charset) => {
      expect(await decodeBytewise(Buffer.from(SCRIPT, charset))).toBe(SCRIPT);
    },
  );

  test('a stream that mixes charsets, and truncated UTF-16, are errors', async () => {
    await expect(decodeBytewise(Buffer.concat([Buffer.from('"é" '), Buffer.from('"é"', 'latin1')]))).rejects.toThrow(
      'utf-8',
    );
    expect(() => decodeSource(Buffer.from(LOC, 'utf16le').subarray(0, -1))).toThrow('utf-16le');
  });

  test('Windows-1252 dashes and apostrophes are decoded', () => {
    const bytes = Buffer.from('Query := a\x92 = \x961;', 'latin1');
    const { text, encoding } = decodeSource(bytes);
    expect(printSourceFormulas(text)).toEqual(["a' = -1"]);
    expect(Buffer.from(encodeSource(text, encoding))).toEqual(bytes);
  });
});

describe.each([LOC, SCRIPT])('white space', (text) => {
  test.each([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['tabs', text.replaceAll(' ', '\t')],
    ['non-breaking spaces', text.replaceAll(' ', '\u00a0')],
    ['no final newline', text.trimEnd()],
    ['a byte-order mark in a buffer', `\ufeff${text}`],
  ])('%s does not change the formulas', (_, variant) =>
    expect(printSourceFormulas(variant)).toEqual(printSourceFormulas(text)),
  );
});

test('typographic minus signs and primes are parsed as their ASCII equivalents', () => {
  expect(printSourceFormulas(LOC.replaceAll('-', '−').replaceAll("'", '′'))).toEqual(printSourceFormulas(LOC));
  expect(printSourceFormulas(LOC.replaceAll(' -', ' –').replace("f'", 'f’'))).toEqual(printSourceFormulas(LOC));
});

test('composed and decomposed accents denote the same identifier', () => {
  expect([...parseCleanSnippet('Query := caf\u00e9 < cafe\u0301 + 1;').symbols.keys()]).toEqual(['café']);
});

test('a keyword in another letter case is accepted, with a warning', () => {
  const text = LOC.replace(/Extension_functions|Clauses|FORALL|NOT|Query/g, (word) => word.toLowerCase());
  const specification = parseSnippet(text.replace('expect sat', 'Expect SAT'));
  expect(specification.diagnostics.map(({ code }) => code)).toEqual(Array(7).fill('keyword-case'));
  expect(printStatements(specification, specification.statements)).toEqual(printSourceFormulas(LOC));
  expect(specification.tasks[0].expected).toBe('sat');
  expectFix('Query := (forall x). x < a;', 'Write `FORALL`', 'Query := (FORALL x). x < a;');
  expectFix('Query := true;', 'Write `TRUE`', 'Query := TRUE;');
});

test.each(['', ' \n', '% nothing'])('a file with no sections has the task main: %j', (text) => {
  expect(parseCleanSnippet(text).tasks).toMatchObject([{ name: 'main', axioms: [], goal: [] }]);
});
