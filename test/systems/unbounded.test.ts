import { describe, expect, test, beforeAll } from 'vitest';
import * as fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Deadline } from '../../server/src/base/deadline';
import { printLoc } from '../../server/src/languages/loc/print';
import { createPrinter } from '../../server/src/languages/printer';
import { readSpecification } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import { and, not, type Term } from '../../server/src/logic/term';
import { decideProblem } from '../../server/src/reasoning/decision/decide';
import { runTask } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, solveText, solveWithBudget, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const readBenchmarkSystem = (name: string): string =>
  readFileSync(join(import.meta.dirname, '../../scripts/bench/systems/tuning', `${name}.loc`), 'utf8');

function areObligationsValid(text: string, clauses: readonly Term[]): boolean {
  const print = createPrinter(readSpecification('loc', text));
  const specification = readSpecification('loc', `${text} Invariant pasted := ${clauses.map(print).join('; ')};`);
  return specification.tasks
    .filter(({ kind }) => kind === 'invariant')
    .every(
      (task) =>
        runTask(createTaskProblem(specification, task), { seconds: TEST_TIMEOUT_SECONDS, verdictOnly: true })
          .verdict === 'unsat',
    );
}

const LOCK = `Sorts := {client} State := {free: bool, holds[client], granted[client]}
  Init := free; (FORALL c). ~holds[c] & ~granted[c];
  Step lend(c: client) := free; free' := FALSE; granted'[c] := TRUE;
  Step take(c: client) := granted[c]; granted'[c] := FALSE; holds'[c] := TRUE;
  Step give(c: client) := holds[c]; holds'[c] := FALSE; free' := TRUE;
  Safe mutex := (FORALL c, d). holds[c] & holds[d] --> c = d;`;

describe('the invariant is certified, and is proved when inserted into the file', () => {
  test.each([
    ['over relations', LOCK],
    ['with an existential quantifier', readBenchmarkSystem('firewall')],
    ['about quorums', readBenchmarkSystem('elected_decider')],
    ['over ranges of arrays', readBenchmarkSystem('log_shipping')],
    [
      'over arithmetic',
      "State := {x: int, y: int} Init := x = 0; y = 0; Step go := x' := x + 1; y' := y + 2; Safe s := x > 3 --> y > 7;",
    ],
  ])('%s', (_, text) => {
    const { verdict, evidence, invariant = [] } = solveText(text);
    expect([verdict, evidence]).toEqual(['unsat', 'certified']);
    expect(areObligationsValid(text, invariant)).toBe(true);
  });
});

test('no clause of the invariant can be dropped', () => {
  const problem = parseProblem(LOCK);
  const { invariant = [] } = solveText(LOCK);
  expect(invariant.length).toBeGreaterThan(2);
  for (const clause of invariant) {
    const remainingClauses = invariant.filter((candidate) => candidate !== clause);
    const impliesGoal =
      decideProblem({ ...problem, goal: [...remainingClauses, not(and(problem.goal))] }, Deadline.fromBudget(5000))
        .verdict === 'unsat';
    expect(impliesGoal && areObligationsValid(LOCK, remainingClauses)).toBe(false);
  }
});

test('an inserted invariant suffices to prove the task without a search', () => {
  const { invariant = [] } = solveText(LOCK);
  const print = createPrinter(readSpecification('loc', LOCK));
  const { stats, verdict } = solveText(`${LOCK} Invariant proof := ${invariant.map(print).join('; ')};`);
  expect([verdict, stats.methods?.map(({ name }) => name)]).toEqual(['unsat', ['hints']]);
});

test('a false hint does not hide a bug, and the run is a shortest one', () => {
  const unsafeSystem = `${LOCK.replace("free' := FALSE;", '')} Invariant wish := (FORALL c). ~granted[c];`;
  const { verdict, evidence, reason, trace } = solveText(unsafeSystem);
  expect([verdict, evidence, trace?.length]).toEqual(['sat', 'certified', 5]);
  expect(reason.context).toMatchObject({ isShortest: true });
});

test('a bug that needs more elements than the small instances have is found', () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const { verdict, trace } =
    solveText(`Sorts := {node} State := {up[node]} Init := (FORALL n). ~up[n]; Step wake(n: node) := up'[n] := TRUE;
    Safe few := (FORALL ${names.join(', ')}). ~(distinct(${names.join(', ')}) & ${names.map((name) => `up[${name}]`).join(' & ')});`);
  expect([verdict, trace?.length]).toEqual(['sat', 6]);
});

test('an undecided task reports its safe depth and the proved lemmas', () => {
  const result = solveWithBudget(
    "State := {x: int} Init := x = 0; Step go := x' := x + 1; Safe s := x != 100000;",
    1500,
  );
  expect(result).toMatchObject({
    verdict: 'unknown',
    reason: { code: 'timeout', context: { kind: 'safety', safeStepCount: expect.any(Number) as unknown } },
  });
  expect(result.safeFor).toBeGreaterThan(2);
  expect(result.lemmas?.map(printLoc)).toContain('x >= 0');
});

test('the verdict and the length of the run agree with explicit-state search', async () => {
  const FLAGS = ['p', 'q', 'r', 's'];
  const literal = fc.record({ flag: fc.nat(FLAGS.length - 1), value: fc.boolean() });
  const createLiteralsArbitrary = (minLength: number) =>
    fc.uniqueArray(literal, { minLength: minLength, maxLength: 2, selector: ({ flag }) => flag });
  type Literal = { flag: number; value: boolean };
  const areSatisfied = (literals: Literal[], state: number): boolean =>
    literals.every(({ flag, value }) => Boolean(state & (1 << flag)) === value);
  const formatConjunction = (literals: Literal[]): string =>
    literals.map(({ flag, value }) => `${value ? '' : '~'}${FLAGS[flag]}[n]`).join(' & ') || 'TRUE';
  const verdicts = (
    await fc.sample(
      fc.tuple(
        fc.array(fc.tuple(createLiteralsArbitrary(0), createLiteralsArbitrary(1)), { minLength: 3, maxLength: 5 }),
        createLiteralsArbitrary(2),
      ),
      {
        seed: 7,
        numRuns: 14,
      },
    )
  ).map(([steps, badCube]) => {
    const distances = new Map([[0, 0]]);
    for (const [state, distance] of distances)
      for (const [guard, effect] of steps) {
        const next = effect.reduce(
          (bits, { flag, value }) => (value ? bits | (1 << flag) : bits & ~(1 << flag)),
          state,
        );
        if (areSatisfied(guard, state) && !distances.has(next)) distances.set(next, distance + 1);
      }
    const distance = [...distances].find(([state]) => areSatisfied(badCube, state))?.[1];
    const text = `Sorts := {node} State := {${FLAGS.map((flag) => `${flag}[node]`).join(', ')}}
      Init := (FORALL n). ${FLAGS.map((flag) => `~${flag}[n]`).join(' & ')};
      ${steps.map(([guard, effect], index) => `Step go${index}(n: node) := ${formatConjunction(guard)}; ${effect.map(({ flag, value }) => `${FLAGS[flag]}'[n] := ${value ? 'TRUE' : 'FALSE'};`).join(' ')}`).join('\n')}
      Safe fine := (FORALL n). ~(${formatConjunction(badCube)});`;
    const { verdict, trace } = solveText(text);
    expect([verdict, trace && trace.length - 1], text).toEqual([distance === undefined ? 'unsat' : 'sat', distance]);
    return verdict;
  });
  expect(new Set(verdicts)).toEqual(new Set(['sat', 'unsat']));
});

test('affine invariants of two phases are found although the first time slice is too short for them', () => {
  const text = `Fixed := {delay: int, length: int} State := {clock: int, played: int}
    Axiom sizes := delay >= 3; length >= 2;
    Init := clock = 0; played = 0;
    Step tick := clock < delay + length; clock' := clock + 1; played' := ite(clock >= delay, played + 1, played);
    Safe complete := clock >= delay + length --> played = length;`;
  expect(solveWithBudget(text, 2000).verdict).toBe('unsat');
});
