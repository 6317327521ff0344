// The symbols that an interpolant may use.
import { groupByConnectivity } from '../../base/collections';
import { type FunctionSymbol, isConstantSymbol } from '../symbol';
import type { Term } from '../term';
import { collectFunctions, collectSymbols } from '../traverse';

export interface Vocabulary {
  /**
   * The constants that occur on both sides or in the axioms, and the functions that both sides contain or are related
   * to by `families`.
   */
  readonly shared: ReadonlySet<FunctionSymbol>;
  /** The equivalence classes of functions that are transitively connected by occurring in the same axiom. */
  readonly families: readonly (readonly FunctionSymbol[])[];
}

export function computeVocabulary(
  axioms: readonly Term[],
  before: readonly Term[],
  after: readonly Term[],
): Vocabulary {
  const families = groupByConnectivity(axioms, (axiom) => collectFunctions([axiom])).map(collectFunctions);
  const collectRelatedSymbols = (formulas: readonly Term[]): Set<FunctionSymbol> => {
    const directSymbols = new Set(collectSymbols(formulas));
    return new Set([
      ...directSymbols,
      ...families.filter((family) => family.some((member) => directSymbols.has(member))).flat(),
    ]);
  };
  const afterSymbols = collectRelatedSymbols(after);
  const commonSymbols = [...collectRelatedSymbols(before)].filter((symbol) => afterSymbols.has(symbol));
  const symbols = [...commonSymbols, ...collectSymbols(axioms).filter(isConstantSymbol)];
  return { shared: new Set(symbols.filter(({ kind }) => kind !== 'generated')), families };
}
