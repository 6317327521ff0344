import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import { checkSafety } from '../../server/src/reasoning/systems/safe';
import { getRunParameters } from '../interpolation/random';
import { createTestDeadline, parseTaskProblem, useSolver } from '../interpolation/tasks';

useSolver();

type State = readonly [x: number, y: number];

/**
 * A step with the guard `x + y <= limit`. It adds `dx` to x, and preserves y, increments it or copies x to it,
 * according to `y`.
 */
interface Rule {
  readonly limit: number;
  readonly dx: number;
  readonly y: 'keep' | 'count' | 'copy';
}

const MAX_DEPTH = 8;

const Y_TEXT = { keep: '', count: "y' = y + 1;", copy: "y' = x;" };

const formatRule = ({ limit, dx, y }: Rule, index: number): string =>
  `Step s${index} := x + y <= ${limit}; x' = x + (${dx}); ${Y_TEXT[y]}`;

const getSuccessors = ([x, y]: State, rule: Rule): State[] =>
  x + y <= rule.limit ? [[x + rule.dx, { keep: y, count: y + 1, copy: x }[rule.y]]] : [];

function computeDistance(target: number, rules: readonly Rule[]): number | undefined {
  let states: State[] = [[0, 0]];
  for (let distance = 0; distance <= MAX_DEPTH; distance++) {
    if (states.some(([x, y]) => x + 2 * y === target)) return distance;
    states = states.flatMap((state) => rules.flatMap((rule) => getSuccessors(state, rule)));
  }
  return undefined;
}

test('`Safe` agrees with exhaustive enumeration of runs', async () => {
  const rule = fc.record({
    limit: fc.integer({ min: 0, max: 15 }),
    dx: fc.integer({ min: -2, max: 3 }),
    y: fc.constantFrom('keep', 'count', 'copy'),
  });
  const property = fc.property(
    fc.array(rule, { minLength: 1, maxLength: 3 }),
    fc.integer({ min: -6, max: 16 }),
    (rules, target) => {
      resetSolvers();
      const problem = parseTaskProblem(`State := {x, y} Init := x = 0; y = 0; ${rules.map(formatRule).join(' ')}
      Safe check within ${MAX_DEPTH} := x + 2 * y != ${target};`);
      if (problem.question.kind !== 'safe') throw new Error(`expected a safe task, got ${problem.question.kind}`);
      const { verdict, trace } = checkSafety(problem, problem.question.system, MAX_DEPTH, createTestDeadline());
      const distance = computeDistance(target, rules);
      expect([verdict, trace && trace.length - 1]).toEqual([distance === undefined ? 'unsat' : 'sat', distance]);
    },
  );
  await fc.assert(property, getRunParameters(20));
});
