// Default values for the sorts and symbols that a problem leaves unconstrained.

import { collectComponentSorts } from '../../logic/carriers';
import type { Interpretation, Model, Universe } from '../../logic/model';
import { isAbstract, hasListedValues, isNumeric, isOrdered, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { builtin, element, getFixedValues, numeral, createParameters, type Element, type Term } from '../../logic/term';
import { createConstantArray } from '../../logic/theories/arrays/index';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { getDefaultTheoryValue } from '../../logic/theories/index';

export const getSortValues = ({ universes }: Pick<Model, 'universes'>, sort: Sort): readonly Term[] =>
  getFixedValues(sort) ?? universes.find((universe) => universe.sort === sort)?.elements ?? [];

/** Returns some value of `sort`, or `undefined` if that requires elements that `universes` lacks. */
export function getDefaultValue(
  sort: Sort,
  universes: readonly Universe[] = [],
  visitedSorts: readonly Sort[] = [],
): Term | undefined {
  if (hasListedValues(sort)) return getSortValues({ universes }, sort).at(0);
  if (isNumeric(sort)) return numeral(0);
  if (sort.kind === 'bit-vector' || sort.kind === 'builtin') return getDefaultTheoryValue(sort);
  const getComponentValue = (part: Sort): Term | undefined =>
    visitedSorts.includes(sort) ? undefined : getDefaultValue(part, universes, [...visitedSorts, sort]);
  if (sort.kind === 'array') {
    const entry = getComponentValue(sort.parts[1]);
    return entry && createConstantArray(sort, entry);
  }
  for (const { constructorSymbol } of getConstructors(sort).toSorted(
    (left, right) => left.selectors.length - right.selectors.length,
  )) {
    const fields = constructorSymbol.domain.map(getComponentValue);
    if (fields.every((field) => field !== undefined)) return builtin(constructorSymbol, fields);
  }
  return undefined;
}

/**
 * Extends `model` with a universe for each of `sorts` and a constant interpretation for each of `symbols` that it
 * lacks.
 */
export function addDefaults(model: Model, symbols: readonly FunctionSymbol[], sorts: readonly Sort[]): Model {
  const neededSorts = collectComponentSorts([...sorts, ...symbols.flatMap(({ domain, range }) => [...domain, range])]);
  const universes = [
    ...model.universes,
    ...neededSorts
      .filter((sort) => isAbstract(sort) && !model.universes.some((universe) => universe.sort === sort))
      .map((sort): Universe => {
        const elements = (getFixedValues(sort) as Element[] | undefined) ?? [element('#0', sort)];
        return { sort, elements, ...(isOrdered(sort) && { below: [[true]] }) };
      }),
  ];
  const interpretedSymbols = new Set(model.interpretations.map(({ symbol }) => symbol));
  const added = symbols
    .filter((symbol) => !interpretedSymbols.has(symbol))
    .map((symbol): Interpretation => {
      const value = getDefaultValue(symbol.range, universes) as Term;
      if (symbol.domain.length > 0)
        return { symbol, points: [], definition: { parameters: createParameters(symbol, '#parameter'), body: value } };
      return { symbol, points: [{ args: [], value }] };
    });
  return { ...model, universes, interpretations: [...model.interpretations, ...added] };
}
