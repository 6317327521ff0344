// Names the constant that represents a step input. Symbols with equal names and sorts are identical, so the name must be unused.
import { NameGenerator, stripPrimes } from '../../../logic/symbol';
import type { LocatedClause } from '../formulas/clauses';
import { getPointerSortOfNull, type Declarations } from './declarations';
import { isTruthName } from './symbol-table';

/** Returns an injective function from the source name of an input to the name of its constant. */
export function createInputNamer(
  clauses: readonly LocatedClause[],
  declarations: Declarations,
): (sourceName: string) => string {
  const { symbols, listedNames, state, parameters, primableNames } = declarations;
  const renamedInputs = new Map<string, string>();
  let symbolNames: ReadonlySet<string> | undefined;
  let freshNames: NameGenerator | undefined;
  const isReserved = (name: string): boolean =>
    primableNames.has(stripPrimes(name)) || isTruthName(name) || getPointerSortOfNull(declarations, name) !== undefined;
  return (sourceName) => {
    symbolNames ??= new Set([
      ...symbols.keys(),
      ...state,
      ...parameters,
      ...listedNames.map(({ text }) => text),
      ...clauses.flatMap(({ facts }) => facts.names),
    ]);
    if (!symbolNames.has(sourceName) && !isReserved(sourceName)) return sourceName;
    freshNames ??= new NameGenerator([
      ...symbolNames,
      ...clauses.flatMap(({ facts }) => facts.variables.map(({ text }) => text)),
    ]);
    let name = renamedInputs.get(sourceName);
    while (name === undefined || isReserved(name)) name = freshNames.generateName(stripPrimes(sourceName));
    renamedInputs.set(sourceName, name);
    return name;
  };
}
