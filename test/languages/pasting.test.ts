import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { getInsertableText } from '../../server/src/api/insertable-text';
import { readTerm } from '../../server/src/languages/source';
import { haveSameCanonicalForm } from '../../server/src/logic/canonical';
import { BOOL, getBuiltInSort, INT, REAL, type Sort } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import * as T from '../../server/src/logic/term';
import { parseCleanSnippet } from './markers';

const POINTER = getBuiltInSort('pointer') as Sort;

const FILES = {
  'the style of H-PILoT':
    'Extension_functions := {(f, 1, int, real), (key, 1, pointer, int), (next, 1, pointer)} Constants := {(a, int), (r, real), (p, bool), (head, pointer)}',
  'the declared style':
    'Fixed := {f(int): real, key(pointer): int, next(pointer): pointer, a: int, r: real, p: bool, head: pointer}',
};

const createApplication = (name: string, domain: Sort[], range: Sort, ...args: T.Term[]): T.Term =>
  T.apply(createFunctionSymbol(name, domain, range), args);

const VARIABLES = [T.variable('i', INT), T.variable('x', REAL), T.variable('q', POINTER), T.variable('a', INT)];

const { formula } = fc.letrec<Record<'pointer' | 'int' | 'number' | 'formula', T.Term>>((tie) => {
  const depthOptions = { depthSize: 'small', maxDepth: 4, depthIdentifier: 'term' } as const;
  const createOperationArbitrary = (ops: T.Operator[], ...args: fc.Arbitrary<T.Term>[]): fc.Arbitrary<T.Term> =>
    fc.tuple(fc.constantFrom(...ops), ...args).map(([op, ...operands]) => T.operation(op, operands));
  return {
    pointer: fc.oneof(
      depthOptions,
      fc.constantFrom(VARIABLES[2], createApplication('head', [], POINTER)),
      tie('pointer').map((arg) => createApplication('next', [POINTER], POINTER, arg)),
    ),
    int: fc.oneof(
      depthOptions,
      fc.constantFrom(VARIABLES[0], VARIABLES[3], createApplication('a', [], INT), T.numeral(-2), T.numeral(3)),
      tie('pointer').map((arg) => createApplication('key', [POINTER], INT, arg)),
      createOperationArbitrary(['add', 'sub', 'mul', 'mod', 'div'], tie('int'), tie('int')),
      createOperationArbitrary(['floor'], tie('number')),
    ),
    number: fc.oneof(
      depthOptions,
      fc.constantFrom(VARIABLES[1], createApplication('r', [], REAL), T.numeral('1/3'), T.numeral('-0.5')),
      tie('int'),
      tie('int').map((arg) => createApplication('f', [INT], REAL, arg)),
      createOperationArbitrary(['add', 'sub', 'mul', 'divide'], tie('number'), tie('number')),
      createOperationArbitrary(['neg', 'abs'], tie('number')),
      createOperationArbitrary(['ite'], tie('formula'), tie('number'), tie('number')),
    ),
    formula: fc.oneof(
      depthOptions,
      fc.constant(createApplication('p', [], BOOL)),
      createOperationArbitrary(['eq', 'le', 'lt'], tie('number'), tie('number')),
      createOperationArbitrary(['eq'], tie('pointer'), tie('pointer')),
      createOperationArbitrary(['and', 'or', 'implies', 'eq'], tie('formula'), tie('formula')),
      createOperationArbitrary(['not'], tie('formula')),
      fc
        .tuple(fc.boolean(), tie('formula'))
        .map(([isUniversal, body]) => (isUniversal ? T.forall : T.exists)(body.free.slice(0, 1), body)),
    ),
  };
});

test.each(Object.entries(FILES))('printing and reparsing preserves every formula in %s', async (_, file) => {
  const specification = parseCleanSnippet(file);
  const property = fc.property(formula, (body) => {
    const closed = T.forall(body.free, body);
    const text = getInsertableText(specification, closed);
    const parseResult = readTerm(specification, text ?? '');
    expect('term' in parseResult && haveSameCanonicalForm(parseResult.term, closed)).toBe(true);
  });
  await fc.assert(property, { seed: 16, numRuns: 600 });
});

test('inequivalent formulas are not treated as syntactic variants', () => {
  const specification = parseCleanSnippet(FILES['the declared style']);
  const parseFormula = (text: string): T.Term => (readTerm(specification, text) as { term: T.Term }).term;
  const pairs = [
    ['(FORALL q). key(q) > 0', '~(EXISTS q). key(q) <= 0'],
    ['(FORALL x: int). x * x >= x', '(FORALL x: real). x * x >= x'],
    ['a - (a - 1) < r', 'a - a - 1 < r'],
  ];
  expect(pairs.map(([left, right]) => haveSameCanonicalForm(parseFormula(left), parseFormula(right)))).toEqual([
    false,
    false,
    false,
  ]);
});

test('a formula that also ranges over null is not printed with FORALL', () => {
  const claim = T.forall([VARIABLES[2]], T.lt(T.numeral(0), createApplication('key', [POINTER], INT, VARIABLES[2])));
  expect(getInsertableText(parseCleanSnippet(FILES['the style of H-PILoT']), claim)).toBe(
    'NOT((EXISTS q). key(q) <= 0)',
  );
});
