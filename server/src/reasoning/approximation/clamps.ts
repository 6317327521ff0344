// Handles a function over arrays, datatypes or other theory sorts whose axioms only state bounds. It is defined as a
// fresh uninterpreted function that is clamped to a bound wherever it violates that bound.

import type { Definition } from '../../logic/model';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import { negate } from '../../logic/simplify';
import { INT, isTheorySort } from '../../logic/sort';
import type { FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { add, and, eq, ite, lt, numeral, or, type Term } from '../../logic/term';
import { getDisjuncts, isApplication } from '../../logic/traverse';
import { extractCases, getSourceClauses, getCaseParameters, collectCaseSymbols, type Case } from './equations';
import { createRemainder } from './macros';
import type { Substitution } from './substitution';

interface Bound extends Case {
  readonly isLower: boolean;
}

/** Extracts the bounds that `clause` states. The bound `t <= f(x)` is represented by the case `f(x) = t`. */
function extractBounds(clause: Term): Bound[] {
  const literals = getDisjuncts(clause);
  return literals.flatMap((literal, index) => {
    const { op, args } = literal.op === 'not' ? negate(literal.args[0]) : literal;
    return (op === 'le' || op === 'lt' ? args : []).flatMap((application, side) => {
      if (!isApplication(application) || (op === 'lt' && application.sort !== INT)) return [];
      const boundValue = op === 'le' ? args[1 - side] : add(args[1 - side], numeral(side === 1 ? 1 : -1));
      const cases = extractCases(or(literals.with(index, eq(application, boundValue)))).filter(
        (definitionCase) => definitionCase.application === application,
      );
      return cases.map((definitionCase) => ({ ...definitionCase, clause, isLower: side === 1 }));
    });
  });
}

export function findClampSubstitution(formulas: readonly Term[], names: NameGenerator): Substitution | undefined {
  const clauses = formulas.flatMap(getSourceClauses).filter(({ free }) => free.length > 0);
  const definitions = new Map<FunctionSymbol, Definition>();
  for (const [symbol, bounds] of Map.groupBy(clauses.flatMap(extractBounds), (bound) => bound.symbol)) {
    const symbolClauses = clauses.filter((clause) =>
      collectNonGroundApplications(clause).some((application) => application.symbol === symbol),
    );
    const areAllClausesBounds = symbolClauses.every((clause) => bounds.some((bound) => bound.clause === clause));
    const isCircular = bounds
      .flatMap(collectCaseSymbols)
      .some((usedSymbol) => usedSymbol === symbol || definitions.has(usedSymbol));
    if (!symbol.domain.some(isTheorySort) || !areAllClausesBounds || isCircular) continue;
    const body = bounds.reduce(
      (clampedValue, { guard, value, isLower }) =>
        ite(and([guard, isLower ? lt(clampedValue, value) : lt(value, clampedValue)]), value, clampedValue),
      createRemainder(symbol, names),
    );
    definitions.set(symbol, { parameters: getCaseParameters(symbol), body });
  }
  return definitions.size > 0 ? { definitions } : undefined;
}
