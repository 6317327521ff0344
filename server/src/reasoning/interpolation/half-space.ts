// Finds a single inequality that separates two sets of polyhedra. By Farkas' lemma, this is a linear problem.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { scaleLinear } from '../../logic/linear';
import { type Rational, ZERO } from '../../logic/rational';
import { isNumericComparison } from '../../logic/simplify';
import { BOOL, INT, REAL, type Sort } from '../../logic/sort';
import { abs, add, eq, le, lt, mul, not, type Numeral, numeral, or, type Term, variable } from '../../logic/term';
import { constraintToAtom, type Constraint, toConstraint, normalizeConstraint } from '../projection/constraint';
import type { Cube } from '../projection/implicant';
import { createConstantPolynomial, addPolynomials, createTermPolynomial } from '../projection/polynomial';
import { sortBySimplicity } from '../shortening/measure';
import { Region } from '../shortening/region';

/** A conjunction of linear constraints. Each nonlinear monomial is treated as a separate dimension. */
export type Polyhedron = readonly Constraint[];

export const toPolyhedron = (cube: Cube): Polyhedron =>
  cube.filter(isNumericComparison).map((atom) => normalizeConstraint(toConstraint(atom)));

const ZERO_TERM = numeral(0);

/** The unknown inequality `sum of coefficients * dimensions + offset <= 0`, or `< 0` if `strict` is true. */
class InequalityTemplate {
  readonly coefficients: ReadonlyMap<Term, Term>;
  readonly offset: Term;
  readonly strict = variable('#strict', BOOL);
  private multiplierCount = 0;

  constructor(dimensions: readonly Term[], sort: Sort) {
    this.coefficients = new Map(dimensions.map((dimension, index) => [dimension, variable(`#factor${index}`, sort)]));
    this.offset = variable('#offset', sort);
  }

  /**
   * Returns the Farkas conditions under which the constraints of `polyhedron` imply the inequality (`direction` 1) or
   * its negation (`direction` -1), and the slack of that implication.
   */
  encodeDerivation(polyhedron: Polyhedron, direction: number): { conditions: Term[]; slack: Term } {
    const multipliers = polyhedron.map(() => variable(`#multiplier${this.multiplierCount++}`, REAL));
    const computeWeightedSum = (getCoefficient: (constraint: Constraint) => Rational | undefined): Term =>
      add(
        ...polyhedron.map((constraint, index) => mul(numeral(getCoefficient(constraint) ?? ZERO), multipliers[index])),
      );
    const dimensions = unique([
      ...this.coefficients.keys(),
      ...polyhedron.flatMap(({ polynomial }) => [...polynomial.coefficients.keys()]),
    ]);
    const slack = add(
      computeWeightedSum(({ polynomial }) => polynomial.constant),
      mul(numeral(-direction), this.offset),
    );
    const strictSlack = add(slack, ...multipliers.filter((_, index) => polyhedron[index].relation === 'lt'));
    const conditions = [
      ...multipliers
        .filter((_, index) => polyhedron[index].relation !== 'eq')
        .map((multiplier) => le(ZERO_TERM, multiplier)),
      ...dimensions.map((dimension) =>
        eq(
          computeWeightedSum(({ polynomial }) => polynomial.coefficients.get(dimension)),
          mul(numeral(direction), this.coefficients.get(dimension) ?? ZERO_TERM),
        ),
      ),
      le(ZERO_TERM, slack),
      or([direction > 0 ? not(this.strict) : this.strict, lt(ZERO_TERM, strictSlack)]),
    ];
    return { conditions, slack };
  }
}

/**
 * Returns an inequality that holds on all of `inside` and on none of `outside`, or `undefined` if there is none. It
 * contains no variable of the polyhedra. If `maxCoefficient` is set, its coefficients and offset are integers of at
 * most that absolute value.
 */
export function findSeparatingHalfSpace(
  inside: readonly Polyhedron[],
  outside: readonly Polyhedron[],
  deadline: Deadline,
  maxCoefficient?: number,
): Term | undefined {
  const getDimensions = (polyhedron: Polyhedron): Term[] =>
    polyhedron.flatMap(({ polynomial }) => [...polynomial.coefficients.keys()]);
  const dimensions = unique(inside.flatMap(getDimensions)).filter(({ free }) => free.length === 0);
  const template = new InequalityTemplate(dimensions, maxCoefficient === undefined ? REAL : INT);
  const coefficients = [...template.coefficients.values()];
  const insideDerivations = inside.map((polyhedron) => template.encodeDerivation(polyhedron, 1));
  const outsideDerivations = outside.map((polyhedron) => template.encodeDerivation(polyhedron, -1));
  const coefficientBounds =
    maxCoefficient === undefined
      ? []
      : [...coefficients, template.offset].map((parameter) => le(abs(parameter), numeral(maxCoefficient)));
  const conditions = [...insideDerivations, ...outsideDerivations].flatMap((derivation) => derivation.conditions);
  return Region.withFormulas([...conditions, ...coefficientBounds], deadline, (solutions) => {
    if (solutions.excludes([])) return undefined;
    // Prefer zero coefficients, starting with the most complex terms, and then a bound that is tight for `inside`.
    const zeroCoefficients = sortBySimplicity(dimensions)
      .toReversed()
      .map((dimension) => eq(template.coefficients.get(dimension) as Term, ZERO_TERM));
    const softConstraints = [
      ...zeroCoefficients,
      ...(maxCoefficient === undefined
        ? [or(insideDerivations.map(({ slack }) => eq(slack, ZERO_TERM)))]
        : [eq(template.offset, ZERO_TERM)]),
      not(template.strict),
    ];
    const acceptedConstraints = softConstraints.reduce(
      (accepted: Term[], softConstraint) =>
        solutions.excludes([...accepted, softConstraint]) ? accepted : [...accepted, softConstraint],
      [],
    );
    const point = solutions.findPoint(acceptedConstraints);
    if (!point) return undefined;
    const getRationalValue = (unknown: Term): Rational => (point.getValue(unknown) as Numeral).value;
    const summands = [...template.coefficients].map(([dimension, factor]) =>
      scaleLinear(createTermPolynomial(dimension), getRationalValue(factor)),
    );
    const polynomial = addPolynomials(...summands, createConstantPolynomial(getRationalValue(template.offset)));
    return constraintToAtom({ polynomial, relation: point.satisfies(template.strict) ? 'lt' : 'le' });
  });
}
