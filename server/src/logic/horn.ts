// Constrained Horn clauses: rules that define relations over background theories, with no other uninterpreted symbols.

import { cartesianProduct } from '../base/collections';
import { collectSorts } from './carriers';
import { computeWellDefinedCondition } from './choices';
import { renameVariablesApart } from './clausify';
import { negate } from './simplify';
import { BOOL, isUninterpretedSort } from './sort';
import { and, isQuantification, TRUE, type Application, type Term } from './term';
import { collectSymbols } from './traverse';

/** The free variables are implicitly universal. A clause without a `head` states that its body is unsatisfiable. */
export interface HornClause {
  readonly body: readonly Application[];
  readonly constraints: readonly Term[];
  readonly head?: Application;
}

const hasUninterpretedSymbols = (term: Term): boolean => collectSymbols([term]).length > 0;

/**
 * Returns the Horn clauses of `formula`, or of its negation if `polarity` is false. Returns `undefined` if the
 * conversion fails.
 */
function toClauses(formula: Term, polarity: boolean): HornClause[] | undefined {
  const { op, args } = formula;
  if (!hasUninterpretedSymbols(formula)) return [{ body: [], constraints: [polarity ? negate(formula) : formula] }];
  if (op === 'apply')
    return args.some(hasUninterpretedSymbols)
      ? undefined
      : [{ body: polarity ? [] : [formula], constraints: [], head: polarity ? formula : undefined }];
  if (op === 'not') return toClauses(args[0], !polarity);
  if (isQuantification(formula)) return (op === 'forall') === polarity ? toClauses(args[0], polarity) : undefined;
  if (op !== 'and' && op !== 'or' && op !== 'implies') return undefined;
  const parts = args.map((arg, index) => toClauses(arg, op === 'implies' && index === 0 ? !polarity : polarity));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if ((op === 'and') === polarity) return parts.flat();
  if (parts.reduce((count, { length }) => count * length, 1) > 64) return undefined;
  const merged = [...cartesianProduct(parts)].map((combination) => ({
    body: combination.flatMap(({ body }) => body),
    constraints: combination.flatMap(({ constraints }) => constraints),
    heads: combination.flatMap(({ head }) => head ?? []),
  }));
  return merged.some(({ heads }) => heads.length > 1)
    ? undefined
    : merged.map(({ heads, ...rest }) => ({ ...rest, head: heads.at(0) }));
}

/**
 * Restricts `clause` to well-defined terms. A derivation that depends on an underspecified value is not a refutation,
 * because a model may choose another value.
 */
function addWellDefinedConditions(clause: HornClause): HornClause {
  const { body, constraints, head } = clause;
  const parts = [and(constraints), ...body, ...(head ? [head] : [])];
  return {
    ...clause,
    constraints: [...constraints, ...parts.map(computeWellDefinedCondition).filter((condition) => condition !== TRUE)],
  };
}

/**
 * Returns Horn clauses that `formulas` imply, or `undefined` if the conversion fails. They are equivalent unless an
 * underspecified value matters.
 */
export function toHornClauses(formulas: readonly Term[]): HornClause[] | undefined {
  if (
    !collectSymbols(formulas).every(({ range }) => range === BOOL) ||
    collectSorts(formulas).some(isUninterpretedSort)
  )
    return undefined;
  const clauses = formulas.map((formula) => toClauses(renameVariablesApart(formula), true));
  return clauses.every((formulaClauses) => formulaClauses !== undefined)
    ? clauses.flat().map(addWellDefinedConditions)
    : undefined;
}

/** Returns true if `formulas` are Horn clauses, and some clause derives its head from a non-ground body atom. */
export const hasDerivations = (formulas: readonly Term[]): boolean =>
  toHornClauses(formulas)?.some(({ body, head }) => head && body.some(({ free }) => free.length > 0)) ?? false;
