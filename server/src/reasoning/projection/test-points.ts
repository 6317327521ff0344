// Virtual substitution. Satisfiable constraints have a solution at a root of one of them, infinitesimally above such a
// root, or at infinity. Roots of degree 1 and 2 can be substituted without introducing a quotient or a square root.
import { scaleLinear } from '../../logic/linear';
import { toRational } from '../../logic/rational';
import type { Term } from '../../logic/term';
import { isSatisfiedBySign, type Constraint, createSignConstraint } from './constraint';
import type { Point } from './point';
import {
  createConstantPolynomial,
  subtractPolynomials,
  negatePolynomial,
  addPolynomials,
  type Polynomial,
  raiseToPower,
  getPowerCoefficients,
  multiplyPolynomials,
  isZeroPolynomial,
} from './polynomial';

/** The coefficients of a polynomial in the unknown, in ascending order of degree. */
type Powers = readonly Polynomial[];

/** `(offset + direction * sqrt(radicand)) / denominator`. */
interface Root {
  readonly offset: Polynomial;
  readonly direction: number;
  readonly radicand: Polynomial;
  readonly denominator: Polynomial;
}

/** Evaluates signs at `point`, and records each one in `conditions`. */
class SignRecorder {
  readonly conditions: Constraint[] = [];

  constructor(private readonly point: Point) {}

  recordSign(polynomial: Polynomial): number {
    const sign = this.point.getSign(polynomial);
    this.conditions.push(createSignConstraint(polynomial, sign));
    return sign;
  }

  /** Removes the leading coefficients of `powers` that are zero at the point. */
  trimLeadingZeros(powers: Powers): Powers {
    return powers.length > 1 && this.recordSign(powers[powers.length - 1]) === 0
      ? this.trimLeadingZeros(powers.slice(0, -1))
      : powers;
  }

  getSignAtInfinity(powers: Powers, direction: number): number {
    const trimmed = this.trimLeadingZeros(powers);
    return this.recordSign(trimmed[trimmed.length - 1]) * direction ** (trimmed.length - 1);
  }

  getSignAtRoot(powers: Powers, { offset, direction, radicand, denominator }: Root): number {
    // Horner's rule on `rationalPart + radicalPart * sqrt(radicand)`, with the denominators cleared.
    let [rationalPart, radicalPart] = [createConstantPolynomial(0), createConstantPolynomial(0)];
    powers.toReversed().forEach((coefficient, exponent) => {
      [rationalPart, radicalPart] = [
        addPolynomials(
          multiplyPolynomials(rationalPart, offset),
          multiplyPolynomials(radicalPart, createConstantPolynomial(direction), radicand),
          multiplyPolynomials(coefficient, raiseToPower(denominator, exponent)),
        ),
        addPolynomials(
          multiplyPolynomials(radicalPart, offset),
          multiplyPolynomials(rationalPart, createConstantPolynomial(direction)),
        ),
      ];
    });
    const factor = this.recordSign(denominator) ** (powers.length - 1);
    if (isZeroPolynomial(radicalPart)) return factor * this.recordSign(rationalPart);
    const [first, second] = [this.recordSign(rationalPart), this.recordSign(radicalPart)];
    if (first * second >= 0) return factor * (first || second);
    return (
      factor *
      first *
      this.recordSign(
        subtractPolynomials(raiseToPower(rationalPart, 2), multiplyPolynomials(raiseToPower(radicalPart, 2), radicand)),
      )
    );
  }

  getSignAboveRoot(powers: Powers, root: Root): number {
    const sign = this.getSignAtRoot(powers, root);
    if (sign !== 0 || powers.length === 1) return sign;
    const derivative = powers
      .slice(1)
      .map((coefficient, exponent) => scaleLinear(coefficient, toRational(exponent + 1)));
    return this.getSignAboveRoot(derivative, root);
  }

  /**
   * Returns the root of `powers` that `direction` selects, or `undefined` unless the degree is 1 or 2 and the root is
   * real.
   */
  findRoot(powers: Powers, direction: number): Root | undefined {
    const trimmed = this.trimLeadingZeros(powers);
    const [constant, linear, square] = trimmed;
    if (trimmed.length === 2)
      return {
        offset: negatePolynomial(constant),
        direction: 0,
        radicand: createConstantPolynomial(0),
        denominator: linear,
      };
    if (trimmed.length !== 3) return undefined;
    const radicand = subtractPolynomials(
      raiseToPower(linear, 2),
      multiplyPolynomials(createConstantPolynomial(4), square, constant),
    );
    const sign = this.recordSign(radicand);
    const denominator = multiplyPolynomials(createConstantPolynomial(2), square);
    return sign < 0
      ? undefined
      : { offset: negatePolynomial(linear), direction: direction * sign, radicand, denominator };
  }
}

/**
 * Returns a function for the sign of a polynomial at one test point, or `undefined` if the test point does not exist.
 */
type TestPoint = (signs: SignRecorder) => ((powers: Powers) => number) | undefined;

/**
 * Returns conditions that hold at `point` and under which one test point satisfies `constraints`, or `undefined` if
 * none does.
 */
export function eliminateByTestPoints(
  unknown: Term,
  constraints: readonly Constraint[],
  point: Point,
): Constraint[] | undefined {
  const univariateConstraints = constraints.map(({ polynomial, relation }) => ({
    powers: getPowerCoefficients(polynomial, unknown),
    relation,
  }));
  const zero: Root = {
    offset: createConstantPolynomial(0),
    direction: 0,
    radicand: createConstantPolynomial(0),
    denominator: createConstantPolynomial(1),
  };
  const roots = univariateConstraints
    .toSorted((first, second) => first.powers.length - second.powers.length)
    .flatMap(({ powers, relation }) =>
      [-1, 1].map((direction): TestPoint => (signs) => {
        const root = signs.findRoot(powers, direction);
        return (
          root &&
          ((targetPowers) =>
            relation === 'lt' ? signs.getSignAboveRoot(targetPowers, root) : signs.getSignAtRoot(targetPowers, root))
        );
      }),
    );
  const testPoints: TestPoint[] = [
    ...[-1, 1].map(
      (direction): TestPoint =>
        (signs) =>
        (powers) =>
          signs.getSignAtInfinity(powers, direction),
    ),
    ...roots,
    // If only even powers occur, as in `x^4 + y <= 1`, zero is often a solution although no root can be expressed.
    (signs) => (powers) => signs.getSignAtRoot(powers, zero),
  ];
  for (const testPoint of testPoints) {
    const signs = new SignRecorder(point);
    const getSignAtTestPoint = testPoint(signs);
    if (
      getSignAtTestPoint &&
      univariateConstraints.every(({ powers, relation }) => isSatisfiedBySign(relation, getSignAtTestPoint(powers)))
    )
      return signs.conditions;
  }
  return undefined;
}
