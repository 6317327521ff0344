import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { not } from '../../server/src/logic/term';
import { collectSymbols } from '../../server/src/logic/traverse';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import {
  createApplicationArbitrary,
  createClausesArbitrary,
  createComparisonArbitrary,
  createLatticeArbitrary,
  getRunParameters,
  createSumArbitrary,
  type TextArbitrary,
} from './random';
import {
  runInterpolation,
  createMonotonicityAxioms,
  parseTaskProblem,
  assertSuccess,
  useSolver,
  getVerdict,
} from './tasks';

useSolver();

/**
 * Adds the clauses of `candidatePairs` to two sides until their conjunction is unsatisfiable, skipping any clause that
 * makes its own side unsatisfiable. Returns the sides, or `undefined` if their conjunction remains satisfiable.
 */
function buildContradictorySides(
  header: string,
  candidatePairs: readonly (readonly [string, string])[],
): string[] | undefined {
  const sides = ['', ''];
  for (const candidatePair of candidatePairs) {
    for (const [sideIndex, clause] of candidatePair.entries()) {
      if (getVerdict(`${header} Query := ${sides[sideIndex]} ${clause}`) === 'unsat') continue;
      sides[sideIndex] += clause;
      if (getVerdict(`${header} Query := ${sides.join(' ')}`) === 'unsat') return sides;
    }
  }
  return undefined;
}

const THEORIES: [name: string, sort: string, term: (leaf: TextArbitrary) => TextArbitrary][] = [
  ['an order on the reals', 'real', (leaf) => leaf],
  ['linear real arithmetic', 'real', createSumArbitrary],
  ['linear integer arithmetic', 'int', createSumArbitrary],
  ['a poset', 'poset', (leaf) => leaf],
  ['a semilattice', 'semilattice', (leaf) => createLatticeArbitrary(leaf, ['meet'])],
  ['a distributive lattice', 'dlattice', (leaf) => createLatticeArbitrary(leaf, ['meet', 'join'])],
];

describe('a random refutable goal over a monotone and a free function has a valid interpolant', () => {
  test.each(THEORIES)('in %s', async (_, sort, term) => {
    const header = `Default_sort := ${sort}; Extension_functions := {(f, 1), (g, 1)} Clauses := ${createMonotonicityAxioms('f')}`;
    const createClauseArbitrary = (localConstant: string): TextArbitrary =>
      createClausesArbitrary(
        createComparisonArbitrary(term(createApplicationArbitrary([localConstant, 'c', 'd'], ['f', 'f', 'g']))),
        1,
        1,
      );
    const pairListArbitrary = fc.array(fc.tuple(createClauseArbitrary('a'), createClauseArbitrary('b')), {
      minLength: 8,
      maxLength: 8,
    });
    const property = fc.property(pairListArbitrary, (candidatePairs) => {
      resetSolvers();
      const sides = buildContradictorySides(header, candidatePairs);
      fc.pre(sides !== undefined);
      const [before, after] = sides;
      const text = `${header} Interpolate cut := { ${before} } { ${after} }`;
      const result = assertSuccess(runInterpolation(parseTaskProblem(text)), text);

      // The printed formula is parsed again, so that the test covers the text that the user sees.
      const interpolant = printLoc(result.formulas[0]);
      expect(getVerdict(`${header} Query := ${before} ${printLoc(not(result.formulas[0]))};`), text).toBe('unsat');
      expect(getVerdict(`${header} Query := ${interpolant}; ${after}`), text).toBe('unsat');
      for (const { name } of collectSymbols(result.formulas))
        expect(sides.every((side) => new RegExp(`\\b${name}\\b`).test(side))).toBe(true);
    });
    await fc.assert(property, getRunParameters(4));
  });
});
