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

/**
 * Returns the `Project` problem for `task` over `sort`, in which `m` is monotone, and `f` and `g` are uninterpreted.
 */
const createProjectionProblem = (sort: string, task: string): ReturnType<typeof parseTaskProblem> =>
  parseTaskProblem(
    `Default_sort := ${sort}; Extension_functions := {(f, 1), (g, 1), (m, 1)} Clauses := ${createMonotonicityAxioms('m')} Project p onto ${task}`,
  );

describe('the strongest consequence', () => {
  test.each([
    ['real', 'a, b := a <= x; x + 1 <= y; y <= b;', 'a + 1 <= b'],
    ['real', 'a := x < a; a < x;', 'FALSE'],
    ['real', 'x := x * x + y * y = 1;', 'x * x <= 1'],
    ['real', 'a, b, u, v := f(a) = u; f(b) = v;', 'a = b --> u = v'],
    ['real', 'a, b, u, v := u <= m(m(a)); m(m(b)) <= v;', 'a <= b --> u <= v'],
    ['real', 'f, u := f(x) = u;', 'TRUE'],
    ['real', 'f, g, a, u := x = a; g(f(x)) <= u;', 'g(f(a)) <= u'],
    ['real', 'f, a, b, u := a <= x <= b; f(x) = u;', 'AND(a <= b, b <= a --> u = f(a))'],
    ['real', 'f, a, b, u, v := f(x + a) = u; f(x + b) = v;', 'a = b --> u = v'],
    ['real', 'f, a, b, u := x = a; y = b; f(x + y) = u;', 'u = f(a + b)'],
    ['int', 'f, u := 0 <= x <= 1; 0 <= y <= 1; f(x + y) = u;', 'OR(u = f(0), u = f(1), u = f(2))'],
    ['int', 'z := z = 4 * x + 6 * y + 1;', 'mod(z, 2) = 1'],
    ['int', 'f, a := a <= x <= a + 1; f(x) = 0;', 'OR(f(a) = 0, f(a + 1) = 0)'],
    ['semilattice', 'a, b, c := meet(a, b) <= x; x <= c;', 'meet(a, b) <= c'],
    ['poset', 'a, b := x <= a; NOT(x <= b);', 'NOT(a <= b)'],
  ])('over %s onto %s', (sort, task, formula) => {
    expect(runElimination(createProjectionProblem(sort, task))).toEqual({ formula, strength: 'strongest' });
  });
});

describe('the result is labelled only as a consequence', () => {
  test.each([
    ['real', 'm, c, d, v := c < x < d; v = m(x);', 'AND(c < d, m(c) <= v <= m(d))'],
    ['semilattice', 'm, a, b, u := x <= a; x <= b; u <= m(x);', 'u <= m(meet(a, b))'],
    ['int', 'f, a := (FORALL i). f(i) > 0; a > f(0);', '0 < f(0) < a'],
  ])('over %s onto %s', (sort, task, formula) => {
    expect(runElimination(createProjectionProblem(sort, task))).toEqual({ formula, strength: 'consequence' });
  });

  test.each([
    ['for a <= m(1), a <= m(m(1)) and so on', 'real', 'm, a := a <= x; x <= m(x); x <= 1;'],
    ['for a range of integers of any length', 'int', 'f, a, b := a <= x <= b; f(x) = 0;'],
    ['for a value in the range of a monotone function', 'real', 'm, a := m(x) = a;'],
    ['for a product of integers', 'int', 'a := a = x * x;'],
  ])('%s', (_, sort, task) => {
    expect(assertSuccess(runElimination(createProjectionProblem(sort, task))).strength).toBe('consequence');
  });
});

test('the result is only a consequence over a sort with at most two elements', () => {
  const problem =
    parseTaskProblem(`Default_sort := free; Relations := {(R, 1)} Clauses := (FORALL x, y, z). OR(x = y, y = z, x = z);
    Project p onto R, a := R[c]; NOT(R[a]);`);
  expect(assertSuccess(runElimination(problem)).strength).toBe('consequence');
});

test('projection stops at the deadline', () => {
  const result = runElimination(createProjectionProblem('real', 'a := a < x;'), createExpiredDeadline());
  expect(result).toEqual({ failure: 'the time limit was exceeded during elimination' });
});

describe('the result is not labelled strongest', () => {
  const FUNCTIONS = 'Extension_functions := {(p, 1), (f, 1), (g, 1)}';
  test.each([
    [
      'an axiom that relates a retained function to an eliminated constant',
      'real',
      '(FORALL x). p(x) <= c;',
      'p := c <= 0;',
    ],
    [
      'an array property over a retained and an eliminated function',
      'int',
      '(FORALL i, j). i <= j --> p(i) <= f(j);',
      'p := f(5) <= 0;',
    ],
    [
      'the inverse of a retained function',
      'real',
      '(FORALL x, y). p(x) = p(y) --> x = y; (FORALL x). g(p(x)) = x;',
      'p, c := g(c) = 5;',
    ],
    ['possibly inconsistent bounds in the goal', 'int', 'TRUE;', 'p, g := (FORALL i). p(i) <= f(i) <= g(i);'],
    [
      'a real argument that is determined by an integer',
      'real',
      'TRUE;',
      'f := 0 <= n <= 4; mod(n, 1) = 0; f(n / 2) = 0;',
    ],
    ['an argument that is determined by its square', 'real', 'TRUE;', 'f := x * x = 4; f(x) = 0;'],
  ])('given %s', (_, sort, axioms, task) => {
    const problem = parseTaskProblem(
      `Default_sort := ${sort}; ${FUNCTIONS} Clauses := ${axioms} Project q onto ${task}`,
    );
    expect(assertSuccess(runElimination(problem)).strength).toBe('consequence');
  });
});

describe('a universal goal may bound the cardinality of a sort', () => {
  const KEY_BOUNDS = '(FORALL p). m <= key(p); (FORALL p). key(p) <= n;';
  const projectOverSort = (sort: string, task: string) =>
    runElimination(
      parseTaskProblem(`Extension_functions := {(key, 1, 1, ${sort}, int), (next, 1, 1, ${sort})}
        Constants := {(a, ${sort}), (b, ${sort})} Project q onto ${task}`),
    );

  test.each([
    ['pointer', `m, n, a, b := ${KEY_BOUNDS}`, 'n < m --> a = b', 'strongest'],
    ['free', 'a, b := (FORALL x). key(x) = ite(x = a, 1, 2); (FORALL x). key(x) <= 1;', 'a = b', 'consequence'],
  ])('which constrains the retained constants of sort %s', (sort, task, formula, strength) => {
    expect(projectOverSort(sort, task)).toEqual({ formula, strength });
  });

  test('which constrains infinitely many terms of a retained function', () => {
    expect(assertSuccess(projectOverSort('pointer', `m, n, a, next := ${KEY_BOUNDS}`)).strength).toBe('consequence');
  });
});

test('possibly inconsistent bounds are not ignored at an eliminated element', () => {
  const problem = parseTaskProblem(`Extension_functions := {(f, 1, 1, poset, int)} Constants := {(a, poset), (u, poset)}
    Clauses := (FORALL x). OR(a <= x, m <= f(x) <= n); Project q onto m, n, a := NOT(a <= u);`);
  expect(assertSuccess(runElimination(problem)).strength).toBe('consequence');
});
