// The array property fragment: every model can be made constant between adjacent index terms of the problem.
import { groupByConnectivity, cartesianProduct, unique } from '../../../base/collections';
import { toLinearDifference, isIntegral, solveFor, linearToTerm } from '../../../logic/linear';
import { collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { isNumericComparison, simplify, replaceAndSimplify } from '../../../logic/simplify';
import { BOOL, INT } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { add, apply, numeral, type Term, TRUE, type Variable } from '../../../logic/term';
import { getDisjuncts, isApplication, memoize, collectSubterms } from '../../../logic/traverse';
import type { GroundTerms } from '../ground-terms';
import type { Closure } from '../group';

/**
 * Variables and argument positions (`keys`) that range over the same index set, and the bounds (`terms`) that they add
 * to it.
 */
interface IndexUse {
  readonly keys: readonly string[];
  readonly terms: readonly Term[];
}

const getArgumentKey = (symbol: FunctionSymbol, argumentIndex: number): string => `${symbol.id}.${argumentIndex}`;
const getVariableKey = (clause: Term, variable: Term): string => `${clause.id}:${variable.id}`;
const addOffset = (term: Term, offset: number): Term => simplify(add(term, numeral(offset)));

/**
 * For an atom that compares `variable` with a ground term, returns the indices on both sides of each change in its
 * truth value.
 */
function getThresholds(atom: Term, variable: Variable): Term[] | undefined {
  const difference = toLinearDifference(atom);
  const solved = solveFor(difference, variable);
  if (!solved || !isIntegral(solved) || solved.constant.d !== 1n) return undefined;
  const bound = linearToTerm(solved);
  if (bound.free.length > 0) return undefined;
  const isUpperBound = (difference.coefficients.get(variable)?.s ?? 1n) > 0n;
  const offsets = atom.op === 'eq' ? [-1, 1] : [isUpperBound === (atom.op === 'le') ? 1 : -1];
  return [bound, ...offsets.map((offset) => addOffset(bound, offset))];
}

/**
 * Projecting indices to adjacent index terms can make them equal. Returns true if that cannot falsify `clause` through
 * `literal`.
 */
function isPreservedByMerging(clause: Term, literal: Term): boolean {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  const [first, second] = atom.free;
  if (!isNumericComparison(atom) || atom.free.length !== 2) return false;
  const { coefficients, constant } = toLinearDifference(atom);
  const areOpposite = coefficients
    .get(first)
    ?.neg()
    .equals(coefficients.get(second) ?? 0);
  if (coefficients.size !== 2 || !areOpposite || constant.n !== 0n) return false;
  if (literal.op === 'lt' || literal.op === 'not') return true;
  // Only a literal over array values can satisfy the clause for merged indices. Another guard may itself be changed by
  // the merging.
  const valueLiterals = getDisjuncts(clause).filter(
    (candidate) =>
      !collectSubterms([candidate]).some((term) => isNumericComparison(term) && hasUnshieldedVariable(term)),
  );
  return valueLiterals.some((candidate) => replaceAndSimplify(candidate, second, first) === TRUE);
}

/** Returns true if a variable occurs in the term outside all applications. */
const hasUnshieldedVariable = memoize(
  (term): boolean =>
    term.op === 'variable' ||
    (term.free.length > 0 &&
      !isApplication(term) &&
      term.args.some((arg) => arg.sort !== BOOL && hasUnshieldedVariable(arg))),
);

function collectIndexUses(clause: Term, symbols: readonly FunctionSymbol[]): IndexUse[] | undefined {
  if (clause.free.some((freeVariable) => freeVariable.sort !== INT)) return undefined;
  const uses: IndexUse[] = clause.free.map((freeVariable) => ({
    keys: [getVariableKey(clause, freeVariable)],
    terms: [],
  }));
  for (const application of collectNonGroundApplications(clause)) {
    // A lower-level function may be applied to an array value, but not to an index variable.
    if (!symbols.includes(application.symbol)) {
      if (application.args.some(hasUnshieldedVariable)) return undefined;
      continue;
    }
    for (const [argumentIndex, arg] of application.args.entries()) {
      if (application.symbol.domain[argumentIndex] !== INT || (arg.op !== 'variable' && arg.free.length > 0))
        return undefined;
      const key = getArgumentKey(application.symbol, argumentIndex);
      uses.push(
        arg.op === 'variable' ? { keys: [key, getVariableKey(clause, arg)], terms: [] } : { keys: [key], terms: [arg] },
      );
    }
  }
  for (const atom of collectSubterms([clause]).filter(
    (term) => isNumericComparison(term) && hasUnshieldedVariable(term),
  )) {
    const terms = atom.free.length === 1 ? getThresholds(atom, atom.free[0]) : [];
    if (!terms) return undefined;
    if (atom.free.length > 1) {
      const literals = getDisjuncts(clause).filter((literal) => collectSubterms([literal]).includes(atom));
      if (
        !literals.every((literal) => [literal, literal.args[0]].includes(atom) && isPreservedByMerging(clause, literal))
      )
        return undefined;
    }
    uses.push({ keys: atom.free.map((freeVariable) => getVariableKey(clause, freeVariable)), terms });
  }
  return uses;
}

export function createArrayClosure(rules: readonly Rule[], symbols: readonly FunctionSymbol[]): Closure | undefined {
  const usesByRule = rules.map(({ formula }) => collectIndexUses(formula, symbols));
  if (symbols.length === 0 || !usesByRule.every((uses) => uses !== undefined)) return undefined;
  const classes = groupByConnectivity(usesByRule.flat(), (use) => use.keys).map((uses) => ({
    keys: new Set(uses.flatMap((use) => use.keys)),
    bounds: uses.flatMap((use) => use.terms),
  }));
  const getIndexTerms = (key: string, groundTerms: GroundTerms): Term[] => {
    const indexClass = classes.find((candidate) => candidate.keys.has(key));
    if (!indexClass)
      throw new Error(`the array closure has no index class for key ${key}; the clause must belong to its group`);
    const { keys, bounds } = indexClass;
    const readIndices = symbols.flatMap((symbol) =>
      symbol.domain.flatMap((_, argumentIndex) =>
        keys.has(getArgumentKey(symbol, argumentIndex))
          ? groundTerms.getApplications(symbol).map((application) => application.args[argumentIndex])
          : [],
      ),
    );
    const indices = unique([...readIndices, ...bounds]);
    return indices.length > 0 ? indices : [numeral(0)];
  };
  return {
    kind: 'arrays',
    *generateTerms(groundTerms): Iterable<Term> {
      for (const symbol of symbols) {
        for (const args of cartesianProduct(
          symbol.domain.map((_, argumentIndex) => getIndexTerms(getArgumentKey(symbol, argumentIndex), groundTerms)),
        ))
          yield apply(symbol, args);
      }
    },
    getDomain: (clause, variable, groundTerms) => getIndexTerms(getVariableKey(clause, variable), groundTerms),
  };
}
