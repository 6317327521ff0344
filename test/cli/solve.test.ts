import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/build';
import { createTempDirectory, runLoclens } from '../support/command';

/** Sends each command of `exchanges` to `loclens solve`, and checks its response and the final exit code. */
async function expectResponses(
  exchanges: readonly (readonly [string, (string | RegExp)?])[],
  exitCode = 0,
): Promise<void> {
  const input = exchanges.map(([command]) => `${command} (echo "next")`).join('\n');
  const { stdout, ...rest } = await runLoclens(createTempDirectory(), ['solve'], input);
  const responses = stdout
    .split('"next"\n')
    .slice(0, -1)
    .map((output) => output.trim().replace(/\s+/g, ' '));
  expect(responses).toEqual(
    exchanges.map(([, response = '']) =>
      typeof response === 'string' ? response : (expect.stringMatching(response) as unknown),
    ),
  );
  expect(rest).toEqual({ code: exitCode, stderr: '' });
}

const MONOTONE =
  '(declare-fun f (Int) Int) (assert (! (forall ((i Int) (j Int)) (=> (<= i j) (<= (f i) (f j)))) :named mono))';

test('checks, models and cores follow the assertion stack', () =>
  expectResponses([
    [`${MONOTONE} (declare-const x Int) (declare-const unused Real) (declare-const p Bool) (declare-const q Bool)`],
    [
      '(assert (! (= x (- 3)) :named neg)) (assert (! (or q (not q)) :named idle)) (assert (= (f x) 4)) (check-sat)',
      'sat',
    ],
    ['(get-value (x (+ (f x) 1) (- unused unused)))', '((x (- 3)) ((+ (f x) 1) 5) ((- unused unused) 0.0))'],
    ['(get-model)', /^\( (?=.*\(define-fun x \(\) Int \(- 3\)\))(?=.*\(define-fun unused \(\) Real ).* \)$/],
    ['(get-assignment)', '((mono true) (neg true) (idle true))'],
    ['(push 1) (assert (! (< (f 0) 4) :named low)) (check-sat) (get-unsat-core)', 'unsat (mono neg low)'],
    ['(get-info :assertion-stack-levels)', '(:assertion-stack-levels 1)'],
    ['(pop 1) (assert (=> p (> x 0))) (check-sat-assuming (q p)) (get-unsat-assumptions)', 'unsat (p)'],
    ['(check-sat)', 'sat'],
    ['(reset) (declare-const x Bool) (assert x) (check-sat) (get-value (x))', 'sat ((x true))'],
  ]));

test('values of every kind are printed in standard SMT-LIB syntax', () =>
  expectResponses([
    [
      '(declare-sort U 0) (declare-const u U) (declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const l L)',
    ],
    ['(declare-const v (_ BitVec 4)) (declare-const r Real) (declare-const a (Array Int Int))'],
    [
      '(assert (and (= l (cons 1 nil)) (= (bvadd v #x1) #x0) (= (* 2 r) 1) (= a (store ((as const (Array Int Int)) 0) 1 5)))) (check-sat)',
      'sat',
    ],
    [
      '(get-value (u l v r (select a 1)))',
      '((u (as @val_U_1 U)) (l (cons 1 nil)) (v #xf) (r (/ 1.0 2.0)) ((select a 1) 5))',
    ],
  ]));

test('values that need a solver, and those that SMT-LIB leaves underspecified, agree with the model', () =>
  expectResponses([
    ['(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-const l L) (declare-const s String)'],
    ['(declare-const n Int) (declare-const a (Array Int Int)) (assert (forall ((i Int)) (= (select a i) i)))'],
    ['(assert (and (= l nil) (= (head l) 4) (= n 0) (= (div 7 n) 3) (= s "ab"))) (check-sat)', 'sat'],
    [
      '(get-value ((head l) (div 7 n) (str.len (str.++ s s))))',
      '(((head l) 4) ((div 7 n) 3) ((str.len (str.++ s s)) 4))',
    ],
    ['(get-value ((exists ((i Int)) (< (select a i) 0))))', '(((exists ((i Int)) (< (select a i) 0)) true))'],
    ['(get-model)', /^(?=.*\(define-fun head \(\(\w+ L\)\) Int )(?=.*\(define-fun div0 )/],
  ]));

test('a model respects the sorts and the names of its script', () =>
  expectResponses([
    [
      '(declare-const n Int) (declare-const div0 Int) (assert (and (= n 0) (= (div 7 n) 3) (= div0 1))) (check-sat)',
      'sat',
    ],
    ['(get-value (1.0 (to_real n)))', '((1.0 1.0) ((to_real n) 0.0))'],
    ['(get-model)', /^(?=.*\(define-fun div0 \(\) Int 1\))(?=.*\(define-fun div \(\()/],
    ['(declare-sort U 0) (declare-const u U) (declare-const @val_U_1 Int) (assert (= @val_U_1 5)) (check-sat)', 'sat'],
    ['(get-value (@val_U_1))', '((@val_U_1 5))'],
  ]));

test('an assignment omits a quantified formula that a partial model does not decide', () =>
  expectResponses([
    ['(set-option :reproducible-resource-limit 800) (declare-fun r (Real) Real) (declare-const c Real)'],
    ['(assert (! (forall ((x Real)) (=> (>= x 0.0) (= (* (r x) (r x)) x))) :named root))'],
    ['(assert (! (> (r c) 1.0) :named big)) (check-sat)', 'sat'],
    ['(get-assignment)', '((big true))'],
  ]));

test('after `unknown` there is a candidate, in which the assertions without quantifiers hold', () =>
  expectResponses([
    ['(set-option :reproducible-resource-limit 150) (declare-sort Box 1) (declare-const b (Box Int))'],
    // No model definition can express a bijection between integers and arrays of integers.
    ['(declare-fun code ((Array Int Int)) Int) (declare-fun decode (Int) (Array Int Int))'],
    ['(assert (forall ((a (Array Int Int))) (= (decode (code a)) a)))'],
    ['(declare-fun size ((Box Int)) Int) (assert (forall ((x (Box Int))) (! (<= 0 (size x)) :pattern ((size x)))))'],
    ['(assert (! (< (size b) 1) :named small)) (check-sat)', 'unknown'],
    [
      '(get-value (b (size b) (size (as @val_Box_1 (Box Int)))))',
      /^\(\(b \(as @val_Box_1 \(Box Int\)\)\) \(\(size b\) 0\) .* 0\)\)$/,
    ],
    ['(get-assignment)', '((small true))'],
    ['(get-model)', /^\( (?=.*\(define-fun size )(?=.*\(define-fun decode )/],
  ]));

test('a command with an error changes nothing, and the session continues', () =>
  expectResponses(
    [
      ['(declare-const x Int) (get-model)', /^\(error "line 1: .*`sat`/],
      ['(declare-const y Nat)', /^\(error "line 2: the sort `Nat` is not declared/],
      ['(declare-const y Int) (assert (and (> x y) z))', /^\(error .*`z`/],
      ['(assert (< x y)) (check-sat)', 'sat'],
      ['(get-unsat-core)', /^\(error /],
      ['(get-value (|a"b|))', /^\(error ".*a""b.*"\)$/],
      ['(assert (< y x)) (get-value (x))', /^\(error /],
      ['(pop 1)', /^\(error /],
      ['(set-option :no-such-option 1) (get-proof) (get-info :no-such-flag)', 'unsupported unsupported unsupported'],
      ['(set-option :produce-models maybe)', /^\(error /],
      ['(check-sat)', 'unsat'],
    ],
    1,
  ));

test('it answers each command before the next is written, and ends at `exit`', async () => {
  const child = spawn(process.execPath, [CLI, 'solve'], { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const sendCommand = async (...parts: string[]): Promise<unknown> => (
    parts.forEach((part) => child.stdin.write(part)),
    (await lines.next()).value
  );
  expect(await sendCommand('(set-option :print-success true)')).toBe('success');
  expect(await sendCommand('(declare-const |a)| ; (\n', 'Int)')).toBe('success');
  expect(await sendCommand('(echo ")"";")')).toBe('")"";"');
  expect(await sendCommand('(check-', 'sat)')).toBe('sat');
  const exitEvent = once(child, 'exit');
  expect(await sendCommand('(exit)')).toBe('success');
  expect(await exitEvent).toEqual([0, null]);
});
