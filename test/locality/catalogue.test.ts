import { beforeAll, describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, initializeAnalyses, getGroupStatus } from '../support/engine';

beforeAll(initializeAnalyses);

const createSpecificationText = (sort: string, axioms: string, functions = '(f, 1), (g, 1)'): string =>
  `Default_sort := ${sort}; Extension_functions := {${functions}} Clauses := ${axioms}`;
const createMonotonicityAxiom = (name: string): string => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`;
const CONVEX = '(FORALL x, y, z). x < z < y --> (f(z) - f(x)) * (y - x) <= (f(y) - f(x)) * (z - x);';
const METRIC =
  '(FORALL x, y). f(x, y) = f(y, x); (FORALL x, y). f(x, y) = 0 <--> x = y; (FORALL x, y, z). f(x, y) <= f(x, z) + f(z, y);';
const NOT_MAXIMAL = '(FORALL i). ((EXISTS j). g(i) < g(j))';
const ORDER = 'Relations := {(R, 2)} Base := (FORALL x). R[x, x]; (FORALL x, y, z). R[x, y], R[y, z] --> R[x, z];';

describe('local', () => {
  test.each([
    ['monotone', createSpecificationText('real', '(FORALL x, y). OR(x > y, f(y) >= f(x));')],
    ['monotone', createSpecificationText('real', '(FORALL x, y). lo <= x <= y <= hi --> f(x) >= f(y);')],
    [
      'monotone',
      createSpecificationText('real', '(FORALL x, y, u, v). x <= u, v <= y --> f(x, y) <= f(u, v);', '(f, 2)'),
    ],
    ['monotone', createSpecificationText('dlattice', createMonotonicityAxiom('f'))],
    ['strictly monotone', createSpecificationText('real', '(FORALL x, y). f(x) >= f(y) --> x >= y;')],
    [
      'strictly monotone',
      createSpecificationText(
        'real',
        '(FORALL c, s, t). s < t --> f(c, s) < f(c, t);',
        '(f, 2, 1, (free, real), real)',
      ),
    ],
    ['injective', createSpecificationText('int', '(FORALL x, y). f(x) = f(y) --> x = y;')],
    ['injective', createSpecificationText('free', '(FORALL x, y). x != y --> f(x) != f(y);')],
    [
      'injective, bounded',
      createSpecificationText('real', '(FORALL x, y). f(x) = f(y) --> x = y; (FORALL x). 0 <= f(x) <= 1;'),
    ],
    [
      'defined by cases',
      createSpecificationText('real', '(FORALL x). x <= c --> f(x) = c; (FORALL x). x >= c --> f(x) = x;'),
    ],
    ['defined by cases', createSpecificationText('real', '(FORALL x). x > 0 --> f(x) * x = 1;')],
    ['bounded', createSpecificationText('real', 'lo < hi; (FORALL x). lo < f(x) < hi;')],
    ['monotone, bounded', createSpecificationText('real', `${createMonotonicityAxiom('f')} (FORALL x). f(x) > 0;`)],
    [
      'monotone, bounded',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('g')} ${createMonotonicityAxiom('f')} (FORALL x). f(x) <= g(x);`,
        '(g, 1, 1), (f, 1, 2)',
      ),
    ],
    [
      'monotone, bounded',
      createSpecificationText('semilattice', `${createMonotonicityAxiom('f')} (FORALL x). f(x) <= meet(x, c);`),
    ],
    ['Lipschitz', createSpecificationText('real', 'L >= 0; (FORALL x, y). abs(f(x) - f(y)) <= L * abs(x - y);')],
    [
      'closure operator',
      createSpecificationText(
        'poset',
        `${createMonotonicityAxiom('f')} (FORALL x). x <= f(x); (FORALL x). f(f(x)) = f(x);`,
      ),
    ],
    [
      'closure operator',
      createSpecificationText(
        'dlattice',
        `(FORALL y). f(y) <= f(f(y)); (FORALL y). y >= f(y); ${createMonotonicityAxiom('f')}`,
      ),
    ],
    [
      'closure operator',
      createSpecificationText('real', '(FORALL x). x <= f(x); (FORALL x, y). y <= f(x) --> f(y) <= f(x);'),
    ],
    ['general', createSpecificationText('dlattice', '(FORALL x). f(x) <= g(x);', '(f, 1, 1), (g, 1, 1)')],
    ['general', createSpecificationText('dlattice', '(FORALL x, y). x <= y --> f(x) <= g(y);', '(f, 1, 1), (g, 1, 1)')],
    [
      'quantified guards',
      createSpecificationText(
        'int',
        `(FORALL i). ((FORALL j). g(j) <= g(i)) --> f(i) = 0; ${NOT_MAXIMAL} --> f(i) = 1;`,
      ),
    ],
    ['Lipschitz', createSpecificationText('int', '(FORALL x, y). f(x) - f(y) <= 2 * abs(y - x);')],
    ['convex', createSpecificationText('real', CONVEX)],
    [
      'convex',
      createSpecificationText(
        'real',
        '(FORALL x, y, t). 0 <= t <= 1 --> f(t * x + (1 - t) * y) <= t * f(x) + (1 - t) * f(y);',
      ),
    ],
    [
      'concave',
      createSpecificationText(
        'real',
        '(FORALL x, y, t). x >= 0, y >= 0, 0 < t < 1 --> f(x + t * (y - x)) >= f(x) + t * (f(y) - f(x));',
      ),
    ],
    [
      'inverse',
      createSpecificationText('real', '(FORALL x, y). 0 <= x < y --> g(x) < g(y); (FORALL x). x >= 1 --> f(g(x)) = x;'),
    ],
    [
      'continuous',
      createSpecificationText(
        'real',
        '(FORALL e). e > 0 --> (EXISTS d). AND(d > 0, (FORALL x). (abs(x - c) < d --> abs(f(x) - f(c)) < e));',
      ),
    ],
    ['concave', createSpecificationText('real', CONVEX.replace('<=', '>='))],
    ['inverse', createSpecificationText('real', '(FORALL x, y). x < y --> g(x) < g(y); (FORALL x). f(g(x)) = x;')],
    [
      'monotone, semi-Galois',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x, y). x <= g(y) --> f(x) <= y;`,
      ),
    ],
    [
      'continuous',
      createSpecificationText(
        'real',
        '(FORALL a, e). e > 0 --> (EXISTS d). AND(d > 0, (FORALL x). (abs(x - a) < d --> abs(f(x) - f(a)) < e));',
      ),
    ],
    [
      'semi-Galois',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x, y). x <= g(y) <--> f(x) <= y;`,
      ),
    ],
    ['array property', createSpecificationText('int', '(FORALL i, j). 0 <= i <= j < n --> f(i) + g(j) <= f(j);')],
    ['pointers', createSpecificationText('pointer', '(FORALL p). g(f(p)) = p;')],
    ['all pairs of points', createSpecificationText('real', METRIC, '(f, 2)')],
    [
      'role inclusions',
      createSpecificationText(
        'semilattice',
        `${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x). f(g(x)) <= f(x);`,
      ),
    ],
    ['monotone in R', `${ORDER} ${createSpecificationText('int', '(FORALL x, y). R[x, y] --> R[f(x), f(y)];')}`],
  ])('%s (%#)', (summary, text) => {
    expect(getGroupStatus(text)).toMatchObject({
      status: 'local',
      summary: expect.stringContaining(summary) as string,
    });
  });

  test('outside the catalogue, by the prover', () => {
    const status = getGroupStatus(
      createSpecificationText('real', '(FORALL x, y). x <= y --> f(x) + 2 * x <= f(y) + y + x;'),
    );
    expect(status).toMatchObject({ status: 'local', summary: 'general' });
    expect(status.reason).toContain('one more point');
  });
});

describe('non-local, with a witness that the engine refutes', () => {
  test.each([
    ['adjacent indices', createSpecificationText('int', '(FORALL i). f(i) <= f(i + 1);')],
    ['strictly monotone over the integers', createSpecificationText('int', '(FORALL i, j). i < j --> f(i) < f(j);')],
    ['possibly inconsistent bounds', createSpecificationText('real', '(FORALL x). lo <= f(x) <= hi;')],
    [
      'a decreasing bound',
      createSpecificationText('real', `${createMonotonicityAxiom('f')} (FORALL x). x <= 3 --> f(x) <= 3 - x;`),
    ],
    [
      'a constant of unknown sign',
      createSpecificationText('real', '(FORALL x, y). abs(f(x) - f(y)) <= L * abs(x - y);'),
    ],
    [
      'two functions on the same level',
      createSpecificationText(
        'real',
        `${createMonotonicityAxiom('f')} (FORALL x). g(x) = f(x);`,
        '(f, 1, 1), (g, 1, 1)',
      ),
    ],
    [
      'arguments of an uninterpreted sort',
      createSpecificationText(
        'free',
        '(FORALL x). g(x) <= f(x); (FORALL x). f(x) <= 0;',
        '(g, 1, 1, free, real), (f, 1, 2, free, real)',
      ),
    ],
  ])('%s', (_, text) => {
    const { status, witness = [] } = getGroupStatus(text);
    expect(status).toBe('non-local');
    expect(solveText(`${text} Query := ${witness.map(printLoc).join('; ')};`).verdict).toBe('unsat');
  });

  test('the witness is empty if the axioms contradict each other', () => {
    expect(
      getGroupStatus(
        createSpecificationText('real', '(FORALL x). x <= 1 --> f(x) = 0; (FORALL x). x >= 1 --> f(x) = 2;'),
      ),
    ).toMatchObject({
      status: 'non-local',
      witness: [],
    });
  });

  test('the witness is also empty if only a repair reveals the contradiction', () => {
    expect(
      getGroupStatus(createSpecificationText('real', `${createMonotonicityAxiom('f')} (FORALL x). f(x) <= 3 - x;`)),
    ).toMatchObject({
      status: 'non-local',
      witness: [],
      repairs: [],
    });
  });

  test('the reported subterm is the shifted argument, and the other axioms are linked', () => {
    const { cause } = getGroupStatus(
      createSpecificationText('int', 'n > 0; (FORALL i). f(i) >= n; (FORALL i). f(i + 1) < n;'),
    );
    expect([cause?.axiom, cause?.term && printLoc(cause.term), cause?.otherAxioms]).toEqual([2, 'i + 1', [1]]);
  });
});

describe('never local', () => {
  const getBudgetedStatus = (text: string) => getGroupStatus(text, 'f', { seconds: Infinity, budget: 4000 });

  test.each([
    [
      'bi-Lipschitz',
      createSpecificationText(
        'real',
        '(FORALL x, y). abs(x - y) <= 2 * abs(f(x) - f(y)); (FORALL x, y). abs(f(x) - f(y)) <= 2 * abs(x - y);',
      ),
    ],
    [
      'injective from the reals into the integers',
      createSpecificationText('real', '(FORALL x, y). f(x) = f(y) --> x = y;', '(f, 1, 1, real, int)'),
    ],
    [
      'injective into a finite range',
      createSpecificationText('int', '(FORALL x, y). f(x) = f(y) --> x = y; (FORALL x). 0 <= f(x) <= 9;'),
    ],
    [
      'injective into a bounded sort',
      createSpecificationText(
        'free',
        '(FORALL i, j). f(i) = f(j) --> i = j; (FORALL x). OR(x = a, x = b);',
        '(f, 1, 1, int, free)',
      ),
    ],
    [
      'lexicographic',
      createSpecificationText(
        'real',
        '(FORALL x, y, u, v). OR(x < u, AND(x = u, y < v)) --> f(x, y) < f(u, v);',
        '(f, 2)',
      ),
    ],
    [
      'an inverse outside the domain on which the function is injective',
      createSpecificationText('real', '(FORALL x, y). 0 <= x < y --> g(x) < g(y); (FORALL x). f(g(x)) = x;'),
    ],
    [
      'a convexity weight outside [0, 1]',
      createSpecificationText(
        'real',
        '(FORALL x, y, t). 0 <= t <= 2 --> f(t * x + (1 - t) * y) <= t * f(x) + (1 - t) * f(y);',
      ),
    ],
    [
      'a closure operator that need not be monotone',
      createSpecificationText('poset', '(FORALL x). x <= f(x); (FORALL x). f(f(x)) = f(x);'),
    ],
    [
      'quantified guards that overlap',
      createSpecificationText(
        'int',
        `(FORALL i). ((FORALL j). g(j) <= g(i) + 1) --> f(i) = 0; ${NOT_MAXIMAL} --> f(i) = 1;`,
      ),
    ],
    ['an inverse of an arbitrary function', createSpecificationText('real', '(FORALL x). f(g(x)) = x;')],
    [
      'a composition in a distributive lattice',
      createSpecificationText('dlattice', `${createMonotonicityAxiom('f')} (FORALL x). f(f(x)) <= f(x);`),
    ],
  ])('unknown within the budget: %s', (_, text) => {
    const { status, outOfTime = false } = getBudgetedStatus(text);
    expect({ status, outOfTime }).toEqual({ status: 'unknown', outOfTime: false });
  });

  test.each([
    [
      'an idempotent function that is only monotone',
      createSpecificationText('poset', `${createMonotonicityAxiom('f')} (FORALL x). f(f(x)) = f(x);`),
    ],
    [
      'a guard that quantifies over its own function',
      createSpecificationText('int', '(FORALL i). ((EXISTS j). f(j) <= f(i)) --> f(i) < f(i + 1);'),
    ],
    [
      'a monotone lower bound on the same level',
      createSpecificationText(
        'dlattice',
        `${createMonotonicityAxiom('f')} (FORALL x). f(x) <= g(x);`,
        '(f, 1, 1), (g, 1, 1)',
      ),
    ],
  ])('non-local: %s', (_, text) => expect(getBudgetedStatus(text).status).toBe('non-local'));

  test('convexity into the integers exhausts its budget', () =>
    expect(
      getGroupStatus(createSpecificationText('int', CONVEX), 'f', { seconds: Infinity, budget: 300 }),
    ).toMatchObject({
      status: 'unknown',
      outOfTime: true,
    }));
});

test('an axiom is described by its class and its flat form', () => {
  const [note] = getGroupStatus(createSpecificationText('int', '(FORALL i). f(i) <= f(i + 1);')).axioms;
  expect(note.flattened.map(printLoc)).toEqual(['(FORALL i, j). j = i + 1 --> f(i) <= f(j)']);
  expect(
    getGroupStatus(createSpecificationText('real', '(FORALL x, y). x <= y --> f(x) >= f(y);')).axioms[0].description,
  ).toBe('monotone: f is non-increasing');
});

test.each([
  ['only relates neighbours', createSpecificationText('int', '(FORALL i). f(i - 2) <= f(i);')],
  ['computes an argument', createSpecificationText('int', '(FORALL i). f(i) <= f(2 * i);')],
])('the reason states that the axiom %s', (cause, text) => {
  expect(getGroupStatus(text).reason).toContain(cause);
});

describe('levels', () => {
  const boundedAxioms = `${createMonotonicityAxiom('f')} ${createMonotonicityAxiom('g')} (FORALL x). f(x) <= g(x); (FORALL x). g(x) <= c;`;

  test('that are undeclared are inferred so that the axioms are local', () => {
    const [lower, upper] = ['g', 'f'].map((name) =>
      getGroupStatus(createSpecificationText('dlattice', boundedAxioms), name),
    );
    expect([lower.status, upper.status, upper.level - lower.level]).toEqual(['local', 'local', 1]);
  });

  test('that are declared determine the status, but tasks may be decided with other levels', () => {
    const text = createSpecificationText(
      'dlattice',
      `${boundedAxioms} Query := NOT(g(a) <= f(b));`,
      '(f, 1, 1), (g, 1, 1)',
    );
    expect(getGroupStatus(text).status).toBe('non-local');
    const { verdict, reason } = runTask(parseProblem(text), {
      seconds: TEST_TIMEOUT_SECONDS,
      method: 'levels',
      verdictOnly: true,
    });
    expect([verdict, reason]).toEqual(['sat', { code: 'locality', isRepaired: true }]);
  });
});

test.each(['poset', 'semilattice', 'dlattice', 'real'])(
  'a closure operator on a %s is decided by its instances',
  (sort) => {
    const axioms = `${createMonotonicityAxiom('f')} (FORALL x). x <= f(x); (FORALL x). f(f(x)) = f(x);`;
    const [proof, model] = ['a <= f(b); NOT(f(a) <= f(b));', 'f(a) <= f(b); NOT(a <= b);'].map((goal) =>
      solveText(createSpecificationText(sort, `${axioms} Query := ${goal}`)),
    );
    expect([proof.verdict, proof.evidence, model.verdict, model.evidence]).toEqual([
      'unsat',
      'certified',
      'sat',
      'certified',
    ]);
  },
);

test.each([
  [
    'roots',
    'loc',
    (n: number) =>
      `Fixed := {f(real):real} Axiom A := (FORALL y). y + root(x*x-${n + 2},1,2) <= f(y) & f(y) <= y + 1.5; Query q := f(0) > 0;`,
  ],
  [
    'operators',
    'smtlib',
    (n: number) => {
      const [low, high] = ['bvand', 'bvor', 'bvand'].slice(n).map((name) => `(+ x (bv2nat (${name} u v)))`);
      return `(declare-fun f (Real) Real) (declare-const u (_ BitVec 2)) (declare-const v (_ BitVec 2))
        (assert (forall ((x Real)) (and (<= ${low} (f x)) (<= (f x) ${high})))) (check-sat)`;
    },
  ],
] as const)('a cached proof is not reused for axioms that differ in their %s', (_, language, createText) => {
  const statuses = [0, 1].map((n) => getGroupStatus(parseProblem(createText(n), language)).status === 'local');
  expect(statuses).toEqual([true, false]);
});

test('a datatype selector is not confused with the operator of the same name', () => {
  const script = `(declare-datatype D ((make (bvnot (_ BitVec 2)) (other Int)))) (declare-fun f ((_ BitVec 2)) Int)
    (assert (forall ((d D)) (= (f (bvnot d)) (other d)))) (check-sat)`;
  expect(getGroupStatus(parseProblem(script, 'smtlib'))).toMatchObject({
    status: 'unknown',
    reason: expect.stringContaining('only definitions are known to be local') as string,
  });
});
