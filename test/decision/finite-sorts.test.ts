import { beforeAll, expect, test } from 'vitest';
import { BOOL, createAbstractSort, createEnumerationSort, INT } from '../../server/src/logic/sort';
import { createFunctionSymbol } from '../../server/src/logic/symbol';
import {
  and,
  apply,
  element,
  eq,
  forall,
  implies,
  le,
  lt,
  not,
  numeral,
  or,
  type Term,
  variable,
} from '../../server/src/logic/term';
import { runTask } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';

beforeAll(initializeAnalyses);

const PHASE = createEnumerationSort('phase', ['idle', 'busy']);
const BALLOT = createAbstractSort('ballot', 'ordered');
const [idle, busy] = PHASE.values.map((name) => element(name, PHASE));
const [a, b, c] = ['a', 'b', 'c'].map((name) => apply(createFunctionSymbol(name, [], BALLOT)));
const [x, y] = ['x', 'y'].map((name) => variable(name, BALLOT));
const [i, j] = ['i', 'j'].map((name) => variable(name, INT));

const solveFormulas = (axioms: Term[], goal: Term[]) =>
  runTask({ axioms, goal, levels: [], question: { kind: 'satisfy' } }, { seconds: TEST_TIMEOUT_SECONDS });

const declareUnaryFunction =
  (...signature: Parameters<typeof createFunctionSymbol>) =>
  (arg: Term) =>
    apply(createFunctionSymbol(...signature), [arg]);

test('an enumeration has only its declared values', () => {
  const pc = declareUnaryFunction('pc', [INT], PHASE);
  expect(solveFormulas([], [not(eq(pc(numeral(0)), idle)), not(eq(pc(numeral(0)), busy))]).verdict).toBe('unsat');
  const injective = forall([i, j], implies(eq(pc(i), pc(j)), eq(i, j)));
  expect(solveFormulas([injective], [eq(pc(numeral(0)), idle)]).verdict).toBe('unsat');
});

test('a quantifier also ranges over values that the goal does not mention', () => {
  const [cost, phase] = [declareUnaryFunction('cost', [PHASE], INT), variable('e', PHASE)];
  const allowed = declareUnaryFunction('allowed', [PHASE], BOOL);
  expect(
    solveFormulas([forall([phase], and([allowed(phase), implies(allowed(phase), eq(phase, idle))]))], []).verdict,
  ).toBe('unsat');
  const { verdict, model } = solveFormulas(
    [forall([phase], lt(numeral(0), cost(phase)))],
    [eq(cost(idle), numeral(2))],
  );
  expect([verdict, model?.total, model?.universes[0].elements]).toEqual(['sat', true, [idle, busy]]);
});

test('any two elements of a total order are comparable', () => {
  expect(solveFormulas([], [not(le(a, b)), not(le(b, a))]).verdict).toBe('unsat');
  expect(solveFormulas([], [le(a, b), le(b, c), le(c, a), not(eq(a, c))]).verdict).toBe('unsat');
});

test('a total order may be finite, and a monotone function on it is local', () => {
  const f = declareUnaryFunction('f', [BALLOT], BALLOT);
  const axioms = [forall([x, y], implies(le(x, y), le(f(x), f(y)))), forall([x], or([le(x, a), le(b, x)]))];
  const { verdict, model } = solveFormulas(axioms, [lt(a, b), lt(f(a), f(b)), lt(c, a)]);
  expect([verdict, model?.total, model?.universes[0].elements.length]).toEqual(['sat', true, 3]);
  expect(solveFormulas(axioms, [lt(a, f(c)), lt(f(c), b)]).verdict).toBe('unsat');
});
