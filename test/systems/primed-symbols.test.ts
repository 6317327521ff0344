// Primed symbols outside the steps, which must not change the meaning of the transition system.
import { beforeAll, describe, expect, test } from 'vitest';
import { readSpecification } from '../../server/src/languages/source';
import { collectSymbols } from '../../server/src/logic/traverse';
import { initializeAnalyses, parseProblem, solveText } from '../support/engine';

beforeAll(initializeAnalyses);

const getCodes = (text: string) => readSpecification('loc', text).diagnostics.map(({ code }) => code);

describe('a task that mentions a primed link', () => {
  const SYSTEM = `Sorts := {node} State := {next(node): node, phase: int} Fixed := {a: node, b: node}
    Init := a != b; phase = 0;
    Step link := phase = 0; next'(a) := b; reach[next', a, b]; phase' := 1;
    Step cut := phase = 1; next'(a) := a; ~reach[next', a, b]; phase' := 2;
    Safe p := phase < 2; Prove reflexive := reach[next', a, a];`;

  test('does not make `reach` rigid', () => expect(solveText(SYSTEM).trace).toHaveLength(3));

  test('does not add the primed link to the runs', () =>
    expect(collectSymbols(parseProblem(SYSTEM).axioms).map(({ name }) => name)).not.toContain("next'"));
});

test('a primed symbol in another task does not remove its `Interval` bound from a step', () => {
  const text = `Interval := 0 <= v <= 1; Sorts := {node} Fixed := {next(node): node, a: node} State := {key(node): int}
    Init := key(a) = 0; Step s := key'(a) := key(a) + 1; Safe p within 2 := key(a) <= 1;
    Prove q := (FORALL n). reach[next, a, n] --> key'(n) = key'(n);`;
  expect(solveText(text).verdict).toBe('unsat');
});

describe('a primed definition', () => {
  test('has the axioms of its primed link', () => {
    const text = `Sorts := {node} State := {next(node): node} Fixed := {a: node}
      Define linked[x: node, y: node] := reach[next, x, y]; Prove p := linked'[a, a];`;
    expect(solveText(text).verdict).toBe('unsat');
  });

  test.each([
    "Fixed := {a(int): int, a'(int): int} Define low := a(0) < 1; Prove p := low & a'(0) = 1 --> low';",
    "Extension_functions := {(a, 1, 1), (a', 1, 2)} Define low := a(0) < 1; Prove p := low --> low';",
    "Define positive := x > 0; Prove p := positive --> positive';",
  ])('is an error where the prime would not apply: %s', (text) => expect(getCodes(text)).toEqual(['bad-prime']));

  test.each([
    ["total' = total;", ['unchanged-definition']],
    ["x' := x + 1; total' <= 5;", []],
  ])('in the step %s has the warnings %j', (step, expectedCodes) =>
    expect(getCodes(`State := {x: int, y: int} Define total := x + y; Init := x = y; Step s := ${step}`)).toEqual(
      expectedCodes,
    ),
  );

  test('may mention fixed symbols in a system', () => {
    const text = `State := {x: int} Fixed := {n: int} Define low := x < n;
      Init := low; Step up := x' := x + 1; low'; Safe p := low;`;
    expect(solveText(text).verdict).toBe('unsat');
  });
});

test('a task that makes a step input rigid through a definition gets the warning', () => {
  const system = "State := {x} Init := x = 0; Step add := x' = x + amount; Define large := amount > 5;";
  expect(getCodes(`${system} Prove p := large --> x = x;`)).toContain('fixed-input');
});

test.each([
  ['Invariant hint := amount = 7;', ['fixed-input']],
  ['Safe other := amount > 0 --> x = x;', ['fixed-input']],
  ['Init := amount > 0;', []],
])('a step input that %s makes rigid has the warnings %j', (section, expectedCodes) =>
  expect(getCodes(`State := {x} Init := x = 0; Step add := x' = x + amount; Safe s := x >= 0; ${section}`)).toEqual(
    expectedCodes,
  ),
);

test('`Ground_Formulas` are not dropped by a task `main` that cannot use them', () =>
  expect(getCodes('Fixed := {a: int, b: int} Ground_Formulas := a = b; Express main := a from b;')).toEqual([
    'duplicate',
  ]));
