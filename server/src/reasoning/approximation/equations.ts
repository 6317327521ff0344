// Interprets axioms as the cases of a function definition.

import { renameVariablesApart } from '../../logic/clausify';
import { simplify } from '../../logic/simplify';
import { BOOL, isAssignableTo } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import {
  and,
  builtin,
  eq,
  FALSE,
  ite,
  not,
  or,
  createParameters,
  TRUE,
  type Application,
  type Term,
  type Variable,
} from '../../logic/term';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { containsSubterm, getDisjuncts, isApplication, substitute, collectSymbols } from '../../logic/traverse';
import { guessArgument } from '../reduction/flatten';

/** Where `guard` holds, `symbol` equals `value`. Both terms are over the variables `getCaseParameters(symbol)`. */
export interface Case {
  readonly symbol: FunctionSymbol;
  readonly guard: Term;
  readonly value: Term;
  readonly clause: Term;
  /** The application of `symbol` as it occurs in `clause`. */
  readonly application: Application;
  /** True if the defining literal is an equation or an equivalence, false if `clause` only implies an atom. */
  readonly isEquation: boolean;
}

export const getCaseParameters = (symbol: FunctionSymbol): Variable[] => createParameters(symbol, '#parameter');

function splitFormula(formula: Term): Term[] {
  const { op, args } = formula;
  const splitUnderLiterals = (literals: readonly Term[], part: Term): Term[] =>
    splitFormula(part).map((clause) => or([...literals, clause]));
  if (op === 'forall') return splitFormula(args[0]);
  if (op === 'and') return args.flatMap(splitFormula);
  if (op === 'implies') return splitUnderLiterals([not(args[0])], args[1]);
  if (op === 'ite') return [...splitUnderLiterals([not(args[0])], args[1]), ...splitUnderLiterals([args[0]], args[2])];
  if (op === 'not' && args[0].op === 'exists') return splitFormula(simplify(not(args[0].args[0])));
  const splitIndex = op === 'or' ? args.findLastIndex((arg) => ['and', 'forall', 'implies'].includes(arg.op)) : -1;
  return splitIndex < 0 ? [formula] : splitUnderLiterals(args.toSpliced(splitIndex, 1), args[splitIndex]);
}

/**
 * Splits `formula` into clauses whose free variables are universal. Unlike clause normal form, this preserves
 * equivalences and inner quantifiers.
 */
export const getSourceClauses = (formula: Term): Term[] =>
  formula.quantified
    ? splitFormula(renameVariablesApart(simplify(formula)))
    : splitFormula(formula).filter(({ op }) => op !== 'or');

/**
 * Binds the variables of `patterns` to subterms of `terms` by adding entries to `values`. Returns the conditions under
 * which `terms` match `patterns`.
 */
function matchPatterns(patterns: readonly Term[], terms: readonly Term[], values: Map<Term, Term>): Term[] {
  const isUnboundVariable = (pattern: Term, index: number): boolean =>
    pattern.op === 'variable' && pattern.sort === terms[index].sort && !values.has(pattern);
  const rest = [...patterns.entries()].filter(
    ([index, pattern]) => !(isUnboundVariable(pattern, index) && values.set(pattern, terms[index])),
  );
  return rest.flatMap(([index, pattern]) => {
    const constructorMembers =
      pattern.op === 'builtin' &&
      getConstructors(pattern.sort).find(({ constructorSymbol }) => constructorSymbol === pattern.symbol);
    if (constructorMembers) {
      const fields = constructorMembers.selectors.map((selector) => builtin(selector, [terms[index]]));
      const tests =
        getConstructors(pattern.sort).length > 1 ? [builtin(constructorMembers.tester, [terms[index]])] : [];
      return [...tests, ...matchPatterns(pattern.args, fields, values)];
    }
    const [unboundVariable, ...otherUnbound] = pattern.free.filter((variable) => !values.has(variable));
    const value =
      unboundVariable && otherUnbound.length === 0 ? guessArgument(pattern, terms[index], unboundVariable) : undefined;
    if (value) values.set(unboundVariable, substitute(value, values));
    return [eq(terms[index], pattern)];
  });
}

function createCase(
  application: Application,
  value: Term,
  otherLiterals: readonly Term[],
): Pick<Case, 'guard' | 'value'> | undefined {
  if (
    !isAssignableTo(value.sort, application.sort) ||
    [value, ...otherLiterals].some((term) => containsSubterm(term, application))
  )
    return undefined;
  const values = new Map<Term, Term>();
  const guard = and([
    ...matchPatterns(application.args, getCaseParameters(application.symbol), values),
    ...otherLiterals.map(not),
  ]);
  if (![application, value, ...otherLiterals].every(({ free }) => free.every((variable) => values.has(variable))))
    return undefined;
  return { guard: simplify(substitute(guard, values)), value: simplify(substitute(value, values)) };
}

/** Returns every interpretation of `clause`, such as `0 < n --> f(n) = f(n - 1) + 1`, as a case of a definition. */
export function extractCases(clause: Term): Case[] {
  const literals = getDisjuncts(clause);
  return literals.toReversed().flatMap((literal) => {
    const isEquation = literal.op === 'eq';
    const sides = isEquation
      ? [literal.args, literal.args.toReversed()]
      : [literal.op === 'not' ? [literal.args[0], FALSE] : [literal, TRUE]];
    const otherLiterals = literals.filter((candidate) => candidate !== literal);
    return sides.flatMap(([application, value]) => {
      const isDefined = isApplication(application)
        ? clause.free.length === 0 || application.free.length > 0
        : clause.free.length === 0;
      const guardedValue = application.op === 'apply' && isDefined && createCase(application, value, otherLiterals);
      return guardedValue
        ? {
            ...guardedValue,
            symbol: application.symbol,
            clause,
            application,
            isEquation: isEquation || application.sort !== BOOL,
          }
        : [];
    });
  });
}

export const collectCaseSymbols = ({ guard, value }: Pick<Case, 'guard' | 'value'>): FunctionSymbol[] =>
  collectSymbols([guard, value]);

export const isRecursiveCase = (definitionCase: Case): boolean =>
  collectCaseSymbols(definitionCase).includes(definitionCase.symbol);

/**
 * Returns a nested `ite` that selects the first case whose guard holds. Without `otherwise`, `cases` must be
 * exhaustive.
 */
export function buildCaseTerm(cases: readonly Pick<Case, 'guard' | 'value'>[], otherwise?: Term): Term {
  const distinctCases = [...Map.groupBy(cases, ({ guard }) => guard).values()].map(([first]) => first);
  const [guardedCases, defaultValue] = otherwise
    ? [distinctCases, otherwise]
    : [distinctCases.slice(0, -1), distinctCases[distinctCases.length - 1].value];
  return simplify(guardedCases.reduceRight((rest, { guard, value }) => ite(guard, value, rest), defaultValue));
}
