import { describe, expect, test } from 'vitest';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import { readTerm } from '../../server/src/languages/source';
import { expectDiagnostics, expectFix, parseCleanSnippet, printSourceFormulas, parseSnippet } from './markers';

const DECLARATIONS = `(declare-const p Bool) (declare-const q Bool) (declare-const x Int) (declare-const y Int) (declare-const r Real)
  (declare-fun R (Int Int) Bool) (declare-const a (Array Int Int)) (declare-const b (Array Int Int))
  (declare-const m (Array Int (Array Int Int)))`;

const elaborateAndPrint = (term: string, definitions = ''): string =>
  printSourceFormulas(`${DECLARATIONS} ${definitions} (assert ${term})`).join(' & ');

describe('operators', () => {
  test.each([
    ['(=> p q p)', '(=> p (=> q p))'],
    ['(xor p q p)', '(not (= (not (= p q)) p))'],
    ['(> x y 0)', '(and (< y x) (< 0 y))'],
    ['(= x y 1)', '(and (= x y) (= y 1))'],
    ['(distinct x y 1)', '(and (not (= x y)) (not (= x 1)) (not (= y 1)))'],
    ['(= (- x y 1) (- x) (- 2) -3)', '(and (= (- (- x y) 1) (- x)) (= (- x) (- 2)) (= (- 2) (- 3)))'],
    ['(< (/ x 2) (to_int r))', '(< (/ (to_real x) 2.0) (to_real (to_int r)))'],
    ['(is_int r)', '(= (to_real (to_int r)) r)'],
    ['((_ divisible 3) (as |x| Int))', '(= (mod x 3) 0)'],
  ])('%s', (term, expected) => expect(elaborateAndPrint(term)).toBe(expected));
});

describe('an integer value that is written as a real passes the sort Real', () => {
  const SORTS = `(declare-datatypes ((Box 1)) ((par (T) ((box (held T)))))) (declare-const real (Box Real))
    (declare-const int (Box Int)) (declare-fun whole ((Array Int Real)) Bool) (define-fun one () Real 1)`;

  describe.each(['1.0', '(to_real x)', '(+ x 1.0)', '(ite p 1.0 2.0)', 'one', '(let ((z 2.0)) (- z))'])(
    '%s',
    (term) => {
      test('to a datatype', () => expect(elaborateAndPrint(`(= real (box ${term}))`, SORTS)).toContain('box'));
      test('to a lambda', () =>
        expect(elaborateAndPrint(`(whole (lambda ((i Int)) ${term}))`, SORTS)).toContain('whole'));
    },
  );

  test('and an integer term keeps the sort Int', () =>
    expect(elaborateAndPrint('(= int (box (+ x 1)))', SORTS)).toContain('box'));
});

describe('binding', () => {
  test.each([
    ['(let ((x y) (y x)) (R x y))', '(R y x)'],
    ['(and (let ((x 1)) (R x x)) (R x x))', '(and (R 1 1) (R x x))'],
    ['(let ((z x)) (forall ((x Int)) (R x z)))', '(forall ((x_1 Int)) (R x_1 x))'],
    [
      '(forall ((u Int)) (let ((v u)) (exists ((u Int)) (R u v))))',
      '(forall ((u Int)) (exists ((u_1 Int)) (R u_1 u)))',
    ],
    ['(or (! (R x y) :named n) (not n))', '(or (R x y) (not (R x y)))'],
  ])('%s', (term, expected) => expect(elaborateAndPrint(term)).toBe(expected));

  test('a definition neither captures nor references the variables in scope at its use', () => {
    const definition = '(define-fun above ((u Int)) Bool (exists ((v Int)) (R u (+ v x))))';
    expect(elaborateAndPrint('(forall ((v Int) (x Int)) (above (+ v x)))', definition)).toBe(
      '(forall ((v Int) (x_1 Int)) (exists ((v_1 Int)) (R (+ v x_1) (+ v_1 x))))',
    );
  });
});

describe('arrays', () => {
  test.each([
    ['(= (select (store (store a x 1) y 2) 0) 3)', '(= (ite (= 0 y) 2 (ite (= 0 x) 1 (select a 0))) 3)'],
    ['(not (= a (store b x 1)))', '(not (forall ((i Int)) (= (select a i) (ite (= i x) 1 (select b i)))))'],
    ['(= (select (ite p a b) x) 0)', '(= (ite p (select a x) (select b x)) 0)'],
    ['(= a ((as const (Array Int Int)) x))', '(forall ((i Int)) (= (select a i) x))'],
    ['(= (select (select (store m x a) y) 0) 1)', '(= (ite (= y x) (select a 0) (select (select m y) 0)) 1)'],
    [
      '(forall ((i Int)) (= (select m i) a))',
      '(forall ((i Int)) (forall ((i_1 Int)) (= (select (select m i) i_1) (select a i_1))))',
    ],
  ])('%s', (term, expected) => expect(elaborateAndPrint(term)).toBe(expected));

  test('may be passed to a definition, and returned', () => {
    const definitions = `(define-sort Row (T) (Array Int T))
      (define-fun zeroed ((c (Row Int)) (k Int)) (Row Int) (store c k 0))
      (define-fun positive ((c (Row Int))) Bool (forall ((k Int)) (< 0 (select c k))))`;
    expect(elaborateAndPrint('(exists ((k Int)) (positive (zeroed (select m k) k)))', definitions)).toBe(
      '(exists ((k Int)) (forall ((k_1 Int)) (< 0 (ite (= k_1 k) 0 (select (select m k) k_1)))))',
    );
  });
});

test('each instance of a parametric sort is a distinct sort', () => {
  expectDiagnostics(`(declare-sort Set 1) (declare-const s (Set Int)) (declare-const t (Set Real))
(assert (= s t))
             ^ sort-mismatch: expected a term of sort (Set Int), found a term of sort (Set Real)`);
});

test('a script may declare any name', () => {
  const { symbols, statements } =
    parseCleanSnippet(`(declare-sort Int 0) (declare-fun abs (Int) Int) (declare-const __proto__ Int)
    (declare-const assert Int) (declare-const |let| Int) (assert (= (abs __proto__) assert |let|))`);
  expect([...symbols.keys()]).toEqual(['abs', '__proto__', 'assert', 'let']);
  expect(statements[0].formula.args[0].args[0]).toMatchObject({ op: 'apply', sort: { kind: 'set', name: 'Int' } });
});

describe('errors', () => {
  test.each([
    `(assert (R x r))
             ^ sort-mismatch: expected a term of sort Int, found a term of sort Real`,
    `(assert x)
        ^ sort-mismatch: expected a formula`,
    `(assert (R x))
        ^^^^^ arity: expected 2 arguments`,
    `(assert (= (select x 1) 1))
                   ^ sort-mismatch: expected an array`,
    `(declare-const z Nat) (assert (= z z))
                 ^^^ unknown-sort`,
    `(declare-const x Int)
               ^ duplicate`,
    `(declare-const |a\\| Int)
               ^^^^ syntax: backslash`,
  ])('%s', (snippet) => void expectDiagnostics(`${DECLARATIONS}\n${snippet}`));

  test('a misspelt name has a fix', () => {
    expectFix(
      '(declare-const alarm Bool) (assert alram)',
      'Write `alarm`',
      '(declare-const alarm Bool) (assert alarm)',
    );
  });
});

test('a term with exponentially many quantifier occurrences is passed to Z3 unreduced', () => {
  const doublingDefinitions = Array.from(
    { length: 60 },
    (_, n) => `(define-fun d${n + 1} () Bool (xor d${n} (not d${n})))`,
  );
  const { tasks, diagnostics } = parseSnippet(
    `(define-fun d0 () Bool (forall ((u Int)) (> u 0))) ${doublingDefinitions.join('')} (assert d60) (check-sat)`,
  );
  expect([tasks[0].question.kind, ...diagnostics.map(({ code }) => code)]).toEqual(['opaque', 'unsupported-theory']);
});

test('a term is parsed against the symbols of a script', () => {
  const specification = parseCleanSnippet(`${DECLARATIONS} (define-fun twice ((u Int)) Int (* 2 u))`);
  const parseAndPrint = (text: string): string => {
    const result = readTerm(specification, text);
    return 'term' in result ? printSmtlib(result.term) : result.error;
  };
  expect(['(twice (select a x))', 'z', 'x) (exit'].map(parseAndPrint)).toEqual([
    '(* 2 (select a x))',
    'the name `z` is not declared',
    'expected one term',
  ]);
});
