// Factors the polynomials of a comparison if that is shorter, as in `t * (a - b) < c`.
import { toPrimitive, scaleLinear, linearToTerm } from '../../logic/linear';
import { getSign } from '../../logic/rational';
import { isNumericComparison } from '../../logic/simplify';
import { add, mul, not, numeral, operation, sub, type Term } from '../../logic/term';
import { toConstraint } from '../projection/constraint';
import {
  dividePolynomials,
  getFactors,
  getIndeterminates,
  isConstantPolynomial,
  type Polynomial,
  getPowerCoefficients,
  createTermPolynomial,
} from '../projection/polynomial';
import { findSimplest, sortBySimplicity, getTermWeight } from './measure';

/** The search tries every term as a factor at every level, so it is limited to this number of summands. */
const MAX_SUMMANDS = 12;

/** A product with the sign that it has in a sum. */
interface Summand {
  readonly term: Term;
  readonly sign: number;
}

function toExpandedSummands({ coefficients, constant }: Polynomial): Summand[] {
  const summands = [...coefficients].map(([monomial, factor]) => ({
    term: linearToTerm(scaleLinear(createTermPolynomial(monomial), factor.abs())),
    sign: getSign(factor),
  }));
  return getSign(constant) === 0 ? summands : [...summands, { term: numeral(constant.abs()), sign: getSign(constant) }];
}

const addSummandsWithSign = (summands: readonly Summand[], sign: number): Term =>
  add(...summands.filter((summand) => summand.sign === sign).map(({ term }) => term));

/** Combines `summands` into one summand, with the positive ones first. */
function mergeSummands(summands: readonly Summand[]): Summand {
  const sign = summands.some((summand) => summand.sign > 0) ? 1 : -1;
  const subtrahends = summands.filter((summand) => summand.sign !== sign).map(({ term }) => term);
  return { term: subtrahends.reduce(sub, addSummandsWithSign(summands, sign)), sign };
}

const computeTotalWeight = (summands: readonly Summand[]): number =>
  summands.reduce((total, { term }) => total + getTermWeight(term) + 1, 0);

function factorPolynomial(polynomial: Polynomial): Summand[] {
  const products = [...polynomial.coefficients.keys()].filter(({ op }) => op === 'mul');
  const countOccurrences = (term: Term): number =>
    products.filter((monomial) => getFactors(monomial).includes(term)).length;
  const repeated = getIndeterminates(polynomial).filter((term) => countOccurrences(term) > 1);
  const maxOccurrences = Math.max(...repeated.map(countOccurrences));
  const divisors = repeated
    .filter((term) => countOccurrences(term) === maxOccurrences)
    .flatMap((term) => [createTermPolynomial(term), getPowerCoefficients(polynomial, term)[1]]);
  const candidates = divisors
    .filter((divisor) => !isConstantPolynomial(divisor))
    .flatMap((divisor) => {
      const { quotient, remainder } = dividePolynomials(polynomial, toPrimitive(divisor));
      if (isConstantPolynomial(quotient)) return [];
      const factors = [toPrimitive(divisor), quotient].map((factor) => mergeSummands(factorPolynomial(factor)));
      const term = mul(...sortBySimplicity(factors.flatMap((factor) => getFactors(factor.term))));
      return [[{ term, sign: factors[0].sign * factors[1].sign }, ...factorPolynomial(remainder)]];
    });
  return candidates.reduce(
    (best, candidate) => (computeTotalWeight(candidate) < computeTotalWeight(best) ? candidate : best),
    toExpandedSummands(polynomial),
  );
}

export function factorComparison(literal: Term): Term {
  if (literal.op === 'not') return not(factorComparison(literal.args[0]));
  if (!isNumericComparison(literal)) return literal;
  const { polynomial, relation } = toConstraint(literal);
  if (polynomial.coefficients.size > MAX_SUMMANDS) return literal;
  const summands = factorPolynomial(polynomial);
  if (summands.length === toExpandedSummands(polynomial).length) return literal;
  return findSimplest([
    literal,
    operation(relation, [addSummandsWithSign(summands, 1), addSummandsWithSign(summands, -1)]),
  ]);
}
