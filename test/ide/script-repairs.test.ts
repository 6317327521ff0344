// A script can have many checks. A fix for the axioms of one check must not change the verdict of another.
import { describe, expect, test } from 'vitest';
import { getCodeActions } from '../../server/src/ide/code-actions';
import { applyEdits } from '../../server/src/languages/text/edits';
import { solveSnippet } from './markers';

const DECLARATIONS = `(declare-fun f (Int) Int) (declare-fun g (Int) Int) (declare-fun k (Real) Real)
(declare-fun h (Real Real) Real) (declare-const lo Real) (declare-const hi Real)\n`;
const LEFT = '(forall ((x Real) (y Real) (z Real)) (=> (<= x y) (<= (h x z) (h y z))))';
const RIGHT = '(forall ((x Real) (y Real) (z Real)) (=> (<= x y) (<= (h z x) (h z y))))';
const LOWER_BOUND = '(forall ((x Real)) (<= lo (k x)))';
const UPPER_BOUND = '(forall ((x Real)) (<= (k x) hi))';
const INVERSE = '(forall ((i Int)) (= (g (f i)) i))';
const STEP = '(forall ((i Int)) (<= (f i) (f (+ i 1))))';
const VIOLATES_RIGHT = '(assert (> (h 0.0 0.0) (h 0.0 1.0)))';
const VIOLATES_BOTH = '(> (h 0.0 0.0) (h 1.0 1.0))';

const solveToSnapshot = async (text: string) => (await solveSnippet(text)).snapshot;
const getVerdicts = async (text: string) => (await solveToSnapshot(text)).tasks.map(({ result }) => result?.verdict);

/** Returns one edited script for each code action whose title matches `title`. */
async function applyMatchingFixes(script: string, title: RegExp) {
  const snapshot = await solveToSnapshot(DECLARATIONS + script);
  expect(snapshot.groups.some(({ status }) => status.repairs.some(({ makesLocal }) => makesLocal))).toBe(true);
  return getCodeActions(snapshot, { start: 0, end: snapshot.text.length })
    .filter((action) => title.test(action.title))
    .map(({ edits = [] }) => applyEdits(snapshot.text, edits));
}

describe('a repair that depends on several axioms', () => {
  test.each([
    ['after a pop', `(assert ${LEFT}) (push) (assert ${RIGHT}) (check-sat) (pop) ${VIOLATES_RIGHT} (check-sat)`],
    ['before the last of them', `(assert ${LEFT}) ${VIOLATES_RIGHT} (check-sat) (assert ${RIGHT}) (check-sat)`],
    [
      'after an assumption',
      `(assert ${LOWER_BOUND}) (check-sat-assuming (${UPPER_BOUND})) (assert (> lo hi)) (check-sat)`,
    ],
    [
      'after an assumed name',
      `(define-fun inverse () Bool ${INVERSE}) (check-sat-assuming (inverse)) (assert (= (f 0) (f 1))) (check-sat)`,
    ],
    [
      'that is not analysed',
      `(assert ${LEFT}) (push) (declare-const s (Seq Int)) (assert (> (seq.len s) 0)) (check-sat) (pop)
       (assert ${RIGHT}) (check-sat)`,
    ],
    [
      'with interpolants between them',
      `(assert (! ${LEFT} :named A)) (assert (! (and ${RIGHT} ${VIOLATES_BOTH}) :named B))
       (check-sat) (get-interpolants A B)`,
    ],
  ])('is not offered for a check %s', async (_, script) => {
    expect(await applyMatchingFixes(script, /^(State|Add) /)).toEqual([]);
  });

  test.each([
    [
      'in one scope',
      `(assert ${LEFT}) (assert ${RIGHT}) (push) (assert ${VIOLATES_BOTH}) (check-sat) (pop) (check-sat)`,
      ['unsat', 'sat'],
    ],
    [
      'in a conjunction with another formula',
      `(assert ${LEFT}) (assert (and ${VIOLATES_BOTH} ${RIGHT})) (check-sat)`,
      ['unsat'],
    ],
    ['in one assertion', `(assert (and ${LEFT} ${RIGHT})) (assert ${VIOLATES_BOTH}) (check-sat)`, ['unsat']],
    ['in the last check', `(assert ${LEFT}) (assert ${VIOLATES_BOTH}) (check-sat-assuming (${RIGHT}))`, ['unsat']],
    [
      'in the scope of the last axiom',
      `(assert ${LOWER_BOUND}) (push) (assert ${UPPER_BOUND}) (check-sat) (pop) (assert (> lo hi)) (check-sat)`,
      ['sat', 'sat'],
    ],
  ])('preserves every verdict %s', async (_, script, verdicts) => {
    const texts = await applyMatchingFixes(script, /^(State|Add) /);
    expect(texts).toHaveLength(1);
    expect(await getVerdicts(texts[0])).toEqual(verdicts);
  });
});

test('a repair of one axiom applies to every check, and preserves the attributes of its quantifier', async () => {
  const [text] = await applyMatchingFixes(
    `(assert (forall ((i Int)) (! (<= (f i) (f (+ i 1))) :qid |sorted.1:2| :weight 3)))
     (push) (assert (> (f 0) (f 9))) (check-sat) (pop) (check-sat)`,
    /^Relate/,
  );
  expect(text).toContain('(<= (f i) (f j))) :qid |sorted.1:2| :weight 3)');
  expect(await getVerdicts(text)).toEqual(['unsat', 'sat']);
});

describe('a witness', () => {
  test('does not take over the `:status` of an existing check', async () => {
    const [text] = await applyMatchingFixes(`(set-info :status sat) (assert ${STEP}) (check-sat)`, /witness/);
    const { tasks } = await solveToSnapshot(text);
    expect(tasks.map(({ task, result }) => [task.expected, result?.verdict])).toEqual([
      ['unsat', 'unsat'],
      ['sat', 'sat'],
    ]);
  });

  test('is not offered if its axioms are only assumptions', async () => {
    expect(await applyMatchingFixes(`(check-sat-assuming (${STEP})) (get-model)`, /witness/)).toEqual([]);
  });
});
