// The theory of algebraic datatypes with at least one field. A datatype without fields is an enumeration.

import { BOOL, Sort, createSort, type SortDescription } from '../../sort';
import { createFunctionSymbol, FunctionSymbol } from '../../symbol';
import type { Builtin } from '../../term';
import { getValue } from '../../value';
import type { Theory } from '../theory';

type Family = NonNullable<SortDescription['datatypes']>;

const collectDatatypeNames = ({ kind, name, parts = [] }: SortDescription): string[] =>
  kind === 'datatype' ? [name] : parts.flatMap(collectDatatypeNames);

/** Returns the sort that `description` denotes, with datatype names resolved in `family`. */
export function resolveSortInFamily(family: Family, description: SortDescription): Sort {
  const { kind, name, parts } = description;
  if (kind !== 'datatype')
    return createSort({ ...description, parts: parts?.map((part) => resolveSortInFamily(family, part).description) });
  const reachableNames = new Set([name]);
  for (const datatypeName of reachableNames)
    for (const { sort } of family[datatypeName].flatMap(({ fields }) => fields))
      for (const referencedName of collectDatatypeNames(sort)) reachableNames.add(referencedName);
  return createSort({
    kind,
    name,
    datatypes: Object.fromEntries(
      [...reachableNames].sort().map((datatypeName) => [datatypeName, family[datatypeName]]),
    ),
  });
}

/** Returns the description without its `datatypes`, which is how the fields of a family refer to a sort. */
export const toFamilyReference = ({ datatypes, parts, ...rest }: SortDescription): SortDescription =>
  createSort({ ...rest, parts: parts?.map(toFamilyReference) }).description;

export interface ConstructorSymbols {
  readonly constructorSymbol: FunctionSymbol;
  readonly tester: FunctionSymbol;
  readonly selectors: readonly FunctionSymbol[];
}

const constructorCache = new WeakMap<Sort, readonly ConstructorSymbols[]>();

export function getConstructors(sort: Sort): readonly ConstructorSymbols[] {
  const { datatypes } = sort.description;
  if (!datatypes) return [];
  const constructors =
    constructorCache.get(sort) ??
    datatypes[sort.name].map(({ name, fields }) => {
      const selectors = fields.map((field) =>
        createFunctionSymbol(field.name, [sort], resolveSortInFamily(datatypes, field.sort), 'selector'),
      );
      const constructorSymbol = createFunctionSymbol(
        name,
        selectors.map(({ range }) => range),
        sort,
        'constructor',
      );
      return { constructorSymbol, tester: createFunctionSymbol(name, [sort], BOOL, 'tester'), selectors };
    });
  constructorCache.set(sort, constructors);
  return constructors;
}

export const DATATYPES: Theory = {
  name: 'datatypes',

  evaluate(symbol, [value]) {
    if (symbol.kind !== 'tester' && symbol.kind !== 'selector') return undefined;
    const { symbol: appliedConstructor, args } = value as Builtin;
    if (symbol.kind === 'tester') return appliedConstructor.name === symbol.name;
    // A selector applied to a value of another constructor is underspecified.
    const fieldIndex =
      getConstructors(appliedConstructor.range)
        .find(({ constructorSymbol }) => constructorSymbol === appliedConstructor)
        ?.selectors.indexOf(symbol) ?? -1;
    return fieldIndex < 0 ? undefined : getValue(args[fieldIndex]);
  },
};
