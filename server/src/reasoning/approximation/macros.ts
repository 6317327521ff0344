// Detects macros: axioms that only define a function. Expanding the function eliminates those axioms.

import { range } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import type { Definition } from '../../logic/model';
import { collectNonGroundApplications } from '../../logic/problem/rules';
import { isUninterpretedSort } from '../../logic/sort';
import { createFunctionSymbol, type FunctionSymbol, type NameGenerator } from '../../logic/symbol';
import { apply, isValue, or, type Term } from '../../logic/term';
import { getDisjuncts, isApplication, collectSymbols } from '../../logic/traverse';
import { isValid } from '../ground/validity';
import { getNamePrefix } from './approximation';
import {
  buildCaseTerm,
  extractCases,
  getSourceClauses,
  isRecursiveCase,
  getCaseParameters,
  collectCaseSymbols,
  type Case,
} from './equations';
import type { Substitution } from './substitution';

const EXHAUSTIVENESS_CHECK_BUDGET = 100;

export const areCasesExhaustive = (cases: readonly Pick<Case, 'guard'>[], deadline: Deadline): boolean =>
  catchTimeout(() =>
    isValid(or(cases.map(({ guard }) => guard)), deadline.createSubDeadline(1, EXHAUSTIVENESS_CHECK_BUDGET)),
  ) === true;

/** Returns the application of a fresh function, which is the value of `symbol` where no case applies. */
export const createRemainder = (symbol: FunctionSymbol, names: NameGenerator): Term =>
  apply(
    createFunctionSymbol(names.generateName(`${getNamePrefix(symbol)}_else`), symbol.domain, symbol.range),
    getCaseParameters(symbol),
  );

/**
 * Defines `f` without the argument `k` if the clause is `f(succ(k), x) = f(k, x)`. Such an argument only limits the
 * number of unfoldings in a solver, like Dafny's fuel.
 */
function removeFuelArgument({ op, args: [left, right] }: Term, names: NameGenerator): [FunctionSymbol, Definition][] {
  if (op !== 'eq' || !isApplication(left) || !isApplication(right) || left.symbol !== right.symbol) return [];
  const { symbol } = left;
  const [fuelIndex, ...otherIndices] = range(left.args.length).filter(
    (index) => left.args[index] !== right.args[index],
  );
  if (fuelIndex === undefined || otherIndices.length > 0 || !isUninterpretedSort(symbol.domain[fuelIndex])) return [];
  const fuelArgs = [left.args[fuelIndex], right.args[fuelIndex]];
  if (!fuelArgs.some((fuelArg) => fuelArg.op === 'variable')) return [];
  // `size(set(r, v)) = size(r)` is a frame axiom for an update, not a fuel axiom.
  if (left.args.length === 1 || fuelArgs.some((fuelArg) => fuelArg.args.length > 1)) return [];
  const parameters = getCaseParameters(symbol);
  const reducedSymbol = createFunctionSymbol(
    names.generateName(getNamePrefix(symbol)),
    symbol.domain.toSpliced(fuelIndex, 1),
    symbol.range,
  );
  return [[symbol, { parameters, body: apply(reducedSymbol, parameters.toSpliced(fuelIndex, 1)) }]];
}

/**
 * Returns true if the case is a macro. An implication between atoms is not, and a ground equation is one only if it
 * gives a value to a constant in `axiomSymbols`.
 */
function isMacro(
  { clause, application, isEquation, symbol, value }: Case,
  axiomSymbols: ReadonlySet<FunctionSymbol>,
): boolean {
  if (clause.free.length === 0) return symbol.domain.length === 0 && isValue(value) && axiomSymbols.has(symbol);
  // An axiom about a specific element of a declared sort is better treated as a definition of that element.
  if (
    application.args.some(({ op, sort }) => op !== 'variable' && (isUninterpretedSort(sort) || sort.kind === 'array'))
  )
    return false;
  return (
    isEquation ||
    getDisjuncts(clause).filter((literal) => collectNonGroundApplications(literal).length > 0).length === 1
  );
}

export function findMacroSubstitution(
  formulas: readonly Term[],
  names: NameGenerator,
  deadline: Deadline,
): Substitution | undefined {
  const clauses = formulas.flatMap(getSourceClauses);
  const definitions = new Map(clauses.flatMap((clause) => removeFuelArgument(clause, names)));
  if (definitions.size > 0) return { definitions };
  const axiomSymbols = new Set(collectSymbols(clauses.filter(({ free }) => free.length > 0)));
  const dependsOn = (symbols: readonly FunctionSymbol[], target: FunctionSymbol): boolean => {
    const reached = new Set(symbols);
    for (const symbol of reached)
      if (definitions.has(symbol))
        for (const next of collectSymbols([definitions.get(symbol)!.body])) reached.add(next);
    return reached.has(target);
  };
  const usedClauses = new Set<Term>();
  const macroCases = clauses.flatMap(extractCases).filter((macroCase) => isMacro(macroCase, axiomSymbols));
  for (const [symbol, symbolCases] of Map.groupBy(macroCases, ({ symbol }) => symbol)) {
    const cases = symbolCases.filter(
      (macroCase) => !usedClauses.has(macroCase.clause) && !dependsOn(collectCaseSymbols(macroCase), symbol),
    );
    const isTotal = cases.length > 0 && areCasesExhaustive(cases, deadline);
    const isRecursive = symbolCases.some(
      (macroCase) => isRecursiveCase(macroCase) || (!usedClauses.has(macroCase.clause) && !cases.includes(macroCase)),
    );
    if (cases.length === 0 || (isRecursive && !isTotal)) continue;
    for (const { clause } of cases) usedClauses.add(clause);
    const body = buildCaseTerm(cases, isTotal ? undefined : createRemainder(symbol, names));
    definitions.set(symbol, { parameters: getCaseParameters(symbol), body });
  }
  return definitions.size > 0 ? { definitions } : undefined;
}
