import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createDeclarationEdits, SourceFile } from '../../server/src/languages/source';
import type { Specification } from '../../server/src/languages/specification';
import { applyEdits } from '../../server/src/languages/text/edits';
import { INT } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import { expectDiagnostics, expectFix, parseCleanSnippet, parseSnippet } from './markers';

const FUNCTIONS = 'Extension_functions := {(f, 1, 1, int, real), (g, 1, 1, real), (h, 2, 2, (free, int), bool)}';

const getSignatures = ({ symbols }: Specification): Record<string, string> =>
  Object.fromEntries([...symbols].map(([name, { symbol }]) => [name, [...symbol.domain, symbol.range].join(' ')]));

describe('inference', () => {
  test.each([
    ['g(a) < f(a + b)', { a: 'int', b: 'int' }],
    ['g(a) < f(i); b = i; c < i + a', { a: 'real', b: 'int', c: 'real' }],
    ['a < 0.5; Default_sort := int', { a: 'int' }],
    ['a = b; b = c; c = f(1)', { a: 'real', b: 'real' }],
    ['h(a, b) = p; q --> a = c', { a: 'free', c: 'free', p: 'bool', q: 'bool' }],
    ['a = null_2', { a: 'pointer#2' }],
    ['g(mod(a, 2)) < ite(p, b, 1)', { a: 'int', p: 'bool', b: 'real' }],
  ])('%s', (clauses, expected) =>
    expect(getSignatures(parseCleanSnippet(`${FUNCTIONS} Query := ${clauses};`))).toMatchObject(expected),
  );

  test('unconstrained symbols get the default sort', () => {
    const specification = parseCleanSnippet(
      'Relations := {(R, 1)} Extension_functions := {(f, 2)} Query := a = b; Default_sort := real',
    );
    expect(getSignatures(specification)).toEqual({ R: 'real bool', f: 'real real real', a: 'real', b: 'real' });
  });

  test('the order of the clauses does not matter', async () => {
    const clauses = ['a = b', 'b < c + i', 'c = f(i)', 'g(i) < g(d)', 'e = i', 'k = e', 'h(m, k)', 'm = n'];
    const inferSignatures = (order: string[]): object =>
      getSignatures(parseCleanSnippet(`${FUNCTIONS} Query := ${order.join('; ')}`));
    const orders = fc.shuffledSubarray(clauses, { minLength: clauses.length });
    await fc.assert(
      fc.property(orders, (order) => void expect(inferSignatures(order)).toEqual(inferSignatures(clauses))),
      { seed: 1, numRuns: 40 },
    );
  });

  test('each inferred sort records its origin', () => {
    const { symbols } = parseCleanSnippet(`${FUNCTIONS} Query := f(a) = b; c < 1;`);
    expect(['f', 'a', 'b', 'c'].map((name) => symbols.get(name)?.sortOrigin)).toEqual([
      'its declaration',
      'argument 1 of f',
      'a comparison with f',
      'the default sort',
    ]);
  });
});

describe('errors', () => {
  test.each([
    `Query := f(f(1)) < f(1) + g(1);
           ^^^^ sort-mismatch: expected a term of sort int as argument 1 of \`f\`, found a term of sort real`,
    `Query := h(a, 1); a < 1;
                  ^ sort-mismatch: ordered sort`,
    `Query := f(1) < 1; f(1, 2) < 1;
                   ^^^^^^^ arity: expected 1 argument for \`f\`, found 2`,
    `Query := f(1) < 1; f(1) + 1;
                   ^^^^^^^^ sort-mismatch: expected a formula`,
    `Query := meet(1, 2) = 1;
              ^ sort-mismatch: semilattice`,
    `Query := a = 0.5;
         ^^^^^^^ integer-fraction`,
    `Constants := {(c, int), (f, int)}
                         ^ duplicate`,
    `Relations := {(R, int)}
                  ^^^ bad-declaration: expected an arity`,
    `Base_functions := {(k, 2, 0, (int), int)}
                             ^^^^^ bad-declaration: expected 2 sorts`,
  ])('%s', (snippet) => void expectDiagnostics(`${FUNCTIONS}\n${snippet}`));
});

describe('common mistakes', () => {
  test('a declaration that every use contradicts is overridden', () => {
    const specification = expectDiagnostics(`
      Extension_functions := {(a, 1, 1, bool), (p, 1, 1, real)}
                              ^^^^^^^^^^^^^^^ contradicted-declaration
      Clauses := (FORALL i). p(i) > 0 --> a(i) = 1;`);
    expect(getSignatures(specification).a).toBe('real int');
  });

  test('a declaration is overridden only after its last well-sorted use is deleted', () => {
    const wellSortedUse = 'k(1) = 1;';
    const source = new SourceFile('loc', `Extension_functions := {(k, 1)} Query := ${wellSortedUse}`);
    const editAndGetCodes = (start: number, end: number, text: string): string[] => {
      source.applyEdits([{ span: { start, end }, text }]);
      return source.getSpecification().diagnostics.map(({ code }) => code);
    };
    const end = source.text.length;
    expect(editAndGetCodes(end, end, '')).toEqual([]);
    expect(editAndGetCodes(end, end, 'k(0.5) = 1;')).toEqual(['sort-mismatch']);
    expect(editAndGetCodes(end - wellSortedUse.length, end, '')).toEqual(['contradicted-declaration']);
    source.dispose();
  });

  test('an undeclared function has the sorts of its uses', () => {
    const specification = parseSnippet('Constants := {(c, free), (r, real)} Query := k(c) = r;');
    expect(specification.diagnostics).toMatchObject([{ code: 'undeclared-function', severity: 'warning' }]);
    expect(getSignatures(specification).k).toBe('free real');
  });

  test.each([
    ['Query := k(a) = 1;', 'Declare `(k, 1)`', 'Extension_functions := {(k, 1)}\nQuery := k(a) = 1;'],
    ['Relations := {(R, 1)} Query := S[a];', 'Declare `(S, 1)`', 'Relations := {(R, 1), (S, 1)} Query := S[a];'],
    ['Relations := {(Above, 1)} Query := Abvoe[a];', 'Write `Above`', 'Relations := {(Above, 1)} Query := Above[a];'],
    [
      'Constants := {(alarm, int)} Query := alram < 1;',
      'Write `alarm`',
      'Constants := {(alarm, int)} Query := alarm < 1;',
    ],
    ['Relations := {(R, 1)} Query := R[a, b];', 'Declare `(R, 2)`', 'Relations := {(R, 2)} Query := R[a, b];'],
    [
      'Relations := {(R, 1)} Query := R[a]; R[a, b];',
      'Remove the extra arguments',
      'Relations := {(R, 1)} Query := R[a]; R[a];',
    ],
    ['Relations := {(R, 2)} Query := R(a, b);', 'Use square brackets', 'Relations := {(R, 2)} Query := R[a, b];'],
    ['Constants := {(c, Real)}', 'Write `real`', 'Constants := {(c, real)}'],
    [
      'Clauses := (FORALL x, y). x < y; (FORALL x). y < x;',
      'Quantify `y`',
      'Clauses := (FORALL x, y). x < y; (FORALL x, y). y < x;',
    ],
  ])('%s has a fix', expectFix);
});

test.each([
  ['Extension_functions := {(f, 1)}', 'Extension_functions := {(f, 1, 2)}'],
  ['Extension_functions := {(f, 1, 1, int)}', 'Extension_functions := {(f, 1, 2, int)}'],
  ['Extension_functions := {}', 'Extension_functions := {(f, 1, 2)}'],
])('a level is written into %s', (before, after) => {
  const source = new SourceFile('loc', before);
  expect(
    applyEdits(before, createDeclarationEdits(source, { symbol: createFunctionSymbol('f', [INT], INT), level: 2 })),
  ).toBe(after);
  source.dispose();
});
