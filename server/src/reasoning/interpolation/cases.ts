// Computes interpolants in the base theories by enumerating Boolean cases.
import { negateToNnf } from '../../logic/negation';
import { simplify } from '../../logic/simplify';
import { REAL } from '../../logic/sort';
import { and, not, or, type Term } from '../../logic/term';
import { type Cube, computeImplicant, orientLiteral } from '../projection/implicant';
import type { Point } from '../projection/point';
import { projectCube, getTheorySort } from '../projection/project-cube';
import { findSimplest, sortBySimplicity } from '../shortening/measure';
import { type SeparationProblem, Region } from '../shortening/region';
import { findSeparatingHalfSpace, toPolyhedron } from './half-space';

/** An implicant of one side of the cut, and a model of that implicant. */
export interface BooleanCase {
  readonly cube: Cube;
  readonly point: Point;
}

/**
 * Samples a model of `region` and `formulas`, and returns the implicant of `region` that it satisfies, or `undefined`
 * if there is no model.
 */
export function sampleCase(region: Region, formulas: readonly Term[]): BooleanCase | undefined {
  const point = region.findPoint(formulas);
  return (
    point && {
      point,
      cube: computeImplicant(region.formulas, point, true).map((literal) => orientLiteral(literal, point)),
    }
  );
}

/**
 * Returns the conjuncts of the model-based projection of `cube` that contradict `otherRegion`, or `undefined` if the
 * projection is consistent with it.
 */
function separateByProjection({ cube, point }: BooleanCase, otherRegion: Region): Term | undefined {
  const conflict = otherRegion.findPreferredConflict(
    sortBySimplicity(projectCube(cube, point, otherRegion.deadline).formulas),
  );
  return conflict && and(conflict);
}

/**
 * Returns a formula that is true at `first.point` and false at `second.point`, derived from an unsat core of the two
 * cubes by Farkas' lemma or by projection. Returns `undefined` if none is found.
 */
function separateCases(first: BooleanCase, second: BooleanCase, unconstrained: Region): Term | undefined {
  const conflict = unconstrained.findMinimalConflict(sortBySimplicity([...first.cube, ...second.cube]));
  if (!conflict) return undefined;
  const firstCore = { ...first, cube: conflict.filter((literal) => first.cube.includes(literal)) };
  const secondCore = { ...second, cube: conflict.filter((literal) => !first.cube.includes(literal)) };
  const isArithmetic = conflict.every((literal) => getTheorySort(literal) === REAL);
  const inequality =
    isArithmetic &&
    findSeparatingHalfSpace([toPolyhedron(firstCore.cube)], [toPolyhedron(secondCore.cube)], unconstrained.deadline);
  if (inequality) return inequality;
  const [forward, backward] = [
    separateByProjection(firstCore, unconstrained.restrictTo(secondCore.cube)),
    separateByProjection(secondCore, unconstrained.restrictTo(firstCore.cube)),
  ];
  const candidates = [forward, backward && negateToNnf(backward)].filter((candidate) => candidate !== undefined);
  return candidates.length > 0 ? findSimplest(candidates) : undefined;
}

/**
 * Returns a disjunction of one generalization per Boolean case of the A side, or `undefined` if `generalise` fails or
 * there are more than `maxCases` cases.
 */
function coverInsideCases(
  { inside }: SeparationProblem,
  maxCases: number,
  generalise: (insideCase: BooleanCase) => Term | undefined,
): Term | undefined {
  const parts: Term[] = [];
  for (let insideCase = sampleCase(inside, []); insideCase; insideCase = sampleCase(inside, parts.map(not))) {
    const part = parts.length < maxCases && generalise(insideCase);
    if (!part) return undefined;
    parts.push(part);
  }
  return simplify(or(parts));
}

/**
 * Interpolates by projecting each case of the A side. The result tends to retain the constraints of A on the shared
 * terms.
 */
export const interpolateByProjections = (problem: SeparationProblem, maxCases: number): Term | undefined =>
  coverInsideCases(problem, maxCases, (insideCase) => separateByProjection(insideCase, problem.outside));

/**
 * Interpolates each pair of an A case and a B case. This tends to find sums that occur on neither side, such as `x + y
 * = n` from `x = n` and `y = 0`.
 */
export function interpolateByCasePairs(problem: SeparationProblem, maxCases: number): Term | undefined {
  const { outside } = problem;
  let pairCount = 0;
  return Region.withFormulas([], outside.deadline, (unconstrained) =>
    coverInsideCases(problem, maxCases, (insideCase) => {
      const parts: Term[] = [];
      for (let outsideCase = sampleCase(outside, []); outsideCase; outsideCase = sampleCase(outside, parts)) {
        const part = pairCount++ < maxCases && separateCases(insideCase, outsideCase, unconstrained);
        if (!part) return undefined;
        parts.push(part);
      }
      return and(outside.findPreferredConflict(sortBySimplicity(parts)) ?? parts);
    }),
  );
}
