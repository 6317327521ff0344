import { beforeAll, expect, test } from 'vitest';
import { generatePairs, range } from '../../server/src/base/collections';
import type { EngineName } from '../../server/src/reasoning/strategy/table';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

/**
 * Returns a script that assigns `holeCount + 1` pigeons to `holeCount` holes. Its resolution proofs are exponential in
 * `holeCount`.
 */
function createPigeonholeScript(holeCount: number): string {
  const rows = range(holeCount + 1).map((pigeon) => range(holeCount).map((hole) => `p${pigeon}_${hole}`));
  return [
    ...rows.flat().map((name) => `(declare-const ${name} Bool)`),
    ...rows.map((row) => `(assert (or ${row.join(' ')}))`),
    ...[...generatePairs(rows)].flatMap(([left, right]) =>
      left.map((name, hole) => `(assert (not (and ${name} ${right[hole]})))`),
    ),
    '(check-sat)',
  ].join('\n');
}

const solvePigeonhole = (holeCount: number, budget: number, method: EngineName) =>
  runTask(parseProblem(createPigeonholeScript(holeCount), 'smtlib'), {
    seconds: Infinity,
    budget,
    method,
    verdictOnly: true,
  });

test.each(['instances', 'z3'] as const)('the budget bounds propositional search in %s', (method) => {
  expect(solvePigeonhole(8, 40, method)).toMatchObject({
    verdict: 'unknown',
    stats: { methods: [{ ended: 'interrupted' }] },
  });
  expect(solvePigeonhole(8, 100_000, method).verdict).toBe('unsat');
});
