import { describe, expect, test, beforeAll } from 'vitest';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { readSpecification } from '../../server/src/languages/source';
import { getErrorDiagnostics } from '../../server/src/languages/specification';
import { findMatchingLoops } from '../../server/src/logic/matching-loops';
import type { EngineName } from '../../server/src/reasoning/strategy/table';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const solveScript = (script: string, method?: EngineName) =>
  runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS, method });

describe('a certified model is found for', () => {
  test.each([
    [
      'a sort that boxes integers and Booleans',
      `(declare-sort Box 0) (declare-fun num (Int) Box) (declare-fun unnum (Box) Int) (declare-fun bit (Bool) Box) (declare-fun unbit (Box) Bool)
       (assert (forall ((n Int)) (= (unnum (num n)) n))) (assert (forall ((b Bool)) (= (unbit (bit b)) b)))
       (assert (forall ((n Int) (b Bool)) (distinct (num n) (bit b))))`,
      'structures',
    ],
    [
      'sorts with proportional cardinalities',
      `(declare-sort Car 0) (declare-sort Wheel 0) (declare-fun on (Wheel) Car) (declare-const a Car) (declare-const b Car) (assert (distinct a b))
       (assert (forall ((c Car)) (exists ((u Wheel) (v Wheel) (w Wheel)) (and (distinct u v w) (= (on u) (on v) (on w) c)))))`,
      'finite-models',
    ],
  ] as const)('%s', (_, script, method) =>
    expect(solveScript(`${script} (check-sat)`, method)).toMatchObject({ verdict: 'sat', evidence: 'certified' }),
  );
});

describe('Horn clauses', () => {
  const createFillScript = (index: string): string => `(set-logic HORN)
    (declare-fun fill (Int Int (Array Int Int)) Bool) (declare-fun scan (Int Int (Array Int Int)) Bool)
    (assert (forall ((n Int) (a (Array Int Int))) (fill 0 n a)))
    (assert (forall ((i Int) (n Int) (a (Array Int Int))) (=> (and (fill i n a) (< i n)) (fill (+ i 1) n (store a ${index} 2)))))
    (assert (forall ((i Int) (n Int) (a (Array Int Int))) (=> (and (fill i n a) (>= i n)) (scan 0 n a))))
    (assert (forall ((i Int) (n Int) (a (Array Int Int))) (=> (and (scan i n a) (< i n)) (scan (+ i 1) n a))))
    (assert (forall ((i Int) (n Int) (a (Array Int Int))) (=> (and (scan i n a) (< i n)) (= (select a i) 2))))
    (check-sat)`;

  test('get a quantified solution over arrays', () => {
    const { verdict, model } = solveScript(createFillScript('i'), 'horn');
    expect([
      verdict,
      model?.total,
      model?.interpretations.some(({ definition }) => definition?.body.quantified),
    ]).toEqual(['sat', true, true]);
  });

  test('are refuted by a derivation', () =>
    expect(solveScript(createFillScript('(+ i 1)'), 'horn').verdict).toBe('unsat'));

  const createOnlySevenScript = (value: string): string => `(declare-datatype L ((nil) (cons (head Int) (tail L))))
    (declare-fun p (Int) Bool) (declare-fun q (Int) Bool) (assert (q 0))
    (assert (forall ((n Int)) (=> (q n) (p ${value})))) (assert (forall ((n Int)) (=> (p n) (= n 7)))) (check-sat)`;

  describe.each(['horn', 'spacer'] as const)('by the method %s', (method) => {
    test.each(['(head nil)', '(mod 5 0)', '(div 5 n)', '(to_int (/ 5.0 0.0))'])(
      'are not refuted by choosing the underspecified value of %s',
      (value) =>
        expect(
          runTask(parseProblem(createOnlySevenScript(value), 'smtlib'), { seconds: Infinity, budget: 400, method })
            .verdict,
        ).not.toBe('unsat'),
    );

    test.each(['(head (cons 1 nil))', '(mod 5 2)'])('are refuted by %s', (value) =>
      expect(solveScript(createOnlySevenScript(value), method).verdict).toBe('unsat'),
    );
  });

  test('are refuted if a case split excludes the underspecified value', () =>
    expect(solveScript(createOnlySevenScript('(ite (= n 0) 1 (div 5 n))'), 'horn').verdict).toBe('unsat'));

  const RULES =
    '(declare-rel even (Int)) (declare-rel odd ()) (declare-var n Int) (rule (even 0)) (rule (=> (even n) (even (+ n 2))))';

  test.each([
    ['(rule (=> (and (even n) (< n 0)) odd)) (query odd)', 'unsat'],
    ['(rule (=> (even 4) odd)) (query odd)', 'sat'],
    ['(query even)', 'sat'],
    ['(query (and (even n) (> n 3)))', 'sat'],
    ['(assert (not (even 0))) (check-sat)', 'sat'],
  ])('as rules: %s is %s', (commands, verdict) => expect(solveScript(`${RULES} ${commands}`).verdict).toBe(verdict));

  test.each(['(rule (=> (not (even n)) odd))', '(declare-const k Int) (rule (=> (even k) odd))', '(assert odd)'])(
    'a query after %s is rejected',
    (commands) => {
      expect(getErrorDiagnostics(readSpecification('smtlib', `${RULES} ${commands} (query odd)`))).toMatchObject([
        { code: 'bad-command' },
      ]);
    },
  );
});

describe('a `declare-var` variable is removed with its assertion level', () => {
  const QUERY_COMMANDS = `(declare-rel p (Int)) (declare-rel q ()) (define-fun x () Int 3) (rule (p x)) (rule (=> (p 4) q)) (query q)`;

  test.each([
    '(push) (declare-var x Int) (pop)',
    '(declare-var x Int) (reset)',
    '(declare-var x Int) (reset-assertions)',
  ])('%s', (prefix) => expect(solveScript(`${prefix} ${QUERY_COMMANDS}`).verdict).toBe('unsat'));

  test('and not by popping an inner level', () =>
    expect(
      solveScript('(declare-var x Int) (push) (pop) (declare-rel x!0 (Int)) (rule (x!0 x)) (query x!0)').verdict,
    ).toBe('sat'));
});

describe.each(['', '(declare-const s (Seq Int)) (assert (= (seq.len s) 1))'])('combined with %j', (extraCommands) => {
  const NAN = '(declare-const x Float32) (assert (fp.isNaN x))';

  test.each([
    '(declare-fun f (Float32) Int) (assert (distinct (f x) (f (_ NaN 8 24))))',
    '(declare-const a (Array Float32 Int)) (assert (distinct (select a x) (select a (fp.neg x))))',
    '(declare-datatype B ((box (held Float32)))) (assert (distinct (box x) (box (_ NaN 8 24))))',
  ])('NaN is unique in %s', (assertions) => {
    const { verdict, model } = solveScript(`${extraCommands} ${NAN} ${assertions} (check-sat)`);
    expect([verdict === 'sat', model]).toEqual([false, undefined]);
  });

  test('a function over floats can still have a model', () =>
    expect(
      solveScript(
        `${extraCommands} ${NAN} (declare-fun f (Float32) Int) (assert (distinct (f x) (f (_ +zero 8 24)))) (check-sat)`,
      ).verdict,
    ).toBe('sat'));

  test.each([
    [':smt.string_solver none', '(declare-const t String) (assert (< (str.len t) 0))'],
    [':rewriter.hi_div0 false', '(declare-const v (_ BitVec 4)) (assert (distinct (bvudiv v #x0) #xf))'],
  ])('the option %s changes no verdict', (option, assertions) =>
    expect(
      solveScript(
        `(set-option ${option}) ${extraCommands} ${assertions} (assert (forall ((n Int)) (<= n (+ n 1)))) (check-sat)`,
        'z3',
      ).verdict,
    ).toBe('unsat'),
  );
});

describe('matching loops', () => {
  const findLoopTerms = (...axioms: string[]): string[][] => {
    const { axioms: formulas, hints = [] } = parseProblem(
      `(declare-fun f (Int) Int) (declare-fun g (Int) Int) (declare-fun h (Int Int) Int) ${axioms.map((axiom) => `(assert (forall ((x Int)) ${axiom}))`).join(' ')} (check-sat)`,
      'smtlib',
    );
    const formulasWithPatterns = formulas.map((formula) => ({
      formula,
      patterns: hints.find((hint) => hint.formula === formula)?.patterns ?? [],
    }));
    return findMatchingLoops(formulasWithPatterns).map(({ terms }) => terms.map(printSmtlib));
  };

  test('are reported with their growing terms', () => {
    expect(findLoopTerms('(! (< (f x) (f (g x))) :pattern ((f x)))')).toEqual([
      ['(f x)', '(f (g x))', '(f (g (g x)))'],
    ]);
  });

  test('may span several axioms', () => {
    expect(
      findLoopTerms('(! (< (f x) (g (+ x 1))) :pattern ((f x)))', '(! (< (g x) (f x)) :pattern ((g x)))'),
    ).toHaveLength(2);
  });

  test.each([
    [['(! (< (f x) (f (g x))) :pattern ((f (g x))))']],
    [['(! (= (g (f x)) x) :pattern ((f x)))', '(! (= (f (g x)) x) :pattern ((g x)))']],
    [['(< (f x) (f (g x)))']],
  ])('are not reported for %j', (axioms) => expect(findLoopTerms(...axioms)).toEqual([]));
});
