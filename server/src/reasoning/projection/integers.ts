// Model-based projection of one integer unknown from constraints, by Cooper's method.
import { linearToTerm } from '../../logic/linear';
import { isZero, ONE, type Rational, computeRemainder, getSign, ZERO } from '../../logic/rational';
import { numeral, operation, type Term } from '../../logic/term';
import { type Constraint, isDiscrete } from './constraint';
import type { Point } from './point';
import {
  createConstantPolynomial,
  getIndeterminates,
  isConstantPolynomial,
  subtractPolynomials,
  negatePolynomial,
  addPolynomials,
  getPowerCoefficients,
  createTermPolynomial,
  multiplyPolynomials,
} from './polynomial';
import { type Bound, collectBounds, resolveBounds, substituteBound, findTightestBound } from './reals';

const hasUnitDenominator = ({ denominator }: Bound): boolean =>
  isConstantPolynomial(denominator) && denominator.constant.equals(ONE);

/**
 * Counts the non-zero constant and the negative coefficients of the numerator. A lower count is more readable inside
 * `mod`.
 */
const computeComplexity = ({ numerator }: Bound): number =>
  Number(!isZero(numerator.constant)) +
  [...numerator.coefficients.values()].filter((coefficient) => getSign(coefficient) < 0).length;

/**
 * Rounds `bound` to the nearest integer that satisfies it, using `mod`. `direction` is 1 for a lower bound and -1 for
 * an upper bound.
 */
function roundBound(bound: Bound, direction: number): Bound {
  if (hasUnitDenominator(bound)) return bound;
  const dividend = direction > 0 ? negatePolynomial(bound.numerator) : bound.numerator;
  const remainderTerm = createTermPolynomial(
    operation('mod', [linearToTerm(dividend), numeral(bound.denominator.constant)]),
  );
  return {
    ...bound,
    numerator: addPolynomials(bound.numerator, multiplyPolynomials(createConstantPolynomial(direction), remainderTerm)),
  };
}

/**
 * Returns constraints that hold at `point` and imply that `unknown` has a solution, or `undefined` if it occurs
 * nonlinearly.
 */
export function eliminateInteger(
  unknown: Term,
  constraints: readonly Constraint[],
  point: Point,
): Constraint[] | undefined {
  const isLinear = (constraint: Constraint): boolean => {
    const powers = getPowerCoefficients(constraint.polynomial, unknown);
    return isDiscrete(constraint) && powers.length === 2 && isConstantPolynomial(powers[1]);
  };
  const substituteValue = (value: Bound): Constraint[] => [
    { polynomial: value.numerator, relation: 'eq', modulus: value.denominator.constant },
    ...substituteBound(unknown, constraints, value),
  ];
  const equations = constraints.filter((constraint) => constraint.relation === 'eq' && isLinear(constraint));
  const solutions = collectBounds(unknown, equations, point).lower;
  if (solutions.length > 0) return substituteValue(solutions.find(hasUnitDenominator) ?? solutions[0]);
  if (!constraints.every(isLinear)) return undefined;

  const congruences = constraints.filter(({ modulus }) => modulus);
  const period = congruences.reduce((multiple, { modulus }) => multiple.lcm(modulus as Rational), ONE);
  const { lower, upper } = collectBounds(unknown, constraints, point);
  if (lower.length === 0 || upper.length === 0) {
    const residue = computeRemainder(point.evaluatePolynomial(createTermPolynomial(unknown)) ?? ZERO, period);
    return substituteBound(unknown, congruences, {
      numerator: createConstantPolynomial(residue),
      denominator: createConstantPolynomial(1),
      strict: false,
    });
  }
  if (congruences.length === 0 && (lower.every(hasUnitDenominator) || upper.every(hasUnitDenominator)))
    return resolveBounds(lower, upper, point);

  const [low, high] = [findTightestBound(lower, 1, point), findTightestBound(upper, -1, point)];
  const [bound, direction] = computeComplexity(high) <= computeComplexity(low) ? [high, -1] : [low, 1];
  if (congruences.length === 0 && getIndeterminates(bound.numerator).every((term) => term.free.length === 0))
    return substituteBound(unknown, constraints, roundBound(bound, direction));
  // Selects the solution nearest to the lower bound that has the same residues as `point`.
  const distance =
    point.evaluatePolynomial(
      subtractPolynomials(multiplyPolynomials(low.denominator, createTermPolynomial(unknown)), low.numerator),
    ) ?? ZERO;
  const offset = computeRemainder(distance, low.denominator.constant.mul(period));
  return substituteValue({ ...low, numerator: addPolynomials(low.numerator, createConstantPolynomial(offset)) });
}
