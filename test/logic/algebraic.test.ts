import { beforeAll, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { loadParsers } from '../../server/src/languages/parsing/parsers';
import { readSpecification, readTerm } from '../../server/src/languages/source';
import { createModelEvaluator } from '../../server/src/logic/evaluate';

beforeAll(loadParsers);

const [SQRT_TWO, SQRT_THREE] = ['root(x * x - 2, 1, 2)', 'root(x * x - 3, 1, 2)'];

test.each([
  [`${SQRT_TWO} * ${SQRT_TWO}`, '2'],
  [`(${SQRT_TWO} + 1) * (${SQRT_TWO} - 1) / 3`, '1/3'],
  [`${SQRT_TWO} + ${SQRT_THREE}`, 'root(x * x * x * x - 10 * x * x + 1, 3.146264, 3.146266)'],
  [`${SQRT_TWO} * ${SQRT_THREE} = root(x * x - 6, 0, 9)`, 'TRUE'],
  [`abs(1 - ${SQRT_TWO}) < 0.41421356`, 'FALSE'],
  [`${SQRT_TWO} <= 1.41421357`, 'TRUE'],
  [`0 * ${SQRT_TWO}`, '0'],
])('%s is %s', (text, expected) => {
  const parseResult = readTerm(readSpecification('loc', 'Default_sort := real;'), text);
  const value =
    'term' in parseResult
      ? createModelEvaluator({ total: true, universes: [], interpretations: [] })(parseResult.term)
      : undefined;
  expect(value && printLoc(value)).toBe(expected);
});
