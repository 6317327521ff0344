// The labels "weakest" and "strongest" are claims about all structures. These tests check them on all small structures.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { cartesianProduct, range } from '../../server/src/base/collections';
import { Evaluator } from '../../server/src/logic/evaluator';
import { getAllFormulas } from '../../server/src/logic/problem/problem';
import { getBuiltInSort, type Sort } from '../../server/src/logic/sort';
import { element, type Term } from '../../server/src/logic/term';
import { collectSymbols } from '../../server/src/logic/traverse';
import type { Value } from '../../server/src/logic/value';
import { synthesizeConstraint } from '../../server/src/reasoning/elimination/constrain';
import { projectGoal } from '../../server/src/reasoning/elimination/project';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import {
  createTestDeadline,
  runElimination,
  parseTaskProblem,
  assertSuccess,
  useSolver,
  getVerdict,
} from '../interpolation/tasks';
import { scaleRunCount } from '../support/runs';

useSolver();

test.each([
  ['Default_sort := real; Project t onto f, a, b := f(ite(a > 0, b, x)) = 1;', 'a > 0 --> f(b) = 1'],
  ['Default_sort := real; Project t onto f, a := f(a * x) = 1;', 'a = 0 --> f(0) = 1'],
  ['Project t onto f, g := f(g(mod(x, 2))) = 1;', 'f(g(0)) = 1 | f(g(1)) = 1'],
  [
    'Clauses := (FORALL i). f(i) <= abs(i); (FORALL i). g(i) <= f(i); (FORALL i, j). i <= j --> g(i) <= g(j); Project t onto c := g(-3) = c;',
    'c <= 0',
  ],
])('a projection is labelled strongest only if it is the strongest: %s', (task, strongest) => {
  const text = `Extension_functions := {(f, 1), (g, 1)} ${task}`;
  const { formula, strength } = assertSuccess(runElimination(parseTaskProblem(text)));
  const implies = getVerdict(text.replace(/Project.*/, `Prove p := (${formula}) --> (${strongest});`)) === 'unsat';
  expect({ implies, strength }).not.toEqual({ implies: false, strength: 'strongest' });
});

test('a constraint can state that a sort has only one element', () => {
  const result = runElimination(parseTaskProblem('Default_sort := free; Parameters := {p} Constrain c := a != p;'));
  expect(result).toMatchObject({
    formula: expect.stringMatching(/^\(FORALL x\)\. (x = p|p = x)$/) as unknown,
    strength: 'weakest',
  });
});

const SORT = getBuiltInSort('free') as Sort;
const HEADER = 'Fixed := {a: free, b: free, u: free, v: free, f(free): free, P[free], Q[free]}';

/** Maps each symbol name to its values, indexed by element. */
type Tables = Record<string, readonly Value[]>;

const createElements = (size: number): Value[] => range(size).map((index) => element(`e${index}`, SORT));

/** Yields every completion of `partialTables` for the symbols in `names`, over a universe of `size` elements. */
function* enumerateCompletions(partialTables: Tables, names: readonly string[], size: number): Generator<Tables> {
  const cells = names.flatMap((name) => range('fPQ'.includes(name) ? size : 1).map((index) => ({ name, index })));
  const choices = cells.map(({ name, index }) =>
    partialTables[name]?.[index] === undefined
      ? 'PQ'.includes(name)
        ? [false, true]
        : createElements(size)
      : [partialTables[name][index]],
  );
  for (const values of cartesianProduct<Value>(choices))
    yield Object.fromEntries(
      names.map((name) => [name, values.filter((_, cellIndex) => cells[cellIndex].name === name)]),
    );
}

function isSatisfied(formulas: readonly Term[], tables: Tables, size: number): boolean {
  const elements = createElements(size);
  const evaluator = new Evaluator({
    applySymbol: ({ name }, args) => tables[name][args.length > 0 ? elements.indexOf(args[0]) : 0],
    getElements: () => elements,
  });
  return formulas.every((formula) => evaluator.evaluateTerm(formula) === true);
}

function hasExpansion(formulas: readonly Term[], partialTables: Tables, size: number): boolean {
  const names = collectSymbols(formulas).map(({ name }) => name);
  for (const tables of enumerateCompletions(partialTables, names, size))
    if (isSatisfied(formulas, tables, size)) return true;
  return false;
}

const term = fc.oneof(fc.constantFrom('a', 'b', 'u', 'v'), fc.constantFrom('f(a)', 'f(u)', 'f(ite(P[a], b, u))'));
const literal = fc.oneof(
  fc.tuple(term, fc.constantFrom('=', '!='), term).map((parts) => parts.join(' ')),
  fc.tuple(fc.constantFrom('P', '~P', 'Q', '~Q'), term).map(([name, arg]) => `${name}[${arg}]`),
);
const goal = fc.array(
  fc.array(literal, { minLength: 1, maxLength: 2 }).map((literals) => `${literals.join(' | ')};`),
  { minLength: 1, maxLength: 3 },
);
const axioms = fc.subarray(
  [
    'a != b;',
    '(FORALL x). Q[x] --> P[x];',
    '(FORALL x). Q[x] <--> x = a;',
    '(FORALL x). Q[x];',
    '(FORALL x). x = a | x = b;',
  ],
  { maxLength: 2 },
);

test('each small structure that satisfies the strongest consequence extends to a model of the goal', async () => {
  let labelledCount = 0;
  const property = fc.property(axioms, goal, (axiomTexts, clauses) => {
    resetSolvers();
    const problem = parseTaskProblem(
      `${HEADER} Clauses := ${axiomTexts.join(' ')} Project t onto a, b, P := ${clauses.join(' ')}`,
    );
    const result =
      problem.question.kind === 'project'
        ? projectGoal(problem, problem.question.retainedSymbols, createTestDeadline())
        : { failure: '' };
    if ('failure' in result || result.strength !== 'strongest') return;
    labelledCount++;
    // Ground formulas depend only on the elements that `a` and `b` denote. The goal has three terms that may each
    // require an additional element.
    for (const size of [1, 2]) {
      for (const retainedTables of enumerateCompletions({}, ['a', 'b', 'P'], size)) {
        if (
          new Set([...retainedTables.a, ...retainedTables.b]).size < size ||
          !hasExpansion([...problem.axioms, result.formula], retainedTables, size)
        )
          continue;
        expect(
          range(4).some((extraElementCount) =>
            hasExpansion(getAllFormulas(problem), retainedTables, size + extraElementCount),
          ),
        ).toBe(true);
      }
    }
  });
  await fc.assert(property, { seed: 13, numRuns: scaleRunCount(60) });
  expect(labelledCount).toBeGreaterThan(20);
});

test('each small structure that violates the weakest constraint has a substructure in which the goal is satisfiable', async () => {
  let labelledCount = 0;
  const property = fc.property(axioms, goal, (axiomTexts, clauses) => {
    resetSolvers();
    const problem = parseTaskProblem(
      `${HEADER} Parameters := {a, P} Clauses := ${axiomTexts.join(' ')} Constrain t := ${clauses.join(' ')}`,
    );
    const result =
      problem.question.kind === 'constrain'
        ? synthesizeConstraint(problem, problem.question.parameters, createTestDeadline())
        : { failure: '' };
    if ('failure' in result || result.strength !== 'weakest') return;
    labelledCount++;
    for (const size of [1, 2, 3]) {
      for (const retainedTables of enumerateCompletions({ a: createElements(1) }, ['a', 'P'], size)) {
        if (isSatisfied([result.formula], retainedTables, size) || !hasExpansion(problem.axioms, retainedTables, size))
          continue;
        const substructures = [...cartesianProduct(retainedTables.P.slice(1).map((value) => [[], [value]]))].map(
          (rest) => [retainedTables.P[0], ...rest.flat()],
        );
        expect(
          substructures.some((P) => hasExpansion(getAllFormulas(problem), { a: retainedTables.a, P }, P.length)),
        ).toBe(true);
      }
    }
  });
  await fc.assert(property, { seed: 13, numRuns: scaleRunCount(60) });
  expect(labelledCount).toBeGreaterThan(20);
});
