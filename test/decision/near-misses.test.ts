// Axioms that resemble a local class, and would yield a wrong verdict if they were classified as members of it.
import { beforeAll, expect, test } from 'vitest';
import { range } from '../../server/src/base/collections';
import { formatReason } from '../../server/src/api/results/reasons';
import { Deadline } from '../../server/src/base/deadline';
import { createModelEvaluator } from '../../server/src/logic/evaluate';
import { TRUE } from '../../server/src/logic/term';
import { findUnreducedPartialModel } from '../../server/src/reasoning/decision/unreduced';
import { createPlan } from '../../server/src/reasoning/reduction/plan';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, solveWithBudget, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const createMonotonicityAxiom = (name: string): string => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`;

test.each([
  [
    'two guards that are each redundant given the other',
    'unsat',
    'Extension_functions := {(a, 1)} Clauses := (FORALL i, j). i != j, i < j --> a(i) < a(j); Query := a(0) = 0; a(5) = 1;',
  ],
  [
    'a strict premise of an inclusion',
    'sat',
    `Default_sort := poset; Extension_functions := {(f, 1), (h, 1)}
     Clauses := ${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('h')} (FORALL x, y). y < x --> f(y) <= h(x); Query := NOT(f(a) <= h(a));`,
  ],
  [
    'a disequation between other variables',
    'unsat',
    'Extension_functions := {(f, 1)} Clauses := (FORALL x, y, u, v). x <= y, u != v --> f(x) <= f(y); Query := f(0) > f(1);',
  ],
  ...['free', 'pointer'].map((sort) => [
    `elements of an order that occur only in an instance over ${sort}`,
    'unsat',
    `Extension_functions := {(f, 1, 1, ${sort}, poset)} Constants := {(top, poset), (a, ${sort}), (b, ${sort})}
     Clauses := (FORALL p). p <= top; (FORALL x). NOT(f(x) <= top); Query := a != b;`,
  ]),
  [
    'a radius of continuity that is used elsewhere',
    'unsat',
    `Default_sort := real; Extension_functions := {(f, 1), (g, 2)}
     Formulas := (FORALL a, e). e > 0 --> (EXISTS d). AND(d > 0, g(a, e) = d, (FORALL x). abs(x - a) < d --> abs(f(x) - f(a)) < e);
     Query := g(0, 1) = 100; f(1) = 0; f(2) = 50;`,
  ],
  [
    'a variable that is bound only by a later argument',
    'unsat',
    `Extension_functions := {(h, 2)} Clauses := (FORALL x, y). h(x + y, x) > 0; Query := h(5, 1) = 0; ${range(60)
      .map((index) => `h(${index + 9}, ${index + 9}) = 1;`)
      .join(' ')}`,
  ],
  [
    'a variable that is shifted by a lower-level function',
    'unsat',
    `Extension_functions := {(g, 1, 1), (f, 2, 2)} Clauses := (FORALL y). g(y) = 0 - y; (FORALL x, y). x >= 5 --> f(y, x + g(y)) > 0;
     Query := f(9, 0) = 0; g(0) = 0; ${range(60)
       .map((index) => `f(${index + 10}, ${index + 10}) = 1;`)
       .join(' ')}`,
  ],
  [
    'an index that occurs only in a guard',
    'unsat',
    `Extension_functions := {(a, 1), (b, 1)} Clauses := (FORALL i, j). l <= j, j <= i --> a(i) = b(i);
     Query := l = 5; a(7) != b(7); a(10) = a(11); a(12) = a(13); a(14) = a(15);`,
  ],
  [
    'monotonicity in an axiom that cannot be rewritten',
    'unsat',
    `Default_sort := real; Extension_functions := {(f, 2)}
     Formulas := AND((FORALL x, y, z). x <= y --> f(x, z) <= f(y, z), (EXISTS w). w > c); (FORALL x, y, z). x <= y --> f(z, x) <= f(z, y);
     Query := f(0, 0) > f(1, 1);`,
  ],
  [
    'a contradiction that requires two repairs',
    'unsat',
    'Extension_functions := {(f, 1)} Clauses := (FORALL x). f(x) > 0; (FORALL x, y). x < y --> f(x) < f(y); Query := f(a) = 100000;',
  ],
  [
    'an element that is replaced when the model is restricted',
    'unsat',
    `Extension_functions := {(h, 1, 1, free), (k, 1, 1, free), (u, 1, 1, real, free), (q, 1, 2, real)} Constants := {(c, free)}
     Clauses := (FORALL x). x = c; (FORALL x). h(x) = k(x); (FORALL r). h(u(r)) = u(r) --> q(r) > 0;
     Query := u(0) = c; q(0) <= 0; ${range(55)
       .map((index) => `q(${index + 1}) = 1;`)
       .join(' ')}`,
  ],
  [
    'a Skolem witness with the name of a lattice operation',
    'sat',
    `Default_sort := dlattice; Extension_functions := {(f, 2)}
     Formulas := (FORALL x, y). (EXISTS meet). AND(x <= meet, y <= meet, f(x, y) = meet); Query := NOT(a <= meet(a, b)); f(a, b) = c;`,
  ],
])('%s', (_, verdict, text) => expect(solveText(text).verdict).toBe(verdict));

test('a script variable may have the name of a generated variable', () => {
  const script = `(declare-fun f (Real) Real)
    (assert (forall ((|#call0| Real) (x Real)) (=> (> |#call0| 0) (<= (f x) (+ x |#call0|))))) (assert (< (f 1) 1)) (check-sat)`;
  expect(runTask(parseProblem(script, 'smtlib'), { seconds: TEST_TIMEOUT_SECONDS }).verdict).toBe('sat');
});

test.each([
  [
    'a lower-level function that is unbounded between close points',
    'unknown',
    /requires a total model|not known to be local/,
    `Default_sort := real; Extension_functions := {(h, 2, 1), (f, 1, 2)}
     Clauses := (FORALL x, y). x < y --> h(x, y) = 1 / (y - x); (FORALL x, y). x < y --> f(x) + f(y) >= h(x, y);`,
  ],
  [
    'a sort that must be infinite',
    'sat',
    /total model|proved local/,
    'Extension_functions := {(f, 1, 1, int, free)} Clauses := (FORALL i, j). f(i) = f(j) --> i = j; (FORALL i). f(i) != c;',
  ],
])('%s is %s', (_, verdict, reason, text) => {
  const result = solveWithBudget(text, 2500);
  expect([result.verdict, formatReason(result.reason)]).toEqual([verdict, expect.stringMatching(reason)]);
});

test.each([
  ['sat', 2n ** 53n],
  ['unsat', 2n * (2n ** 53n + 1n)],
])('a stride beyond the safe integer range is not rounded: %s', (verdict, index) => {
  const axiom = `Extension_functions := {(f, 1)} Clauses := (FORALL i). f(i) <= f(i + ${2n ** 53n + 1n});`;
  expect(solveText(`${axiom} Query := f(0) > f(${index});`).verdict).toBe(verdict);
});

test('if only Z3 reports sat, the displayed values are part of a model', () => {
  const { verdict, model } = solveWithBudget(
    `Extension_functions := {(gross, 1)} Clauses := (FORALL c). gross(c) = c + div(19 * c + 50, 100);
     Prove onto := (FORALL g). g >= 0 --> (EXISTS c). gross(c) = g;`,
    3000,
  );
  const reportedValue = model?.interpretations.find(({ symbol }) => symbol.name === 'g')?.points[0].value;
  const g = reportedValue?.op === 'numeral' ? reportedValue.value.valueOf() : NaN;
  expect([verdict, g >= 0]).toEqual(['sat', true]);
  expect(range(g + 1).map((c) => c + Math.floor((19 * c + 50) / 100))).not.toContain(g);
});

test('the partial model from Z3 includes the elements of uninterpreted sorts', () => {
  const problem = parseProblem(
    'Extension_functions := {(next, 1, 1, pointer)} Query := next(a) = b; a != b; b = null;',
  );
  const model = findUnreducedPartialModel(
    problem,
    createPlan(problem.goal, []),
    Deadline.fromTimeout(1000 * TEST_TIMEOUT_SECONDS),
  )!;
  expect(problem.goal.map(createModelEvaluator(model))).toEqual([TRUE, TRUE, TRUE]);
});
