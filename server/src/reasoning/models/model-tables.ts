// Reads the solver's model of a reduction as function tables.
import { cartesianProduct, unique } from '../../base/collections';
import { compareTuples } from '../../logic/evaluate';
import type { Interpretation, Model, Point, Universe } from '../../logic/model';
import { getFormulas } from '../../logic/problem/rules';
import { BOOL, isAbstract, isEnumeration, isNumeric, isOrdered, isTheorySort, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import {
  apply,
  element,
  FALSE,
  getFixedValues,
  numeral,
  TRUE,
  variable,
  type Element,
  type Term,
} from '../../logic/term';
import { collectApplications, collectSubterms } from '../../logic/traverse';
import { valueToTerm } from '../../logic/value';
import type { Reduction } from '../reduction/reduction';

/** The symbols and sorts that a model must interpret. */
export interface Signature {
  readonly symbols: readonly FunctionSymbol[];
  readonly sorts: readonly Sort[];
}

export interface ModelTables {
  /** A partial model: each function has only the points that occur in the reduction. */
  readonly model: Model;
  /** Maps each element to a ground term that denotes it, if there is one. */
  readonly terms: ReadonlyMap<Term, Term>;
  /** Returns the value that a function into `sort` takes at unconstrained arguments. */
  readonly getDefault: (sort: Sort) => Term;
}

/**
 * Returns the terms whose values form the universe of `sort`. If the sort has a default element, these are only the
 * named terms.
 */
export function getElementTerms(reduction: Reduction, sort: Sort): readonly Term[] {
  if (isEnumeration(sort)) return getFixedValues(sort) ?? [];
  const namedTerms = reduction.instances.groundTerms.getTermsOfSort(sort);
  if (reduction.plan.defaultElements.get(sort)) return namedTerms;
  return unique([...namedTerms, ...collectSubterms(getFormulas(reduction.facts)).filter((term) => term.sort === sort)]);
}

export function readModel(reduction: Reduction, { symbols, sorts }: Signature): ModelTables {
  const getValue = (term: Term): Term => valueToTerm(reduction.model.getTermValue(term));
  const terms = new Map<Term, Term>();
  const universes = sorts.map((sort): Universe => {
    const classes = Map.groupBy(getElementTerms(reduction, sort), getValue);
    for (const [value, [first]] of classes) terms.set(value, first);
    const elements = classes.size > 0 ? ([...classes.keys()] as Element[]) : [element('#', sort)];
    const isBelow = (low: Element, high: Element): boolean =>
      low === high || reduction.solver.isBelow(low, high) === true;
    return {
      sort,
      elements,
      ...(isOrdered(sort) && { below: elements.map((low) => elements.map((high) => isBelow(low, high))) }),
    };
  });
  const getDefault = (sort: Sort): Term => {
    if (isTheorySort(sort)) return reduction.solver.getValue(variable('#some', sort));
    if (!isAbstract(sort)) return sort === BOOL ? FALSE : numeral(0);
    const defaultElement = reduction.plan.defaultElements.get(sort);
    return defaultElement
      ? getValue(defaultElement)
      : (universes.find((universe) => universe.sort === sort) as Universe).elements[0];
  };
  const isInUniverse = (value: Term): boolean => value.op !== 'element' || terms.has(value);
  const assertedApplications = Map.groupBy(collectApplications(getFormulas(reduction.facts)), ({ symbol }) => symbol);
  const interpretSymbol = (symbol: FunctionSymbol): Interpretation => {
    const instantiatedApplications =
      symbol.domain.length === 0 ? [apply(symbol)] : reduction.instances.groundTerms.getApplications(symbol);
    // At numeric arguments, the other applications may violate instances that were never generated.
    const applications = symbol.domain.some(isNumeric)
      ? instantiatedApplications
      : [...instantiatedApplications, ...(assertedApplications.get(symbol) ?? [])];
    const points = [...Map.groupBy(applications, (application) => apply(symbol, application.args.map(getValue)))]
      .filter(([{ args }]) => args.every(isInUniverse))
      .map(([{ args }, [application]]) => ({
        args,
        value: isInUniverse(getValue(application)) ? getValue(application) : getDefault(symbol.range),
      }));
    return { symbol, points: points.sort((left, right) => compareTuples(left.args, right.args)) };
  };
  return { model: { total: false, universes, interpretations: symbols.map(interpretSymbol) }, terms, getDefault };
}

/** Completes the table of each function over finite sorts with the default value of its range. */
export function fillFiniteTables({ model, getDefault }: ModelTables): Model {
  const getValues = (sort: Sort): readonly Term[] =>
    model.universes.find((universe) => universe.sort === sort)?.elements ?? [FALSE, TRUE];
  const interpretations = model.interpretations.map(({ symbol, points }) => {
    if (symbol.domain.some(isNumeric)) return { symbol, points };
    const table = new Map(points.map(({ args, value }) => [apply(symbol, args), value]));
    const createPoint = (args: Term[]): Point => ({
      args,
      value: table.get(apply(symbol, args)) ?? getDefault(symbol.range),
    });
    return { symbol, points: [...cartesianProduct(symbol.domain.map(getValues))].map(createPoint) };
  });
  return { ...model, interpretations };
}
