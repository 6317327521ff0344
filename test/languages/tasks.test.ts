import { describe, expect, test } from 'vitest';
import { expectDiagnostics, expectFix, parseCleanSnippet, printStatements, parseSnippet } from './markers';

function getGoalTexts(text: string): Record<string, string[]> {
  const specification = parseCleanSnippet(text);
  return Object.fromEntries(specification.tasks.map(({ name, goal }) => [name, printStatements(specification, goal)]));
}

describe('tasks', () => {
  test('have their goals', () => {
    expect(
      getGoalTexts('Prove both := p; q; Query := r; Ground_Formulas := s; Interpolate cut := { p; q } { r }'),
    ).toEqual({
      both: ['NOT(AND(p, q))'],
      main: ['s', 'r'],
      cut: ['p', 'q', 'r'],
    });
  });

  test('share the axioms of all sections, and record their expected verdict', () => {
    const specification = parseCleanSnippet(
      'Base := p; Query a := s; Formulas := q; Query b expect sat := s; Prove c := s; Clauses := r;',
    );
    expect(specification.tasks.map(({ expected }) => expected)).toEqual([undefined, 'sat', 'unsat']);
    for (const { axioms } of specification.tasks)
      expect(printStatements(specification, axioms)).toEqual(['p', 'q', 'r']);
  });

  test('the formula indices of interpolation parts start after the axioms', () => {
    const parts = [
      { formulas: [1, 2], children: [] },
      { formulas: [], children: [0] },
      { formulas: [3], children: [1] },
    ];
    expect(parseCleanSnippet('Clauses := p; Interpolate i := { q; r } {} { s }').tasks[0].question).toEqual({
      kind: 'interpolate',
      partitions: [{ parts }],
    });
  });

  test('an elimination task lists its symbols', () => {
    expect(parseCleanSnippet('Parameters := {a} Constrain c := a < b; Project p onto b := a < b;').tasks).toMatchObject(
      [
        { question: { kind: 'constrain', parameters: [{ name: 'a' }] } },
        { question: { kind: 'project', retainedSymbols: [{ name: 'b' }] } },
      ],
    );
  });

  test.each([
    `Query := p; Query := q;
            ^^^^^ duplicate`,
    `Prove nothing :=
^^^^^^^^^^^^^ empty-task`,
  ])('%s', (snippet) => void expectDiagnostics(snippet));
});

describe('a transition system', () => {
  const SYSTEM = `State := {x, y} Parameters := {n} Clauses := 0 < k; Init := x = 0; y = 0;
    Step up := x' = x + d + k + n; Step copy := y' = x;
    Invariant low := y <= x; Invariant positive := 0 <= x; Safe early within 3 := x < 9;`;

  test('assumes every invariant, and primes only what a step changes', () => {
    expect(getGoalTexts(SYSTEM)).toMatchObject({
      'low/init': ['x = 0', 'y = 0', 'NOT(y <= x)'],
      'low/up': ['y <= x', 'x >= 0', "x' = x + d + k + n", "NOT(y <= x')"],
      'positive/copy': ['y <= x', 'x >= 0', "y' = x", 'NOT(x >= 0)'],
      early: ['x < 9'],
    });
  });

  test('has as inputs the constants that occur only in steps', () => {
    const { system, tasks } = parseCleanSnippet(SYSTEM);
    expect(system?.steps.map(({ inputs }) => inputs.map(({ name }) => name))).toEqual([['d'], []]);
    expect(tasks.at(-1)?.question).toMatchObject({ kind: 'safe', depth: 3 });
  });

  test('gives a primed symbol the signature of its unprimed symbol', () => {
    const { symbols } = parseSnippet(
      "Extension_functions := {(a, 1, 1, free, real)} State := {a, x} Step s := a'(i) = x';",
    );
    expect([symbols.get("a'")?.symbol.domain, symbols.get('x')?.symbol.range].join()).toBe('free,real');
  });

  test.each([
    `State := {x} Clauses := 0 < x;
                            ^ state-in-axiom: \`Init\` or \`Invariant\``,
    `State := {x} Step s := x = y';
                           ^^ bad-prime: not in \`State\``,
    `State := {x} Step s := x'' = x;
                       ^^^ bad-prime`,
    `State := {x} Invariant i := x' = 1;
                            ^^ bad-prime`,
    `State := {x} Parameters := {x} Init := x = 1;
                            ^ bad-system`,
    `State := {x} Step s := x' = 1; Step s := x' = 2;
                                    ^ duplicate`,
  ])('%s', (snippet) => void expectDiagnostics(snippet));

  test('offers a fix that adds a primed symbol to `State`', () => {
    expectFix("State := {x} Step s := x = y';", 'Add `y` to `State`', "State := {x, y} Step s := x = y';");
  });
});
