// Univariate polynomials with rational coefficients, and counting of their real roots by Sturm's theorem.

import { range } from '../base/collections';
import { isZero, ONE, getSign, ZERO, type Rational } from './rational';
import type { Term } from './term';

/** Coefficients in ascending order of degree, without trailing zeros. */
export type Coefficients = readonly Rational[];

const MAX_DEGREE = 64;

function trimCoefficients(coefficients: Coefficients): Coefficients {
  return coefficients.slice(0, coefficients.findLastIndex((coefficient) => !isZero(coefficient)) + 1);
}

const addPolynomials = (left: Coefficients, right: Coefficients): Coefficients =>
  trimCoefficients(
    range(Math.max(left.length, right.length)).map((degree) => (left[degree] ?? ZERO).add(right[degree] ?? ZERO)),
  );

const scalePolynomial = (coefficients: Coefficients, factor: Rational, shift = 0): Coefficients =>
  trimCoefficients([...range(shift).map(() => ZERO), ...coefficients.map((coefficient) => coefficient.mul(factor))]);

const multiplyPolynomials = (left: Coefficients, right: Coefficients): Coefficients =>
  left.reduce<Coefficients>(
    (total, factor, degree) => addPolynomials(total, scalePolynomial(right, factor, degree)),
    [],
  );

export function toCoefficients(term: Term, unknown: Term): Coefficients | undefined {
  if (term === unknown) return [ZERO, ONE];
  if (term.op === 'numeral') return trimCoefficients([term.value]);
  const parts = term.args.map((arg) => toCoefficients(arg, unknown));
  if (!parts.every((part) => part !== undefined)) return undefined;
  const [first, second] = parts;
  if (term.op === 'add') return parts.reduce(addPolynomials);
  if (term.op === 'sub') return addPolynomials(first, scalePolynomial(second, ONE.neg()));
  if (term.op === 'neg') return scalePolynomial(first, ONE.neg());
  if (term.op === 'divide' && second.length === 1) return scalePolynomial(first, second[0].inverse());
  const degree = parts.reduce((total, { length }) => total + length - 1, 0);
  return term.op === 'mul' && degree <= MAX_DEGREE ? parts.reduce(multiplyPolynomials) : undefined;
}

export const evaluatePolynomial = (coefficients: Coefficients, point: Rational): Rational =>
  coefficients.reduceRight((total, coefficient) => total.mul(point).add(coefficient), ZERO);

function dividePolynomials(
  dividend: Coefficients,
  divisor: Coefficients,
): { quotient: Coefficients; remainder: Coefficients } {
  let [quotient, remainder]: Coefficients[] = [[], dividend];
  while (remainder.length >= divisor.length) {
    const [factor, shift] = [
      remainder[remainder.length - 1].div(divisor[divisor.length - 1]),
      remainder.length - divisor.length,
    ];
    quotient = addPolynomials(quotient, scalePolynomial([ONE], factor, shift));
    remainder = addPolynomials(remainder, scalePolynomial(divisor, factor.neg(), shift));
  }
  return { quotient, remainder };
}

function computeSturmChain(polynomial: Coefficients): Coefficients[] {
  const chain = [polynomial, polynomial.slice(1).map((coefficient, degree) => coefficient.mul(degree + 1))];
  while (chain[chain.length - 1].length > 0)
    chain.push(
      scalePolynomial(dividePolynomials(chain[chain.length - 2], chain[chain.length - 1]).remainder, ONE.neg()),
    );
  return chain.slice(0, -1);
}

/**
 * Returns the square-free part of `polynomial`, which has the same roots with multiplicity 1, with integer
 * coefficients.
 */
export function toSquareFree(polynomial: Coefficients): Coefficients {
  const { quotient } = dividePolynomials(polynomial, computeSturmChain(polynomial).at(-1) as Coefficients);
  const content = quotient.reduce((divisor, coefficient) => divisor.gcd(coefficient.abs()), ZERO);
  return scalePolynomial(quotient, content.inverse().mul(getSign(quotient[quotient.length - 1])));
}

/** Returns the number of real roots of the square-free `polynomial` that are at most `bound`. */
export function countRootsUpTo(polynomial: Coefficients, bound: Rational): number {
  const chain = computeSturmChain(polynomial);
  const countSignChanges = (signs: readonly number[]): number =>
    signs.filter(Boolean).filter((sign, index, nonZeroSigns) => index > 0 && sign !== nonZeroSigns[index - 1]).length;
  const signsAtNegativeInfinity = chain.map(
    (member) => getSign(member[member.length - 1]) * (member.length % 2 === 1 ? 1 : -1),
  );
  return (
    countSignChanges(signsAtNegativeInfinity) -
    countSignChanges(chain.map((member) => getSign(evaluatePolynomial(member, bound))))
  );
}
