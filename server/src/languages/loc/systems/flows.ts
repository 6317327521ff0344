// Splits the clauses of a `Mode` into an invariant and a condition on the start and end states of a flow. Constraining
// only these two states is exact because invariants and rate conditions are convex, so any other clause is rejected.

import { isZero } from '../../../logic/rational';
import { isNumericComparison, simplify } from '../../../logic/simplify';
import { FunctionSymbol } from '../../../logic/symbol';
import { and, implies, mul, sub, TRUE, replaceArgs, type Application, type Term } from '../../../logic/term';
import { collectApplications, getConjuncts, renameSymbols, collectSubterms } from '../../../logic/traverse';
import { RATE } from '../formulas/elaborate';

export const collectRates = (formulas: readonly Term[]): Application[] =>
  collectApplications(formulas).filter(({ symbol }) => symbol === RATE);

/**
 * Returns `factor * term`, with `factor * t` replaced by `getReplacement(t)` for each time-dependent subterm `t`, which
 * is one that has a replacement. Returns `undefined` if `term` is not linear in these subterms.
 */
function multiplyLinearTerm(
  term: Term,
  factor: Term,
  getReplacement: (subterm: Term) => Term | undefined,
): Term | undefined {
  const isTimeDependent = (candidate: Term): boolean =>
    collectSubterms([candidate]).some((subterm) => getReplacement(subterm) !== undefined);
  if (!isTimeDependent(term)) return mul(term, factor);
  if (term.op === 'apply') return term.args.some(isTimeDependent) ? undefined : getReplacement(term);
  const isSum = term.op === 'add' || term.op === 'sub' || term.op === 'neg';
  const isMultiple =
    term.op === 'divide'
      ? term.args[1].op === 'numeral' && !isZero(term.args[1].value)
      : term.op === 'mul' && term.args.filter(isTimeDependent).length === 1;
  if (!isSum && !isMultiple) return undefined;
  const args = term.args.map((arg) =>
    isSum || isTimeDependent(arg) ? multiplyLinearTerm(arg, factor, getReplacement) : arg,
  );
  return args.every((arg) => arg !== undefined) ? replaceArgs(term, args) : undefined;
}

export interface ModeClause {
  readonly invariant: Term;
  readonly flow: Term;
}

/**
 * Returns the invariant and the flow condition in `formula`, or an error message. `continuous` maps each continuous
 * state symbol to its primed symbol.
 */
export function splitModeClause(
  formula: Term,
  continuous: ReadonlyMap<FunctionSymbol, FunctionSymbol>,
  duration: Term,
): ModeClause | string {
  const isContinuous = (term: Term): boolean => term.op === 'apply' && continuous.has(term.symbol);
  const [premise, conclusion] = formula.op === 'implies' ? formula.args : [TRUE, formula];
  if (collectSubterms([premise]).some(isContinuous))
    return 'a premise in a mode must not contain rates or continuous state';
  const getRateDelta = (term: Term): Term | undefined =>
    term.op === 'apply' && term.symbol === RATE
      ? sub(renameSymbols(term.args[0], continuous), term.args[0])
      : undefined;
  const [bounds, rates]: Term[][] = [[], []];
  for (const conjunct of getConjuncts(conclusion).filter((candidate) => candidate !== TRUE)) {
    if (!isNumericComparison(conjunct))
      return 'a mode may contain only numeric comparisons other than `!=`, joined by `&`';
    const rateApplications = collectRates([conjunct]);
    if (rateApplications.length === 0) {
      if (
        !conjunct.args.every((side) =>
          multiplyLinearTerm(side, duration, (term) => (isContinuous(term) ? term : undefined)),
        )
      )
        return 'the invariant of a mode must be linear in the continuous state';
      bounds.push(conjunct);
      continue;
    }
    if (collectSubterms([conjunct], new Set(rateApplications)).some(isContinuous))
      return 'a rate may not depend on continuous state';
    const sides = conjunct.args.map((side) => multiplyLinearTerm(side, duration, getRateDelta));
    if (!sides.every((side) => side !== undefined)) return 'the flow of a mode must be linear in the rates';
    rates.push(replaceArgs(conjunct, sides.map(simplify)));
  }
  const guardWithPremise = (conditions: Term[]): Term =>
    premise === TRUE || conditions.length === 0 ? and(conditions) : implies(premise, and(conditions));
  return { invariant: guardWithPremise(bounds), flow: guardWithPremise(rates) };
}
