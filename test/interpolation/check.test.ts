import { expect, test } from 'vitest';
import { readTerm } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import { getInterpolantError } from '../../server/src/reasoning/interpolation/check';
import { createTestDeadline, createMonotonicityAxioms, parseValidSpecification, useSolver } from './tasks';

useSolver();

const TEXT = `Default_sort := real; Extension_functions := {(f, 1), (g, 1)} Clauses := ${createMonotonicityAxioms('f')}
  Interpolate cut := { a <= c; v <= f(a); g(c) = v; } { c <= e; w <= v; } { e <= b; f(b) < w; }`;

function validateInterpolantTexts(...texts: string[]): string | undefined {
  const specification = parseValidSpecification(TEXT);
  const problem = createTaskProblem(specification, specification.tasks[0]);
  const interpolants = texts.map((text) => {
    const parseResult = readTerm(specification, text);
    if ('error' in parseResult) throw new Error(parseResult.error);
    return parseResult.term;
  });
  if (problem.question.kind !== 'interpolate')
    throw new Error(`expected an interpolate task, got ${problem.question.kind}`);
  return getInterpolantError(problem, problem.question.partitions[0], interpolants, createTestDeadline());
}

test('accepts interpolants', () => {
  expect(validateInterpolantTexts('v <= f(c)', 'w <= f(e)')).toBeUndefined();
});

test.each([
  ['an interpolant that is too strong', ['v < f(c)', 'w < f(e)'], 'part 1 was not shown to imply its interpolant'],
  [
    'an interpolant that is too weak',
    ['v <= f(c)', 'w <= f(e) + 1'],
    'part 3 was not shown to contradict the preceding interpolants',
  ],
  [
    'two interpolants that do not form a sequence',
    ['v <= f(c + 1)', 'w <= f(e)'],
    'part 2 was not shown to imply its interpolant',
  ],
  [
    'a constant of one side',
    ['AND(a <= c, v <= f(a))', 'w <= f(e)'],
    'formulas[0]: expected only symbols shared across the cut, found `a`',
  ],
  [
    'a function of one side',
    ['AND(v <= f(c), g(c) = v)', 'w <= f(e)'],
    'formulas[0]: expected only symbols shared across the cut, found `g`',
  ],
  [
    'a constant of an earlier cut',
    ['v <= f(c)', 'AND(w <= v, v <= f(e))'],
    'formulas[1]: expected only symbols shared across the cut, found `v`',
  ],
  [
    'a quantifier',
    ['(EXISTS x). AND(x <= c, v <= f(x))', 'w <= f(e)'],
    'formulas[0]: expected a ground interpolant, found a quantifier',
  ],
  ['too few interpolants', ['v <= f(c)'], 'expected 2 interpolants, one for each cut, found 1'],
])('rejects %s', (_, interpolants, expectedError) => {
  expect(validateInterpolantTexts(...interpolants)).toBe(expectedError);
});
