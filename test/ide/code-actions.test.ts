// Each test applies a code action and analyses the resulting text again.
import { describe, expect, test } from 'vitest';
import { getDiagnostics } from '../../server/src/api/diagnostics';
import { areUnaffectedByInterval } from '../../server/src/api/results/interval-guards';
import type { Snapshot } from '../../server/src/api/snapshot';
import { type Action, getCodeActions } from '../../server/src/ide/code-actions';
import { SourceFile } from '../../server/src/languages/source';
import { applyEdits } from '../../server/src/languages/text/edits';
import { createEmptySpan } from '../../server/src/languages/text/span';
import { updateSnippet, MONOTONE, parseSnippet, TIMEOUT_SECONDS, type Snippet, solveSnippet } from './markers';

const getActionsAtCursor = ({ snapshot, cursor }: Snippet): Action[] =>
  getCodeActions(snapshot, createEmptySpan(cursor));

async function applyAction(input: string | Snippet, title: RegExp | 'preferred'): Promise<Snapshot> {
  const snippet = typeof input === 'string' ? await solveSnippet(input) : input;
  const actions = getActionsAtCursor(snippet);
  const action = actions.find((candidate) =>
    title === 'preferred' ? candidate.preferred : title.test(candidate.title),
  );
  expect(action?.edits, `among ${actions.map((candidate) => candidate.title).join(' | ')}`).toBeDefined();
  const { snapshot } = await solveSnippet(applyEdits(snippet.snapshot.text, action!.edits!));
  expect(snapshot.specification.diagnostics, snapshot.text).toEqual([]);
  return snapshot;
}

const getVerdicts = ({ tasks }: Snapshot): object =>
  Object.fromEntries(tasks.map(({ task, result }) => [task.name, result?.verdict]));
const getStatuses = ({ groups }: Snapshot): string[] => [...new Set(groups.map(({ status }) => status.status))];

describe('common mistakes', () => {
  test.each([
    ['an undeclared function', 'Query := $0g(1) = 2;', '(g, 1)'],
    ['a misspelt function', 'Extension_functions := {(speed, 1)} Query := $0sped(1) = speed(2);', 'speed(1)'],
    ['a wrong arity', 'Extension_functions := {(f, $02)} Query := f(1) = f(2);', '(f, 1)'],
    ['a missing semicolon', 'Query := a < b$0\n  b < c;', 'a < b;'],
    ['parentheses on a relation', 'Relations := {(R, 2)} Query := $0R(1, 2);', 'R[1, 2]'],
  ])('%s', async (_, snippet, expected) => {
    expect((await applyAction(snippet, 'preferred')).text).toContain(expected);
  });
});

describe('locality', () => {
  const STEP = `
    Extension_functions := {(a, 1)}
    Clauses :=
      (FORALL i). % neighbours
        a(i) <= a($0i + 1); % sorted
    Prove far := a(0) <= a(9);
  `;

  test('the preferred repair makes the axiom local, and preserves the comments and the verdict', async () => {
    const snapshot = await applyAction(STEP, 'preferred');
    expect(getStatuses(snapshot)).toEqual(['local']);
    expect(getVerdicts(snapshot)).toEqual({ far: 'unsat' });
    expect(snapshot.text).toMatch(/:=\n {2}% neighbours\n {2}\(FORALL .*; % sorted\nProve/);
  });

  test('the witness becomes a query that the axioms refute', async () => {
    expect(getVerdicts(await applyAction(STEP, /witness/))).toEqual({ far: 'unsat', witness: 'unsat' });
  });

  test('a missing consequence is added after a clause that has no semicolon', async () => {
    const snapshot = await applyAction(
      'Default_sort := real; Extension_functions := {(f, 1)}\nClauses := (FORALL x). lo <= f(x);\n           (FORALL x). $0f(x) <= hi',
      'preferred',
    );
    expect(getStatuses(snapshot)).toEqual(['local']);
    expect(snapshot.text).toMatch(/hi;\n {11}(lo <= hi|hi >= lo);/);
  });

  const LEFT = '(FORALL x, y, z). x <= y --> $0h(x, z) <= h(y, z)';
  const RIGHT = '(FORALL x, y, z). x <= y --> h(z, x) <= h(z, y)';
  const createSpecificationWith = (section: string) => `Default_sort := real; Fixed := {h(real, real): real}
Axiom left := ${LEFT};
${section}
Prove both := h(0, 0) <= h(1, 1);`;

  test.each([
    ['is removed with its only clause', `Axiom right := ${RIGHT};`, /;\nProve/],
    ['is removed if the semicolon is missing', `Axiom right :=\n  ${RIGHT}`, /;\nProve/],
    ['is removed despite a warning', `Axiom right := ${RIGHT.replace('FORALL', 'forall')};`, /;\nProve/],
    ['is removed without its comments', `Axiom right := % second\n  ${RIGHT};`, /;\n% second\n\s*Prove/],
    ['is retained for another clause', `Axiom right := ${RIGHT}; 0 < h(5, 5);`, /Axiom right := +0 < h\(5, 5\);/],
  ])('the name of an axiom that is merged into another %s', async (_, section, expectedPattern) => {
    const snapshot = await applyAction(createSpecificationWith(section), 'preferred');
    expect(snapshot.text).toMatch(expectedPattern);
    expect([getStatuses(snapshot), getVerdicts(snapshot)]).toEqual([['local'], { both: 'unsat' }]);
  });

  test('merging two axioms preserves an incomplete clause', async () => {
    const snippet = await solveSnippet(createSpecificationWith(`Axiom right := h(1, 2) <= ; ${RIGHT};`));
    const { edits = [] } = getActionsAtCursor(snippet).find(({ preferred }) => preferred)!;
    expect(applyEdits(snippet.snapshot.text, edits)).toMatch(/Axiom right := h\(1, 2\) <= ; *\nProve/);
  });

  const SCRIPT = `
    (declare-fun a (Int) Int)
    (assert (! (forall ((i Int)) (! (<= (a i) (a $0(+ i 1))) :pattern ((a i)))) :named sorted))
    (check-sat)
  `;

  test('a repair in SMT-LIB preserves the name and extends the pattern', async () => {
    const snapshot = await applyAction(SCRIPT, 'preferred');
    expect(getStatuses(snapshot)).toEqual(['local']);
    expect(snapshot.text).toMatch(/:pattern \(\(a i\) \(a \w+\)\)\)\) :named sorted/);
  });

  test('a witness in SMT-LIB is checked in a separate scope', async () => {
    expect(getVerdicts(await applyAction(SCRIPT, /witness/))).toEqual({ check1: 'unsat', check2: 'sat' });
  });

  test('under an Interval, no action changes a verdict, and no note proposes one that would', async () => {
    const text = `
      Interval := 0 <= x <= 5; Extension_functions := {(a, 1)}
      Clauses := (FORALL i). a(i) <= a($0i + 1);
      Query beyond := a(0) > a(6);`;
    const snippet = await solveSnippet(text);
    expect(getVerdicts(snippet.snapshot)).toEqual({ beyond: 'unsat' });
    expect(snippet.snapshot.groups[0].status.repairs.length).toBeGreaterThan(0);
    const actions = getActionsAtCursor(snippet);
    expect(actions.map(({ title }) => title)).toEqual(['Insert the witness as a query']);
    for (const { edits = [] } of actions) {
      expect(getVerdicts((await solveSnippet(applyEdits(snippet.snapshot.text, edits))).snapshot)).toMatchObject({
        beyond: 'unsat',
      });
    }
    expect(
      getDiagnostics(snippet.snapshot)
        .flatMap(({ notes }) => notes ?? [])
        .join(),
    ).not.toMatch(/fix: .*<= 6/);
  });

  test.each([
    ['(FORALL i, j). 0 < i <= j <= 5 --> a(i) <= a(j)', true],
    ['(FORALL i). OR(i <= 0, 4 < i, a(i) = 0)', true],
    ['(EXISTS i). AND(1 <= i, i < 5, a(i) = 0)', true],
    ['(FORALL i, j). 0 < i <= j <= 6 --> a(i) <= a(j)', false],
    ['(FORALL i). 0 <= i <= 5 --> a(i) = 0', false],
    ['(FORALL i). a(i) = 0 --> 0 < i <= 5', false],
  ])('detects whether the interval 0 < x <= 5 preserves the meaning of %s', async (formula, expected) => {
    const [intervalSnippet, formulaSnippet] = await Promise.all(
      ['Interval := 0 < x <= 5;', `Clauses := ${formula};`].map(parseSnippet),
    );
    const formulas = formulaSnippet.snapshot.specification.statements.map((statement) => statement.formula);
    expect([formulas.length, areUnaffectedByInterval(intervalSnippet.snapshot.specification, formulas)]).toEqual([
      1,
      expected,
    ]);
  });

  test('local axioms get no action', async () => {
    expect(getActionsAtCursor(await solveSnippet(MONOTONE.replace('f(x)', '$0f(x)')))).toEqual([]);
  });
});

describe('interpolants', () => {
  test('an interpolant becomes a task that is proved', async () => {
    const snippet = `${MONOTONE}\nInterpolate cut := { a <= c; v <= f(a); $0} { c <= b; f(b) < v; }`;
    expect(getVerdicts(await applyAction(snippet, /as a Prove task/))).toEqual({
      cut: 'unsat',
      cut_interpolant: 'unsat',
    });
  });

  test('a refuted query is split before the clause with the cursor', async () => {
    const snapshot = await applyAction(
      `${MONOTONE}\nQuery q expect unsat := a <= c; v <= f(a); c <= $0b; f(b) < v`,
      /Interpolate/,
    );
    expect(snapshot.text).toContain('Interpolate q := { a <= c; v <= f(a); } { c <= b; f(b) < v; }');
    expect(snapshot.tasks[0].result?.interpolants).toMatchObject([{ formulas: [expect.anything()] }]);
  });

  test('a query that has a model is not split', async () => {
    expect(getActionsAtCursor(await solveSnippet('Query := a < b; $0b < c;'))).toEqual([]);
  });
});

describe('constraints', () => {
  test('the constraint for a failed claim is found on demand, and proves it', async () => {
    const snippet = await solveSnippet('Parameters := {p}\n$0Prove small := x <= p --> x <= 10;');
    expect(getActionsAtCursor(snippet)).toMatchObject([
      { invocation: { command: 'findConstraint', tasks: ['small'] } },
    ]);
    const snippetWithConstraint = await updateSnippet(snippet, () =>
      snippet.analysis.getChecks(() => true)[0].findConstraint(TIMEOUT_SECONDS),
    );
    expect(getVerdicts(await applyAction(snippetWithConstraint, /Add the constraint/))).toEqual({ small: 'unsat' });
  });

  test('the constraint of a failing obligation makes it valid', async () => {
    const snippet = `
      Parameters := {step} State := {n} Init := n = 0;
      Step move := n' = n + step;
      Invariant $0positive := n >= 0;
    `;
    expect(getVerdicts(await applyAction(snippet, /Add the constraint/))).toEqual({
      'positive/init': 'unsat',
      'positive/move': 'unsat',
    });
  });

  test('a constraint that contradicts the axioms is not offered', async () => {
    expect(
      getActionsAtCursor(await solveSnippet('Parameters := {p} Clauses := p > 5;\n$0Constrain c := x = p; x > 0;')),
    ).toEqual([]);
  });
});

test('a stronger invariant is offered only once it is found, and is inductive', async () => {
  const snippet = await solveSnippet(`
    State := {x, y, z} Init := x = n; y = 0; z = 0;
    Step give := x > 0; x' = x - 1; y' = y + 1;
    Step pass := y > 0; y' = y - 1; z' = z + 1;
    Invariant $0spent := x = 0 --> y + z = n;
  `);
  expect(getActionsAtCursor(snippet)).toEqual([]);
  const snapshot = await applyAction(
    await updateSnippet(snippet, () => snippet.analysis.strengthenInvariants(TIMEOUT_SECONDS)),
    /Strengthen this invariant/,
  );
  expect(Object.values(getVerdicts(snapshot))).toEqual(['unsat', 'unsat', 'unsat']);
});

test('an interpolant of a script becomes a definition', async () => {
  const { text, tasks } = await applyAction(
    `(declare-const a Int) (declare-const b Int) (declare-const interpolant Int)
     (assert (! (< 0 a b) :named A)) (assert (! (< b 0) :named B))
     (check-sat)
     (get-interpolants $0A B)`,
    /Insert the interpolant/,
  );
  expect(text).toMatch(/\(get-interpolants A B\)\n\(define-fun interpolant_1 \(\) Bool \(.*b.*\)\)/);
  expect(tasks.map(({ result }) => result?.verdict)).toEqual(['unsat']);
});

describe('a repair is withheld', () => {
  const getRepairTexts = ({ snapshot, cursor }: Snippet, includers: SourceFile[] = []): string[] =>
    getCodeActions(snapshot, createEmptySpan(cursor), () => ({ includers, isTruncated: false }))
      .filter(({ preferred }) => preferred)
      .map(({ edits }) => applyEdits(snapshot.text, edits!));

  test('if it would turn a rigid constant into a step input', async () => {
    const axioms =
      'Default_sort := real; Extension_functions := {(f, 1)} Clauses := $0(FORALL u, v). u < v & c < v --> f(u) > 0;';
    expect(getRepairTexts(await solveSnippet(axioms))).toHaveLength(1);
    expect(getRepairTexts(await solveSnippet(`${axioms} State := {x} Init := x = 0; Step s := x' = c;`))).toEqual([]);
  });

  test('if an including file reads the axiom with other sorts', async () => {
    const snippet = await solveSnippet(
      'Extension_functions := {(f, 1)} Clauses := $0(FORALL u, v). u < v & v < c --> f(u) > 0;',
    );
    const resolver = { path: '/main.loc', readFile: () => snippet.snapshot.text };
    const includer = new SourceFile('loc', 'Default_sort := real; Include "lib.loc";', resolver);
    expect(getRepairTexts(snippet)).toHaveLength(1);
    expect(getRepairTexts(snippet, [includer])).toEqual([]);
  });
});
