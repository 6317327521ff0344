// Replaces a function of records by a function of their fields, and a function into records or arrays by one function
// for each field or entry. The result is often purely numeric, so that locality applies.

import { collectComponentSorts } from '../../logic/carriers';
import type { Definition } from '../../logic/model';
import type { Sort } from '../../logic/sort';
import { isRecord, isRecursive } from '../../logic/structural';
import { createFunctionSymbol, type FunctionSymbol, type NameGenerator } from '../../logic/symbol';
import { apply, builtin, lambda, variable, type Term } from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { collectApplications, collectSymbols } from '../../logic/traverse';
import { getNamePrefix } from './approximation';
import { buildCaseTerm, getCaseParameters } from './equations';
import type { Substitution } from './substitution';

const flattenFields = (term: Term): Term[] =>
  isRecord(term.sort)
    ? getConstructors(term.sort)[0].selectors.flatMap((field) => flattenFields(builtin(field, [term])))
    : [term];

const isUnion = (sort: Sort): boolean => getConstructors(sort).length > 1 && !isRecursive(sort);

/** Defines `symbol`, whose argument at `argumentIndex` is a union, by one fresh function for each constructor. */
function defineByConstructor(symbol: FunctionSymbol, argumentIndex: number, names: NameGenerator): Definition {
  const parameters = getCaseParameters(symbol);
  const unionArgs = [parameters[argumentIndex]];
  const cases = getConstructors(symbol.domain[argumentIndex]).map(({ constructorSymbol, tester, selectors }) => {
    const args = (parameters as Term[]).toSpliced(
      argumentIndex,
      1,
      ...selectors.map((field) => builtin(field, unionArgs)),
    );
    const caseSymbol = createFunctionSymbol(
      names.generateName(`${getNamePrefix(symbol)}_${getNamePrefix(constructorSymbol)}`),
      args.map(({ sort }) => sort),
      symbol.range,
    );
    return { guard: builtin(tester, unionArgs), value: apply(caseSymbol, args) };
  });
  return { parameters, body: buildCaseTerm(cases) };
}

export function findUnpackingSubstitution(formulas: readonly Term[], names: NameGenerator): Substitution | undefined {
  const symbols = collectSymbols(formulas);
  // An array that is passed to a function must remain a first-class value, unless that function only builds another
  // array.
  const isPassedAsArgument = (array: Sort, owner: FunctionSymbol): boolean =>
    symbols.some(
      ({ domain, range }) =>
        collectComponentSorts(domain).includes(array) &&
        (owner.domain.length === 0 || !collectComponentSorts([range]).includes(array)),
    );
  const patterns = collectApplications(formulas).filter(({ free }) => free.length > 0);
  const isMatched = (symbol: FunctionSymbol, index: number): boolean =>
    patterns.some(
      ({ symbol: patternSymbol, args }) =>
        patternSymbol === symbol && args[index].op === 'builtin' && args[index].symbol.kind === 'constructor',
    );
  const definitions = symbols.flatMap((symbol): [FunctionSymbol, Definition][] => {
    const shouldUnpack = (sort: Sort): boolean =>
      isRecord(sort) || (sort.kind === 'array' && !isPassedAsArgument(sort, symbol));
    const unionIndex = symbol.domain.findIndex((sort, index) => isUnion(sort) && isMatched(symbol, index));
    if (unionIndex >= 0) return [[symbol, defineByConstructor(symbol, unionIndex, names)]];
    if (!shouldUnpack(symbol.range) && !symbol.domain.some(isRecord)) return [];
    const buildValue = (sort: Sort, name: string, args: readonly Term[]): Term => {
      if (!shouldUnpack(sort))
        return apply(
          createFunctionSymbol(
            names.generateName(name),
            args.map((arg) => arg.sort),
            sort,
          ),
          args,
        );
      if (sort.kind === 'array') {
        const index = variable(names.generateName('j'), sort.parts[0]);
        return lambda(index, buildValue(sort.parts[1], name, [...args, ...flattenFields(index)]), sort.parts[1]);
      }
      const [{ constructorSymbol, selectors }] = getConstructors(sort);
      return builtin(
        constructorSymbol,
        selectors.map((field) => buildValue(field.range, `${name}_${getNamePrefix(field)}`, args)),
      );
    };
    const parameters = getCaseParameters(symbol);
    return [
      [
        symbol,
        { parameters, body: buildValue(symbol.range, getNamePrefix(symbol), parameters.flatMap(flattenFields)) },
      ],
    ];
  });
  return definitions.length > 0 ? { definitions: new Map(definitions) } : undefined;
}
