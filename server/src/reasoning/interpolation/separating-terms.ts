// Generates shared applications whose arguments bound those of the applications that are local to one side.
import { groupByConnectivity, cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Vocabulary } from '../../logic/problem/vocabulary';
import { simplify } from '../../logic/simplify';
import { isAssignableTo, isOrdered } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { apply, type Term } from '../../logic/term';
import { computeImplicant, type Cube } from '../projection/implicant';
import { findNearestTerms, type NearestTerms } from '../projection/nearest-terms';
import type { Point } from '../projection/point';
import { getSideFormulas, type Side } from './sides';

const MAX_TUPLES = 16;

/**
 * Returns the well-sorted applications of `symbols` to at most `MAX_TUPLES` tuples. `choices[i]` lists the candidates
 * for argument `i`.
 */
export function createApplications(symbols: readonly FunctionSymbol[], choices: readonly (readonly Term[])[]): Term[] {
  const tuples: Term[][] = [];
  for (const tuple of cartesianProduct(choices.map((terms) => unique(terms.map(simplify)))))
    if (tuples.push(tuple) === MAX_TUPLES) break;
  return symbols.flatMap((symbol) =>
    tuples
      .filter(
        (args) =>
          args.length === symbol.domain.length &&
          args.every(({ sort }, index) => isAssignableTo(sort, symbol.domain[index])),
      )
      .map((args) => apply(symbol, args)),
  );
}

export const getTightestBounds = ({ lower, upper }: NearestTerms): Term[] => [
  ...lower.slice(0, 1),
  ...upper.slice(0, 1),
];

const getAllBounds = ({ lower, upper }: NearestTerms): Term[] => [...lower, ...upper];

/**
 * Returns a memoized function that computes the nearest shared bounds of an argument from the relevant literals of
 * `cube`.
 */
function createBoundFinder(cube: Cube, point: Point, deadline: Deadline): (argument: Term) => NearestTerms {
  const cache = new Map<Term, NearestTerms>();
  const groups = groupByConnectivity(cube, ({ free }) => free);
  return (argument) => {
    const sharesVariable = ({ free }: Term): boolean =>
      free.some((freeVariable) => argument.free.includes(freeVariable));
    // In a lattice, a bound may also depend on comparisons between shared terms.
    const literals = isOrdered(argument.sort) ? cube : groups.filter((group) => group.some(sharesVariable)).flat();
    const nearest = cache.get(argument) ?? findNearestTerms(argument, literals, point, deadline);
    cache.set(argument, nearest);
    return nearest;
  };
}

/** Yields batches of candidate separating terms, the most likely first. `point` is a model of both sides. */
export function* generateSeparatingTerms(
  sides: readonly Side[],
  point: Point,
  { shared, families }: Vocabulary,
  deadline: Deadline,
): Generator<Term[]> {
  const getSymbolIfShared = (symbol: FunctionSymbol): FunctionSymbol[] => (shared.has(symbol) ? [symbol] : []);
  const getSharedFamily = (symbol: FunctionSymbol): FunctionSymbol[] =>
    (families.find((family) => family.includes(symbol)) ?? [symbol]).filter((member) => shared.has(member));
  const createBatch = (
    selectedInstances: ReadonlySet<Term>,
    getSymbols: typeof getSymbolIfShared,
    selectBounds: typeof getAllBounds,
    isNested = false,
  ): Term[] => {
    const cubes = sides.map((side) => computeImplicant(getSideFormulas(side, selectedInstances), point));
    // The proof of a bound in a lattice may alternate between the two sides.
    const findJointBounds = createBoundFinder(cubes.flat(), point, deadline);
    return sides.flatMap(({ abstractor }, sideIndex) => {
      const findSideBounds = createBoundFinder(cubes[sideIndex], point, deadline);
      const generatedTerms = new Map<Term, Term[]>();
      const getArgumentChoices = (arg: Term): Term[] => [
        ...((isNested && generatedTerms.get(arg)) || []),
        ...selectBounds((isOrdered(arg.sort) ? findJointBounds : findSideBounds)(arg)),
      ];
      for (const { application, placeholder } of abstractor.applications) {
        const symbols = getSymbols(application.symbol);
        if (symbols.length > 0)
          generatedTerms.set(placeholder, createApplications(symbols, application.args.map(getArgumentChoices)));
      }
      return [...generatedTerms.values()].flat();
    });
  };
  // If `t` bounds `a`, then `f(t)` is a candidate bound for `f(a)`, so nested applications need one round in total
  // instead of one per level.
  yield createBatch(new Set(), getSymbolIfShared, getTightestBounds, true);
  const allInstances = new Set(sides.flatMap(({ instances }) => instances));
  yield createBatch(allInstances, getSymbolIfShared, getTightestBounds);
  yield createBatch(allInstances, getSharedFamily, getTightestBounds);
  yield createBatch(allInstances, getSharedFamily, getAllBounds);
}
