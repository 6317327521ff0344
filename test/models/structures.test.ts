// Tests model finding on the benchmark scripts, which contain the axioms that program verifiers generate.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { printModelScript } from '../../server/src/api/results/model-script';
import { Deadline } from '../../server/src/base/deadline';
import { readSpecification } from '../../server/src/languages/source';
import type { EngineName } from '../../server/src/reasoning/strategy/table';
import { runTask } from '../../server/src/runtime/jobs';
import { withScript } from '../../server/src/solver/z3/z3-solver';
import { ROOT } from '../support/build';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const readBenchmarkScript = (name: string): string =>
  readFileSync(join(ROOT, `scripts/bench/verifiers/${name}.smt2`), 'utf8');

const isAssertion = (command: string): boolean => command.startsWith('(assert');
const splitCommands = (script: string): string[] => script.split(/^(?=\()/m);

function reverseAssertions(script: string): string {
  const commands = splitCommands(script);
  const [assertions, otherCommands] = [true, false].map((selectsAssertions) =>
    commands.filter((command) => isAssertion(command) === selectsAssertions),
  );
  return [...otherCommands.slice(0, -1), ...assertions.reverse(), otherCommands.at(-1)].join('');
}

const solveScript = (script: string, method: EngineName) =>
  runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS, method });

describe.each([
  ['structures', 'typed_boxes box_ref typed_values tagged_union option_axioms list_axioms injective_encoding'],
  [
    'structures',
    'record_pair record_nested record_setters extensional_pair heap_axioms set_axioms seq_axioms multiset',
  ],
  ['structures', 'range_type range_int32 range_ext nat_type bijection_real sort_bv bounded_by_names'],
  ['structures', 'array_pred subset_arrays bv_copy_bug float_fun fuelled_sum funs_rec forest'],
  ['structures', 'range_days range_positive machine_division floor_division arithmetic_laws'],
  ['recursion', 'count_range sum_with_lemma prefix_unguarded gcd ackermann list_rev tree_size bv_popcount'],
  ['finite-models', 'perm'],
  ['z3', 'lambda_arg'],
  ['spacer', 'horn_mc91'],
] as const)('the method %s finds a total model of', (method, names) => {
  test.each(names.split(' '))('%s, in either order of its assertions', (name) => {
    for (const script of [readBenchmarkScript(name), reverseAssertions(readBenchmarkScript(name))])
      expect(solveScript(script, method)).toMatchObject({ verdict: 'sat', model: { total: true } });
  });
});

test.each(['typed_boxes', 'record_nested', 'heap_axioms', 'range_type', 'fuelled_sum'])(
  'the model definitions of %s can replace its declarations',
  (name) => {
    const script = readBenchmarkScript(name);
    const specification = readSpecification('smtlib', script);
    const definitions = printModelScript(
      solveScript(script, 'structures').model!,
      specification.tasks[0],
      specification,
    );
    const groundAssertions = splitCommands(script).filter(
      (command) => isAssertion(command) && !command.includes('forall'),
    );
    const negatedAssertions = `(assert (not (and ${groundAssertions.map((assertion) => assertion.trim().slice('(assert'.length, -1)).join(' ')})))`;
    const answer = withScript(definitions + negatedAssertions, (solver) =>
      solver.check(Deadline.fromTimeout(1000 * TEST_TIMEOUT_SECONDS)),
    );
    expect([groundAssertions.length > 0, answer]).toEqual([true, 'unsat']);
  },
);

const FUNCTION_DECLARATION = '(declare-fun f (Int) Int)';

test.each([
  [
    'an injection of the integers into a sort with two elements',
    'structures',
    `(declare-sort B 0) (declare-fun box (Int) B) (declare-fun unbox (B) Int) (declare-const a B) (declare-const b B)
     (assert (forall ((n Int)) (= (unbox (box n)) n))) (assert (forall ((x B)) (or (= x a) (= x b))))`,
  ],
  [
    'a range type with more elements than values',
    'structures',
    `(declare-sort R 0) (declare-fun num (R) Int) (declare-fun of (Int) R) (declare-const a R) (declare-const b R) (declare-const c R)
     (assert (forall ((x R)) (and (<= 0 (num x) 1) (= (of (num x)) x)))) (assert (distinct a b c))
     (assert (forall ((n Int)) (=> (<= 0 n 1) (= (num (of n)) n))))`,
  ],
  [
    'a range type of 365 values with one extra element',
    'structures',
    `${readBenchmarkScript('range_days').replace(/\(set-info[^]*/, '')} (declare-const leap day)
     (assert (forall ((n Int)) (=> (<= 1 n 365) (distinct leap (day_of n)))))`,
  ],
  [
    'a quotient with a law that fails only for large numbers',
    'structures',
    `${readBenchmarkScript('floor_division').replace(/\(set-info[^]*/, '')} (assert (forall ((m Int)) (< (over m 7) 1000)))`,
  ],
  [
    'a false arithmetic identity together with an axiom',
    'structures',
    `${FUNCTION_DECLARATION} (assert (forall ((n Int)) (= (f n) n))) (assert (forall ((n Int) (d Int)) (=> (> d 0) (= (mod (+ n d) d) n))))`,
  ],
  [
    'a recursion that has no solution',
    'recursion',
    `${FUNCTION_DECLARATION} (assert (forall ((n Int)) (= (f n) (+ (f (* 1 (abs n))) 1))))`,
  ],
  [
    'a lemma that fails only far from the goal',
    'recursion',
    `${FUNCTION_DECLARATION} (assert (forall ((n Int)) (= (f n) (ite (<= n 0) 0 (+ (f (- n 1)) 1)))))
     (assert (forall ((n Int)) (< (f n) 1000))) (assert (= (f 1) 1))`,
  ],
] as const)('%s gets no model', (_, method, script) => {
  const { verdict, reason } = solveScript(`${script} (check-sat)`, method);
  expect([verdict, reason.code]).toEqual(['unknown', 'exhausted']);
});

describe('a value that SMT-LIB leaves underspecified', () => {
  const LIST = '(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const l L)';
  const solveAssertions = (script: string) =>
    runTask(parseProblem(`${script} (check-sat)`, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS });

  test('is avoided if a model does not need it', () =>
    expect(solveAssertions(`${LIST} (assert (> (head l) 0))`)).toMatchObject({
      evidence: 'certified',
      model: { total: true },
    }));

  test.each([
    `${LIST} (assert (= l nil)) (assert (> (head l) 0))`,
    '(declare-fun mean (Int Int) Int) (assert (forall ((s Int) (n Int)) (= (mean s n) (div s n)))) (assert (> (mean 1 0) 5))',
  ])('is chosen otherwise, and the model is then not marked as total: %s', (script) => {
    const { verdict, model } = solveAssertions(script);
    expect([verdict, model?.total, model?.choices?.length]).toEqual(['sat', false, 1]);
  });
});

test('a condition inside a lambda is not lifted out of it when a model is checked', () => {
  const script = `(declare-sort S 0) (declare-const a S) (declare-const b S) (declare-const cells (Array Int S))
    (assert (distinct a b)) (assert (= cells (lambda ((i Int)) (ite (> i 0) a b)))) (check-sat)`;
  expect(runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS }).verdict).toBe('sat');
});

test('axioms still apply to the functions inside a lambda', () => {
  const script = `${FUNCTION_DECLARATION} (declare-fun sum ((Array Int Int)) Int) (assert (forall ((n Int)) (= (f n) 0)))
    (assert (distinct (sum (lambda ((i Int)) (f i))) (sum ((as const (Array Int Int)) 0)))) (check-sat)`;
  const result = runTask(parseProblem(script, 'smtlib'), { seconds: Infinity, budget: 300, method: 'locality' });
  expect([result.verdict, result.reason.code]).toEqual(['unknown', 'locality-unknown']);
});
