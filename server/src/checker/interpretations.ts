// The rules by which each interpretation of a model denotes one total function.

import { areArraysEqual, cartesianProduct } from '../base/collections';
import { getMeasures, type Definition, type Interpretation, type Model } from '../logic/model';
import { getOrderSymbol } from '../logic/order';
import { isAssignableTo, hasListedValues } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';
import { apply, isBinder, isValue } from '../logic/term';
import { collectSubterms, collectSymbols } from '../logic/traverse';
import { assertRule, mapWithLocation } from './errors';
import { getListedValues } from './universes';

function checkDefinition(
  { name, domain, range }: FunctionSymbol,
  definition: Definition,
  recursiveSymbols: ReadonlySet<FunctionSymbol>,
): void {
  const { parameters, body } = definition;
  const measures = getMeasures(definition);
  const parameterSorts = parameters.map(({ sort }) => sort);
  assertRule(
    parameters.every(({ op }) => op === 'variable') &&
      new Set(parameters).size === parameters.length &&
      areArraysEqual(parameterSorts, domain),
    { code: 'definition-parameters', name, domain },
  );
  assertRule(isAssignableTo(body.sort, range), { code: 'definition-sort', name, expected: range, actual: body.sort });
  for (const variable of [body, ...measures].flatMap(({ free }) => free))
    assertRule(parameters.includes(variable), { code: 'open-definition', name, variableName: variable.name });
  // Only calls to symbols with a measure get termination conditions.
  for (const symbol of collectSymbols([body]))
    assertRule(recursiveSymbols.has(symbol), { code: 'definition-symbol', name, symbolName: symbol.name });
  // A binder could shadow a variable of the guards in a termination condition.
  const symbolName = collectSymbols([...measures, ...collectSubterms([body]).filter(isBinder)]).at(0)?.name;
  assertRule(symbolName === undefined, { code: 'symbol-under-binder', name, symbolName: symbolName ?? '' });
}

/** Returns true if `points` has exactly one entry for each argument tuple of `symbol`. */
function isCompleteTable({ symbol, points }: Interpretation, model: Model): boolean {
  if (!symbol.domain.every(hasListedValues)) return false;
  const domains = symbol.domain.map((sort) => getListedValues(model, sort));
  if (domains.reduce((tupleCount, { length }) => tupleCount * length, 1) !== points.length) return false;
  const applications = new Set(points.map(({ args }) => apply(symbol, args)));
  return [...cartesianProduct(domains)].every((args) => applications.has(apply(symbol, args)));
}

/** The evaluator looks up the operations of an ordered sort under these symbols. */
const isOrderSymbol = (symbol: FunctionSymbol): boolean =>
  symbol.domain.length === 2 &&
  (['le', 'meet', 'join'] as const).some((op) => getOrderSymbol(op, symbol.domain[0]) === symbol);

export function checkInterpretations(model: Model, recursiveSymbols: ReadonlySet<FunctionSymbol>): void {
  const seenSymbols = new Set<FunctionSymbol>();
  mapWithLocation('interpretations', model.interpretations, (interpretation) => {
    const { symbol, points, definition } = interpretation;
    const { name, domain, range } = symbol;
    assertRule(!seenSymbols.has(symbol), { code: 'duplicate-interpretation', name });
    seenSymbols.add(symbol);
    assertRule(!isOrderSymbol(symbol), { code: 'order-interpretation', name });
    const signature = [...domain, range];
    mapWithLocation('points', points, ({ args, value }) =>
      assertRule(
        args.length === domain.length &&
          [...args, value].every((term, index) => isValue(term) && isAssignableTo(term.sort, signature[index])),
        { code: 'invalid-point', name, domain, range },
      ),
    );
    if (definition) checkDefinition(symbol, definition, recursiveSymbols);
    else assertRule(isCompleteTable(interpretation, model), { code: 'incomplete-table', name });
  });
}
