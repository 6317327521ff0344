// Scripts in the SMT-LIB dialects of Z3, cvc5 and their front ends.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { AssertionState } from '../../server/src/api/solving/assertions';
import { IncrementalReader } from '../../server/src/languages/parsing/incremental';
import { ScriptCollector } from '../../server/src/languages/smtlib/script-collector';
import { smtlibDialect } from '../../server/src/languages/smtlib/syntax/dialect';
import { readSpecification } from '../../server/src/languages/source';
import { getErrorDiagnostics } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const getVerdict = (script: string): string =>
  runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS }).verdict;
const getErrors = (script: string): string[] =>
  getErrorDiagnostics(readSpecification('smtlib', script)).map(({ message }) => message);

/** Commands that cause a check to be passed to Z3 unreduced. */
const SEQUENCE = '(declare-const q (Seq Int)) (assert (= (seq.len q) 1))';
const EMPTY = '(as set.empty (Set Int))';

test.each([
  ['(assert (distinct (rem 7 2) 1))', 'unsat'],
  ['(assert (distinct (rem (- 7) 2) 1))', 'unsat'],
  ['(declare-const y Int) (assert (and (= y (- 2)) (distinct (rem 7 y) (- 1))))', 'unsat'],
  ['(assert (= (str.len "é😀") 2))', 'sat'],
  ['(assert (distinct "é" "\\u{e9}"))', 'unsat'],
  [`${SEQUENCE} (assert (distinct (str.len "é") 1))`, 'unsat'],
  [`(set-logic QF_ALL) ${SEQUENCE}`, 'sat'],
  [`(set-option :smt.random_seed 1) (set-logic HO_ALL) ${SEQUENCE}`, 'sat'],
  [`(set-logic QF_UFLIAFS) (assert (set.member 1 ${EMPTY}))`, 'unsat'],
  [`(assert (not (set.member 2 (set.insert 1 2 ${EMPTY}))))`, 'unsat'],
  ['(declare-const s (Set Int)) (assert (set.member 1 (set.inter s (set.minus (set.singleton 1) s))))', 'unsat'],
  [`(declare-fun set.member (Int) Bool) (declare-const s (Set Int)) (assert (and (select s 1) (set.member 1)))`, 'sat'],
])('%j is %s', (script, expected) => expect(getVerdict(`${script} (check-sat)`)).toBe(expected));

test('a satisfiable constraint on cardinalities, which Z3 refutes, is not unsat', () => {
  const script = `(declare-const a (Set Int)) (declare-const b (Set Int)) (declare-const c (Set Int)) (declare-const x Int)
    (assert (not (= (set.card (set.inter (set.singleton 1) c)) x)))
    (assert (not (= (set.inter (set.minus c c) (set.union ${EMPTY} b)) a)))
    (assert (set.subset (set.minus a a) (set.minus (set.insert 1 c) c)))
    (assert (not (> (set.card (set.insert 1 c)) 1))) (check-sat)`;
  expect(runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS }).reason.code).toBe(
    'solver-incomplete',
  );
});

test.each([
  ['(assert (= "a\ufffd" "a\ufffd"))', 'U+FFFD'],
  ['(declare-const |a\ufffd| Int)', 'U+FFFD'],
  ['(assert (= "\u{30000}" ""))', 'U+2FFFF'],
])('%j is an error', (script, message) => expect(getErrors(script)).toEqual([expect.stringContaining(message)]));

describe('rules', () => {
  const PREFIX = '(declare-rel r (Int)) (declare-rel bad ()) (declare-var x Int) (rule (r 7))';
  const POSITIVE = '(define-fun positive () Bool (> x 0))';

  test.each([
    ['(rule (=> (and (r x) (= (rem x 2) 1)) bad))', 'sat'],
    ['(rule (=> (and (r x) (= (rem x 2) 0)) bad))', 'unsat'],
    ['(declare-const n Int) (assert (> n 0)) (rule (=> (r x) bad))', 'sat'],
    ['(declare-const n Int) (assert (> n n)) (rule (=> (and (r x) (< x 0)) bad))', 'unsat'],
    [`${POSITIVE} (rule (=> (and (r x) positive) bad))`, 'sat'],
    [`${POSITIVE} (rule (=> (and (r x) (not positive)) bad))`, 'unsat'],
    [
      `${POSITIVE} (define-fun below ((k Int)) Bool (and positive (< x k))) (rule (=> (and (r x) (below 7)) bad))`,
      'unsat',
    ],
    [`${POSITIVE} (rule (=> (not positive) bad))`, 'sat'],
    [`${POSITIVE} (rule (forall ((x Int)) (=> (and (r x) (not positive)) bad)))`, 'sat'],
    ['(define-fun negative ((x Int)) Bool (< x 0)) (rule (=> (and (r x) (negative (- x))) bad))', 'sat'],
  ])('the query after %s is %s', (rules, expected) =>
    expect(getVerdict(`${PREFIX} ${rules} (query bad)`)).toBe(expected),
  );

  test.each([
    ['(assert (r 1)) (query r)', 'an assertion mentions `r`'],
    ['(declare-const debug Bool) (rule (=> debug bad)) (query bad)', '`debug` is not a relation of the rules'],
    ['(push) (rule (r 1)) (pop) (query r)', 'has removed a `rule`'],
    ['(reset-assertions) (declare-rel r (Int)) (query r)', 'has removed a `rule`'],
    [`${POSITIVE} (assert positive)`, '`declare-var` variable'],
  ])('%s is an error', (commands, message) =>
    expect(getErrors(`${PREFIX} ${commands}`)).toEqual([expect.stringContaining(message)]),
  );
});

test('in a session, a command with an error has no effect, and no command is read twice', () => {
  const createCommandGroup = (index: number): string =>
    `(declare-const c${index} Nope) (declare-const c${index} Int) (assert (! undeclared :named n${index})) (assert (! (> c${index} 0) :named n${index})) (check-sat undeclared)`;
  const chunks = IncrementalReader.readOnce(smtlibDialect, [0, 1, 2].map(createCommandGroup).join(''));
  using enterSpy = vi.spyOn(ScriptCollector.prototype, 'collectCommand');
  const assertions = new AssertionState();
  const codes = chunks.map(({ items, start }) => assertions.executeCommand(items[0], start)?.code);
  expect(codes).toEqual(
    [0, 1, 2].flatMap(() => ['unknown-sort', undefined, 'unknown-symbol', undefined, 'unknown-symbol']),
  );
  expect([assertions.stack.frameCount, assertions.lastCheck, enterSpy.mock.calls.length]).toEqual([
    6,
    undefined,
    chunks.length,
  ]);
});
