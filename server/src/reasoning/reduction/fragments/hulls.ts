// Closure operators (monotone, extensive and idempotent) and their duals. They are exactly the functions with `x <=
// f(x)` and `x <= f(y) --> f(x) <= f(y)`. A partial model of these two laws extends to any lattice that contains the
// order: each element is mapped to the meet of the defined values above it. A number with no defined value above it is
// mapped to itself.

import { getOrigins, type Rule } from '../../../logic/problem/rules';
import { negate } from '../../../logic/simplify';
import { isNumeric, isOrdered } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { apply, eq, le, or, variable, type Term } from '../../../logic/term';
import { createSubstitution, getDisjuncts, substitute } from '../../../logic/traverse';
import type { Closure } from '../group';
import { parseRoleRule } from './roles';

type Law = 'monotone' | 'extensive' | 'idempotent' | 'absorbing' | 'implied';

/** Returns the laws of a closure operator, or those of an interior operator if `compare` is the reversed order. */
function createLaws(symbol: FunctionSymbol, compare: typeof le): [Law, Term][] {
  const [x, y] = ['x', 'y'].map((name) => variable(name, symbol.range));
  const applySymbol = (arg: Term): Term => apply(symbol, [arg]);
  return [
    ['extensive', compare(x, applySymbol(x))],
    ['absorbing', or([negate(compare(x, applySymbol(y))), compare(applySymbol(x), applySymbol(y))])],
    ['idempotent', compare(applySymbol(applySymbol(x)), applySymbol(x))],
    ['idempotent', eq(applySymbol(applySymbol(x)), applySymbol(x))],
    ['idempotent', eq(applySymbol(x), applySymbol(applySymbol(x)))],
    ['implied', compare(applySymbol(x), applySymbol(applySymbol(x)))],
    ['implied', or([negate(compare(applySymbol(x), applySymbol(y))), compare(x, applySymbol(y))])],
  ];
}

function isSameClause(clause: Term, law: Term): boolean {
  const literals = getDisjuncts(clause);
  return (
    clause.free.length === law.free.length &&
    literals.length === getDisjuncts(law).length &&
    [clause.free, clause.free.toReversed()].some((order) =>
      getDisjuncts(substitute(law, createSubstitution(law.free, order))).every((literal) => literals.includes(literal)),
    )
  );
}

export function createHullClosure(
  rules: readonly Rule[],
  [symbol, ...otherSymbols]: readonly FunctionSymbol[],
): Closure | undefined {
  if (!symbol || otherSymbols.length > 0 || symbol.domain.length !== 1 || symbol.domain[0] !== symbol.range)
    return undefined;
  const isOfSort = ({ formula }: Rule): boolean => formula.free.every(({ sort }) => sort === symbol.range);
  if (!(isOrdered(symbol.range) || isNumeric(symbol.range)) || !rules.every(isOfSort)) return undefined;
  for (const compare of [le, (low: Term, high: Term): Term => le(high, low)]) {
    const laws = createLaws(symbol, compare);
    const ruleLaws = rules.map(({ formula }) => {
      const role = parseRoleRule(formula);
      const isMonotonicity = role?.kind === 'monotone' && role.symbol === symbol && role.directions[0] === 1;
      return isMonotonicity ? 'monotone' : laws.find(([, law]) => isSameClause(formula, law))?.[0];
    });
    const hasLaw = (law: Law): boolean => ruleLaws.includes(law);
    if (
      ruleLaws.includes(undefined) ||
      !hasLaw('extensive') ||
      !(hasLaw('absorbing') || (hasLaw('monotone') && hasLaw('idempotent')))
    )
      continue;
    const [origin, ...otherOrigins] = new Set(rules.flatMap(getOrigins));
    const absorbing = rules[ruleLaws.indexOf('absorbing')] ?? {
      formula: laws[1][1],
      origin,
      extraOrigins: otherOrigins,
    };
    return { kind: 'hulls', rules: [rules[ruleLaws.indexOf('extensive')], absorbing] };
  }
  return undefined;
}
