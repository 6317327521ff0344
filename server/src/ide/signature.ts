import { SMTLIB_SORTS } from '../languages/smtlib/print';
import type { Language } from '../languages/specification';
import type { Span } from '../languages/text/span';
import { BOOL, type Sort } from '../logic/sort';
import type { FunctionSymbol } from '../logic/symbol';

export interface Signature {
  readonly label: string;
  /** The span of each parameter within `label`. */
  readonly parameters: readonly Span[];
}

export const formatSort = (sort: Sort, language: Language): string =>
  (language === 'smtlib' && SMTLIB_SORTS.get(sort)) || sort.name;

/** Formats the signature of a symbol: `f(int, real): real` for `.loc`, and `(f Int Real): Real` for SMT-LIB. */
export function formatSignature({ name, domain, range, kind }: FunctionSymbol, language: Language): Signature {
  const result = formatSort(range, language);
  if (domain.length === 0) return { label: `${name}: ${result}`, parameters: [] };
  const [prefix, separator, suffix] =
    language === 'smtlib'
      ? kind === 'array'
        ? [`${name}: (Array `, ' ', ` ${result})`]
        : [`(${name} `, ' ', `): ${result}`]
      : range === BOOL
        ? [`${name}[`, ', ', ']']
        : [`${name}(`, ', ', `): ${result}`];
  let label = prefix;
  const parameters = domain.map((sort, index) => {
    const start = (label += index > 0 ? separator : '').length;
    return { start, end: (label += formatSort(sort, language)).length };
  });
  return { label: label + suffix, parameters };
}
