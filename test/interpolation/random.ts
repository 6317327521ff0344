// fast-check arbitraries for the text of random formulas.
import * as fc from 'fast-check';
import { scaleRunCount } from '../support/runs';

export type TextArbitrary = fc.Arbitrary<string>;

/**
 * Returns the fast-check parameters. `FUZZ` overrides both the seed and the run count: `FUZZ=2000 npx vitest run
 * test/interpolation`.
 */
export const getRunParameters = (defaultRunCount: number): fc.Parameters<unknown> => ({
  seed: Number(process.env.FUZZ ?? 1),
  numRuns: Number(process.env.FUZZ ?? scaleRunCount(defaultRunCount)),
  endOnFailure: true,
});

const combineOperands = (operand: TextArbitrary, format: (left: string, right: string) => string): TextArbitrary =>
  fc.tuple(operand, operand).map(([left, right]) => format(left, right));

/** Generates one of `constants`, wrapped in up to two applications of `functions`. */
export function createApplicationArbitrary(constants: readonly string[], functions: readonly string[]): TextArbitrary {
  const applyRandomFunction = (argument: TextArbitrary): TextArbitrary =>
    fc.tuple(fc.constantFrom(...functions), argument).map(([name, inner]) => `${name}(${inner})`);
  const constant = fc.constantFrom(...constants);
  if (functions.length === 0) return constant;
  return fc.oneof(
    { weight: 8, arbitrary: constant },
    { weight: 6, arbitrary: applyRandomFunction(constant) },
    { weight: 1, arbitrary: applyRandomFunction(applyRandomFunction(constant)) },
  );
}

export const createSumArbitrary = (term: TextArbitrary): TextArbitrary =>
  fc.oneof(
    { weight: 4, arbitrary: term },
    { weight: 1, arbitrary: fc.tuple(term, fc.integer({ min: 1, max: 3 })).map(([left, n]) => `${left} + ${n}`) },
    { weight: 1, arbitrary: fc.tuple(fc.integer({ min: 2, max: 4 }), term).map(([n, right]) => `${n} * ${right}`) },
    { weight: 1, arbitrary: combineOperands(term, (left, right) => `${left} - ${right}`) },
  );

export const createProductArbitrary = (term: TextArbitrary): TextArbitrary =>
  fc.oneof(
    { weight: 3, arbitrary: term },
    { weight: 1, arbitrary: combineOperands(term, (left, right) => `${left} * ${right}`) },
  );

export const createLatticeArbitrary = (term: TextArbitrary, operations: readonly string[]): TextArbitrary =>
  fc.oneof(
    { weight: 3, arbitrary: term },
    ...operations.map((name) => ({
      weight: 1,
      arbitrary: combineOperands(term, (left, right) => `${name}(${left}, ${right})`),
    })),
  );

export const createComparisonArbitrary = (term: TextArbitrary): TextArbitrary =>
  fc
    .tuple(term, fc.constantFrom('<=', '<=', '<=', '<', '=', '!=', 'not'), term)
    .filter(([left, , right]) => left !== right)
    .map(([left, operator, right]) =>
      operator === 'not' ? `NOT(${left} <= ${right})` : `${left} ${operator} ${right}`,
    );

/** Generates between `minCount` and `maxCount` clauses over `literal`, each terminated by a semicolon. */
export function createClausesArbitrary(literal: TextArbitrary, minCount: number, maxCount: number): TextArbitrary {
  const clause = fc.oneof(
    { weight: 5, arbitrary: literal },
    { weight: 1, arbitrary: combineOperands(literal, (left, right) => `OR(${left}, ${right})`) },
  );
  return fc
    .array(clause, { minLength: minCount, maxLength: maxCount })
    .map((clauseTexts) => clauseTexts.map((clauseText) => `${clauseText};`).join(' '));
}
