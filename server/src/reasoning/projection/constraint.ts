// Numeric comparisons in the normal form that projection uses.
import { isIntegral, toPrimitive, scaleLinear, linearToTerm } from '../../logic/linear';
import { isInteger, isZero, ONE, type Rational, computeRemainder, getSign, ZERO } from '../../logic/rational';
import { compareWithZero } from '../../logic/simplify';
import { type Comparison, eq, numeral, operation, sub, type Term, truth } from '../../logic/term';
import {
  expandToPolynomial,
  createConstantPolynomial,
  getIndeterminates,
  isConstantPolynomial,
  negatePolynomial,
  addPolynomials,
  type Polynomial,
  getPowerCoefficients,
  getNonConstantKey,
  createTermPolynomial,
} from './polynomial';

/**
 * The constraint `polynomial relation 0`. If `modulus` is set, `relation` is `eq` and denotes congruence modulo
 * `modulus`.
 */
export interface Constraint {
  readonly polynomial: Polynomial;
  readonly relation: Comparison;
  readonly modulus?: Rational;
}

export const toConstraint = (
  atom: Term & { op: Comparison },
  convertLeaf?: (term: Term) => Polynomial,
): Constraint => ({
  polynomial: expandToPolynomial(sub(atom.args[0], atom.args[1]), convertLeaf),
  relation: atom.op,
});

/** Returns true if `x relation 0` holds for a number `x` with the given `sign`. */
export const isSatisfiedBySign = (relation: Comparison, sign: number): boolean =>
  relation === 'eq' ? sign === 0 : relation === 'le' ? sign <= 0 : sign < 0;

export const createSignConstraint = (polynomial: Polynomial, sign: number): Constraint => ({
  polynomial: sign > 0 ? negatePolynomial(polynomial) : polynomial,
  relation: sign === 0 ? 'eq' : 'lt',
});

function reduceCongruence(polynomial: Polynomial, modulus: Rational): Constraint {
  const summands = [...polynomial.coefficients].map(([term, factor]) =>
    scaleLinear(createTermPolynomial(term), computeRemainder(factor, modulus)),
  );
  const residue = addPolynomials(...summands, createConstantPolynomial(computeRemainder(polynomial.constant, modulus)));
  const commonDivisor = [...residue.coefficients.values(), residue.constant].reduce(
    (gcd, factor) => gcd.gcd(factor),
    modulus,
  );
  if (!commonDivisor.equals(ONE))
    return reduceCongruence(scaleLinear(residue, commonDivisor.inverse()), modulus.div(commonDivisor));
  // A leading coefficient that is its own modular inverse, such as -1, is normalized to 1 by multiplying with it.
  const [leading = ONE] = residue.coefficients.values();
  if (!leading.equals(ONE) && computeRemainder(leading.mul(leading), modulus).equals(ONE))
    return reduceCongruence(scaleLinear(residue, leading), modulus);
  return { polynomial: residue, relation: 'eq', modulus };
}

/** Returns an equivalent constraint with small integer coefficients. Over the integers the result is never strict. */
export function normalizeConstraint({ polynomial, relation, modulus }: Constraint): Constraint {
  if (modulus) return reduceCongruence(polynomial, modulus);
  const primitivePart = toPrimitive(polynomial);
  if (relation === 'eq') {
    const [leading = ONE] = primitivePart.coefficients.values();
    return { polynomial: getSign(leading) < 0 ? negatePolynomial(primitivePart) : primitivePart, relation };
  }
  if (!isIntegral(primitivePart)) return { polynomial: primitivePart, relation };
  const constant = relation === 'lt' ? primitivePart.constant.floor().add(ONE) : primitivePart.constant.ceil();
  return { polynomial: { ...primitivePart, constant }, relation: 'le' };
}

/**
 * Removes each constraint that is implied by another with the same non-constant part. `constraints` must be jointly
 * satisfiable.
 */
export function removeRedundantConstraints(constraints: readonly Constraint[]): Constraint[] {
  const retained = new Map<string, Constraint>();
  const normalized = constraints.map(normalizeConstraint).filter(({ polynomial }) => !isConstantPolynomial(polynomial));
  const equations = normalized.filter(({ relation, modulus }) => relation === 'eq' && !modulus);
  const equationKeys = new Set(
    equations.flatMap(({ polynomial }) => [
      getNonConstantKey(polynomial),
      getNonConstantKey(negatePolynomial(polynomial)),
    ]),
  );
  for (const constraint of normalized) {
    const { polynomial, relation, modulus } = constraint;
    if (relation !== 'eq' && equationKeys.has(getNonConstantKey(polynomial))) continue;
    const key = `${modulus?.toFraction() ?? ''} ${getNonConstantKey(polynomial)}`;
    const strengthComparison = getSign(polynomial.constant.sub(retained.get(key)?.polynomial.constant ?? ZERO));
    if (!retained.has(key) || strengthComparison > 0 || (strengthComparison === 0 && relation === 'lt'))
      retained.set(key, constraint);
  }
  return [...retained.values()];
}

/** Converts `constraint` to a readable atom. Equivalent linear constraints yield the same atom. */
export function constraintToAtom(constraint: Constraint): Term {
  const { polynomial, relation, modulus } = normalizeConstraint(constraint);
  if (modulus) {
    const expectedRemainder = computeRemainder(polynomial.constant.neg(), modulus);
    if (isConstantPolynomial(polynomial)) return truth(isZero(expectedRemainder));
    const dividend = linearToTerm({ ...polynomial, constant: ZERO });
    return eq(operation('mod', [dividend, numeral(modulus)]), numeral(expectedRemainder));
  }
  const atom = compareWithZero(relation, polynomial);
  if (atom.op !== 'eq') return atom;
  const [left, right] = atom.args;
  const isSum = (side: Term): boolean => side.op === 'add' && side.args.every((arg) => arg.op !== 'numeral');
  const shouldSwapSides =
    right.op !== 'numeral' && (isSum(right) ? !isSum(left) : !isSum(left) && left.treeSize > right.treeSize);
  return shouldSwapSides ? eq(right, left) : atom;
}

/** Returns true if all terms, all coefficients and the constant of the constraint are integers. */
export const isDiscrete = ({ polynomial }: Constraint): boolean =>
  isIntegral(polynomial) && isInteger(polynomial.constant);

export const mentionsUnknown = (constraint: Constraint, unknown: Term): boolean =>
  getIndeterminates(constraint.polynomial).includes(unknown);

/**
 * Returns true if all `constraints` bound `unknown` on the same side, so that they have an integer solution if they
 * have a real one.
 */
export function isOneSided(unknown: Term, constraints: readonly Constraint[]): boolean {
  const slopes = constraints.map(({ polynomial, relation }) => {
    const powers = getPowerCoefficients(polynomial, unknown);
    return relation !== 'eq' && powers.length === 2 && isConstantPolynomial(powers[1])
      ? getSign(powers[1].constant)
      : NaN;
  });
  return slopes.every((slope) => slope === slopes[0]);
}
