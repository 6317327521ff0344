// Combinations of rule classes that are known to be local, with their side conditions.
import { unique } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { getFormulas, collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { Purifier } from '../../../logic/purify';
import { INT, isAbstract, isEnumeration, isNumeric, isOrdered, REAL } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import {
  abs,
  and,
  apply,
  exists,
  forall,
  implies,
  le,
  lt,
  numeral,
  createParameters,
  variable,
} from '../../../logic/term';
import { createSubstitution, collectApplications, replaceSubterm, substitute } from '../../../logic/traverse';
import { entails, areProvablyEquivalent } from '../../ground/queries';
import { isValid } from '../../ground/validity';
import { flattenClause } from '../../reduction/flatten';
import { getQuantifiedSorts } from '../../reduction/plan';
import { type LocalityResult, createLocalResult, type LocalityContext } from '../result';
import { classifyRule, type RuleClass } from './classes';

export interface ClassifiedContext extends LocalityContext {
  /** The class of each rule in `group.rules`, in the same order. */
  readonly classes: readonly RuleClass[];
  readonly deadline: Deadline;
}

/**
 * Recognizes combinations of classes on a common domain that are all preserved by a step function or by linear
 * interpolation through the defined points.
 */
function checkPiecewiseExtension(context: ClassifiedContext): LocalityResult | undefined {
  const { group, classes, deadline } = context;
  const [{ domain, range }] = group.symbols;
  const kinds = classes.map(({ kind }) => kind);
  const directions = unique(
    classes.flatMap((ruleClass) => ('directions' in ruleClass ? ruleClass.directions.join() : [])),
  );
  if (group.symbols.length > 1 || !isNumeric(range) || directions.length > 1) return undefined;
  if (!classes.every((ruleClass) => areProvablyEquivalent(ruleClass.domain, classes[0].domain, deadline)))
    return undefined;
  if (kinds.every((kind) => kind === 'monotone'))
    return createLocalResult('every monotone partial function extends to a step function');
  const allowedKinds =
    domain.length === 1
      ? ['monotone', 'strictly monotone', 'Lipschitz', 'convex', 'concave']
      : directions.length > 0
        ? ['monotone', 'strictly monotone']
        : ['Lipschitz'];
  const constants = classes.flatMap((ruleClass) => (ruleClass.kind === 'Lipschitz' ? [ruleClass.constant] : []));
  if (range !== REAL || !kinds.every((kind) => allowedKinds.includes(kind))) return undefined;
  const compare = kinds.includes('strictly monotone') ? lt : le;
  if (
    !constants.every((constant) => entails(getFormulas(context.assumptions), compare(numeral(0), constant), deadline))
  )
    return undefined;
  return createLocalResult(
    'every partial model of these axioms extends by linear interpolation, as the values are real',
  );
}

/**
 * Returns true if, at every point, `bounds` allow `symbol` a non-degenerate interval of reals or integers of unbounded
 * absolute value.
 */
function allowsInfinitelyManyValues(
  context: ClassifiedContext,
  symbol: FunctionSymbol,
  bounds: readonly Rule[],
): boolean {
  const point = createParameters(symbol, '#');
  const [value, low, high] = ['#value', '#low', '#high'].map((name) => variable(name, symbol.range));
  const flatClauses = bounds.map(({ formula }) => flattenClause(formula, [symbol]));
  if (flatClauses.some(({ patterns, unshielded }) => patterns.length !== 1 || unshielded.length > 0)) return false;
  const boundsAtPoint = and(
    flatClauses.map(({ formula, patterns }) => substitute(formula, createSubstitution(patterns[0].args, point))),
  );
  const valueConstraint = replaceSubterm(boundsAtPoint, apply(symbol, point), value);
  if (collectApplications([valueConstraint]).some((application) => application.free.includes(value))) return false;
  const claim =
    symbol.range === REAL
      ? exists(
          [low, high],
          and([lt(low, high), forall([value], implies(and([le(low, value), le(value, high)]), valueConstraint))]),
        )
      : exists([value], and([lt(low, abs(value)), valueConstraint]));
  return isValid(new Purifier().purifyTerm(implies(and(getFormulas(context.assumptions)), claim)), context.deadline);
}

function hasFreshValues({ group, plan }: LocalityContext, { domain, range }: FunctionSymbol): boolean {
  if (!isAbstract(range)) return range === REAL || (range === INT && !domain.includes(REAL));
  const otherRules = plan.groups.filter((otherGroup) => otherGroup !== group).flatMap(({ rules }) => rules);
  return (
    !isOrdered(range) &&
    !isEnumeration(range) &&
    !getQuantifiedSorts(otherRules).includes(range) &&
    !plan.rules.some(
      (rule) =>
        !group.rules.includes(rule) && collectNonGroundApplications(rule.formula).some(({ sort }) => sort === range),
    )
  );
}

function checkInjectiveExtension(context: ClassifiedContext): LocalityResult | undefined {
  const { group, classes } = context;
  const [symbol] = group.symbols;
  const bounds = group.rules.filter((_, index) => classes[index].kind !== 'injective');
  if (group.symbols.length > 1 || bounds.length === group.rules.length || !hasFreshValues(context, symbol))
    return undefined;
  // New elements are also new arguments, and the truth of a guard at those arguments is unknown.
  if (isAbstract(symbol.range) && group.uses.length > 0) return undefined;
  if (bounds.length > 0 && !(isNumeric(symbol.range) && allowsInfinitelyManyValues(context, symbol, bounds)))
    return undefined;
  return createLocalResult('each new point can take a value that no other point has');
}

/**
 * Recognizes `g(f(x)) = x` with injective `f`. The extension of `f` can avoid every other point at which `g` is already
 * defined.
 */
function checkInverseExtension(context: ClassifiedContext): LocalityResult | undefined {
  const { group, classes, deadline } = context;
  const inverses = group.rules.filter((_, index) => classes[index].kind === 'inverse');
  if (inverses.length !== 1) return undefined;
  const [inner, outer] = collectNonGroundApplications(inverses[0].formula).map(({ symbol }) => symbol);
  const otherRules = [group, ...group.uses].flatMap(({ rules }) => rules).filter((rule) => rule !== inverses[0]);
  const impliesInjectivity = ({ formula }: Rule): boolean => {
    const { kind, symbol, domain } = classifyRule(formula, [inner, outer], deadline);
    return (
      symbol === inner &&
      entails([classes[group.rules.indexOf(inverses[0])].domain], domain, deadline) &&
      (kind === 'injective' || (kind === 'strictly monotone' && inner.range === REAL))
    );
  };
  const isOnlyInverse =
    context.plan.rules.filter(
      ({ formula }) =>
        collectNonGroundApplications(formula).some(({ symbol }) => symbol === inner) &&
        classifyRule(formula, [], deadline).kind === 'inverse',
    ).length === 1;
  const isWellSorted = inverses[0].formula.free[0].sort === inner.domain[0] && outer.range === inner.domain[0];
  if (
    otherRules.length !== 1 ||
    !otherRules.every(impliesInjectivity) ||
    !isOnlyInverse ||
    !isWellSorted ||
    !isNumeric(inner.range) ||
    !hasFreshValues(context, inner)
  )
    return undefined;
  return createLocalResult(`${inner.name} is injective, and can avoid the other arguments of ${outer.name}`);
}

export const checkCatalogue = (context: ClassifiedContext): LocalityResult | undefined =>
  checkPiecewiseExtension(context) ?? checkInjectiveExtension(context) ?? checkInverseExtension(context);
