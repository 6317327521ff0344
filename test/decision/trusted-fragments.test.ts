import { beforeAll, expect, test } from 'vitest';
import { getAllFormulas } from '../../server/src/logic/problem/problem';
import { isDecidedByZ3 } from '../../server/src/reasoning/models/trusted-fragments';
import { parseProblem, solveWithBudget, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const solveScript = (script: string) => solveWithBudget(`${script} (check-sat)`, 5000, 'smtlib');

test.each([
  ['(declare-fun f (Int) Int) (assert (> (f 0) (f 1)))', true],
  ['(declare-const c Int) (assert (forall ((x Int)) (exists ((y Int)) (> y (+ x c)))))', true],
  ['(declare-const c Real) (assert (forall ((x Real)) (> (* x x) c)))', true],
  ['(declare-const c (_ BitVec 4)) (assert (forall ((x (_ BitVec 4))) (bvule c x)))', true],
  ['(declare-const c Float32) (assert (fp.isNaN c))', true],
  ['(declare-const c Int) (assert (forall ((x Int)) (distinct (* x x) c)))', false],
  ['(declare-fun f (Int) Int) (assert (forall ((x Int)) (> (f x) 0)))', false],
  ['(declare-const s String) (assert (= (str.len s) 2))', false],
  ['(declare-fun f (Float32) Int) (declare-const c Float32) (assert (> (f c) 0))', false],
  ['(declare-const c Int) (assert (forall ((a (Array Int Int))) (distinct a (store a c (+ 1 (select a c))))))', false],
])('isDecidedByZ3 of %s is %s', (script, expected) =>
  expect(isDecidedByZ3(getAllFormulas(parseProblem(`${script} (check-sat)`, 'smtlib')))).toBe(expected),
);

// Both expressions denote all strings over a and b.
const LEFT = '(re.++ (re.* (str.to_re "a")) (re.* (re.++ (str.to_re "b") (re.* (str.to_re "a")))))';
const RIGHT = '(re.* (re.union (str.to_re "a") (str.to_re "b")))';
const SEQUENCE = '(declare-const s (Seq Int)) (assert (= (seq.len s) 1))';
const FUNCTION = '(declare-fun f (RegLan) Int)';

test.each([
  `${FUNCTION} (assert (distinct (f ${LEFT}) (f ${RIGHT})))`,
  `${SEQUENCE} ${FUNCTION} (assert (distinct (f ${LEFT}) (f ${RIGHT})))`,
  `(declare-const a (Array RegLan Int)) (assert (distinct (select a ${LEFT}) (select a ${RIGHT})))`,
  `(declare-datatype Box ((box (content RegLan)))) (assert (distinct (box ${LEFT}) (box ${RIGHT})))`,
])('equal regular languages are not separated in %s', (script) => {
  const { verdict, reason } = solveScript(script);
  expect(verdict === 'unsat' ? 'refuted' : reason.code).toMatch(/^(refuted|unchecked-model)$/);
});

test('sat over strings has a checked model', () =>
  expect(
    solveScript(`(declare-const s String) (assert (str.in_re s ${RIGHT})) (assert (= (str.len s) 3))`),
  ).toMatchObject({
    verdict: 'sat',
    model: { total: true },
  }));

test('sat over sequences is reported when its model passes the check', () =>
  expect(solveScript(SEQUENCE).verdict).toBe('sat'));
