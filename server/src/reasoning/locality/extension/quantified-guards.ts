// Case definitions whose guards quantify over lower levels, as in "the process with the highest priority is reset".
// Each clause mentions one point, so the function can be defined pointwise if the cases allow a value at every point.

import { unique } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import { findCriticalValues } from '../../../logic/bounds';
import { getFormulas } from '../../../logic/problem/rules';
import { isAssignableTo, isNumeric } from '../../../logic/sort';
import {
  add,
  and,
  getFixedValues,
  forall,
  implies,
  isQuantification,
  numeral,
  or,
  createParameters,
  variable,
  type Term,
} from '../../../logic/term';
import {
  createSubstitution,
  collectApplications,
  collectFunctions,
  replaceSubterm,
  createRewriter,
  substitute,
  collectSubterms,
} from '../../../logic/traverse';
import { getSourceClauses } from '../../approximation/equations';
import { isValid } from '../../ground/validity';
import { createLocalResult, createLowerPlan, type LocalityResult, type LocalityContext } from '../result';

const LOCALITY_REASON =
  'its cases are consistent, so a value exists at each new point. An instance retains the quantifier of its guard, which is passed to the lower levels';

export function checkQuantifiedGuards(context: LocalityContext, deadline: Deadline): LocalityResult | undefined {
  const { group, plan, assumptions } = context;
  const [symbol, ...otherSymbols] = group.symbols;
  const sourceFormulas = unique(group.rules.map(({ origin }) => plan.skolemised?.[origin]?.formula));
  if (
    !symbol ||
    otherSymbols.length > 0 ||
    symbol.kind === 'generated' ||
    !sourceFormulas.every((formula) => formula !== undefined)
  )
    return undefined;
  const clauses = sourceFormulas
    .flatMap(getSourceClauses)
    .filter((clause) => collectFunctions([clause]).includes(symbol));
  const guards = collectSubterms(clauses).filter(isQuantification);
  if (guards.length === 0 || collectFunctions(guards).includes(symbol)) return undefined;
  const [point, value] = [createParameters(symbol, '#point'), variable('#value', symbol.range)];
  const constraints: Term[] = [];
  for (const clause of clauses.filter(({ free }) => free.length > 0)) {
    const [application, ...otherApplications] = collectApplications([clause]).filter(
      (candidate) => candidate.symbol === symbol,
    );
    const isLinear =
      application.free.length === application.args.length &&
      application.args.every((arg, index) => arg.op === 'variable' && arg.sort === point[index].sort);
    if (otherApplications.length > 0 || !isLinear || clause.free.length > application.free.length) return undefined;
    constraints.push(
      substitute(replaceSubterm(clause, application, value), createSubstitution(application.args, point)),
    );
  }
  const valueConstraint = and(constraints);
  const unguarded = createRewriter((term) => (isQuantification(term) ? variable(`#guard${term.id}`, term.sort) : term))(
    valueConstraint,
  );
  const boundaryValues = findCriticalValues(unguarded, value).filter(({ free }) =>
    free.every((freeVariable) => point.includes(freeVariable)),
  );
  const adjacentValues = isNumeric(value.sort)
    ? boundaryValues.flatMap((boundary) => [add(boundary, numeral(1)), add(boundary, numeral(-1))])
    : [];
  const candidates = (getFixedValues(value.sort) ?? [...boundaryValues, ...adjacentValues]).filter(({ sort }) =>
    isAssignableTo(sort, value.sort),
  );
  const claim = or(candidates.map((candidate) => replaceSubterm(valueConstraint, value, candidate)));
  const lowerRules = createLowerPlan(context).rules.filter(
    ({ origin }) => !group.rules.some((rule) => rule.origin === origin),
  );
  const knownFacts = [...getFormulas(assumptions), ...lowerRules.map(({ formula }) => forall(formula.free, formula))];
  const isProved = [[], knownFacts.filter((formula) => !collectFunctions([formula]).includes(symbol))].some(
    (premises) => catchTimeout(() => isValid(implies(and(premises), claim), deadline.createSubDeadline(0.3))) === true,
  );
  // Instantiation at the lower levels may be incomplete for the quantifiers that remain in the instances.
  return isProved
    ? { ...createLocalResult(LOCALITY_REASON, 'quantified guards'), complete: false, keepsQuantifiers: true }
    : undefined;
}
