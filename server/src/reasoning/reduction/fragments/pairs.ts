// Rules that use numbers only as identifiers of points, such as the axioms of a metric or of a user-defined order.
import { cartesianProduct, unique } from '../../../base/collections';
import { collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { isNumeric } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { apply, numeral, type Term } from '../../../logic/term';
import { isApplication, collectSubterms } from '../../../logic/traverse';
import type { GroundTerms } from '../ground-terms';
import type { Closure } from '../group';

const isVariable = (term: Term): boolean => term.op === 'variable';

function usesVariablesAsIdentifiers(clause: Term, symbols: readonly FunctionSymbol[]): boolean {
  return collectSubterms([clause]).every((term) => {
    if (isApplication(term) && term.free.length > 0)
      return symbols.includes(term.symbol) && term.args.every(isVariable);
    return !term.args.some(isVariable) || (term.op === 'eq' && term.args.every(isVariable));
  });
}

export const relatesPairs = (symbols: readonly FunctionSymbol[]): boolean =>
  symbols.some(({ domain }) => domain.length > 1 && domain.every((sort) => sort === domain[0]));

export function createPairClosure(rules: readonly Rule[], symbols: readonly FunctionSymbol[]): Closure | undefined {
  const sorts = unique([
    ...rules.flatMap(({ formula }) => formula.free.map(({ sort }) => sort)),
    ...symbols.flatMap(({ domain }) => domain),
  ]);
  if (sorts.length !== 1 || !isNumeric(sorts[0]) || !relatesPairs(symbols)) return undefined;
  if (!rules.some(({ formula }) => collectNonGroundApplications(formula).length > 1)) return undefined;
  if (!rules.every(({ formula }) => usesVariablesAsIdentifiers(formula, symbols))) return undefined;
  const collectPoints = (groundTerms: GroundTerms): Term[] => {
    const points = unique(
      symbols.flatMap((symbol) => groundTerms.getApplications(symbol).flatMap((application) => application.args)),
    );
    return points.length > 0 ? points : [numeral(0)];
  };
  return {
    kind: 'pairs',
    *generateTerms(groundTerms): Iterable<Term> {
      const points = collectPoints(groundTerms);
      for (const symbol of symbols)
        for (const args of cartesianProduct(symbol.domain.map(() => points))) yield apply(symbol, args);
    },
    getDomain: (_clause, _variable, groundTerms) => collectPoints(groundTerms),
  };
}
