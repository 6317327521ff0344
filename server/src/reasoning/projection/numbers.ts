// Model-based projection of the variables of numeric comparisons.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { isZero } from '../../logic/rational';
import { isNumericComparison } from '../../logic/simplify';
import { INT, REAL } from '../../logic/sort';
import { operation, type Term } from '../../logic/term';
import {
  type Constraint,
  toConstraint,
  isOneSided,
  mentionsUnknown,
  removeRedundantConstraints,
  createSignConstraint,
} from './constraint';
import { type Cube, orientLiteral } from './implicant';
import { eliminateInteger } from './integers';
import type { Point } from './point';
import {
  dividePolynomials,
  expandToPolynomial,
  getFactors,
  createConstantPolynomial,
  getIndeterminates,
  isConstantPolynomial,
  subtractPolynomials,
  type Polynomial,
  getPowerCoefficients,
  createTermPolynomial,
  multiplyPolynomials,
  isZeroPolynomial,
} from './polynomial';
import { eliminateReal } from './reals';

export interface NumericProjection {
  readonly constraints: readonly Constraint[];
  /**
   * The unknowns that could not be eliminated exactly. If there are any, `constraints` over-approximate the projection.
   */
  readonly inexactUnknowns: readonly Term[];
}

const isUnknown = (term: Term): boolean => term.free.length > 0;

/**
 * Converts the literals of `cube` to constraints. A quotient with variables becomes a new unknown with defining
 * constraints.
 */
function toConstraints(cube: Cube, point: Point, inexactUnknowns: Term[]): Constraint[] {
  const definitions: Constraint[] = [];
  const convertLeaf = (term: Term): Polynomial => {
    if (!isUnknown(term) || term.op === 'variable') return createTermPolynomial(term);
    const [dividend, divisor = createConstantPolynomial(1)] = term.args.map((arg) =>
      expandToPolynomial(arg, convertLeaf),
    );
    const sign = point.getSign(divisor);
    if (sign === 0) {
      // Division by zero is an uninterpreted function, so the term cannot be eliminated exactly.
      inexactUnknowns.push(term);
      definitions.push(createSignConstraint(divisor, 0));
      return createTermPolynomial(term);
    }
    const quotient = createTermPolynomial(term.op === 'mod' ? operation('div', term.args) : term);
    const remainder = subtractPolynomials(dividend, multiplyPolynomials(divisor, quotient));
    definitions.push(createSignConstraint(divisor, sign));
    if (term.op === 'divide') definitions.push(createSignConstraint(remainder, 0));
    else {
      definitions.push({ polynomial: multiplyPolynomials(createConstantPolynomial(-1), remainder), relation: 'le' });
      definitions.push({
        polynomial: subtractPolynomials(remainder, multiplyPolynomials(createConstantPolynomial(sign), divisor)),
        relation: 'lt',
      });
    }
    return term.op === 'mod' ? remainder : quotient;
  };
  const atoms = cube.map((literal) => orientLiteral(literal, point)).filter(isNumericComparison);
  return [...atoms.map((atom) => toConstraint(atom, convertLeaf)), ...definitions];
}

const isProduct = ({ coefficients }: Polynomial): boolean => [...coefficients.keys()].some(({ op }) => op === 'mul');

/** Splits off factors that are single terms or the polynomials of other constraints, to keep degrees low. */
function factorConstraints(constraints: readonly Constraint[], point: Point): Constraint[] {
  const splitFactors = (constraint: Constraint): Constraint[] => {
    const { polynomial, modulus } = constraint;
    if (modulus || !isProduct(polynomial)) return [constraint];
    const [leading] = polynomial.coefficients.keys();
    const terms = isZero(polynomial.constant) ? getFactors(leading).map(createTermPolynomial) : [];
    for (const divisor of [...terms, ...constraints.map((candidate) => candidate.polynomial)]) {
      const { quotient, remainder } = dividePolynomials(polynomial, divisor);
      if (!isZeroPolynomial(remainder) || isConstantPolynomial(quotient)) continue;
      const sign = point.getSign(divisor);
      if (sign === 0) return [createSignConstraint(divisor, 0)];
      return [
        createSignConstraint(divisor, sign),
        { ...constraint, polynomial: multiplyPolynomials(createConstantPolynomial(sign), quotient) },
      ].flatMap(splitFactors);
    }
    return [constraint];
  };
  return removeRedundantConstraints(constraints.flatMap(splitFactors));
}

/**
 * Ranks `unknown` for elimination, lowest first: defined unknowns, then reals before integers, then by degree and
 * number of constraints.
 */
function estimateEliminationCost(unknown: Term, constraints: readonly Constraint[]): number {
  const uses = constraints
    .filter((constraint) => mentionsUnknown(constraint, unknown))
    .map((constraint) => ({ constraint, powers: getPowerCoefficients(constraint.polynomial, unknown) }));
  const definitions = uses.filter(
    ({ constraint, powers }) =>
      constraint.relation === 'eq' &&
      !constraint.modulus &&
      powers.length === 2 &&
      isConstantPolynomial(powers[1]) &&
      (unknown.sort === REAL || getIndeterminates(powers[0]).every(({ sort }) => sort === INT)),
  );
  if (definitions.some(({ powers }) => unknown.sort === REAL || powers[1].constant.abs().equals(1))) return 0;
  if (definitions.length > 0) return 1;
  const degree = Math.max(
    ...uses.map(({ powers }) => 2 * powers.length - Number(powers.slice(1).every(isConstantPolynomial))),
  );
  return (unknown.sort === INT ? 1e6 : 0) + 1e3 * degree + uses.length;
}

/** Returns variable-free constraints that hold at `point` and imply that `cube` has a solution. */
export function projectNumbers(cube: Cube, point: Point, deadline: Deadline): NumericProjection {
  const inexactUnknowns: Term[] = [];
  let constraints = removeRedundantConstraints(toConstraints(cube, point, inexactUnknowns));
  for (;;) {
    deadline.throwIfExpired();
    const unknowns = unique(constraints.flatMap(({ polynomial }) => getIndeterminates(polynomial))).filter(isUnknown);
    if (unknowns.length === 0) return { constraints, inexactUnknowns };
    const costs = unknowns.map((candidate) => estimateEliminationCost(candidate, constraints));
    const unknown = unknowns[costs.indexOf(Math.min(...costs))];
    const relevantConstraints = constraints.filter((constraint) => mentionsUnknown(constraint, unknown));
    let result = (unknown.sort === INT ? eliminateInteger : eliminateReal)(unknown, relevantConstraints, point);
    if (!result) {
      const comparisons = relevantConstraints.filter(({ modulus }) => !modulus);
      result = unknown.sort === INT ? eliminateReal(unknown, comparisons, point) : undefined;
      if (!result || !isOneSided(unknown, relevantConstraints)) inexactUnknowns.push(unknown);
    }
    const otherConstraints = constraints.filter((constraint) => !relevantConstraints.includes(constraint));
    constraints = factorConstraints(removeRedundantConstraints([...otherConstraints, ...(result ?? [])]), point);
  }
}
