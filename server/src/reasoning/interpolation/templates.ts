// Finds a single separating inequality by counterexample-guided fitting to samples of the two sides.
import { generatePairs } from '../../base/collections';
import { approximateValue } from '../../logic/evaluate';
import { hasNonlinearTerms } from '../../logic/linear';
import { ONE, type Rational, toRational } from '../../logic/rational';
import { negate } from '../../logic/simplify';
import { isNumeric } from '../../logic/sort';
import { mul, type Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import {
  expandToPolynomial,
  getFactors,
  createConstantPolynomial,
  subtractPolynomials,
} from '../projection/polynomial';
import { findSimplest } from '../shortening/measure';
import type { SeparationProblem, Region } from '../shortening/region';
import { sampleCase } from './cases';
import { findSeparatingHalfSpace, type Polyhedron, toPolyhedron } from './half-space';

const MAX_SAMPLES = 40;
/** Bounds on the absolute value of integer coefficients, tried in order. */
const COEFFICIENT_BOUNDS = [1, 3, 10, 40, 200];
/**
 * Samples are rounded to multiples of `1 / ROUNDING_DENOMINATOR`, because exact values have many digits or are
 * irrational.
 */
const ROUNDING_DENOMINATOR = 10_000;
/** Above this term count, a quadratic template has too many coefficients. */
const MAX_TERMS_FOR_PRODUCTS = 4;

/** Returns a polyhedron for a subset of `region` that satisfies `formulas`, or `undefined` if there is none. */
type Sampler = (region: Region, formulas: readonly Term[]) => Polyhedron | undefined;

function fitInequality(
  { inside, outside }: SeparationProblem,
  sample: Sampler,
  coefficientBounds: readonly (number | undefined)[],
): Term | undefined {
  const [insideSamples, outsideSamples] = [inside, outside].map((region) => [sample(region, []) ?? []]);
  for (const maxCoefficient of coefficientBounds) {
    while (insideSamples.length + outsideSamples.length < MAX_SAMPLES) {
      const inequality = findSeparatingHalfSpace(insideSamples, outsideSamples, inside.deadline, maxCoefficient);
      if (!inequality) break;
      const [falseNegative, falsePositive] = [sample(inside, [negate(inequality)]), sample(outside, [inequality])];
      if (!falseNegative && !falsePositive) return inequality;
      if (falseNegative) insideSamples.push(falseNegative);
      if (falsePositive) outsideSamples.push(falsePositive);
    }
  }
  return undefined;
}

const sampleCasePolyhedron: Sampler = (region, formulas) => {
  const sampledCase = sampleCase(region, formulas);
  return sampledCase && toPolyhedron(sampledCase.cube);
};

function createPointSampler(monomials: readonly Term[]): Sampler {
  return (region, formulas) => {
    const point = region.findPoint(formulas);
    const getRoundedValue = (term: Term): Rational =>
      toRational(BigInt(Math.round((approximateValue(point?.getValue(term) ?? term) ?? 0) * ROUNDING_DENOMINATOR))).div(
        ROUNDING_DENOMINATOR,
      );
    return (
      point &&
      monomials.map((monomial) => {
        const value = getFactors(monomial).reduce((total, factor) => total.mul(getRoundedValue(factor)), ONE);
        return {
          polynomial: subtractPolynomials(expandToPolynomial(monomial), createConstantPolynomial(value)),
          relation: 'eq',
        };
      })
    );
  };
}

const isNonlinearProblem = ({ inside, outside }: SeparationProblem): boolean =>
  hasNonlinearTerms([...inside.formulas, ...outside.formulas]);

/**
 * Returns a single inequality that solves `problem`, or `undefined` if none is found. For nonlinear sides it has degree
 * one or two.
 */
export function interpolateByTemplate(problem: SeparationProblem): Term | undefined {
  if (!isNonlinearProblem(problem)) {
    const exact = fitInequality(problem, sampleCasePolyhedron, [undefined]);
    return (
      exact &&
      findSimplest([exact, fitInequality(problem, sampleCasePolyhedron, COEFFICIENT_BOUNDS.slice(0, 3)) ?? exact])
    );
  }
  const collectNumericTerms = ({ formulas }: Region): Term[] =>
    collectSubterms(formulas).filter(({ op, sort, free }) => op === 'apply' && isNumeric(sort) && free.length === 0);
  const terms = collectNumericTerms(problem.inside).filter((term) =>
    collectNumericTerms(problem.outside).includes(term),
  );
  const linear = fitInequality(problem, createPointSampler(terms), COEFFICIENT_BOUNDS);
  if (linear || terms.length > MAX_TERMS_FOR_PRODUCTS) return linear;
  const products = [...terms.map((term) => mul(term, term)), ...[...generatePairs(terms)].map((pair) => mul(...pair))];
  return fitInequality(problem, createPointSampler([...terms, ...products]), COEFFICIENT_BOUNDS);
}
