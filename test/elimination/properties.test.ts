// LocLens checks on every run that the goal implies the result. These tests check the converse direction.
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cartesianProduct } from '../../server/src/base/collections';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import {
  createApplicationArbitrary,
  createClausesArbitrary,
  createComparisonArbitrary,
  createLatticeArbitrary,
  createProductArbitrary,
  getRunParameters,
  createSumArbitrary,
  type TextArbitrary,
} from '../interpolation/random';
import {
  runElimination,
  createMonotonicityAxioms,
  parseTaskProblem,
  assertSuccess,
  useSolver,
  getVerdict,
} from '../interpolation/tasks';

useSolver();

function computeProjection(header: string, retainedSymbols: string, goal: string): { text: string; strength: string } {
  resetSolvers();
  const problem = parseTaskProblem(
    `${header} Project p onto ${retainedSymbols} := ${goal} Query names := a = b; g(a) = a;`,
  );
  const { formula, strength } = assertSuccess(runElimination(problem), goal);
  return { text: formula, strength };
}

const createHeader = (sort: string): string =>
  `Default_sort := ${sort}; Extension_functions := {(f, 1), (g, 1), (h, 1)} Clauses := ${createMonotonicityAxioms('f')}`;

const createRemainderArbitrary = (term: TextArbitrary): TextArbitrary =>
  fc.oneof(
    { weight: 6, arbitrary: createSumArbitrary(term) },
    {
      weight: 1,
      arbitrary: fc
        .tuple(fc.constantFrom('mod', 'div'), createSumArbitrary(term), fc.integer({ min: 2, max: 4 }))
        .map(([name, left, n]) => `${name}(${left}, ${n})`),
    },
  );

const CONSTANT_NAMES = ['a', 'b', 'u', 'v'];

const ARITHMETIC: [name: string, sort: string, term: TextArbitrary][] = [
  ['reals and functions', 'real', createSumArbitrary(createApplicationArbitrary(CONSTANT_NAMES, ['f', 'h']))],
  ['integers', 'int', createRemainderArbitrary(createApplicationArbitrary(CONSTANT_NAMES, []))],
  [
    'products of reals',
    'real',
    createSumArbitrary(createProductArbitrary(createApplicationArbitrary(['a', 'b', 'u'], []))),
  ],
];

describe('a projection admits exactly the values that the goal admits', () => {
  test.each(ARITHMETIC)('with %s', async (_, sort, term) => {
    const header = createHeader(sort);
    const property = fc.property(createClausesArbitrary(createComparisonArbitrary(term), 2, 4), (goal) => {
      const { text, strength } = computeProjection(header, 'a, b', goal);
      expect(strength, goal).toBe('strongest');
      for (const [a, b] of cartesianProduct([
        [-2, 0, 1, 3],
        [-1, 0, 1, 4],
      ])) {
        const query = `${header} Query := a = ${a}; b = ${b};`;
        expect(getVerdict(`${query} ${text};`), `${goal} gave ${text}`).toBe(getVerdict(`${query} ${goal}`));
      }
    });
    await fc.assert(property, getRunParameters(6));
  });
});

const STRUCTURES: [name: string, sort: string, term: (leaf: TextArbitrary) => TextArbitrary][] = [
  ['the reals', 'real', (leaf) => leaf],
  ['the integers', 'int', (leaf) => leaf],
  ['a poset', 'poset', (leaf) => leaf],
  ['a semilattice', 'semilattice', (leaf) => createLatticeArbitrary(leaf, ['meet'])],
  ['a distributive lattice', 'dlattice', (leaf) => createLatticeArbitrary(leaf, ['meet', 'join'])],
];

describe('a strongest projection contradicts every formula that the goal contradicts', () => {
  test.each(STRUCTURES)('over %s', async (_, sort, term) => {
    const header = createHeader(sort);
    const goals = createClausesArbitrary(
      createComparisonArbitrary(term(createApplicationArbitrary(['a', 'b', 'u'], ['g', 'h']))),
      2,
      4,
    );
    const probes = fc.array(
      createClausesArbitrary(createComparisonArbitrary(term(createApplicationArbitrary(['a', 'b', 'w'], ['g']))), 1, 4),
      { minLength: 20 },
    );
    const property = fc.property(goals, probes, (goal, probeTexts) => {
      const { text, strength } = computeProjection(header, 'a, b, g', goal);
      fc.pre(strength === 'strongest');
      for (const probe of probeTexts) {
        const query = `${header} Query := ${probe}`;
        expect(getVerdict(`${query} ${text};`), `${goal} gave ${text}, against ${probe}`).toBe(
          getVerdict(`${query} ${goal}`),
        );
      }
    });
    await fc.assert(property, getRunParameters(3));
  });
});

test('a weakest constraint holds for exactly the functions for which the goal is unsatisfiable', async () => {
  const header = 'Default_sort := real; Extension_functions := {(g, 1), (h, 1)} Parameters := {g, a}';
  const goals = createClausesArbitrary(
    createComparisonArbitrary(createSumArbitrary(createApplicationArbitrary(['a', 'u', 'v'], ['g', 'g', 'h']))),
    2,
    3,
  );
  const property = fc.property(goals, (goal) => {
    resetSolvers();
    const problem = parseTaskProblem(`${header} Constrain c := ${goal} Query names := g(a) = a;`);
    const { formula: text, strength } = assertSuccess(runElimination(problem), goal);
    expect(strength).toBe('weakest');
    for (const definition of ['x', '1', '2 - x', 'abs(x)', 'ite(x < 1, 0, 2)']) {
      const headerWithDefinition = `${header} Clauses := a = 1; (FORALL x). g(x) = ${definition};`;
      expect(getVerdict(`${headerWithDefinition} Prove c := ${text};`), `${goal} gave ${text}`).toBe(
        getVerdict(`${headerWithDefinition} Query := ${goal}`),
      );
    }
  });
  await fc.assert(property, getRunParameters(10));
});
