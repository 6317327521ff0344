import { describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import type { Answer, TraceState } from '../../server/src/reasoning/decision/results';
import { checkSafety } from '../../server/src/reasoning/systems/safe';
import {
  createTestDeadline,
  createExpiredDeadline,
  createMonotonicityAxioms,
  parseTaskProblem,
  useSolver,
} from '../interpolation/tasks';

useSolver();

function runSafetyCheck(text: string, deadline = createTestDeadline()): Answer {
  const problem = parseTaskProblem(text, 'check');
  if (problem.question.kind !== 'safe') throw new Error(`expected a safe task, got ${problem.question.kind}`);
  return checkSafety(problem, problem.question.system, problem.question.depth ?? Infinity, deadline);
}

const getStepNames = ({ trace }: Answer): (string | undefined)[] | undefined => trace?.slice(1).map(({ step }) => step);

const getValueTexts = ({ model }: Pick<TraceState, 'model'>, name: string): string[] =>
  model.interpretations.flatMap(({ symbol, points }) =>
    symbol.name === name ? points.map(({ value }) => printLoc(value)) : [],
  );

const COUNTER = `State := {x, y} Init := x = 0; y = 5; Step one := x' = x + 1; Step three := x' = x + 3; y' = y - 1;`;

test('finds a shortest run, with every state', () => {
  const answer = runSafetyCheck(`${COUNTER} Safe check within 9 := x != 6;`);
  expect(answer.verdict).toBe('sat');
  expect(answer.reason.context).toEqual({ kind: 'run', stepCount: 2, isConfirmed: true, isShortest: true });
  expect(getStepNames(answer)).toEqual(['three', 'three']);
  expect(answer.trace?.flatMap((state) => getValueTexts(state, 'x'))).toEqual(['0', '3', '6']);
  expect(answer.model).toBe(answer.trace?.at(-1)?.model);
});

test('state that a step does not prime keeps its value', () => {
  const { trace } = runSafetyCheck(`${COUNTER} Safe check within 9 := x != 2;`);
  expect(trace?.flatMap((state) => getValueTexts(state, 'y'))).toEqual(['5', '5', '5']);
  expect(trace?.map(({ changed }) => changed.map(({ name }) => name))).toEqual([[], ['x'], ['x']]);
});

test.each([
  [3, 'unsat'],
  [4, 'sat'],
])('the bound counts steps: within %i it is %s', (depth, verdict) => {
  expect(runSafetyCheck(`${COUNTER} Safe check within ${depth} := x < 12;`).verdict).toBe(verdict);
});

test('an initial state can violate the property', () => {
  expect(getStepNames(runSafetyCheck(`${COUNTER} Safe check within 0 := y < 5;`))).toEqual([]);
});

test('a run that ends in a deadlock can violate the property', () => {
  expect(
    getStepNames(
      runSafetyCheck(`State := {x} Init := x = 0; Step once := x = 0; x' = 1; Safe check within 5 := x = 0;`),
    ),
  ).toEqual(['once']);
});

test('a system without steps has only its initial states', () => {
  expect(runSafetyCheck('State := {x} Init := x = 0; Safe check within 5 := x < 1;').verdict).toBe('unsat');
});

describe('an input', () => {
  const system = `State := {x} Init := x = 0; Step add := 1 <= d <= 2; x' = 10 * x + d;`;

  test('is chosen independently at each step', () => {
    const { trace } = runSafetyCheck(`${system} Safe check within 3 := x != 121;`);
    expect(trace?.map((state) => getValueTexts(state, 'd'))).toEqual([[], ['1'], ['2'], ['1']]);
  });

  test('is rigid if it is a parameter', () => {
    expect(runSafetyCheck(`Parameters := {d} ${system} Safe check within 3 := x != 121;`).verdict).toBe('unsat');
  });
});

test('an unproved invariant is not assumed', () => {
  expect(runSafetyCheck(`${COUNTER} Invariant wrong := x <= 0; Safe check within 9 := x < 20;`).verdict).toBe('sat');
});

test('induction proves safety at any depth', () => {
  const answer = runSafetyCheck(`${COUNTER} Safe check within 999999 := x != -1;`);
  expect(answer).toMatchObject({ verdict: 'unsat', reason: { code: 'induction' } });
});

test('a long run is found despite the many interleavings of its steps', () => {
  const system = `State := {x, y, z} Init := x = n; y = 0; z = 0; Step first := x > 0; x' = x - 1; y' = y + 1;
    Step second := y > 0; y' = y - 1; z' = z + 1; Step back := z > 0; z' = z - 1; x' = x + 1;`;
  expect(getStepNames(runSafetyCheck(`${system} Safe check within 30 := z < 10;`))).toHaveLength(20);
});

test('the axioms hold in every state', () => {
  const createSystem = (axioms: string): string => `Extension_functions := {(f, 1)} Clauses := f(0) = 0; ${axioms}
    State := {x} Init := x = 0; Step up := x' = x + 1; Safe check within 3 := f(x) >= 0;`;
  expect([
    runSafetyCheck(createSystem(createMonotonicityAxioms('f'))).verdict,
    runSafetyCheck(createSystem('')).verdict,
  ]).toEqual(['unsat', 'sat']);
});

test('a function can be state, and is shown at the same arguments in each state', () => {
  const answer = runSafetyCheck(`Extension_functions := {(a, 1)} State := {a, n} Init := n = 0;
    Step append := n > 0 --> a(n - 1) <= x; n' = n + 1; (FORALL i). i != n --> a'(i) = a(i); (FORALL i). i = n --> a'(i) = x;
    Step overwrite := 0 <= k < n; (FORALL i). i != k --> a'(i) = a(i); (FORALL i). i = k --> a'(i) = x;
    Safe check within 5 := (FORALL i, j). 0 <= i <= j < n --> a(i) <= a(j);`);
  expect(getStepNames(answer)).toEqual(['append', 'append', 'overwrite']);
  const [before, after] = (answer.trace ?? []).slice(-2).map((state) => getValueTexts(state, 'a'));
  expect(after.filter((value, index) => value !== before[index])).toHaveLength(1);
  const names = answer.trace?.flatMap(({ model }) => model.interpretations.map(({ symbol }) => symbol.name));
  expect(names?.filter((name) => /[@#']/.test(name))).toEqual([]);
});

test('the elements in a trace are named with valid identifiers', () => {
  const { trace } = runSafetyCheck(`Relations := {(Seen, 1, free)} Constants := {(last, free)} State := {last}
    Init := NOT(Seen[last]); Step move := last' = next; Safe check within 2 := NOT(Seen[last]);`);
  expect(trace?.flatMap((state) => getValueTexts(state, 'last'))).toEqual(['last_0', expect.stringMatching(/^\w+_1$/)]);
});

test('the search stops at the deadline', () => {
  const answer = runSafetyCheck(`${COUNTER} Safe check within 9 := x != 6;`, createExpiredDeadline());
  expect(answer).toMatchObject({ verdict: 'unknown', reason: { code: 'timeout' } });
});
