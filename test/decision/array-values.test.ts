import { beforeAll, describe, expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import type { Refuter } from '../../server/src/checker/certificate';
import { checkRefutation } from '../../server/src/checker/refutation';
import { getAllFormulas } from '../../server/src/logic/problem/problem';
import type { UnknownReason } from '../../server/src/reasoning/decision/reasons';
import type { EngineName } from '../../server/src/reasoning/strategy/table';
import { runTask } from '../../server/src/runtime/jobs';
import { checkGroundFormulas } from '../../server/src/solver/z3/refuter';
import { parseProblem, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const parseScriptProblem = (script: string) => parseProblem(`${script} (check-sat)`, 'smtlib');
const solveScript = (script: string, method?: EngineName, budget = 1000) =>
  runTask(parseScriptProblem(script), { seconds: Infinity, budget, method });

const TOTAL_MODEL = { verdict: 'sat', model: { total: true } };
const createUnknownResult = (code: UnknownReason['code']) => ({ verdict: 'unknown', reason: { code } });

/** `AS_VALUES` makes a script treat arrays as first-class values. `UNANALYSED` makes it be passed to Z3 unreduced. */
const AS_VALUES = '(declare-fun keep ((Array Int Bool)) Bool) (assert (keep ((as const (Array Int Bool)) true)))';
const UNANALYSED = '(declare-const s (Seq Int)) (assert (= (seq.len s) 1))';

describe('a declared index sort may have few elements', () => {
  const SORT = '(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const P (Array U Bool))';
  const createConstantArray = (value: number): string => `((as const (Array U Int)) ${value})`;
  const FILLED = `(assert (= (store ${createConstantArray(0)} a 1) ${createConstantArray(1)}))`;
  const SMALL_SORT_ASSERTIONS = [
    FILLED,
    `(assert (distinct a b)) (assert (= (store (store ${createConstantArray(0)} a 1) b 1) ${createConstantArray(1)}))`,
    '(assert (= (store (lambda ((x U)) 0) a 1) (lambda ((x U)) 1)))',
  ];
  /** Satisfiable if and only if `U` has one element. */
  const TWO_ARRAYS = '(assert (forall ((A (Array U Bool))) (or (= A P) (= A (store P a (not (select P a)))))))';

  test('a quantifier over arrays has a model if arrays are first-class values', () =>
    expect(solveScript(`${SORT} ${AS_VALUES} ${TWO_ARRAYS}`)).toMatchObject(TOTAL_MODEL));

  // Z3 assumes that `U` is large and answers `unsat`, which `confirmUnsat` discards.
  test('a quantifier over arrays has a finite model otherwise', () =>
    expect(solveScript(`${SORT} ${TWO_ARRAYS}`)).toMatchObject(TOTAL_MODEL));

  describe.each(['', AS_VALUES])('combined with %j', (modePrefix) => {
    test.each(SMALL_SORT_ASSERTIONS)('%s has a model', (assertions) =>
      expect(solveScript(`${SORT} ${modePrefix} ${assertions}`)).toMatchObject(TOTAL_MODEL),
    );

    test.each([
      `${FILLED} (assert (distinct a b))`,
      `(assert (= ${createConstantArray(0)} ${createConstantArray(1)}))`,
      `(assert (distinct ${createConstantArray(0)} (store (store ${createConstantArray(0)} a 1) a 0)))`,
    ])('%s is unsatisfiable', (assertions) =>
      expect(solveScript(`${SORT} ${modePrefix} ${assertions}`).verdict).toBe('unsat'),
    );
  });

  test.each([
    FILLED,
    '(assert (= ((_ map not) P) (store P a true)))',
    `(define-fun-rec fills ((n Int)) Bool (ite (> n 0) (fills (- n 1)) (= (store ${createConstantArray(0)} a 1) ${createConstantArray(1)}))) (assert (fills 1))`,
  ])('Z3 alone does not refute %s', (assertions) =>
    expect(solveScript(`${SORT} ${UNANALYSED} ${assertions}`)).toMatchObject(createUnknownResult('unchecked-model')),
  );

  test('Z3 alone satisfies a subset constraint on a complement', () => {
    const assertions = '(assert (subset (complement P) (store P a true))) (assert (not (select P b)))';
    expect(solveScript(`${SORT} ${UNANALYSED} ${assertions}`).verdict).toBe('sat');
  });

  test('set identities are still proved', () => {
    const sets = '(declare-const A (Set U)) (declare-const B (Set U))';
    expect(solveScript(`${SORT} ${sets} (assert (subset A B)) (assert (distinct (union A B) B))`).verdict).toBe(
      'unsat',
    );
  });

  test('the checker rejects a refutation that assumes a large index sort', () => {
    const createRefuter: Refuter = (query) => checkGroundFormulas(query, Deadline.fromBudget(Infinity)) === 'unsat';
    const refutation = { witnesses: [], lemmas: [], instances: [], laws: [] };
    expect(() =>
      checkRefutation(getAllFormulas(parseScriptProblem(`${SORT} ${AS_VALUES} ${FILLED}`)), refutation, createRefuter),
    ).toThrow('obligation-not-refuted');
  });
});

test.each([
  ['', TOTAL_MODEL],
  [AS_VALUES, createUnknownResult('solver-incomplete')],
  [UNANALYSED, createUnknownResult('solver-incomplete')],
])('five stores cover an array indexed by RoundingMode, combined with %j', (modePrefix, expected) => {
  const createConstantArray = (value: number): string => `((as const (Array RoundingMode Int)) ${value})`;
  const storeChain = ['RNE', 'RNA', 'RTP', 'RTN', 'RTZ'].reduce(
    (array, index) => `(store ${array} ${index} 1)`,
    createConstantArray(0),
  );
  expect(solveScript(`${modePrefix} (assert (= ${storeChain} ${createConstantArray(1)}))`)).toMatchObject(expected);
});

describe('lambda terms that differ at some index are not reported as equal', () => {
  const UNEQUAL_LAMBDAS = `(declare-const c Int) (declare-const d Int)
    (assert (= (lambda ((x Int)) c) (store (store (lambda ((x Int)) (+ x 2)) d 1) 0 0)))`;

  test.each(['', AS_VALUES])('combined with %j', (modePrefix) =>
    expect(solveScript(`${modePrefix} ${UNEQUAL_LAMBDAS}`).verdict).toBe('unsat'),
  );

  test.each([AS_VALUES, UNANALYSED])('by Z3 alone, combined with %j', (modePrefix) =>
    expect(solveScript(`${modePrefix} ${UNEQUAL_LAMBDAS}`, 'z3').verdict).toBe('unsat'),
  );
});

test('a model with a lambda that the checker cannot expand is not an error', () => {
  const sort = '(Array (Array Bool Bool) Int)';
  const names = ['i', 'j', 'k', 'l'];
  const storeChain = names.reduce((array, name) => `(store ${array} ${name} 1)`, `((as const ${sort}) 0)`);
  const declarations = names.map((name) => `(declare-const ${name} (Array Bool Bool))`).join(' ');
  expect(solveScript(`${declarations} (assert (= ${storeChain} ((as const ${sort}) 1)))`).verdict).toBe('sat');
});
