import { describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import {
  createExpiredDeadline,
  runInterpolation,
  createMonotonicityAxioms,
  parseTaskProblem,
  assertSuccess,
  useSolver,
} from './tasks';

useSolver();

const computeInterpolantTexts = (header: string, parts: string): string[] =>
  assertSuccess(runInterpolation(parseTaskProblem(`${header} Interpolate cut := ${parts}`))).formulas.map(printLoc);

/** Registers one test per row. A row holds the test title, the parts and the expected interpolants. */
function testInterpolants(header: string, rows: readonly (readonly [string, string, ...string[]])[]): void {
  for (const [name, parts, ...interpolants] of rows)
    test(name, () => expect(computeInterpolantTexts(header, parts)).toEqual(interpolants));
}

const createHeader = (sort: string, axioms = ''): string =>
  `Default_sort := ${sort}; Extension_functions := {(f, 1), (g, 1), (h, 2)} ${axioms && `Clauses := ${axioms}`}`;

describe('linear arithmetic', () => {
  testInterpolants(createHeader('real'), [
    ['adds inequalities', '{ x <= a; a <= y; z <= 2 * a + 1; } { y + 1 <= b; 2 * b <= z; }', 'z <= 2 * y + 1'],
    [
      'preserves the syntax of the source terms',
      '{ abs(x - a) <= 1; abs(a - y) <= 1; } { abs(x - y) > 3; }',
      'abs(x - y) <= 3',
    ],
    ['is FALSE after a contradiction', '{ a < x; x < a; } { x = 1; }', 'FALSE'],
    ['is TRUE before a contradiction', '{ x = 1; } { b < x; x < b; }', 'TRUE'],
    [
      'finds one inequality for many cases',
      `{ OR(AND(x = 0, y = 1), AND(x = 1, y = 0), AND(x = -1, y = 2)); }
       { OR(AND(x = 2, y = 0), AND(x = 1, y = 1), AND(x = -1, y = 3), AND(x = 0, y = 2)); }`,
      'x + y <= 1',
    ],
  ]);
  testInterpolants(createHeader('int'), [
    ['yields a divisibility constraint', '{ y = 3 * p + 1; } { y = 3 * q; }', 'mod(y, 3) = 1'],
    ['bounds a remainder', '{ 10 * p <= y <= 10 * p + 4; } { 10 * q + 5 <= y <= 10 * q + 9; }', 'mod(y, 10) <= 4'],
    ['handles div', '{ m = div(n, 2); n >= 0; } { m > n; }', 'm <= n'],
    [
      'propagates one relation along a sequence',
      '{ x0 = 0; y0 = 0; } { x1 = x0 + 1; y1 = y0 + 2; } { x2 = x1 + 1; y2 = y1 + 2; } { y2 != 2 * x2; }',
      'y0 = 2 * x0',
      'y1 = 2 * x1',
      'y2 = 2 * x2',
    ],
  ]);
});

describe('free functions', () => {
  testInterpolants(createHeader('real'), [
    [
      'introduces an application that occurs on neither side',
      '{ a = x; f(f(a)) = u; } { b = x; f(b) = c; f(c) != u; }',
      'u = f(f(x))',
    ],
    [
      'splits on whether two bounds are equal',
      '{ y <= a <= x; f(a) < v; } { x <= b <= y; v <= f(b); }',
      'AND(y <= x, x <= y --> f(y) < v)',
    ],
  ]);
  testInterpolants(createHeader('int'), [
    ['divides an integer argument', '{ y = 2 * p; f(p) <= 0; } { y = 2 * q; f(q) = 1; }', 'f(div(y, 2)) <= 0'],
    [
      'instantiates a quantified part',
      '{ (FORALL i). 0 <= i < n --> f(i) >= 0; 0 <= k < n; } { l = k; f(l) < 0; }',
      'f(k) >= 0',
    ],
  ]);
  testInterpolants(`${createHeader('free')} Relations := {(R, 2)}`, [
    [
      'eliminates a function that is local to one side',
      '{ h(a, x) = u; h(a, y) = v; } { x = y; u != v; }',
      'x = y --> u = v',
    ],
    ['treats relations like functions', '{ a = x; f(a) = c; R[c, y]; } { b = x; NOT(R[f(b), y]); }', 'R[f(x), y]'],
  ]);
});

describe('functions with axioms', () => {
  testInterpolants(
    createHeader(
      'real',
      `${createMonotonicityAxioms('f', 'g')} (FORALL x, y, u, w). x <= y, u <= w --> h(x, u) <= h(y, w);`,
    ),
    [
      ['separates with a sum', '{ a - d <= c; v <= f(a); } { c <= b - d; f(b) < v; }', 'v <= f(c + d)'],
      ['separates a composition', '{ a <= c; v <= g(f(a)); } { c <= b; g(f(b)) < v; }', 'v <= g(f(c))'],
      [
        'separates deep nesting',
        '{ a <= c; v <= f(f(f(f(f(f(f(a))))))); } { c <= b; f(f(f(f(f(f(f(b))))))) < v; }',
        'v <= f(f(f(f(f(f(f(c)))))))',
      ],
      ['separates each argument', '{ a <= c; p <= e; v <= h(a, p); } { c <= b; e <= q; h(b, q) < v; }', 'v <= h(c, e)'],
      [
        'has a term for each case',
        '{ OR(a <= c, a <= e); v <= f(a); } { c <= b; e <= b; f(b) < v; }',
        'OR(v <= f(c), v <= f(e))',
      ],
      [
        'propagates a bound along a sequence',
        '{ a <= c; v <= f(a); } { c <= e; w <= v; } { e + 1 <= b; f(b) < w; }',
        'v <= f(c)',
        'w <= f(e)',
      ],
    ],
  );
  testInterpolants(createHeader('real', '(FORALL x, y). abs(f(x) - f(y)) <= 2 * abs(x - y);'), [
    ['uses a Lipschitz bound', '{ abs(a - c) <= 1; f(a) >= 10; } { abs(b - c) <= 1; f(b) <= 5; }', 'f(c) >= 8'],
  ]);
  testInterpolants(
    createHeader('real', `${createMonotonicityAxioms('f', 'g')} (FORALL x, y). x <= g(y) --> f(x) <= y;`),
    [['shares functions that an axiom relates', '{ d <= g(a); a <= c; } { b <= d; f(b) > c; }', 'f(d) <= c']],
  );
});

describe('axioms that are not local', () => {
  testInterpolants(createHeader('int', '(FORALL i). f(i) <= f(i + 1);'), [
    ['are repaired', '{ i <= k; v <= f(i); } { k <= j; f(j) < v; }', 'v <= f(k)'],
  ]);

  test('are instantiated as deeply as the proof requires', () => {
    const header = createHeader('int', '(FORALL i). f(i + 1) = f(i) + i;');
    const [interpolant] = computeInterpolantTexts(header, '{ i = k; f(i) >= 0; } { j = k + 3; k >= 0; f(j) < 3; }');
    expect(interpolant).toMatch(/^[^,]*f\(k[^,]*$/);
  });
});

describe('Booleans', () => {
  testInterpolants(`Constants := {${[...'pqrtuw'].map((name) => `(${name}, bool)`).join(', ')}}`, [
    ['factors out a literal', '{ OR(t, p); t --> q; t --> r; } { q, r --> u; NOT(u); NOT(p); }', 'OR(p, AND(q, r))'],
    ['yields an equivalence', '{ p <--> t; t <--> q; } { p <--> u; u <--> NOT(q); }', 'p <--> q'],
    [
      'nests equivalences',
      '{ t <--> (p <--> q); t <--> r; } { w <--> (q <--> r); NOT(w <--> p); }',
      'p <--> (r <--> q)',
    ],
  ]);
});

describe('ordered sorts', () => {
  testInterpolants(createHeader('poset'), [
    ['negates a comparison', '{ c <= a; NOT(d <= a); } { d <= b; b <= c; }', 'NOT(d <= c)'],
  ]);
  testInterpolants(createHeader('semilattice', createMonotonicityAxioms('f')), [
    [
      'separates with a meet',
      '{ a <= c; a <= e; v <= f(a); } { meet(c, e) <= b; NOT(v <= f(b)); }',
      'v <= f(meet(c, e))',
    ],
    [
      'handles a proof that alternates between the sides',
      '{ a <= p; meet(a, q) <= r; v <= f(a); } { p <= q; r <= b; NOT(v <= f(b)); }',
      'p <= q --> v <= f(r)',
    ],
  ]);
  testInterpolants(createHeader('dlattice', createMonotonicityAxioms('f')), [
    [
      'separates with a join',
      '{ a <= join(c, e); v <= f(a); } { c <= b; e <= b; NOT(v <= f(b)); }',
      'v <= f(join(c, e))',
    ],
    [
      'uses distributivity',
      '{ p <= join(q, a); meet(p, a) <= r; } { q <= b; r <= b; NOT(p <= b); }',
      'p <= join(q, r)',
    ],
  ]);
});

describe('nonlinear arithmetic', () => {
  testInterpolants(createHeader('real'), [
    ['eliminates a square', '{ 0.49 <= x <= 0.51; n = 3.2 * x * (1 - x); } { b = n; b > 0.81; }', 'n <= 0.8'],
    [
      'prefers a linear interpolant',
      '{ x * x + y * y <= 1; } { (x - 3) * (x - 3) + (y - 3) * (y - 3) <= 1; }',
      'x <= 1',
    ],
    [
      'yields a quadratic interpolant if no linear one exists',
      '{ x * x + y * y + a * a <= 1; } { x * x + y * y - b * b >= 4; }',
      'x * x + y * y <= 1',
    ],
    ['handles a quotient', '{ a >= 1; x = 1 / a; } { x > 1 + b * b; }', 'x <= 1'],
    [
      'uses a template if the degree is too high',
      '{ x * x * x * x + a * a * a * a + a <= 1; } { b * b * b + b = x; b >= 1; }',
      'x <= 1.5',
    ],
  ]);
});

test('a tree has an interpolant for each subtree', () => {
  const script = `(declare-const a Int) (declare-const b Int) (declare-const c Int) (declare-const d Int) (declare-const e Int)
    (assert (! (<= a b) :named left)) (assert (! (<= c d) :named right))
    (assert (! (<= b c) :named middle)) (assert (! (and (<= d e) (< e a)) :named root))
    (check-sat) (get-interpolants left (right) middle root)`;
  const { formulas, shared } = assertSuccess(runInterpolation(parseTaskProblem(script, undefined, 'smtlib')));
  expect(formulas.map(printLoc)).toEqual(['a <= b', 'c <= d', 'a <= d']);
  expect(shared.map((symbols) => symbols.map(({ name }) => name).join())).toEqual(['a,b', 'c,d', 'a,d']);
});

describe('if no interpolant is found, the failure message states', () => {
  const getFailureMessage = (text: string): string | false => {
    const result = runInterpolation(parseTaskProblem(text));
    return 'failure' in result && result.failure;
  };

  test('that a quantifier is needed', () => {
    expect(
      getFailureMessage(`${createHeader('int')} Interpolate cut := { (FORALL i). f(i) >= 0; } { f(l) < 0; }`),
    ).toMatch(/may need a quantifier/);
  });

  test('that the axioms admit no ground interpolant', () => {
    const injective = createHeader('real', '(FORALL x, y). x != y --> f(x) != f(y);');
    expect(getFailureMessage(`${injective} Interpolate cut := { f(a) = u; a < c; } { f(b) = u; b > c; }`)).toMatch(
      /no ground interpolant/,
    );
  });

  test('that the deadline expired', () => {
    const result = runInterpolation(
      parseTaskProblem('Interpolate cut := { x < y; } { y < x; }'),
      createExpiredDeadline(),
    );
    expect(result).toEqual({ failure: 'the time limit was exceeded during interpolation' });
  });
});
