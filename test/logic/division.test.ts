import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createDivisionLemmas } from '../../server/src/logic/division';
import { simplify } from '../../server/src/logic/simplify';
import { INT } from '../../server/src/logic/sort';
import { add, eq, forall, mul, numeral, operation, sub, TRUE, variable } from '../../server/src/logic/term';
import { createSubstitution, substitute } from '../../server/src/logic/traverse';
import { scaleRunCount } from '../support/runs';

const variables = ['d', 'k', 'r'].map((name) => variable(name, INT));
const [d, k, r] = variables;
const smallInteger = fc.integer({ min: -7, max: 7 });

test('the lemmas for a dividend that contains multiples of the divisor hold for all signs', async () => {
  const summand = fc
    .tuple(smallInteger, fc.array(fc.constantFrom(...variables), { maxLength: 3 }))
    .map(([factor, factors]) => mul(numeral(factor), ...factors));
  let lemmaCount = 0;
  const property = fc.property(
    fc.array(summand, { maxLength: 3 }),
    fc.tuple(smallInteger, smallInteger, smallInteger),
    (summands, values) => {
      const formula = eq(operation('mod', [sub(add(r, ...summands), mul(k, d)), d]), r);
      const substitution = createSubstitution(
        variables,
        values.map((value) => numeral(value)),
      );
      for (const lemma of createDivisionLemmas(formula)) {
        lemmaCount++;
        expect(simplify(substitute(lemma, substitution))).toBe(TRUE);
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: scaleRunCount(300) });
  expect(lemmaCount).toBeGreaterThan(250);
});

test('a quotient under a quantifier gets no lemma', () =>
  expect(createDivisionLemmas(forall([k], eq(operation('div', [mul(k, d), d]), k)))).toEqual([]));
