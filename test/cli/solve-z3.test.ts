// `loclens solve` as a replacement for `z3` in a verifier's command line.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DIST } from '../support/build';
import { createTempDirectory, runLoclens, runProcess } from '../support/command';

async function solveScript(script: string, ...args: string[]): Promise<string[]> {
  const { stdout, stderr } = await runLoclens(createTempDirectory(), ['solve', ...args], script);
  expect(stderr).toBe('');
  return stdout.trim().split('\n');
}

/** Contradictory, because two Booleans cannot encode all trees, but the pattern matches no ground term. */
const UNTRIGGERED_AXIOM = `(declare-datatype Tree ((leaf) (node (left Tree) (right Tree))))
  (declare-fun wrap (Bool) Tree) (declare-fun unwrap (Tree) Bool)
  (assert (forall ((t Tree)) (! (= t (wrap (unwrap t))) :pattern ((unwrap t)))))`;
const TRIGGERS = '(assert (distinct (unwrap leaf) (unwrap (node leaf leaf)) (unwrap (node leaf (node leaf leaf)))))';
const CUBES =
  '(declare-const x Int) (declare-const y Int) (declare-const z Int) (assert (= (+ (* x x x) (* y y y) (* z z z)) 42))';

test("Z3's flags and parameters are accepted, also by loclens-smt", async () => {
  const args = ['-in', '-smt2', '-T:600', '-t:600000', 'smt.random_seed=3'];
  const script = '(get-option :timeout) (get-option :smt.random_seed) (assert false) (check-sat)';
  const { stdout } = await runProcess(process.execPath, [join(DIST, 'smt.js'), ...args], createTempDirectory(), script);
  expect(stdout).toBe('600000\n3\nunsat\n');
  expect(await solveScript('', '-version')).toEqual([expect.stringMatching(/^Z3 version \d+\.\d+\.\d+ .*LocLens/)]);
});

test('an unknown parameter on the command line is an error', async () =>
  expect(await runLoclens(createTempDirectory(), ['solve', 'smt.no_such=1'], '(check-sat)')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('smt.no_such=1') as string,
  }));

test('options are accepted in any letter case, and an invalid value is an error', async () => {
  const options = [
    ':smt.AUTO_CONFIG false',
    ':NNF.SK_HACK true',
    ':smt.RESTART_FACTOR |1.5|',
    ':TIMEOUT 0',
    ':smt.mbqi 7',
  ];
  const script = [':print-success true', ...options].map((option) => `(set-option ${option})`).join('');
  expect(await solveScript(script)).toEqual([...options.map(() => 'success'), expect.stringMatching(/^\(error /)]);
});

test('without mbqi, only the instances that patterns select refute a check', async () => {
  const script = `${UNTRIGGERED_AXIOM} (check-sat) (push) ${TRIGGERS} (check-sat) (pop) (check-sat)`;
  expect(await solveScript(`(set-option :auto_config false) (set-option :smt.MBQI false) ${script}`)).toEqual([
    'unknown',
    'unsat',
    'unknown',
  ]);
  expect(await solveScript(`${UNTRIGGERED_AXIOM} (check-sat)`)).toEqual(['unsat']);
});

test('without mbqi, values after unknown come from the candidate of that check', async () => {
  const script = `(push) ${UNTRIGGERED_AXIOM} (declare-const n Int) (assert (= n 7)) (check-sat) (get-value (n)) (eval n)`;
  expect(await solveScript(script, 'auto_config=false', 'smt.mbqi=false')).toEqual(['unknown', '((n 7))', '7']);
});

test('global declarations survive pop and reset-assertions, and assertions do not', async () => {
  const script = `(set-option :global-decls true) (push 2) (declare-const x Int) (assert (> x 0)) (pop 1)
    (assert (< x 0)) (check-sat) (pop 1) (assert (= x 1)) (check-sat) (reset-assertions) (assert (= x 2)) (check-sat)
    (get-value (x))`;
  expect(await solveScript(script)).toEqual(['sat', 'sat', 'sat', '((x 2))']);
});

test.each([
  ['(set-option :timeout 50)', /timeout/],
  ['(set-option :rlimit 5000)', /cancel|resource/],
])('%s ends a check with its reason, and the next check is unaffected', async (option, reason) => {
  const script = `${option} (push) ${CUBES} (check-sat) (get-info :reason-unknown) (pop)
    (set-option :timeout 0) (assert false) (check-sat)`;
  expect(await solveScript(script)).toEqual(['unknown', expect.stringMatching(reason), 'unsat']);
});

test('-T ends the process with timeout', async () =>
  expect(await solveScript(`${CUBES} (check-sat)`, '-T:1')).toEqual(['timeout']));

test('the engines decide a check on which Z3 does not terminate, and Z3 continues afterwards', async () => {
  const script = `(declare-fun f (Int) Int) (assert (forall ((i Int) (j Int)) (=> (< i j) (< (f i) (f j)))))
    (check-sat) (assert (< (f 1) (f 0))) (check-sat)`;
  expect(await solveScript(script)).toEqual(['sat', 'unsat']);
});

test('a command that only LocLens accepts applies until it is popped', async () => {
  const script = `(set-logic QF_LIA) (declare-const x Int) (push) (declare-fun f (Int) Int) (assert (= (f x) 1))
    (assert (= (f x) 2)) (check-sat) (pop) (assert (= x 3)) (check-sat) (get-value (x))`;
  expect(await solveScript(script)).toEqual(['unsat', 'sat', '((x 3))']);
});

test.each([
  ['a non-ASCII string', '(assert (= (str.len "é") 1))', 'sat'],
  ['a comment that ends at a carriage return', '; comment\r(assert false)', 'unsat'],
  [
    'a constant array over a sort with one element',
    `(declare-sort U 0) (declare-const a U)
     (assert (= (store ((as const (Array U Int)) 0) a 1) ((as const (Array U Int)) 1)))`,
    'sat',
  ],
  [
    'an arithmetic solver for a smaller theory',
    '(set-option :smt.arith.solver 0) (declare-const x Int) (push) (assert (< (* 2 x) 1)) (assert (> (* 2 x) 0))',
    'unsat',
  ],
])("Z3's answer is not used for %s", async (_, script, expected) =>
  expect(await solveScript(`${script} (check-sat)`)).toEqual([expected]),
);

test('values are available in a script with a theory that is not analysed', async () => {
  const script =
    '(declare-const s (Seq Int)) (declare-const n Int) (assert (= (seq.len s) n 2)) (check-sat) (get-value (n))';
  expect(await solveScript(script)).toEqual(['sat', '((n 2))']);
});

const ERROR = expect.stringMatching(/^\(error /) as string;
const INTEGER = '(declare-const x Int)';

test.each([
  [
    'a theory outside the logic is interpreted',
    `(set-logic QF_BV) ${INTEGER} (assert (< 0 x 0)) (check-sat)`,
    ['unsat'],
  ],
  [
    'a datatype outside the logic is acyclic',
    '(set-logic QF_UFLIA) (declare-datatype D ((a) (b (s D)))) (declare-const d D) (assert (= d (b d))) (push) (check-sat)',
    ['unsat'],
  ],
  [
    'a failed recursive definition declares nothing',
    `(define-funs-rec ((g ((n Int)) Int) (h ((n Int)) Int)) (1 missing))
     (declare-fun g (Int) Int) (assert (= (g 0) 2)) (check-sat)`,
    [ERROR, 'sat'],
  ],
  [
    'a failed assertion names nothing',
    `${INTEGER} (assert (and (! (> x 0) :named a) missing)) (assert a) (assert (< x 0)) (check-sat)`,
    [ERROR, ERROR, 'sat'],
  ],
  [
    'a core includes assertions that precede its option',
    `${INTEGER} (assert (! (> x 0) :named a)) (check-sat) (set-option :produce-unsat-cores true)
     (set-option :smt.mbqi false) (assert (! (< x 0) :named b)) (check-sat) (get-unsat-core)`,
    ['sat', 'unsat', expect.stringMatching(/^\((a b|b a)\)$/) as string],
  ],
  [
    'a string beyond ASCII has its value',
    '(declare-const s String) (assert (= s "\\u{e9}")) (check-sat) (check-sat) (get-value ((= s "é")))',
    ['sat', 'sat', expect.stringMatching(/ true\)\)$/) as string],
  ],
  [
    'a global name outlasts pop, and its assertion does not',
    `(set-option :global-declarations true) ${INTEGER} (push) (assert (! (> x 0) :named a)) (pop)
     (assert (not a)) (check-sat) (assert (> x 0)) (check-sat)`,
    ['sat', 'unsat'],
  ],
  [
    'a definition after a check can be evaluated',
    `${INTEGER} (assert (= x 1)) (check-sat) (define-fun y () Int (+ x 1)) (get-value (y))`,
    ['sat', '((y 2))'],
  ],
  ['a pop with two operands pops nothing', '(push) (assert false) (pop 1 2) (check-sat)', [ERROR, 'unsat']],
])('%s', async (_, script, expected) => expect(await solveScript(script)).toEqual(expected));

test('get-value and get-assignment refer to one model', async () => {
  const script = `${INTEGER} (check-sat) (assert (or (! (> x 5) :named large) (! (< x (- 5)) :named small)))
    (check-sat) (get-value (large small)) (echo "next") (get-assignment)`;
  const [values, assignment] = (await solveScript(script)).slice(2).join('').split('"next"');
  expect(values).toMatch(/large (true|false)/);
  expect(assignment).toBe(values);
});
