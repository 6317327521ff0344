// Constrained clauses: only atoms of hidden relations are literals, and all other disjuncts form the constraint.

import { cartesianProduct } from '../../base/collections';
import { renameVariablesApart } from '../../logic/clausify';
import { toNegationNormalForm } from '../../logic/negation';
import { simplify } from '../../logic/simplify';
import { isAssignableTo } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { FALSE, not, or, TRUE, type Application, type Term } from '../../logic/term';
import { containsSubterm, getDisjuncts, replaceSubterm, collectSymbols } from '../../logic/traverse';

export interface Literal {
  readonly atom: Application;
  readonly isPositive: boolean;
}

/** The universally quantified disjunction of `literals` and the terms in `constraint`. */
export interface ConstrainedClause {
  readonly literals: readonly Literal[];
  readonly constraint: readonly Term[];
}

const MAX_CLAUSES = 400;

export const getClauseDisjuncts = ({ literals, constraint }: ConstrainedClause): Term[] => [
  ...literals.map(({ atom, isPositive }) => (isPositive ? atom : not(atom))),
  ...constraint,
];

/**
 * Builds a clause from the disjuncts `parts`, eliminating each variable that a disequation defines. Returns `undefined`
 * for a tautology.
 */
export function createConstrainedClause(
  parts: readonly Term[],
  hiddenSymbols: readonly FunctionSymbol[],
): ConstrainedClause | undefined {
  const disjunction = simplify(or(parts));
  if (disjunction === TRUE) return undefined;
  const allDisjuncts = getDisjuncts(disjunction).filter((part) => part !== FALSE);
  for (const {
    op,
    args: [equation],
  } of allDisjuncts) {
    for (const [from, to] of op === 'not' && equation.op === 'eq' ? [equation.args.toReversed(), equation.args] : [])
      if (from.op === 'variable' && isAssignableTo(to.sort, from.sort) && !containsSubterm(to, from))
        return createConstrainedClause([replaceSubterm(disjunction, from, to)], hiddenSymbols);
  }
  const literals = allDisjuncts.flatMap((part): Literal[] => {
    const atom = part.op === 'not' ? part.args[0] : part;
    return atom.op === 'apply' && hiddenSymbols.includes(atom.symbol) ? [{ atom, isPositive: atom === part }] : [];
  });
  return {
    literals,
    constraint: allDisjuncts.filter((part) => !literals.some(({ atom }) => part === atom || part === not(atom))),
  };
}

/**
 * Returns clauses that follow from `formulas`. They are equivalent (`isExact`) unless a hidden relation occurs under
 * `EXISTS` or inside a term, or a disjunction exceeds `MAX_CLAUSES`.
 */
export function toConstrainedClauses(
  formulas: readonly Term[],
  hiddenSymbols: readonly FunctionSymbol[],
): { clauses: ConstrainedClause[]; isExact: boolean } {
  let isExact = true;
  const containsHiddenSymbol = (term: Term): boolean =>
    collectSymbols([term]).some((symbol) => hiddenSymbols.includes(symbol));
  const splitTerm = (term: Term): Term[][] => {
    if (term.op === 'and') return term.args.flatMap(splitTerm);
    if (term.op === 'forall') return splitTerm(term.args[0]);
    if (!containsHiddenSymbol(term)) return [[term]];
    const factors = term.op === 'or' ? term.args.map(splitTerm) : [];
    if (term.op === 'or' && factors.reduce((count, { length }) => count * length, 1) <= MAX_CLAUSES)
      return [...cartesianProduct(factors)].map((parts) => parts.flat());
    const atom = term.op === 'not' ? term.args[0] : term;
    if (atom.op === 'apply' && !atom.args.some(containsHiddenSymbol)) return [[term]];
    isExact = false;
    return [];
  };
  const parts = formulas.flatMap((formula) => splitTerm(renameVariablesApart(toNegationNormalForm(simplify(formula)))));
  return {
    clauses: parts.flatMap((clauseParts) => createConstrainedClause(clauseParts, hiddenSymbols) ?? []),
    isExact,
  };
}
