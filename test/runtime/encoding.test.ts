import { expect, test } from 'vitest';
import { decodeMessage, encodeMessage } from '../../server/src/logic/encoding';
import { createAbstractSort, REAL } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import { add, apply, element, eq, forall, numeral, root, TRUE, variable, type Term } from '../../server/src/logic/term';
import { computeJobKey } from '../../server/src/runtime/keys';

const f = createFunctionSymbol('line\nbreak "and" __proto__', [REAL], REAL);
const x = variable('x', REAL);

test('every kind of term decodes to the same interned object', () => {
  const squareRoot = root([1, 2, -2, 0, 1].map(numeral), 2);
  const terms = [
    TRUE,
    numeral('-1/3'),
    numeral(10n ** 40n),
    squareRoot,
    element('e', createAbstractSort('free')),
    forall([x], eq(apply(f, [x]), x)),
  ];
  const decoded = decodeMessage(encodeMessage({ symbol: f, terms, text: 'two\nlines' })) as {
    symbol: unknown;
    terms: Term[];
    text: string;
  };
  expect(decoded.symbol).toBe(f);
  expect(decoded.text).toBe('two\nlines');
  terms.forEach((term, index) => expect(decoded.terms[index]).toBe(term));
});

test('a term may be deeper than the call stack, and its shared subterms are encoded once', () => {
  let term: Term = x;
  for (let depth = 0; depth < 50_000; depth++) term = add(term, term);
  expect(decodeMessage(encodeMessage(term)) === term).toBe(true);
});

test('job keys depend only on the terms of a problem', () => {
  const createProblem = (value: number): object => ({ goal: [eq(apply(f, [x]), numeral(value))] });
  const [original, identical, different] = [createProblem(1), createProblem(1), createProblem(2)];
  expect(computeJobKey(identical)).toBe(computeJobKey(original));
  expect(computeJobKey(different)).not.toBe(computeJobKey(original));
});
