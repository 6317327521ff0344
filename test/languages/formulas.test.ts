import { describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { readTerm } from '../../server/src/languages/source';
import { createAbstractSort } from '../../server/src/logic/sort';
import { element } from '../../server/src/logic/term';
import { expectDiagnostics, parseCleanSnippet, printSourceFormulas, printStatements } from './markers';

describe('precedence and associativity', () => {
  test.each([
    ['p, q --> r, s', 'p, q --> OR(r, s)'],
    ['--> p, q', 'OR(p, q)'],
    ['p -->', 'p --> FALSE'],
    ['p --> q --> r', 'p --> (q --> r)'],
    ['p --> q <--> r', '(p --> q) <--> r'],
    ['p <--> q --> r', 'p <--> (q --> r)'],
    ['{ p --> q } OR r', 'OR(p --> q, r)'],
    ['{ p } --> q, r --> s', 'p --> (AND(q, r) --> s)'],
    ['(FORALL x). x < a, p --> q', '(FORALL x). (AND(x < a, p) --> q)'],
    ['AND((FORALL x). x < a --> p, q)', 'AND(((FORALL x). (x < a --> p)), q)'],
    ['a - b - c < a - b * c / d + e', '(a - b) - c < (a - ((b * c) / d)) + e'],
    ['a < b = c != d', 'AND(a < b, b = c, NOT(c = d))'],
    ['a >= b', 'b <= a'],
    ['plus(a, _1) = minus(b, -(c, 2.00))', 'a + 1 = b - (c - 2)'],
    ['(∃ x). ¬(x ≤ a) → x ≠ b ↔ a ≥ b', '(EXISTS x). ((NOT(x <= a) --> x != b) <--> b <= a)'],
  ])('%s', (source, parenthesized) => {
    const { statements } = parseCleanSnippet(`Query := ${source}; ${parenthesized};`);
    expect(statements[0].formula).toBe(statements[1].formula);
  });
});

test('numerals are exact', () => {
  expect(
    printSourceFormulas('Default_sort := real; Query := a < 123456789012345678901234567890.5; a < 0.1; a < -007;'),
  ).toEqual(['a < 123456789012345678901234567890.5', 'a < 0.1', 'a < -7']);
});

test('the last write to an index takes precedence', () => {
  expect(printSourceFormulas('Extension_functions := {(a, 1)} Query := update(write(a, i, v), j, w)(k) = u;')).toEqual([
    'ite(k = j, w, ite(k = i, v, a(k))) = u',
  ]);
});

test('a file may shadow a built-in name', () => {
  const { statements } = parseCleanSnippet(
    'Extension_functions := {(abs, 2), (write, 1)} Query := abs(a, b) = write(c);',
  );
  expect(statements[0].formula.args.map(({ op }) => op)).toEqual(['apply', 'apply']);
});

test('`plus` in the base functions still denotes addition, unless it has another sort', () => {
  expect(printSourceFormulas('Base_functions := {(plus, 2)} Query := plus(a, b) = c;')).toEqual(['a + b = c']);
  expect(printSourceFormulas('Base_functions := {(plus, 2, 0, free)} Query := plus(a, b) = c;')).toEqual([
    'plus(a, b) = c',
  ]);
});

test('keywords and JavaScript property names are ordinary identifiers', () => {
  const names = ['Init', 'Query', 'assert', 'constructor', '__proto__', 'toString', 'sat', 'expect'];
  expect([...parseCleanSnippet(`Query := ${names.join(' < ')};`).symbols.keys()]).toEqual(names);
});

describe('null guards', () => {
  const LIST =
    'Extension_functions := {(next, 1, 1, pointer), (key, 1, 1, pointer, int), (owner, 1, 1, pointer#2, pointer)}';
  test.each([
    [
      '(FORALL p). key(p) < key(next(p))',
      '(forall ((p pointer)) (or (= p null) (= (next p) null) (< (key p) (key (next p)))))',
    ],
    ['(FORALL p). next(p) != next(a)', '(forall ((p pointer)) (or (= p null) (not (= (next p) (next a)))))'],
    [
      '(FORALL t). key(owner(t)) > 0',
      '(forall ((t |pointer#2|)) (or (= t null_2) (= (owner t) null) (< 0 (key (owner t)))))',
    ],
    ['(EXISTS p). key(p) > 0', '(exists ((p pointer)) (< 0 (key p)))'],
    [
      '(FORALL p). (FORALL q). key(p) < key(q)',
      '(forall ((p pointer)) (or (= p null) (forall ((q pointer)) (or (= q null) (< (key p) (key q))))))',
    ],
  ])('%s', (source, expected) =>
    expect(printSmtlib(parseCleanSnippet(`${LIST} Query := ${source};`).tasks[0].goal[0].formula)).toBe(expected),
  );
});

describe('Interval', () => {
  test('bounds variables, constants and function values', () => {
    const specification = parseCleanSnippet(`Extension_functions := {(f, 1)} Interval := 0 < x <= 9;
      Clauses := (FORALL y). (EXISTS z). f(y) < z; Query := f(c) = 1;`);
    expect(printStatements(specification, specification.tasks[0].axioms)).toEqual([
      '(FORALL y). 0 < y <= 9 --> ((EXISTS z). AND(0 < z <= 9, f(y) < z))',
      '(FORALL x). 0 < x <= 9 --> 0 < f(x) <= 9',
      '0 < c <= 9',
    ]);
  });

  test('requires numerals as the bounds of one variable', () => {
    expectDiagnostics(`Interval := a <= x <= 1;
            ^^^^^^^^^^^ bad-interval`);
  });
});

test('occurrences have the spans of their names and binders', () => {
  const text = 'Extension_functions := {(f, 1)} Query := (FORALL x). f(x) < 1;';
  const [{ span, occurrences }] = parseCleanSnippet(text).statements;
  const getTextFrom = (offset: number): string => text.slice(span.start + offset);
  const namedOccurrences = occurrences.flatMap(({ nameSpan, binder }) =>
    nameSpan ? [[getTextFrom(nameSpan.start), binder && getTextFrom(binder.start)]] : [],
  );
  expect(namedOccurrences).toEqual([
    ['x). f(x) < 1;', 'x). f(x) < 1;'],
    ['x) < 1;', 'x). f(x) < 1;'],
    ['f(x) < 1;', undefined],
  ]);
});

test('a term is parsed against the symbols of a file', () => {
  const specification = parseCleanSnippet('Extension_functions := {(f, 1, 1, free, int)} Query := f(a) = 1;');
  const parseAndPrint = (text: string): string => {
    const result = readTerm(specification, text, new Map([['e1', element('e1', createAbstractSort('free'))]]));
    return 'term' in result ? printLoc(result.term) : result.error;
  };
  expect(['f(e1) + f(a)', 'f(1)', 'b', 'a; a', ''].map(parseAndPrint)).toEqual([
    'f(e1) + f(a)',
    'expected a term of sort free as argument 1 of `f`, found a term of sort int',
    'the file has no symbol `b`',
    'expected one term or formula',
    'expected one term or formula',
  ]);
});
