import { describe, expect, test } from 'vitest';
import { readSpecification } from '../../server/src/languages/source';
import { printSmtlib } from '../../server/src/languages/smtlib/print';
import type { Specification } from '../../server/src/languages/specification';
import { expectDiagnostics, expectFix, parseCleanSnippet, printStatements, parseSnippet } from './markers';

const DECLARATIONS = '(declare-const p Bool) (declare-const q Bool) (declare-const c Int) (declare-fun f (Int) Int)';
const BOUNDED = '(forall ((x Int)) (< (f x) c))';

function getGoalTexts(commands: string): string[][] {
  const specification = parseCleanSnippet(`${DECLARATIONS} ${commands}`);
  return specification.tasks.map(({ goal }) => printStatements(specification, goal));
}

describe('checks', () => {
  test('use the assertions on the assertion stack', () => {
    expect(
      getGoalTexts(
        '(assert p) (push 2) (assert q) (check-sat) (pop 1) (check-sat-assuming ((not q))) (pop) (check-sat)',
      ),
    ).toEqual([['p', 'q'], ['p', '(not q)'], ['p']]);
    expect(getGoalTexts('(assert p) (reset-assertions) (check-sat) (assert false) (reset) (check-sat)')).toEqual([
      [],
      [],
    ]);
  });

  test('use the preceding `:status` as their expected verdict', () => {
    expect(
      parseCleanSnippet('(set-info :status unsat) (check-sat) (check-sat) (get-model) (echo "(")').tasks,
    ).toMatchObject([
      { name: 'check1', expected: 'unsat' },
      { name: 'check2', expected: undefined },
    ]);
  });

  test('discard a popped declaration, unless declarations are global', () => {
    expectDiagnostics(`(push) (declare-const p Bool) (pop) (assert p) (declare-const p Int)
                                            ^ unknown-symbol`);
    parseCleanSnippet('(set-option :global-declarations true) (push) (declare-const p Bool) (pop) (assert p)');
  });

  test('retain a global `:named` definition, but not its assertion', () => {
    const namedScript = '(declare-const x Int) (push) (assert (! (> x 0) :named p)) (pop) (assert (not p))';
    const globalScript = `(set-option :global-declarations true) ${namedScript}`;
    const specification = parseCleanSnippet(`${globalScript} (check-sat)`);
    expect(printStatements(specification, specification.tasks[0].goal)).toEqual(['(not (< 0 x))']);
    const [{ question }] = readSpecification('smtlib', `${globalScript} (assert (= (^ 1 2) 1)) (check-sat)`).tasks;
    expect(question).toHaveProperty('script', expect.stringContaining('(assert (or true (! (> x 0) :named p)))'));
  });

  test('use as axioms the universal assertions and the constraints on only their constants', () => {
    const specification = parseCleanSnippet(`${DECLARATIONS} (assert (and (< 0 c) ${BOUNDED} (< (f 0) 0)))
      (assert (not ${BOUNDED})) (check-sat) (assert p) (check-sat)`);
    const [{ axioms, goal }] = specification.tasks;
    expect(printStatements(specification, axioms)).toEqual(['(< 0 c)', BOUNDED]);
    expect(printStatements(specification, goal)).toEqual(['(< (f 0) 0)', `(not ${BOUNDED})`]);
    expect(specification.axiomSets).toEqual([axioms]);
  });

  test('include patterns as hints', () => {
    const [{ hints = [] }] = parseCleanSnippet(
      `${DECLARATIONS} (assert (forall ((x Int)) (! (< (f x) c) :pattern ((f x)) :qid k))) (check-sat)`,
    ).tasks;
    expect(hints.map(({ formula, patterns }) => [formula, ...patterns.flat()].map(printSmtlib))).toEqual([
      [BOUNDED, '(f x)'],
    ]);
  });

  test.each([
    `(pop 1)
^^^^^^^ bad-command`,
    `(include "other.smt2")
 ^^^^^^^ bad-command: may not read other files`,
    `(maximize 1)
 ^^^^^^^^ ignored-command`,
    `(exit) (check-sat)
        ^^^^^^^^^ ignored-command`,
  ])('%s', (snippet) => void expectDiagnostics(snippet));

  test('a misspelt command has a fix', () => expectFix('(asert true)', 'Write `assert`', '(assert true)'));
});

describe('interpolation', () => {
  const NAMED = `${DECLARATIONS} (assert (! p :named A)) (assert (! q :named B)) (assert (! ${BOUNDED} :named C))
    (assert (! (< 0 (f 0)) :named D :interpolation-group g)) (check-sat)`;

  /**
   * Returns the partitions of the last task. Each part is listed as its printed formulas followed by its child indices.
   */
  function getPartitions(commands: string): unknown {
    const specification = parseCleanSnippet(commands);
    const { axioms, goal, question } = specification.tasks[specification.tasks.length - 1];
    const formulas = printStatements(specification, [...axioms, ...goal]);
    if (question.kind !== 'interpolate') return question;
    return question.partitions.map((partition) =>
      partition.parts.map((part) => [...part.formulas.map((index) => formulas[index]), ...part.children]),
    );
  }

  test('as a sequence and as a tree', () => {
    expect(getPartitions(`${NAMED} (get-interpolants (and A B) C) (get-interpolants A (B C) D)`)).toEqual([
      [
        ['p', 'q'],
        [BOUNDED, 0],
      ],
      [['p'], ['q'], [BOUNDED, 1], ['(< 0 (f 0))', 0, 2]],
    ]);
  });

  test('of groups against the rest', () => {
    expect(getPartitions(`${NAMED} (get-interpolant (g))`)).toEqual([[['(< 0 (f 0))'], [BOUNDED, 'p', 'q', 0]]]);
  });

  test('between two formulas, under the axioms', () => {
    const commands = `${DECLARATIONS} (assert q) (assert ${BOUNDED}) (get-interpolant p (not p))`;
    expect(getPartitions(commands)).toEqual([[['p'], ['(not p)', 0]]]);
    expect(parseCleanSnippet(commands).tasks).toMatchObject([{ axioms: [{}], goal: [{}, {}] }]);
  });

  test('between the assertions and a conjecture', () => {
    expect(getPartitions(`${DECLARATIONS} (assert p) (get-interpolant I (or p q))`)).toEqual([
      [['p'], ['(not (or p q))', 0]],
    ]);
  });

  test.each([
    `(get-interpolants A E)
                    ^ bad-command: the name of an assertion`,
    `(get-interpolants A A)
                    ^ bad-command: in two parts`,
    `(get-interpolants A (B))
^^^^^^^^^^^^^^^^^^^^^^^^ bad-command: its root`,
  ])('%s', (snippet) => void expectDiagnostics(`${NAMED}\n${snippet}`));
});

describe('an unsupported theory', () => {
  const getQuestionKinds = ({ tasks }: Specification): string[] => tasks.map(({ question }) => question.kind);

  test('gets one diagnostic, and only the checks that depend on it are passed to Z3 unreduced', () => {
    const specification = expectDiagnostics(`(declare-const v (Seq Int)) (check-sat)
 ^^^^^^^^^^^^^ unsupported-theory: strings
      (push) (assert (= v v)) (check-sat) (pop) (check-sat) (check-sat-assuming ((distinct v v)))`);
    expect(getQuestionKinds(specification)).toEqual(['satisfy', 'opaque', 'satisfy', 'opaque']);
  });

  test('is passed to Z3 as declarations and assertions only', () => {
    const { tasks } =
      parseSnippet(`(set-logic ALL) (set-option :regular-output-channel "out.txt") (declare-const s String) ; why
      (declare-const p' Bool) (push) (assert false) (pop) (assert (= (seq.rev s) ")""(")) (echo "x") (check-sat-assuming (p'))`);
    const script = `(set-logic ALL)\n(declare-const s String)\n(declare-const |p'| Bool)\n(assert (= (seq.rev s) ")""("))\n(assert |p'|)`;
    expect(tasks[0].question).toEqual({ kind: 'opaque', script });
  });

  test.each([
    [
      '(declare-datatypes ((L 1)) ((par (T) ((empty) (push (abs T)))))) (declare-const l (L Int)) (assert (is-empty l))',
      'satisfy',
    ],
    ['(declare-datatypes () ((Colour red green))) (assert (= red green))', 'satisfy'],
    ['(define-fun-rec g ((n Int)) Int (+ (g n) 1))', 'satisfy'],
    ['(assert (forall ((a (Array Int Int))) (= a a)))', 'satisfy'],
    ['(declare-fun sum ((Array Int Int)) Int) (declare-const a (Array Int Int)) (assert (< (sum a) 0))', 'satisfy'],
    ['(declare-datatype Box ((box (abs Int)))) (assert (< (abs 1) 0))', 'opaque'],
    ['(declare-const f (-> Int Int)) (assert (= (@ f 1) 2))', 'opaque'],
  ])('%s is %s', (commands, kind) => {
    const specification = parseSnippet(`${commands} (check-sat)`);
    expect(getQuestionKinds(specification)).toEqual([kind]);
    expect(specification.diagnostics.map(({ code }) => code)).toEqual(kind === 'opaque' ? ['unsupported-theory'] : []);
  });
});
