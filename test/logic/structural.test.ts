// The certificate checker trusts these rewrites, so Z3 checks that each result is equivalent to the original term.
import * as fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import { getAllFormulas } from '../../server/src/logic/problem/problem';
import { simplifyStructures } from '../../server/src/logic/structural';
import { and, eq, isValue, not, type Term } from '../../server/src/logic/term';
import { Z3Solver } from '../../server/src/solver/z3/z3-solver';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const PRELUDE = `(declare-datatypes ((P 0) (O 0)) (((pair (fst Int) (snd Bool))) ((none) (some (the P)))))
  (declare-fun hold ((Array Int Int)) Bool) (declare-const a (Array Int Int)) (declare-const p P) (declare-const o O)
  (declare-const k Int) (declare-const c Bool) (declare-const v (_ BitVec 3))`;

const parseFormula = (formula: string): Term =>
  and(getAllFormulas(parseProblem(`${PRELUDE} (assert ${formula}) (check-sat)`, 'smtlib')));

const checkDisequality = (left: Term, right: Term): string => {
  using solver = new Z3Solver('general');
  solver.add(not(eq(left, right)));
  return solver.check(Deadline.fromTimeout(1000 * TEST_TIMEOUT_SECONDS));
};

test.each([
  '(= (ite c (some p) none) (some (pair k c)))',
  '(= (pair k c) p)',
  '(< (fst (the (ite c none (some (pair 1 c))))) k)',
  '(forall ((x O)) (or (= x none) (<= (fst (the x)) k) (distinct x o)))',
  '(exists ((x P) (y Int)) (and (= (fst x) (+ y 1)) (= y k) (snd x) (= x p)))',
  '(forall ((x Int)) (=> (and (= x (+ k 1)) c) (< 0 x)))',
  '(= (select (store (lambda ((i Int)) (+ i k)) 1 2) k) 4)',
  '(= (select (lambda ((i Int)) (ite (exists ((k Int)) (< i k 2)) 1 0)) k) 1)',
  '(= (bv2nat (bvadd ((_ int2bv 3) k) #b101)) 2)',
  '(= ((_ int2bv 3) k) v)',
  '(forall ((x (_ BitVec 3))) (or (< (bv2nat x) k) (= x v)))',
])('%s is simplified to an equivalent formula', (text) => {
  const formula = parseFormula(text);
  expect(simplifyStructures(formula)).not.toBe(formula);
  expect(checkDisequality(formula, simplifyStructures(formula))).toBe('unsat');
});

test('bit-vector operators evaluate to the same values as in Z3', async () => {
  const literal = fc.nat(15).map((value) => `#x${value.toString(16)}`);
  const binary = 'bvnand bvnor bvxnor bvudiv bvurem bvshl bvlshr bvashr bvsub concat'.split(' ');
  const unary = ['(_ extract 2 1)', '(_ zero_extend 2)', '(_ sign_extend 3)', 'bv2nat'];
  const terms = fc.oneof(
    fc.tuple(fc.constantFrom(...binary), literal, literal),
    fc.tuple(fc.constantFrom(...unary), literal),
  );
  const property = fc.property(terms, (parts) => {
    const [term] = parseFormula(`(= (${parts.join(' ')}) (${parts.join(' ')}))`).args;
    expect([isValue(simplifyStructures(term)), checkDisequality(term, simplifyStructures(term))]).toEqual([
      true,
      'unsat',
    ]);
  });
  await fc.assert(property, { seed: 3, numRuns: 80 });
});
