// Reads a total model from Z3. The result is an unchecked candidate.

import { cartesianProduct, unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import { collectSorts } from '../../logic/carriers';
import {
  mapDefinition,
  type Definition,
  type Interpretation,
  type Model,
  type Point,
  type Universe,
} from '../../logic/model';
import { getOrderSymbol } from '../../logic/order';
import { simplify, simplifyNode } from '../../logic/simplify';
import { BOOL, isAbstract, hasListedValues, isNumeric, isOrdered, Sort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import {
  apply,
  element,
  getFixedValues,
  isValue,
  le,
  createParameters,
  TRUE,
  truth,
  variable,
  type Element,
  type Term,
} from '../../logic/term';
import { hasTheories } from '../../logic/theories/index';
import { createSubstitution, createRewriter, substitute, collectSymbols } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { isValid } from '../ground/validity';
import { createInliner } from './definitions';
import { assignReadableNames } from './naming';
import { toPiecewiseForm } from './piecewise';

const MAX_TABLE_POINTS = 100_000;

export interface Overrides {
  /** The elements to use for a sort, for which Z3's model may have more. */
  readonly elements?: ReadonlyMap<Sort, readonly Term[]>;
  /** Definitions taken from the formulas instead of from Z3's model. */
  readonly definitions?: ReadonlyMap<FunctionSymbol, Definition>;
}

const CLOSED_FORMULA_BUDGET = 300;

/**
 * Replaces a closed quantified formula by its truth value, which is false unless it is proved valid. Returns other
 * terms unchanged.
 */
export const decideClosedFormula = (term: Term): Term =>
  term.sort === BOOL && term.quantified && term.free.length === 0
    ? truth(catchTimeout(() => isValid(term, Deadline.fromBudget(CLOSED_FORMULA_BUDGET))) === true)
    : term;

export function readSolverModel(
  solver: Z3Solver,
  formulas: readonly Term[],
  symbols: readonly FunctionSymbol[],
  overrides: Overrides = {},
): Model | undefined {
  const getArbitraryValue = (sort: Sort): Term | undefined => solver.evaluate(variable('#some', sort), true);
  const getElements = (sort: Sort): Element[] => {
    const elements = getFixedValues(sort) ?? overrides.elements?.get(sort) ?? solver.getUniverse(sort);
    return unique(elements.length > 0 ? elements : [getArbitraryValue(sort) ?? element('#0', sort)]) as Element[];
  };
  const elementsBySort = new Map(
    collectSorts(formulas)
      .filter(isAbstract)
      .map((sort) => [sort, getElements(sort)]),
  );
  const getValues = (sort: Sort): readonly Term[] => getFixedValues(sort) ?? elementsBySort.get(sort) ?? [];
  // A term that Z3 leaves uninterpreted gets an arbitrary value, and an unlisted element is replaced by a listed one.
  const closeTerm = createRewriter((term) => {
    const value = term.op === 'apply' ? (getArbitraryValue(term.sort) ?? term) : term;
    return value.op === 'element' && !getValues(value.sort).includes(value)
      ? (getValues(value.sort).at(0) ?? value)
      : simplifyNode(value);
  });
  const readDefinition = (
    symbol: FunctionSymbol,
    buildTerm: (args: Term[]) => Term = (args) => apply(symbol, args),
  ): Definition | undefined => {
    const parameters = createParameters(symbol, '#parameter');
    const body = solver.evaluate(buildTerm(parameters), parameters.length === 0);
    return body && { parameters, body: closeTerm(body) };
  };
  const tabulateDefinition = ({ parameters, body }: Definition): Point[] | undefined => {
    const choices = parameters.map(({ sort }) => getValues(sort));
    if (choices.reduce((count, { length }) => count * length, 1) > MAX_TABLE_POINTS) return undefined;
    const points = [...cartesianProduct(choices)].map((args) => ({
      args,
      value: decideClosedFormula(simplify(substitute(body, createSubstitution(parameters, args)))),
    }));
    return points.every(({ value }) => isValue(value)) ? points : undefined;
  };
  const universes = [...elementsBySort].map(([sort, elements]): Universe => {
    const order = isOrdered(sort)
      ? readDefinition(getOrderSymbol('le', sort), ([low, high]) => le(low, high))
      : undefined;
    const table = order && tabulateDefinition(order);
    const below =
      table &&
      elements.map((_, low) =>
        elements.map((_, high) => low === high || table[low * elements.length + high].value === TRUE),
      );
    return { sort, elements, ...(below && { below }) };
  });
  const helpers = collectSymbols([...(overrides.definitions?.values() ?? [])].map(({ body }) => body));
  const interpretations = unique([...symbols, ...helpers]).map((symbol): Interpretation | undefined => {
    const override = overrides.definitions?.get(symbol);
    if (override) return { symbol, points: [], definition: override };
    const definition = readDefinition(symbol);
    const points = definition && symbol.domain.every(hasListedValues) ? tabulateDefinition(definition) : undefined;
    if (!definition || points || symbol.domain.length === 0) return points && { symbol, points };
    const [first, ...otherParameters] = definition.parameters;
    const isUnaryNumeric =
      first && otherParameters.length === 0 && isNumeric(first.sort) && !hasTheories([definition.body]);
    return {
      symbol,
      points: [],
      definition: isUnaryNumeric ? { ...definition, body: toPiecewiseForm(definition.body, first) } : definition,
    };
  });
  if (!interpretations.every((interpretation) => interpretation !== undefined)) return undefined;
  const inlinedModel = inlineDefinitions({ total: true, universes, interpretations });
  return assignReadableNames(
    { ...inlinedModel, interpretations: inlinedModel.interpretations.slice(0, unique(symbols).length) },
    formulas,
  );
}

/** Returns the value of the closed theory term `term`. */
export const evaluateClosedTerm = (term: Term): Term | undefined => {
  using solver = new Z3Solver('incremental');
  return solver.check(Deadline.fromBudget(Infinity)) === 'sat' ? solver.evaluate(term, true) : undefined;
};

/**
 * Inlines the symbols used in the definitions of `model`. A model's definitions may refer only to recursive symbols.
 */
export function inlineDefinitions(model: Model): Model {
  const usesOtherSymbols = ({ definition }: Interpretation): boolean =>
    definition !== undefined && collectSymbols([definition.body]).length > 0;
  if (!model.interpretations.some(usesOtherSymbols)) return model;
  const { inline } = createInliner(model);
  const interpretations = model.interpretations.map((interpretation) =>
    interpretation.definition && usesOtherSymbols(interpretation)
      ? { ...interpretation, definition: mapDefinition(interpretation.definition, inline) }
      : interpretation,
  );
  return { ...model, interpretations };
}
