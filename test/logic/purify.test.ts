import { expect, test } from 'vitest';
import { Purifier } from '../../server/src/logic/purify';
import { INT } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import { apply, numeral, operation } from '../../server/src/logic/term';

test('congruence axioms relate the variables of the original, unsimplified applications', () => {
  const [f, a] = [createFunctionSymbol('f', [INT], INT), apply(createFunctionSymbol('a', [], INT))];
  const applications = [apply(f, [a]), apply(f, [operation('add', [a, numeral(0)])])];
  const purifier = new Purifier();
  const variables = applications.map(purifier.purifyTerm);
  expect(purifier.createCongruenceAxioms(applications).map(({ free }) => new Set(free))).toEqual([new Set(variables)]);
});
