// Computes an implicant of a formula that a given model satisfies.
import { isNumericComparison, negate, simplify } from '../../logic/simplify';
import { isOrdered } from '../../logic/sort';
import { le, lt, neg, not, numeral, type Term, truth, replaceArgs } from '../../logic/term';
import { isCompound, memoize } from '../../logic/traverse';
import type { Point } from './point';

/** A conjunction of literals. */
export type Cube = readonly Term[];

/**
 * Replaces a numeric disequation by the strict inequality that holds at `point`. Returns any other `literal` unchanged.
 */
export function orientLiteral(literal: Term, point: Point): Term {
  if (literal.op !== 'not' || !isNumericComparison(literal.args[0])) return literal;
  const [left, right] = literal.args[0].args;
  return point.satisfies(lt(left, right)) ? lt(left, right) : lt(right, left);
}

const hasCases = memoize((term): boolean => term.op === 'ite' || term.op === 'abs' || term.args.some(hasCases));

/**
 * Returns literals that hold at `point` and imply `formulas`. `ite` and `abs` terms are resolved if they contain
 * variables, or, if `shouldResolveAll` is true, everywhere except in function arguments.
 */
export function computeImplicant(formulas: readonly Term[], point: Point, shouldResolveAll = false): Term[] {
  const cube = new Set<Term>();
  const justified = new Set<Term>();
  const resolveCases = memoize((term): Term => {
    if (term.op === 'apply' || term.op === 'root' || (term.free.length === 0 && !shouldResolveAll)) return term;
    const [first, second, third] = term.args;
    if (term.op === 'ite') return resolveCases(justifyFormula(first) ? second : third);
    if (term.op === 'abs') return resolveCases(justifyFormula(le(numeral(0), first)) ? first : neg(first));
    return replaceArgs(term, term.args.map(resolveCases));
  });
  // A variable-free reason needs no elimination, and an equation often holds only coincidentally in the model.
  const getCost = (reason: Term): number =>
    justified.has(reason) ? 0 : (reason.free.length === 0 ? 1 : 3) + Number(reason.op === 'eq');
  const justifyCheapest = (reasons: readonly Term[]): void => {
    justifyFormula(reasons.reduce((best, reason) => (getCost(reason) < getCost(best) ? reason : best)));
  };
  /** Adds to `cube` the literals that determine the truth value of `formula`, and returns that value. */
  const justifyFormula = (formula: Term): boolean => {
    const value = point.satisfies(formula);
    if (justified.has(formula) || formula.op === 'truth') return value;
    justified.add(formula);
    const { op, args } = formula;
    if (op === 'implies' && value) justifyCheapest(args.filter((arg, index) => point.satisfies(arg) === (index === 1)));
    else if (op === (value ? 'or' : 'and')) justifyCheapest(args.filter((arg) => point.satisfies(arg) === value));
    else if (op === 'ite') justifyFormula(args[justifyFormula(args[0]) ? 1 : 2]);
    else if (isCompound(formula)) args.forEach(justifyFormula);
    else if (op === 'lt' && isOrdered(args[0].sort)) justifyFormula(simplify(formula));
    else {
      const atom = hasCases(formula) ? simplify(resolveCases(formula)) : formula;
      if (atom !== truth(value)) cube.add(value ? atom : negate(atom));
      justified.add(value ? not(atom) : negate(atom));
    }
    return value;
  };
  // Top-level literals are justified first, so that the disjunctions can reuse them.
  const isChoice = (formula: Term): boolean => formula.op !== 'not' && isCompound(formula);
  for (const formula of formulas) if (!isChoice(formula)) justifyFormula(formula);
  formulas.forEach(justifyFormula);
  return [...cube];
}
