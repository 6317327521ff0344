import { beforeAll, describe, expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import { printLoc } from '../../server/src/languages/loc/print';
import { SmtlibPrinter } from '../../server/src/languages/smtlib/print';
import { createScriptStyle } from '../../server/src/languages/smtlib/write-script';
import type { Model } from '../../server/src/logic/model';
import { createOrderAxioms, collectOrderedSorts } from '../../server/src/logic/order';
import { and, not } from '../../server/src/logic/term';
import { printModelDefinitions } from '../../server/src/reasoning/models/definitions';
import { printModelClauses } from '../../server/src/reasoning/models/describe';
import { Z3Solver } from '../../server/src/solver/z3/z3-solver';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, solveWithBudget, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const createSpecificationText = (sort: string, clauses: string, functions = '(f, 1), (g, 1)'): string =>
  `Default_sort := ${sort}; Extension_functions := {${functions}} Clauses := ${clauses}`;
const createMonotonicityAxiom = (name: string): string => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`;
const NON_MONOTONE_QUERY = 'Query := f(0) = 0; f(1) = 2; f(3) = 1;';
const INCREASING_QUERY = 'Query := f(0) = 0; f(1) = 2; f(4) = 5;';

/** Returns Z3's answer on the definitions of `model` and the negated formulas of `text`. `unsat` confirms the model. */
function checkViolation(model: Model, text: string): string {
  const { axioms, goal } = parseProblem(text);
  const orderedSorts = collectOrderedSorts([...axioms, ...goal]);
  const negatedFormulas = new SmtlibPrinter(createScriptStyle(orderedSorts, (name) => `|${name}|`)).printTerm(
    not(and([...orderedSorts.flatMap(createOrderAxioms), ...axioms, ...goal])),
  );
  using solver = new Z3Solver('general');
  solver.addScript(`${printModelDefinitions(model)}\n(assert ${negatedFormulas})`);
  return solver.check(Deadline.fromTimeout(TEST_TIMEOUT_SECONDS * 1000));
}

describe('has a total model whose certificate Z3 accepts', () => {
  test.each([
    ['free', createSpecificationText('real', NON_MONOTONE_QUERY)],
    ['monotone', createSpecificationText('int', `${createMonotonicityAxiom('f')} ${INCREASING_QUERY}`)],
    [
      'strictly monotone and bounded',
      createSpecificationText(
        'real',
        `(FORALL x, y). x < y --> f(x) < f(y); (FORALL x). f(x) < x + 2; ${INCREASING_QUERY}`,
      ),
    ],
    [
      'strictly increasing over the integers',
      createSpecificationText('int', `(FORALL i). f(i) < f(i + 1); ${INCREASING_QUERY}`),
    ],
    [
      'monotone in two arguments',
      createSpecificationText(
        'real',
        '(FORALL x, y, u, v). x <= u, v <= y --> f(x, y) <= f(u, v); Query := f(0, 0) < f(1, 1); f(2, 2) < f(0, 0);',
        '(f, 2)',
      ),
    ],
    [
      'strictly monotone in two arguments',
      createSpecificationText(
        'real',
        '(FORALL x, y, u, v). x <= u, y <= v, OR(x < u, y < v) --> f(x, y) < f(u, v); Query := f(0, 1) = 5; f(1, 0) = 0; f(1, 1) = 6;',
        '(f, 2)',
      ),
    ],
    [
      'injective',
      createSpecificationText(
        'int',
        `(FORALL x, y). f(x) = f(y) --> x = y; (FORALL x). f(x) >= 0; ${NON_MONOTONE_QUERY}`,
      ),
    ],
    [
      'a permutation',
      createSpecificationText(
        'int',
        '(FORALL i, j). 1 <= i < j <= 4 --> f(i) != f(j); (FORALL i). 1 <= i <= 4 --> 1 <= f(i) <= 4; Query := f(1) = 3;',
      ),
    ],
    [
      'Lipschitz',
      createSpecificationText('real', `(FORALL x, y). abs(f(x) - f(y)) <= 2 * abs(x - y); ${NON_MONOTONE_QUERY}`),
    ],
    [
      'convex',
      createSpecificationText(
        'real',
        '(FORALL x, y, z). x < z < y --> (f(z) - f(x)) * (y - x) <= (f(y) - f(x)) * (z - x); Query := f(0) = 2; f(1) = 0; f(2) = 1;',
      ),
    ],
    [
      'an inverse',
      createSpecificationText(
        'real',
        `(FORALL x, y). x < y --> f(x) < f(y); (FORALL x). g(f(x)) = x; ${INCREASING_QUERY}`,
      ),
    ],
    [
      'a chain',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x). f(x) <= g(x); ${INCREASING_QUERY} g(2) = 3; g(-1) = 1;`,
      ),
    ],
    ['a quotient', createSpecificationText('real', '(FORALL x). x > 0 --> f(x) * x = 1; Query := f(a) > 2; a > 0;')],
    [
      'a quantified guard',
      createSpecificationText(
        'int',
        '(FORALL i). ((FORALL j). (0 <= j <= 3 --> g(j) <= g(i))) --> f(i) = 1; (FORALL i). NOT((FORALL j). (0 <= j <= 3 --> g(j) <= g(i))) --> f(i) = 0; Query := f(1) > f(2);',
      ),
    ],
    [
      'a metric on numbers',
      createSpecificationText(
        'int',
        '(FORALL x, y). f(x, y) = 0 <--> x = y; (FORALL x, y). f(x, y) = f(y, x); (FORALL x, y, z). f(x, y) <= f(x, z) + f(z, y); Query := f(0, 1) = 1; f(1, 2) = 3;',
        '(f, 2)',
      ),
    ],
    [
      'pointers',
      createSpecificationText(
        'pointer',
        '(FORALL p). g(f(p)) = p; Query := a != null; f(a) != null; f(f(a)) != null; f(f(a)) != a;',
      ),
    ],
    [
      'an injection of a sort',
      createSpecificationText('free', '(FORALL x, y). f(x) = f(y) --> x = y; Query := f(a) = b; f(b) != a; a != b;'),
    ],
    [
      'an array of uninterpreted elements',
      createSpecificationText(
        'int',
        '(FORALL i). i != k --> g(i) = f(i); Query := g(k) != f(k); f(0) != f(1);',
        '(f, 1, 1, int, free), (g, 1, 2, int, free)',
      ),
    ],
    [
      'a bounded range of uninterpreted elements',
      createSpecificationText(
        'int',
        '(FORALL i). 0 <= i <= 3 --> f(i) != f(i + 1); Query := f(0) = f(2);',
        '(f, 1, 1, int, free)',
      ),
    ],
    [
      'uninterpreted and real arguments',
      createSpecificationText(
        'real',
        '(FORALL c, s, t). s < t --> f(c, s) < f(c, t); Query := f(a, 0) < f(b, 0); f(a, 1) > f(b, 1);',
        '(f, 2, 1, (free, real), real)',
      ),
    ],
    [
      'a semilattice',
      createSpecificationText(
        'semilattice',
        `${createMonotonicityAxiom('f')} Prove p := meet(f(a), f(b)) <= f(meet(a, b));`,
      ),
    ],
    [
      'a lattice whose named elements lack their meets',
      createSpecificationText(
        'dlattice',
        `${createMonotonicityAxiom('f')} (FORALL x). x <= f(x); (FORALL x, y). x <= c --> meet(y, x) <= g(x); Query := NOT(meet(c, f(b)) <= f(a));`,
      ),
    ],
    [
      'a distributive lattice',
      createSpecificationText(
        'dlattice',
        'Query := meet(a, b) = z; meet(a, c) = z; meet(b, c) = z; z < a; z < b; z < c;',
      ),
    ],
  ])('%s', (_, text) => {
    const { verdict, model } = solveText(text);
    expect([verdict, model?.total]).toEqual(['sat', true]);
    expect(checkViolation(model as Model, text)).toBe('unsat');
  });
});

describe('a model is printed with', () => {
  test.each([
    [
      'small numbers under the names of the variables',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('f')} Prove p := (FORALL u, v). u < v --> f(u) < f(v);`,
      ),
      ['u = 0', 'v = 1'],
    ],
    [
      'the case split of the source axioms',
      createSpecificationText(
        'real',
        '(FORALL x, y). x <= y --> f(x, y) = y; (FORALL x, y). x > y --> f(x, y) = x; Query := f(a, 0) > 0;',
        '(f, 2)',
      ),
      ['(FORALL x, y). f(x, y) = ite(x <= y, y, x)'],
    ],
    [
      'a polynomial with bounds',
      createSpecificationText('real', 'Query := a * a = 2; a > 0;'),
      ['AND(a * a - 2 = 0, 1.414213 < a < 1.414214)'],
    ],
    [
      'few elements, named by constants',
      createSpecificationText(
        'pointer',
        '(FORALL p). g(f(p)) = p; Query := a != null; b != null; c != null; f(a) = b; a != b;',
      ),
      ['f(a) = b', 'g(b) = a'],
    ],
  ])('%s', (_, text, expectedLines) =>
    expect(printModelClauses(solveText(text).model as Model, printLoc)).toEqual(expect.arrayContaining(expectedLines)),
  );
});

test('a model that cannot be extended to a total model is shown as partial', () => {
  const result = solveWithBudget(
    createSpecificationText('real', '(FORALL x). x >= 0 --> f(x) * f(x) = x; Query := f(4) > 0;'),
    1000,
  );
  expect(result).toMatchObject({
    verdict: 'sat',
    model: { total: false },
    modelNote: expect.stringContaining('no total model') as string,
  });
  expect(printModelClauses(result.model as Model, printLoc)).toEqual(['f(4) = 2']);
});
