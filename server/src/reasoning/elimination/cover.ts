// Eliminates symbols even where a retained function is applied to them. In each case, such an argument either equals a
// retained term, so that the function's value there is retained too, or can be moved to a point where the function is
// unconstrained.
import { groupByConnectivity, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { isNonlinear } from '../../logic/linear';
import { isNumericComparison } from '../../logic/simplify';
import { eq, createGeneratedConstant, lt, type Application, type Term } from '../../logic/term';
import { collectApplications, containsSubterm, replaceSubterm, collectSubterms } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { TermAbstractor } from '../interpolation/term-abstractor';
import { createApplications, getTightestBounds } from '../interpolation/separating-terms';
import { eliminateVariables } from '../projection/exists';
import { computeImplicant, type Cube } from '../projection/implicant';
import { findNearestTerms } from '../projection/nearest-terms';
import { Point } from '../projection/point';
import type { EliminationInstances } from './instantiation';

export interface Cover {
  /** A consequence of the instances that contains only retained symbols. */
  readonly formula: Term;
  /** True if `formula` implies every other ground consequence over the retained symbols. */
  readonly complete: boolean;
}

interface CoverRound extends Cover {
  /** Applications of retained functions at which further instances would yield more consequences. */
  readonly requestedTerms: readonly Term[];
}

/** The sequence of requested terms may be infinite, as with `a <= x <= f(x)` for a monotone `f`. */
const MAX_ROUNDS = 5;

/**
 * Replaces each weak inequality of `cube` by the equation or strict inequality that holds at `point`, so that a term
 * not fixed by an equation can vary.
 */
const splitWeakInequalities = (cube: Cube, point: Point): Cube =>
  cube.map((literal) => {
    if (literal.op !== 'le' || literal.free.length === 0 || !isNumericComparison(literal)) return literal;
    const [left, right] = literal.args;
    return point.satisfies(eq(left, right)) ? eq(left, right) : lt(left, right);
  });

/**
 * Returns the literals that select the branches of `ite` and `abs` in `argument` at `point`, so that it is a single
 * term throughout the case.
 */
function getBranchLiterals(argument: Term, point: Point): Cube {
  const name = createGeneratedConstant('#argument', argument.sort);
  const extended = new Point((term) => point.getValue(replaceSubterm(term, name, argument)));
  return computeImplicant([eq(name, argument)], extended).filter((literal) => !containsSubterm(literal, name));
}

/**
 * Returns true if all variables in `terms` have constant coefficients. The directions in which they can vary are then
 * the same for all values of the retained symbols. Only then does slack at one point imply slack in the entire case.
 */
const hasConstantCoefficients = (terms: readonly Term[]): boolean =>
  !collectSubterms(terms).some((term) => term.free.length > 0 && isNonlinear(term));

function computeCoverRound(
  instantiation: EliminationInstances,
  terms: readonly Term[],
  deadline: Deadline,
): CoverRound {
  const { isRetained } = instantiation;
  const abstractor = new TermAbstractor(isRetained, 'v');
  const abstractedFormulas = instantiation.getInstances(terms, deadline).map(abstractor.abstractTerm);
  const existingApplications = new Set(collectApplications([...terms, ...abstractedFormulas]));
  const abstractedApplications = abstractor.applications.filter(({ application }) => isRetained(application.symbol));
  const getVariables = ({ application, placeholder }: (typeof abstractedApplications)[number]): Term[] => [
    placeholder,
    ...application.free,
  ];
  const requestedTerms = new Set<Term>();
  let complete = true;
  const examineApplication = ({ symbol, args }: Application, cube: Cube, point: Point): void => {
    const nearest = args.map((arg) => findNearestTerms(arg, cube, point, deadline));

    const canVary =
      nearest.some(({ hasInfiniteRange }) => hasInfiniteRange) && hasConstantCoefficients([...args, ...cube]);
    if (canVary && instantiation.isUnconstrained(symbol)) return;
    if (!nearest.every(({ equal }) => equal)) complete = false;
    for (const application of createApplications([symbol], nearest.map(getTightestBounds)))
      if (!existingApplications.has(application as Application)) requestedTerms.add(application);
  };
  const refineCube = (inputCube: Cube, point: Point, facts: Cube): Cube => {
    // An application is relevant if the cube mentions it, or if it is a subterm of a relevant application.
    const mentioned = new Set<Term>(inputCube.flatMap(({ free }) => free));
    const affected = groupByConnectivity(abstractedApplications, getVariables)
      .filter((component) => component.flatMap(getVariables).some((unknown) => mentioned.has(unknown)))
      .flat();
    const cube = unique([
      ...inputCube,
      ...affected.flatMap(({ application }) => application.args.flatMap((arg) => getBranchLiterals(arg, point))),
    ]);
    const strictCube = affected.some(({ application }) => instantiation.isUnconstrained(application.symbol))
      ? splitWeakInequalities(cube, point)
      : cube;
    // Axioms also propagate facts to a bound from arguments that are not equal to that bound.
    for (const { application } of affected)
      examineApplication(
        application,
        instantiation.isUnconstrained(application.symbol) ? strictCube : [...cube, ...computeImplicant(facts, point)],
        point,
      );
    return strictCube;
  };
  const formulas = [...abstractedFormulas, ...abstractor.createCongruences([...existingApplications])];
  const refinement =
    abstractedApplications.length > 0
      ? { refine: refineCube, linkedVariables: abstractedApplications.map(getVariables) }
      : undefined;
  const { formula, inexactUnknowns } = eliminateVariables(formulas, deadline, refinement);
  return {
    formula,
    requestedTerms: [...requestedTerms],
    complete: complete && inexactUnknowns.length === 0 && requestedTerms.size === 0,
  };
}

export function computeCover(instantiation: EliminationInstances, deadline: Deadline): Cover {
  const rounds = [computeCoverRound(instantiation, [], deadline)];
  const terms: Term[] = [];
  for (let lastRound = rounds[0]; lastRound.requestedTerms.length > 0; lastRound = rounds[rounds.length - 1]) {
    terms.push(...lastRound.requestedTerms);
    const nextRound =
      rounds.length < MAX_ROUNDS &&
      catchUndecided(() => computeCoverRound(instantiation, terms, deadline.createSubDeadline(0.3)));
    // If the sequence does not terminate, only its first terms are informative.
    if (!nextRound) return rounds.at(1) ?? lastRound;
    rounds.push(nextRound);
  }
  return rounds[rounds.length - 1];
}
