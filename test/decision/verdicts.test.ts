import { beforeAll, describe, expect, test } from 'vitest';
import { range } from '../../server/src/base/collections';
import { Deadline, catchTimeout } from '../../server/src/base/deadline';
import { printLoc } from '../../server/src/languages/loc/print';
import type { Model } from '../../server/src/logic/model';
import { solveUnreduced } from '../../server/src/reasoning/decision/unreduced';
import { printModelClauses } from '../../server/src/reasoning/models/describe';
import { findAnotherModel, runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, solveWithBudget, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const INT = 'Extension_functions := {(f, 1), (g, 1)} Clauses :=';
const REAL = `Default_sort := real; ${INT}`;
const MONOTONE = '(FORALL x, y). x <= y --> f(x) <= f(y);';

describe('goals that the instances at the goal terms do not refute are still refuted', () => {
  test.each([
    ['a chain of successor steps', `${INT} (FORALL i). f(i) <= f(i + 1); Query := m <= n; f(m) > f(n);`],
    [
      'strict monotonicity over the integers',
      `${INT} (FORALL i, j). i < j --> f(i) < f(j); Query := f(a + 50) < f(a) + 50;`,
    ],
    ['inconsistent bounds', `${REAL} (FORALL x). lo <= f(x) <= hi; Query := hi < lo;`],
    ['a decreasing bound', `${REAL} ${MONOTONE} (FORALL x). 0 <= x <= 7 --> f(x) <= 7 - x; Query := f(1) = 2;`],
    ['bounds that conflict at large arguments', `${INT} (FORALL i). f(i) <= p; (FORALL i). i >= n --> f(i) >= 2 * i;`],
    [
      'the pigeonhole principle',
      `${INT} (FORALL i, j). 1 <= i < j <= 4 --> f(i) != f(j); (FORALL i). 1 <= i <= 4 --> 1 <= f(i) <= 3;`,
    ],
    [
      'a value that no ground term denotes',
      `${INT} (FORALL y). (EXISTS x). f(x) = y; Prove p := (EXISTS x). f(x) > 100;`,
    ],
    [
      'a variable that is not an argument of any function',
      `${REAL} (FORALL x, e). e > 0 --> f(x) <= x + e; Query := f(a) > a;`,
    ],
    [
      'a relation that bounds the integers',
      'Relations := {(R, 2)} Base := (FORALL x, y). R[x, y]; (FORALL x, y). R[x, y], R[y, x] --> x = y;',
    ],
    [
      'a sort with two elements',
      'Default_sort := free; Extension_functions := {(f, 1)} Clauses := (FORALL x). OR(x = a, x = b); (FORALL x). f(x) != x; Query := f(f(c)) != c;',
    ],
  ])('%s', (_, text) => expect(solveText(text).verdict).toBe('unsat'));
});

describe('axioms without a model on all the reals are never sat', () => {
  test.each([
    [
      'injective into the integers',
      'Extension_functions := {(f, 1, 1, real, int)} Clauses := (FORALL x, y). f(x) = f(y) --> x = y;',
    ],
    [
      'strictly increasing in lexicographic order',
      'Default_sort := real; Extension_functions := {(f, 2)} Clauses := (FORALL x, y, u, v). OR(x < u, AND(x = u, y < v)) --> f(x, y) < f(u, v);',
    ],
  ])('%s', (_, text) =>
    expect(solveWithBudget(text, 1500)).toMatchObject({
      verdict: 'unknown',
      reason: { code: expect.stringMatching(/total-model-required|locality-unknown/) as unknown },
    }),
  );
});

describe('a proof', () => {
  test('has a core with only the required clauses and instances', () => {
    const { core } = solveText(
      `${REAL} ${MONOTONE} (FORALL x). g(x) > 0; Query := a <= b; c < d; g(c) < 9; f(a) > f(b);`,
    );
    expect(core).toMatchObject({ formulas: [0, 2, 5], minimal: true });
    expect(core?.instances.map(({ formula, instances }) => [formula, instances.length])).toEqual([[0, 1]]);
  });

  test('includes the axioms that a repair depends on', () => {
    const { core } = solveText(
      `${REAL} (FORALL x). lo <= f(x); (FORALL x). g(x) > 0; (FORALL x). f(x) <= hi; Query := hi < lo;`,
    );
    expect(core?.formulas).toEqual([0, 2, 3]);
  });

  test('is vacuous if the axioms are inconsistent, even if the proof does not use them', () => {
    const goal = 'Query := a < b; b < a;';
    expect(solveText(`${REAL} c > 0; (FORALL x). f(x) > 1; (FORALL x). f(x) < 0; ${goal}`).vacuous).toEqual([1, 2]);
    expect(solveText(`${REAL} c > 0; (FORALL x). f(x) > 1; ${goal}`).vacuous).toBeUndefined();
  });
});

test('the verdict is published before its model', () => {
  const partialResults: unknown[] = [];
  const result = runTask(parseProblem(`${REAL} ${MONOTONE} Query := f(a) < f(b);`), {
    seconds: TEST_TIMEOUT_SECONDS,
    publish: ({ verdict, model }) => partialResults.push([verdict, model]),
  });
  expect(partialResults[0]).toEqual(['sat', undefined]);
  expect(result.model?.total).toBe(true);
});

test('a chain of points needs instances only for adjacent points', () => {
  const inequalities = range(200).map((index) => `c${index} < c${index + 1};`);
  const result = solveText(`${REAL} ${MONOTONE} Query := ${inequalities.join(' ')} f(c200) < f(c0);`);
  expect(result.verdict).toBe('unsat');
  expect(result.stats.instances).toBeLessThan(3 * inequalities.length);
});

test('each further model differs from the previous ones, until all are enumerated', () => {
  const problem = parseProblem(`${INT} ${MONOTONE} Prove p := (FORALL k). 0 <= k <= 2 --> k < 0;`);
  const excludedModels: Model[] = [];
  for (
    let result = runTask(problem, { seconds: TEST_TIMEOUT_SECONDS });
    result.model;
    result = findAnotherModel(problem, excludedModels, { seconds: TEST_TIMEOUT_SECONDS })
  )
    excludedModels.push(result.model);
  expect(excludedModels.map((model) => printModelClauses(model, printLoc)[0]).sort()).toEqual([
    'k = 0',
    'k = 1',
    'k = 2',
  ]);
});

test('Z3 terminates even if the deadline expires just as the check starts', () => {
  const divergentProblem = parseProblem(`${INT} (FORALL i). f(i + 1) = f(i) + i; Query := f(0) > 0;`);
  const answers = range(40).map((iteration) =>
    catchTimeout(() => solveUnreduced(divergentProblem, Deadline.fromTimeout(iteration / 10)).answer),
  );
  expect(answers).not.toContain('unsat');
  expect(solveText('Query := a < b;').verdict).toBe('sat');
});

test('above the instance limit the verdict is unknown, and identifies the axiom', () => {
  const metric = '(FORALL x, y, z). d(x, y) <= d(x, z) + d(z, y); (FORALL x, y). x = y <--> d(x, y) = 0;';
  const distances = range(250).map((index) => `d(a${index}, b${index}) = ${index + 1};`);
  const problem = parseProblem(
    `Extension_functions := {(d, 2)} Clauses := k > 0; ${metric} Query := ${distances.join(' ')}`,
  );
  const result = runTask(problem, { seconds: TEST_TIMEOUT_SECONDS, method: 'instances', verdictOnly: true });
  expect(result).toMatchObject({
    verdict: 'unknown',
    blockingAxiom: 1,
    reason: { code: 'instance-limit', limit: 200_000 },
  });
});
