// Finds the variable-free terms that most tightly bound a term with variables.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { scaleLinear, linearToTerm } from '../../logic/linear';
import { INT, isOrdered, isTotallyOrdered, REAL } from '../../logic/sort';
import {
  divide,
  eq,
  getFixedValues,
  createGeneratedConstant,
  join,
  le,
  meet,
  operation,
  type Term,
  TRUE,
} from '../../logic/term';
import { replaceSubterm, collectSubterms } from '../../logic/traverse';
import { isOneSided, mentionsUnknown } from './constraint';
import { type Cube, computeImplicant } from './implicant';
import { projectNumbers } from './numbers';
import { encodeTruth, toSequents, encodeFalsity, type Sequent, eliminateByResolution } from './orders';
import { Point } from './point';
import { createConstantPolynomial, isConstantPolynomial, subtractPolynomials, addPolynomials } from './polynomial';
import { projectEqualities, getTheorySort } from './project-cube';
import { type Bound, collectBounds, findTightestBound } from './reals';

/** The bounds that a cube imposes on a term at a point. The tightest bound of each side comes first. */
export interface NearestTerms {
  readonly lower: readonly Term[];
  readonly upper: readonly Term[];
  /** A variable-free term that equals the bounded term. */
  readonly equal?: Term;
  /** True if the cube allows infinitely many values for the term while all variable-free terms are fixed. */
  readonly hasInfiniteRange?: boolean;
}

const createExactBounds = (term: Term): NearestTerms => ({ lower: [term], upper: [term], equal: term });

/**
 * Converts a bound to a term. Returns `undefined` for a real bound on an integer, because `.loc` syntax cannot round a
 * real.
 */
function boundToTerm({ numerator, denominator }: Bound, rounding?: 'up' | 'down'): Term | undefined {
  if (!isConstantPolynomial(denominator))
    return rounding ? undefined : divide(linearToTerm(numerator), linearToTerm(denominator));
  const exact = linearToTerm(scaleLinear(numerator, denominator.constant.inverse()));
  if (!rounding || exact.sort === INT) return exact;
  const dividend = linearToTerm(
    rounding === 'up'
      ? addPolynomials(numerator, subtractPolynomials(denominator, createConstantPolynomial(1)))
      : numerator,
  );
  return dividend.sort === INT ? operation('div', [dividend, linearToTerm(denominator)]) : undefined;
}

function findNumericBounds(name: Term, cube: Cube, point: Point, deadline: Deadline): NearestTerms {
  const { constraints, inexactUnknowns } = projectNumbers(cube, point, deadline);
  const getRounding = (direction: number): 'up' | 'down' | undefined =>
    name.sort === INT ? (direction > 0 ? 'up' : 'down') : undefined;
  const equations = constraints.filter(({ relation }) => relation === 'eq');
  const [value] = collectBounds(name, equations, point).lower;
  const equal = value && boundToTerm(value, getRounding(-1));
  if (equal) return createExactBounds(equal);
  const { lower, upper } = collectBounds(name, constraints, point);
  const toBoundTerms = (bounds: Bound[], direction: number): Term[] =>
    unique(bounds.length === 0 ? [] : [findTightestBound(bounds, direction, point), ...bounds]).flatMap(
      (bound) => boundToTerm(bound, getRounding(direction)) ?? [],
    );
  const relevantConstraints = constraints.filter((constraint) => mentionsUnknown(constraint, name));
  const hasSlack =
    name.sort === INT
      ? isOneSided(
          name,
          relevantConstraints.filter(({ modulus }) => !modulus),
        )
      : relevantConstraints.every(({ polynomial, modulus }) => !modulus && point.getSign(polynomial) !== 0);
  return {
    lower: toBoundTerms(lower, 1),
    upper: toBoundTerms(upper, -1),
    hasInfiniteRange: hasSlack && inexactUnknowns.length === 0,
  };
}

/**
 * Returns the sets of variable-free terms of which at least one is true in each coordinate that satisfies `assumed`.
 */
function computeForcedDisjunctions(
  assumed: readonly Sequent[],
  laws: readonly Sequent[],
  deadline: Deadline,
): Term[][] {
  const sequents = eliminateByResolution([...laws, ...assumed], deadline);
  return sequents.filter(({ low }) => low.length === 0).map(({ high }) => [...high]);
}

const dualizeSequent = ({ low, high }: Sequent): Sequent => ({ low: high, high: low });

function findLatticeBounds(term: Term, cube: Cube, deadline: Deadline): NearestTerms {
  const laws = toSequents(cube);
  const upper = computeForcedDisjunctions(encodeTruth(term), laws, deadline).map((terms) => terms.reduce(join));
  const lower = computeForcedDisjunctions(
    encodeFalsity(term).map(dualizeSequent),
    laws.map(dualizeSequent),
    deadline,
  ).map((terms) => terms.reduce(meet));
  return {
    lower: term.sort.kind === 'dlattice' && lower.length > 1 ? [lower.reduce(join), ...lower] : lower,
    upper: term.sort.kind !== 'poset' && upper.length > 1 ? [upper.reduce(meet), ...upper] : upper,
    equal: upper.find((bound) => lower.includes(bound)),
  };
}

/** Returns bounds on `term` in a total order. They hold at `point`, but `cube` need not entail them. */
function findTotalOrderBounds(term: Term, cube: Cube, point: Point): NearestTerms {
  const groundTerms = collectSubterms(cube).filter(({ sort, free }) => sort === term.sort && free.length === 0);
  const isBelow = (low: Term, high: Term): boolean => point.getValue(le(low, high)) === TRUE;
  const ascending = groundTerms.sort((left, right) => Number(isBelow(right, left)) - Number(isBelow(left, right)));
  const equal = ascending.find((candidate) => point.getValue(candidate) === point.getValue(term));
  if (equal) return createExactBounds(equal);
  return {
    lower: ascending.filter((candidate) => isBelow(candidate, term)).reverse(),
    upper: ascending.filter((candidate) => isBelow(term, candidate)),
  };
}

export function findNearestTerms(term: Term, cube: Cube, point: Point, deadline: Deadline): NearestTerms {
  if (term.free.length === 0) return createExactBounds(term);
  if (getFixedValues(term.sort)) return createExactBounds(point.getValue(term));
  // A fresh constant that names `term` is not eliminated by the projection, so its bounds can be read from the result.
  const name = createGeneratedConstant('#nearest', term.sort);
  const extendedPoint = new Point((subterm) => point.getValue(replaceSubterm(subterm, name, term)));
  const theory = getTheorySort(eq(name, term));
  const filterByTheory = (literals: Cube): Term[] => literals.filter((literal) => getTheorySort(literal) === theory);
  if (isTotallyOrdered(theory)) return findTotalOrderBounds(term, filterByTheory(cube), point);
  if (isOrdered(theory)) return findLatticeBounds(term, filterByTheory(cube), deadline);
  const literals = filterByTheory([...computeImplicant([eq(name, term)], extendedPoint), ...cube]);
  if (theory === REAL) return findNumericBounds(name, literals, extendedPoint, deadline);
  const equations = projectEqualities(literals).filter(({ op, args }) => op === 'eq' && args.includes(name));
  const equal = equations.flatMap(({ args }) => args).find((side) => side !== name);
  return equal ? createExactBounds(equal) : { lower: [], upper: [], hasInfiniteRange: true };
}
