import { isTheorySort, Sort } from '../sort';
import { FunctionSymbol } from '../symbol';
import { builtin, type Term } from '../term';
import { collectBoundSorts, collectSubterms } from '../traverse';
import { valueToTerm, type Value } from '../value';
import { ARRAYS } from './arrays/index';
import { BIT_VECTORS } from './bit-vectors/index';
import { DATATYPES } from './datatypes/index';
import { DISTINCT } from './distinct/index';
import { FLOATS } from './floats/index';
import { STRINGS } from './strings/index';
import type { Theory } from './theory';

const THEORIES: readonly Theory[] = [ARRAYS, DATATYPES, BIT_VECTORS, STRINGS, FLOATS, DISTINCT];

function queryTheories<T>(query: (theory: Theory) => T | undefined): T | undefined {
  for (const theory of THEORIES) {
    const result = query(theory);
    if (result !== undefined) return result;
  }
  return undefined;
}

export const findTheorySort = (name: string, indices: readonly number[]): Sort | undefined =>
  queryTheories((theory) => theory.findSort?.(name, indices));

export const getDefaultTheoryValue = (sort: Sort): Term | undefined =>
  queryTheories((theory) => theory.getDefaultValue?.(sort));

export const findTheoryOperator = (
  name: string,
  indices: readonly number[],
  domain: readonly Sort[],
): FunctionSymbol | undefined => queryTheories((theory) => theory.findOperator?.(name, indices, domain));

export const evaluateBuiltin = (symbol: FunctionSymbol, args: readonly Value[]): Value | undefined =>
  symbol.kind === 'constructor'
    ? builtin(symbol, args.map(valueToTerm))
    : queryTheories((theory) => theory.evaluate?.(symbol, args));

export const hasTheories = (roots: readonly Term[]): boolean =>
  collectSubterms(roots).some(({ op, sort }) => op === 'builtin' || isTheorySort(sort)) ||
  collectBoundSorts(roots).some(isTheorySort);
