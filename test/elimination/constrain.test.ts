import { describe, expect, test } from 'vitest';
import {
  runElimination,
  createExpiredDeadline,
  createMonotonicityAxioms,
  parseTaskProblem,
  assertSuccess,
  useSolver,
} from '../interpolation/tasks';

useSolver();

const computeConstraint = (header: string, goal: string): ReturnType<typeof runElimination> =>
  runElimination(parseTaskProblem(`${header} Constrain safe := ${goal}`));

/** Registers one test per row. A row holds the test title, the goal and the expected weakest constraint. */
function testConstraints(header: string, rows: readonly (readonly [string, string, string])[]): void {
  for (const [name, goal, formula] of rows)
    test(name, () => expect(computeConstraint(header, goal)).toEqual({ formula, strength: 'weakest' }));
}

const TANK = 'Default_sort := real; Parameters := {rise, fall, mark, top} Clauses := mark < top;';

describe('constants as parameters', () => {
  testConstraints(TANK, [
    ['omits what the axioms imply', 'mark < level <= top; level + rise - fall > top;', 'rise <= fall'],
    [
      'has a conjunct for each case',
      'level <= top; level <= mark --> next = level + rise; level > mark --> next = level + rise - fall; next > top;',
      'AND(rise <= fall, mark + rise <= top)',
    ],
    ['is TRUE for an unsatisfiable goal', 'level > 0; level < 0;', 'TRUE'],
    [
      'eliminates a quantifier over time',
      '0 <= d; (FORALL t). 0 <= t <= d --> x + t <= rise; x + d > fall;',
      'rise <= fall',
    ],
  ]);
  testConstraints('Parameters := {n, m}', [
    ['uses the discreteness of the integers', 'n < x < m;', 'm <= n + 1'],
    ['yields a divisibility constraint', 'n = 2 * k;', 'mod(n, 2) != 0'],
  ]);
  testConstraints('Default_sort := real; Parameters := {b, c}', [
    ['finds a discriminant', 'x * x + b * x + c = 0;', 'b * b < 4 * c'],
    [
      'keeps the quantifier for a polynomial of high degree',
      'x * x * x * x + b * x + c < 0;',
      '(FORALL y). y * y * y * y + y * b + c >= 0',
    ],
    ['finds the maximum of a parabola', '0 <= x <= 1; b * x * (1 - x) > 1;', 'b <= 4'],
  ]);
  testConstraints(
    `Default_sort := real; Extension_functions := {(f, 1), (g, 1)} Parameters := {k, k1, k2} Clauses := k1 > 0; k2 > 0;
     (FORALL x, y). abs(f(x) - f(y)) <= k1 * abs(x - y); (FORALL x, y). abs(g(x) - g(y)) <= k2 * abs(x - y);`,
    [['adds Lipschitz constants', 'abs(f(a) + g(a) - f(b) - g(b)) > k * abs(a - b);', 'k1 + k2 <= k']],
  );
});

describe('functions as parameters', () => {
  testConstraints('Default_sort := real; Extension_functions := {(rise, 1, 1, int, real)} Parameters := {rise, top}', [
    ['quantifies over an argument', 'rise(now) > top;', '(FORALL i). rise(i) <= top'],
    ['shifts a variable out of a sum', 'rise(now - start + 1) > top;', '(FORALL i). rise(i) <= top'],
    ['preserves a guard', '0 <= now <= 10; rise(now) > top;', '(FORALL i). 0 <= i <= 10 --> rise(i) <= top'],
    ['needs no quantifier for a constant argument', 'now = 3; rise(now) > top;', 'rise(3) <= top'],
  ]);
  testConstraints(
    `Extension_functions := {(a, 1, 1, int, real), (b, 1, 2, int, real)} Constants := {(c, real)} Parameters := {a, c, at, n}
     Clauses := 0 < at <= n; (FORALL i, j). 0 <= i <= j <= n --> a(i) <= a(j);
       (FORALL i). 0 <= i < at --> b(i) = a(i); (FORALL i). i = at --> b(i) = c; (FORALL i). at < i <= n + 1 --> b(i) = a(i - 1);`,
    [
      [
        'constrains the element that is inserted into a sorted array',
        '0 <= d <= n; b(d) > b(d + 1);',
        'a(at - 1) <= c <= a(at)',
      ],
    ],
  );
  testConstraints(
    `Default_sort := real; Extension_functions := {(f, 1), (g, 1), (h, 1)} Parameters := {f, g, c}
     Clauses := (FORALL x). x <= c --> h(x) = f(x); (FORALL x). x > c --> h(x) = g(x); ${createMonotonicityAxioms('f', 'g')}`,
    [
      [
        'constrains a piecewise function to be monotone',
        'a <= b; h(a) > h(b);',
        '(FORALL x, y). x <= c < y --> f(x) <= g(y)',
      ],
    ],
  );
  testConstraints(
    'Extension_functions := {(key, 1, 1, pointer, int), (next, 1, 1, pointer, pointer)} Parameters := {key, next}',
    [
      [
        'omits implicit null guards',
        'c != null; next(c) != null; key(c) > key(next(c));',
        '(FORALL p). key(p) <= key(next(p))',
      ],
      ['includes null if the goal does', 'key(c) > 0;', 'AND(key(null) <= 0, ((FORALL p). key(p) <= 0))'],
    ],
  );
});

test('parameters can be the bounds of another function', () => {
  const header = `Default_sort := real; Extension_functions := {(f, 1), (lo, 1), (hi, 1)} Parameters := {lo, hi}
    Clauses := (FORALL x). lo(x) <= f(x) <= hi(x);`;
  expect(computeConstraint(header, 'a < b; f(a) > f(b);')).toEqual({
    formula: '(FORALL x, y). x < y --> hi(x) <= lo(y)',
    strength: 'weakest',
  });
});

test('an obligation with a quantified invariant yields the constraint that makes it valid', () => {
  const text = `Extension_functions := {(a, 1)} Parameters := {x, lo, hi} State := {a, n} Init := n = 0;
    Step append := n' = n + 1; (FORALL i). i != n --> a'(i) = a(i); (FORALL i). i = n --> a'(i) = x;
    Invariant ranged := (FORALL i). 0 <= i < n --> lo <= a(i) <= hi;`;
  expect(runElimination(parseTaskProblem(text, 'ranged/append'))).toEqual({
    formula: 'lo <= x <= hi',
    strength: 'weakest',
  });
});

describe('a constraint is only sufficient', () => {
  test('if the axioms are not local', () => {
    const header =
      'Extension_functions := {(a, 1)} Parameters := {lo, hi} Clauses := (FORALL i). a(i) + 1 <= 2 * a(i + 1);';
    expect(assertSuccess(computeConstraint(header, 'lo <= a(0); a(0) <= hi;')).strength).toBe('sufficient');
  });

  test('if a parameter bounds a monotone function', () => {
    // It would also suffice that `cap(x) <= 0` for all `x` above some threshold, which does not imply this constraint.
    const header = `Default_sort := real; Extension_functions := {(f, 1), (cap, 1)} Parameters := {cap}
      Clauses := ${createMonotonicityAxioms('f')} (FORALL x). f(x) <= cap(x);`;
    expect(computeConstraint(header, 'f(a) > 0;')).toEqual({
      formula: '(FORALL x). cap(x) <= 0',
      strength: 'sufficient',
    });
  });
});

test('a constraint that contradicts the axioms is marked', () => {
  expect(computeConstraint(TANK, 'mark < level < top;')).toEqual({
    formula: 'FALSE',
    strength: 'weakest',
    contradictsAxioms: true,
  });
  const unbounded = 'Default_sort := real; Extension_functions := {(f, 1)} Parameters := {f} Clauses := f(0) = 7;';
  expect(computeConstraint(unbounded, 'f(a) > 5;')).toMatchObject({
    formula: '(FORALL x). f(x) <= 5',
    contradictsAxioms: true,
  });
});

test('elimination stops at the deadline', () => {
  const result = runElimination(parseTaskProblem(`${TANK} Constrain safe := level > top;`), createExpiredDeadline());
  expect(result).toEqual({ failure: 'the time limit was exceeded during elimination' });
});

test('an integer argument of a real function is printed with an integrality guard', () => {
  const header = 'Default_sort := real; Extension_functions := {(f, 1)} Constants := {(n, int)} Parameters := {f}';
  expect(computeConstraint(header, 'f(n) > 0;')).toEqual({
    formula: '(FORALL i). mod(i, 1) = 0 --> f(i) <= 0',
    strength: 'weakest',
  });
});

test('a lower-level axiom is instantiated at the pointer term of a higher-level axiom', () => {
  const header = `Extension_functions := {(next, 1, 1, pointer), (f, 1, 2, pointer, int), (g, 1, 3, pointer, int)}
    Parameters := {next, m} Clauses := (FORALL p). f(p) >= m; (FORALL p). g(p) = f(next(p));`;
  expect(computeConstraint(header, 'c != null; g(c) < 0;')).toEqual({
    formula: 'AND(((FORALL p). p != null --> m >= 0), ((FORALL p). next(p) != null))',
    strength: 'weakest',
  });
});
