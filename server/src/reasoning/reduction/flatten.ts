import { toLinear, solveFor, linearToTerm } from '../../logic/linear';
import type { Replacements, Rule } from '../../logic/problem/rules';
import { replaceAndSimplify } from '../../logic/simplify';
import { INT, isNumeric, REAL } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { apply, eq, floor, not, or, sub, variable, type Application, type Term, type Variable } from '../../logic/term';
import { invertBits } from '../../logic/theories/bit-vectors/invert';
import { getDisjuncts, isApplication, createFreshNameGenerator, createRewriter } from '../../logic/traverse';

/** A clause in which the arguments of all applications of the group's functions are distinct variables. */
export interface FlatClause {
  readonly formula: Term;
  readonly patterns: readonly Application[];
  /** The variables that are not an argument of any pattern. */
  readonly unshielded: readonly Variable[];
  /** The variables of the source clause that were replaced by terms over the new variables. */
  readonly replaced: Replacements;
}

/**
 * Solves `argument = target` for `unknown`, or returns `undefined` if that is not possible. An integer solution is
 * rounded down, so the equation may not hold for it.
 */
export function solveArgument(argument: Term, target: Term, unknown: Variable): Term | undefined {
  if (argument === unknown && target.sort === unknown.sort) return target;
  if (argument.op === 'builtin') return invertBits(argument, target, unknown, true);
  const solved = isNumeric(argument.sort) ? solveFor(toLinear(sub(argument, target)), unknown) : undefined;
  const value = solved && linearToTerm(solved);
  if (!value || value.free.includes(unknown)) return undefined;
  return unknown.sort === INT && value.sort === REAL ? floor(value) : value;
}

/** Returns a value of `unknown` for which `argument` may equal `target`. The solution need not be unique. */
export const guessArgument = (argument: Term, target: Term, unknown: Variable): Term | undefined =>
  argument.op === 'builtin' ? invertBits(argument, target, unknown, false) : solveArgument(argument, target, unknown);

export function flattenClause(clause: Term, symbols: readonly FunctionSymbol[]): FlatClause {
  const names = createFreshNameGenerator([clause]);
  const shielded = new Set<Term>();
  const patterns: Application[] = [];
  const definitions: [Variable, Term][] = [];
  const body = createRewriter((term, original) => {
    if (!isApplication(term) || original.free.length === 0 || !symbols.includes(term.symbol)) return term;
    const args = term.args.map((arg, index) => {
      const sort = term.symbol.domain[index];
      const isNew = arg.op === 'variable' && arg.sort === sort && !shielded.has(arg);
      const argumentVariable = isNew ? arg : variable(names.generateSuccessorName(arg.free[0]?.name ?? 'x'), sort);
      if (!isNew) definitions.push([argumentVariable, arg]);
      shielded.add(argumentVariable);
      return argumentVariable;
    });
    patterns.push(apply(term.symbol, args));
    return patterns[patterns.length - 1];
  })(clause);
  let formula = or([
    ...definitions.map(([argumentVariable, arg]) => not(eq(argumentVariable, arg))),
    ...getDisjuncts(body),
  ]);
  const replaced: [Variable, Term][] = [];
  for (const [argumentVariable, arg] of definitions) {
    const unshieldedVariables = arg.free.filter(
      (freeVariable) => !shielded.has(freeVariable) && formula.free.includes(freeVariable),
    );
    const value =
      unshieldedVariables.length === 1 &&
      arg.free.every((freeVariable) => formula.free.includes(freeVariable)) &&
      solveArgument(arg, argumentVariable, unshieldedVariables[0]);
    if (!value) continue;
    formula = replaceAndSimplify(formula, unshieldedVariables[0], value);
    replaced.push([unshieldedVariables[0], value]);
  }
  return {
    formula,
    patterns,
    replaced,
    unshielded: formula.free.filter((freeVariable) => !shielded.has(freeVariable)),
  };
}

export function toFlatRule(rule: Rule, { formula, replaced }: FlatClause): Rule {
  const { lineage } = rule;
  return {
    ...rule,
    formula,
    lineage: lineage?.formula === rule.formula ? { formula, replaced: [...lineage.replaced, ...replaced] } : undefined,
  };
}
