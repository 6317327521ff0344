import { beforeAll, expect, test } from 'vitest';
import { Search } from '../../server/src/reasoning/decision/search';
import type { PeerMessage } from '../../server/src/reasoning/strategy/selection';
import { selectStrategy } from '../../server/src/reasoning/strategy/table';
import { runTask } from '../../server/src/runtime/jobs';
import { initializeAnalyses, parseProblem } from '../support/engine';

beforeAll(initializeAnalyses);

const FUNCTION = '(declare-fun f (Int) Int)';
const PATTERNED_AXIOMS = Array.from(
  { length: 13 },
  (_, index) => `(assert (forall ((x Int)) (! (> (f x) ${index}) :pattern ((f x)))))`,
);

test.each([
  ['local', `${FUNCTION} (assert (forall ((x Int) (y Int)) (=> (<= x y) (<= (f x) (f y)))))`],
  ['general', `${FUNCTION} (assert (forall ((x Int) (y Int)) (=> (> (* y y) x) (<= (f x) (* x y)))))`],
  ['theories', '(declare-fun g ((_ BitVec 4)) Int) (assert (forall ((x (_ BitVec 4))) (> (g x) 0)))'],
  ['verification-condition', `${FUNCTION} ${PATTERNED_AXIOMS.join(' ')}`],
  [
    'horn',
    '(declare-fun P (Int) Bool) (assert (P 0)) (assert (forall ((x Int)) (=> (P x) (P (+ x 1))))) (assert (forall ((x Int)) (=> (and (P x) (< x 0)) false)))',
  ],
])('the strategy %s is selected for %s', (expected, script) => {
  using search = new Search(parseProblem(`${script} (check-sat)`, 'smtlib'));
  expect(selectStrategy(search.context.features).name).toBe(expected);
});

test('the engine for step axioms runs alone', () => {
  const problem = parseProblem(
    'Fixed := {f(int, int): int, n: int} Axiom step := (FORALL i, j). f(i, j) + 2 <= f(i + 1, j + 1); Prove p := n >= 0 --> f(0, 0) + 2 * n <= f(n, n);',
  );
  expect(runTask(problem, { seconds: Infinity, budget: 5000, method: 'moves' })).toMatchObject({
    verdict: 'unsat',
    reason: { code: 'step-axioms' },
  });
});

test('a lemma from another process is used only after it is proved', () => {
  const system = "State := {x: int, y: int} Init := x = 0; y = 0; Step up := x' := x + y; y' := y + 1;";
  const solveWithLemma = (lemma: string, property: string) => {
    const messages: PeerMessage[] = [
      { kind: 'lemmas', lemmas: parseProblem(`${system} Safe lemma := ${lemma};`).goal },
    ];
    const limits = {
      seconds: Infinity,
      budget: 3000,
      method: 'hints',
      receiveMessages: () => messages.splice(0),
    } as const;
    return runTask(parseProblem(`${system} Safe goal := ${property};`), limits);
  };
  expect(solveWithLemma('y >= 0', 'x >= 0')).toMatchObject({ verdict: 'unsat', evidence: 'certified' });
  expect(solveWithLemma('y >= -1', 'x >= 0').reason.code).toBe('exhausted');
  expect(solveWithLemma('y = 0', 'x = 0').reason.code).toBe('exhausted');
});
