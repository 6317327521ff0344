import { describe, expect, test } from 'vitest';
import { getDiagnostics } from '../../server/src/api/diagnostics';
import type { Diagnostic } from '../../server/src/languages/text/diagnostic';
import { expectMarks, MONOTONE, solveSnippet } from './markers';

async function expectDiagnostics(text: string): Promise<Diagnostic[]> {
  const snippet = await solveSnippet(text);
  const diagnostics = getDiagnostics(snippet.snapshot);
  expectMarks(
    snippet,
    diagnostics.map(({ span, severity, code }) => ({ span, label: `${severity} ${code}` })),
  );
  return diagnostics;
}

const findByCode = (diagnostics: readonly Diagnostic[], expectedCode: string): Diagnostic =>
  diagnostics.find(({ code }) => code === expectedCode)!;

describe('verdicts', () => {
  test('the severity depends on whether the verdict is the expected one', async () => {
    await expectDiagnostics(`
      ${MONOTONE}
      Prove holds := a <= b --> f(a) <= f(b);
      ^^^^^^^^^^^ hint proved
      Prove fails := f(a) <= f(b);
      ^^^^^^^^^^^ warning counter-model
      Query wanted expect sat := f(0) < f(1);
      ^^^^^^^^^^^^ information counter-model
      Query missing expect sat := f(1) < f(0);
      ^^^^^^^^^^^^^ warning proved
    `);
  });

  test('a file with an error has no verdict', async () => {
    await expectDiagnostics(`
      Prove fine := a <= a;
      Query broken := a < ;
                          ^ error syntax
    `);
  });

  test('a clause outside the unsat core is tagged as unnecessary', async () => {
    const diagnostics = await expectDiagnostics(`
      ${MONOTONE}
      Query := a <= b; c = 7; f(b) < f(a);
      ^^^^^ hint proved
                       ^^^^^ hint not-needed
    `);
    expect(findByCode(diagnostics, 'not-needed').unnecessary).toBe(true);
  });

  test('a vacuous proof links the axioms that contradict each other', async () => {
    const diagnostics = await expectDiagnostics(`
      Clauses := c < 0; d = 1; 0 < c;
      Prove anything := e = 5;
      ^^^^^^^^^^^^^^ warning vacuous
      ^^^^^^^^^^^^^^ hint proved
    `);
    expect(findByCode(diagnostics, 'vacuous').related?.map(({ span }) => span.start)).toEqual([11, 25]);
  });

  test('each check of a script has its own verdict', async () => {
    const { snapshot } = await solveSnippet(
      '(declare-const x Int) (assert (< x 0)) (check-sat) (assert (> x 0)) (check-sat)',
    );
    expect(getDiagnostics(snapshot).map(({ code }) => code)).toEqual(['counter-model', 'proved']);
  });
});

describe('locality', () => {
  test('the non-local subterm is underlined, with a witness and a repair', async () => {
    const diagnostics = await expectDiagnostics(`
      Extension_functions := {(a, 1)}
      Clauses := (FORALL i). a(i) <= a(i + 1);
                                       ^^^^^ warning non-local
      Prove claim := a(0) <= a(1);
      ^^^^^^^^^^^ hint proved
    `);
    expect(findByCode(diagnostics, 'non-local').notes).toEqual([
      expect.stringMatching(/a\(-?\d\).* violate no instance/),
      expect.stringMatching(/^fix: \(FORALL \w+, \w+\)/),
    ]);
  });
});

describe('formulas', () => {
  test('an interpolant is reported at its cut', async () => {
    const diagnostics = await expectDiagnostics(`
      ${MONOTONE}
      Interpolate cut := { a <= c; v <= f(a); } { c <= b; f(b) < v; }
      ^^^^^^^^^^^^^^^ hint proved
                                              ^ information interpolant
    `);
    expect(findByCode(diagnostics, 'interpolant').message).toMatch(/v <= f\(c\)|f\(c\) >= v/);
  });

  test('a constraint that no parameters satisfy is flagged', async () => {
    await expectDiagnostics(`
      Parameters := {p} Clauses := p > 5;
      Constrain c := x = p; x > 0;
      ^^^^^^^^^^^ information constraint
      ^^^^^^^^^^^ warning contradictory-constraint
    `);
  });
});

describe('systems', () => {
  test('a failing invariant reports the step and the state change', async () => {
    const diagnostics = await expectDiagnostics(`
      State := {n} Init := n = 0;
      Step up := n' = n + 1;
      Invariant positive := n >= 0;
      ^^^^^^^^^^^^^^^^^^ hint proved
      Invariant small := n <= 3;
      ^^^^^^^^^^^^^^^ warning counter-model
    `);
    const { message, notes } = findByCode(diagnostics, 'counter-model');
    expect(message).toBe('step up violates small: n: 3 → 4');
    expect(notes?.join()).toContain('need not be reachable');
  });

  test('an invariant whose proof assumes a failing invariant reports the dependency', async () => {
    const diagnostics = await expectDiagnostics(`
      State := {m, n} Init := m = 0; n = 0;
      Step up := m' = n; n' = n + 1;
      Invariant follower := m <= 3;
      ^^^^^^^^^^^^^^^^^^ hint proved
      Invariant leader := n <= 3;
      ^^^^^^^^^^^^^^^^ warning counter-model
    `);
    expect(findByCode(diagnostics, 'proved').message).toContain('provided that leader holds');
  });

  test('an unsatisfiable Init and an unsatisfiable Step are flagged', async () => {
    await expectDiagnostics(`
      State := {n}
      Init := n < n;
      ^^^^ warning unsatisfiable-init
      Step stuck := n' = n; n' > n;
      ^^^^^^^^^^ warning unsatisfiable-step
      Invariant any := n = 7;
      ^^^^^^^^^^^^^ hint proved
    `);
  });
});

describe('a vacuous claim', () => {
  test('has premises that contradict each other, unless that is the claim', async () => {
    const diagnostics = await expectDiagnostics(`
      Prove rebate := 0 < rate < 1, p > 0 --> p * rate > p;
      ^^^^^^^^^^^^ hint proved
      ^^^^^^^^^^^^ warning unsatisfiable-premises
      Prove gap := 0 < rate < 1 --> FALSE;
      ^^^^^^^^^ hint proved
      Prove fine := (FORALL x). 0 < x < 2 --> x = 1;
      ^^^^^^^^^^ hint proved
    `);
    expect(findByCode(diagnostics, 'unsatisfiable-premises').notes).toEqual([
      expect.stringContaining('`rate` is an integer'),
    ]);
  });

  test('has a premise that contradicts its null guard', async () => {
    const { snapshot } = await solveSnippet(`Extension_functions := {(next, 1, pointer), (key, 1, pointer, int)}
      Prove last := (FORALL p). next(p) = null --> key(next(p)) = 42;`);
    expect(findByCode(getDiagnostics(snapshot), 'unsatisfiable-premises').notes).toEqual([
      expect.stringContaining('not null'),
    ]);
  });

  test('has a disjunction of a lower and an upper bound', async () => {
    const diagnostics = await expectDiagnostics(`
      Prove within := a > 0 --> b >= 0, b <= 10;
      ^^^^^^^^^^^^ hint proved
                                ^^^^^^^^^^^^^^^ warning trivial-conclusion
      Prove outside := a > 10 --> a < 0, a > 10;
      ^^^^^^^^^^^^^ hint proved
    `);
    expect(findByCode(diagnostics, 'trivial-conclusion').fixes?.[0].title).toBe('Write `0 <= b <= 10`');
  });
});

test('an unsatisfiable step does not link to an identical clause in another step', async () => {
  const { snapshot } = await solveSnippet(
    "State := {n} Step stuck := k > 0; n = n - k; Step up := k > 0; n' = n + k; Invariant any := n = n;",
  );
  expect(findByCode(getDiagnostics(snapshot), 'unsatisfiable-step').related).toHaveLength(2);
});

test('a typo in a step does not silently become an input', async () => {
  const { snapshot } = await solveSnippet(
    "Clauses := waiting = 1; State := {pc} Step a := pc' = waiting; Step b := pc = wating; pc' = 2;",
  );
  expect(findByCode(getDiagnostics(snapshot), 'misspelt-name').message).toContain('is it `waiting`?');
});

test('axioms with the same locality result in two checks of a script are reported once', async () => {
  const { snapshot } = await solveSnippet(`(declare-fun a (Int) Int) (declare-const n Int)
    (assert (forall ((i Int)) (=> (< 0 i n) (<= (a i) (a (+ i 1))))))
    (push) (assert (> n 5)) (check-sat) (pop) (push) (assert (= n 9)) (check-sat) (pop)`);
  expect(snapshot.groups).toHaveLength(1);
});

test('a contradiction found only by the locality analysis makes a proof vacuous', async () => {
  const { snapshot } = await solveSnippet(`Extension_functions := {(stock, 1)}
    Clauses := (FORALL t). stock(t + 1) < stock(t); (FORALL t). stock(t) >= 0;
    Prove falls := stock(1) < stock(0);`);
  expect(snapshot.tasks[0].result?.vacuous).toEqual([0, 1]);
});

test('a contradiction lists the axioms that it depends on, not those of the first witness', async () => {
  const { snapshot } = await solveSnippet(`Default_sort := real; Extension_functions := {(f, 1)}
    Clauses := (FORALL x, y). x < y --> abs(f(x) - f(y)) <= y - x; (FORALL x). x > 1 --> f(x) >= p; (FORALL x). f(x) <= 2 * x;
    Prove any := a = a;`);
  const { witness, cause } = snapshot.groups[0].status;
  expect([witness, [cause?.axiom, ...(cause?.otherAxioms ?? [])]]).toEqual([[], expect.arrayContaining([0, 2])]);
});

test('a safe system reports the step constants that are rigid because an axiom mentions them', async () => {
  const { snapshot } =
    await solveSnippet(`Parameters := {top} Clauses := 1 <= amount <= top; State := {n} Init := n = 0;
    Step pay := n = 0; n' = amount; Step back := n > 0; n <= top; n' = n - amount; Safe s within 4 := n >= 0;`);
  expect(findByCode(getDiagnostics(snapshot), 'proved').notes).toEqual([
    expect.stringContaining('one value for `amount`:'),
  ]);
});
