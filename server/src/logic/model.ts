import { cartesianProduct, range } from '../base/collections';
import type { Sort } from './sort';
import type { FunctionSymbol } from './symbol';
import type { Element, Term, Variable } from './term';
import { substitute } from './traverse';

/** The elements of an abstract sort. */
export interface Universe {
  readonly sort: Sort;
  readonly elements: readonly Element[];
  /** For an ordered sort, `below[i][j]` is true if element `i` is at most element `j`. */
  readonly below?: readonly (readonly boolean[])[];
}

/** A function's value at one argument tuple. */
export interface Point {
  readonly args: readonly Term[];
  readonly value: Term;
}

/**
 * A total definition of a function. `body` contains symbols only if it is recursive, and has no quantifier over a
 * declared sort.
 */
export interface Definition {
  readonly parameters: readonly Variable[];
  readonly body: Term;
  /**
   * The termination measure of a recursive definition: an integer, bit-vector or datatype term over `parameters` that
   * decreases with each call.
   */
  readonly measure?: Term;
  /**
   * Further lexicographic components of the measure. If `measure` is unchanged, the first of these that changes
   * decreases.
   */
  readonly tieBreakers?: readonly Term[];
}

/** Applies `transform` to each term of a definition. `transform` must map variables to variables. */
export const mapDefinition = (
  { parameters, body, measure, tieBreakers }: Definition,
  transform: (term: Term) => Term,
): Definition => ({
  parameters: parameters.map(transform) as Variable[],
  body: transform(body),
  ...(measure && { measure: transform(measure) }),
  ...(tieBreakers && { tieBreakers: tieBreakers.map(transform) }),
});

export const getMeasures = ({ measure, tieBreakers = [] }: Definition): Term[] =>
  measure ? [measure, ...tieBreakers] : [];

export interface Interpretation {
  readonly symbol: FunctionSymbol;
  /**
   * The points that the problem mentions, or all points of a finite domain. A constant has one point, without
   * arguments.
   */
  readonly points: readonly Point[];
  /** Present if the model is total and `points` do not cover the domain. It agrees with `points`. */
  readonly definition?: Definition;
}

export interface Model {
  /** True only if every symbol is defined everywhere and the model was checked against the axioms and the goal. */
  readonly total: boolean;
  readonly universes: readonly Universe[];
  /**
   * Maps a sort to the sort that supplies its elements, such as the integers. Definitions then use the `carrier` sort.
   */
  readonly carriers?: readonly { readonly sort: Sort; readonly carrier: Sort }[];
  readonly interpretations: readonly Interpretation[];
  /**
   * Present if the model is total except for SMT-LIB's underspecified values, and was checked with these values for
   * them.
   */
  readonly choices?: readonly Interpretation[];
}

/**
 * Returns a total model with `choices` as additional interpretations, which evaluates the results of
 * `introduceChoiceSymbols`.
 */
export const mergeChoices = ({ choices, ...model }: Model): Model =>
  choices ? { ...model, total: true, interpretations: [...model.interpretations, ...choices] } : model;

export function renameElements(model: Model, renaming: ReadonlyMap<Term, Element>): Model {
  const renameTerm = (term: Term): Term => substitute(term, renaming);
  return {
    ...model,
    universes: model.universes.map((universe) => ({
      ...universe,
      elements: universe.elements.map((element) => renaming.get(element) ?? element),
    })),
    interpretations: model.interpretations.map(({ symbol, points, definition }) => ({
      symbol,
      points: points.map(({ args, value }) => ({ args: args.map(renameTerm), value: renameTerm(value) })),
      ...(definition && { definition: mapDefinition(definition, renameTerm) }),
    })),
  };
}

/** Returns the covering relation of an ordered sort: the pairs `low < high` with no element strictly between them. */
export function computeCoveringPairs({ elements, below }: Universe): Element[][] {
  if (!below) return [];
  const indices = range(elements.length);
  const isStrictlyBelow = (low: number, high: number): boolean => low !== high && below[low][high];
  return [...cartesianProduct([indices, indices])]
    .filter(
      ([low, high]) =>
        isStrictlyBelow(low, high) &&
        !indices.some((middle) => isStrictlyBelow(low, middle) && isStrictlyBelow(middle, high)),
    )
    .map((pair) => pair.map((index) => elements[index]));
}
