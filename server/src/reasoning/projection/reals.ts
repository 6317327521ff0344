// Model-based projection of one real unknown from constraints.
import { scaleLinear } from '../../logic/linear';
import { toRational } from '../../logic/rational';
import type { Term } from '../../logic/term';
import { type Constraint, createSignConstraint } from './constraint';
import type { Point } from './point';
import {
  evaluateAtQuotient,
  isConstantPolynomial,
  subtractPolynomials,
  negatePolynomial,
  type Polynomial,
  getPowerCoefficients,
  multiplyPolynomials,
} from './polynomial';
import { eliminateByTestPoints } from './test-points';

/**
 * Up to this number of pairs, every lower bound is compared with every upper bound (Fourier-Motzkin), which needs no
 * case split.
 */
const MAX_BOUND_PAIRS = 16;

/** `numerator / denominator`, with a positive denominator. */
export interface Bound {
  readonly numerator: Polynomial;
  readonly denominator: Polynomial;
  readonly strict: boolean;
}

/** Returns a positive multiple of `low - high`. */
const subtractBounds = (low: Bound, high: Bound): Polynomial =>
  subtractPolynomials(
    multiplyPolynomials(low.numerator, high.denominator),
    multiplyPolynomials(high.numerator, low.denominator),
  );

const createOrderConstraint = (low: Bound, high: Bound, strict = low.strict || high.strict): Constraint => ({
  polynomial: subtractBounds(low, high),
  relation: strict ? 'lt' : 'le',
});

/** Returns the greatest of `bounds` at `point`, or the least if `direction` is -1. A strict bound wins a tie. */
export const findTightestBound = (bounds: readonly Bound[], direction: number, point: Point): Bound =>
  bounds.reduce((best, bound) => {
    const comparison = direction * point.getSign(subtractBounds(bound, best));
    return comparison > 0 || (comparison === 0 && bound.strict && !best.strict) ? bound : best;
  });

/**
 * Returns the bounds that the linear `constraints` impose on `unknown`. An equation yields a lower and an upper bound.
 */
export function collectBounds(
  unknown: Term,
  constraints: readonly Constraint[],
  point: Point,
): { lower: Bound[]; upper: Bound[] } {
  const [lower, upper]: Bound[][] = [[], []];
  for (const { polynomial, relation, modulus } of constraints) {
    const powers = getPowerCoefficients(polynomial, unknown);
    const sign = powers.length === 2 && !modulus ? toRational(point.getSign(powers[1])) : undefined;
    if (!sign || sign.equals(0)) continue;
    const strict = relation === 'lt';
    const bound = {
      numerator: scaleLinear(negatePolynomial(powers[0]), sign),
      denominator: scaleLinear(powers[1], sign),
      strict,
    };
    if (relation === 'eq' || sign.lt(0)) lower.push(bound);
    if (relation === 'eq' || sign.gt(0)) upper.push(bound);
  }
  return { lower, upper };
}

/** Returns constraints that imply that every bound in `lower` is below every bound in `upper`. */
export function resolveBounds(lower: readonly Bound[], upper: readonly Bound[], point: Point): Constraint[] {
  if (lower.length * upper.length <= Math.max(MAX_BOUND_PAIRS, lower.length + upper.length))
    return lower.flatMap((low) => upper.map((high) => createOrderConstraint(low, high)));
  const greatest = findTightestBound(lower, 1, point);
  return [
    ...lower.map((low) => createOrderConstraint(low, greatest, low.strict && !greatest.strict)),
    ...upper.map((high) => createOrderConstraint(greatest, high)),
  ];
}

/** Substitutes `value`, whose denominator is positive, for `unknown` in `constraints`. */
export function substituteBound(unknown: Term, constraints: readonly Constraint[], value: Bound): Constraint[] {
  return constraints.map(({ polynomial, relation, modulus }) => {
    const powers = getPowerCoefficients(polynomial, unknown);
    return {
      polynomial: evaluateAtQuotient(powers, value.numerator, value.denominator),
      relation,
      modulus: modulus?.mul(value.denominator.constant.pow(powers.length - 1) ?? 1),
    };
  });
}

/**
 * Returns constraints that hold at `point` and imply that `unknown` has a solution, or `undefined` if its degree is too
 * high.
 */
export function eliminateReal(
  unknown: Term,
  constraints: readonly Constraint[],
  point: Point,
): Constraint[] | undefined {
  const getLeadingCoefficient = ({ polynomial }: Constraint): Polynomial =>
    getPowerCoefficients(polynomial, unknown).at(-1) as Polynomial;
  const createSignCondition = (constraint: Constraint): Constraint =>
    createSignConstraint(getLeadingCoefficient(constraint), point.getSign(getLeadingCoefficient(constraint)));
  const linear = constraints.filter(({ polynomial }) => getPowerCoefficients(polynomial, unknown).length === 2);
  const equations = linear.filter(
    (constraint) => constraint.relation === 'eq' && point.getSign(getLeadingCoefficient(constraint)) !== 0,
  );
  const equation =
    equations.find((constraint) => isConstantPolynomial(getLeadingCoefficient(constraint))) ?? equations.at(0);
  if (equation) {
    const [value] = collectBounds(unknown, [equation], point).lower;
    return [createSignCondition(equation), ...substituteBound(unknown, constraints, value)];
  }
  if (linear.length < constraints.length) return eliminateByTestPoints(unknown, constraints, point);
  const { lower, upper } = collectBounds(unknown, constraints, point);
  const withoutUnknown = constraints
    .filter((constraint) => point.getSign(getLeadingCoefficient(constraint)) === 0)
    .map((constraint) => ({ ...constraint, polynomial: getPowerCoefficients(constraint.polynomial, unknown)[0] }));
  return [...constraints.map(createSignCondition), ...withoutUnknown, ...resolveBounds(lower, upper, point)];
}
