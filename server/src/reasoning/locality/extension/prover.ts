// The one-point extension prover: rules are local if every finite partial model of them can be extended by one more
// point.
import { unique } from '../../../base/collections';
import { Deadline, catchTimeout } from '../../../base/deadline';
import { getFormulas, type Fact } from '../../../logic/problem/rules';
import { Purifier } from '../../../logic/purify';
import { replaceAndSimplify } from '../../../logic/simplify';
import { BOOL, isNumeric, isTotallyOrdered } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import {
  and,
  eq,
  exists,
  createGeneratedConstant,
  implies,
  join,
  le,
  lt,
  meet,
  not,
  type Application,
  type Term,
} from '../../../logic/term';
import { collectApplications } from '../../../logic/traverse';
import { isValid } from '../../ground/validity';
import { flattenClause, type FlatClause } from '../../reduction/flatten';
import { withReduction, type Reduction } from '../../reduction/reduction';
import type { ClassifiedContext } from '../catalogue/combinations';
import {
  createLocalResult,
  createLowerPlan,
  createUnknownResult,
  type NonLocalityEvidence,
  type LocalityResult,
  type LocalityContext,
} from '../result';
import { createConfiguration, countRelatedPoints, type Configuration } from './configuration';
import { ExtensionSearch } from './extension-search';
import { extendsToTotalFunction, isLikelyClosedUnderLimits } from './uncountable';
import { findConfirmedWitness } from './witness';

/**
 * If the ground axioms contain more applications of the group's functions than this, the axioms with such applications
 * are not assumed.
 */
const MAX_GROUND_APPLICATIONS = 4;

const collectGroundApplications = (facts: readonly Fact[], symbols: readonly FunctionSymbol[]): Application[] =>
  collectApplications(getFormulas(facts)).filter(
    (application) => application.free.length === 0 && symbols.includes(application.symbol),
  );

/**
 * Checks the Helly property: pairwise intersecting sets have a common element if they are intervals (also of a
 * lattice), or if each is a singleton or the entire sort.
 */
function isSolutionSetConvex(
  context: LocalityContext,
  { premises, newInstances, value }: Configuration,
  deadline: Deadline,
): boolean {
  if (value.sort === BOOL) return true;
  const [low, middle, high] = ['#low', '#middle', '#high'].map((name) => createGeneratedConstant(name, value.sort));
  const instantiateValue = (candidate: Term): Term => replaceAndSimplify(and(newInstances), value, candidate);
  const orderConstraints =
    isNumeric(value.sort) || isTotallyOrdered(value.sort)
      ? [lt(low, middle), lt(middle, high)]
      : value.sort.kind === 'dlattice'
        ? [le(meet(low, high), middle), le(middle, join(low, high))]
        : [not(eq(low, high))];
  return withReduction(createLowerPlan(context), (reduction) => {
    for (const formula of [
      ...premises,
      ...orderConstraints,
      instantiateValue(low),
      instantiateValue(high),
      not(instantiateValue(middle)),
    ])
      reduction.assume(formula);
    return reduction.check(deadline) === 'unsat';
  });
}

/** Proves extensibility by quantifier elimination. This covers values that no term denotes, such as a square root. */
function isExtensibleByElimination(
  { assumptions }: LocalityContext,
  { premises, newInstances, value }: Configuration,
  deadline: Deadline,
): boolean {
  if (!isNumeric(value.sort) || collectApplications(newInstances).some(({ free }) => free.length > 0)) return false;
  const claim = implies(and([...getFormulas(assumptions), ...premises]), exists([value], and(newInstances)));
  return catchTimeout(() => isValid(new Purifier().purifyTerm(claim), deadline.createSubDeadline(0.3))) === true;
}

function checkExtension(
  restrictedContext: LocalityContext,
  fullContext: LocalityContext,
  configuration: Configuration,
  deadline: Deadline,
): NonLocalityEvidence | boolean {
  // Most definitions are extensible regardless of the lower levels, which dominate the cost in a long chain, so try
  // without them first.
  const planWithoutLowerLevels = { ...createLowerPlan(restrictedContext), groups: [], rules: [] };
  const isExtensible = (reduction: Reduction): boolean =>
    new ExtensionSearch(reduction, configuration).run(deadline) === 'extends';
  if (restrictedContext.group.uses.length > 0 && withReduction(planWithoutLowerLevels, isExtensible)) return true;
  const outcome = withReduction(createLowerPlan(restrictedContext), (reduction) => {
    const search = new ExtensionSearch(reduction, configuration);
    const result = search.run(deadline);
    return result === 'suspect' ? (findConfirmedWitness(search, fullContext, deadline) ?? false) : result === 'extends';
  });
  return outcome || isExtensibleByElimination(restrictedContext, configuration, deadline);
}

const PROVED_REASON = 'every finite partial model of these axioms was proved to extend to one more point';

export function checkOnePointExtension(context: ClassifiedContext): LocalityResult {
  const { group, classes, deadline } = context;
  const clauses: FlatClause[] = group.rules.map(({ formula }) => flattenClause(formula, group.symbols));
  const hasFewApplications =
    collectGroundApplications(context.assumptions, group.symbols).length <= MAX_GROUND_APPLICATIONS;
  const restrictedContext = {
    ...context,
    assumptions: context.assumptions.filter(
      (fact) => hasFewApplications || collectGroundApplications([fact], group.symbols).length === 0,
    ),
  };
  const groundApplications = unique(
    collectGroundApplications([...group.rules, ...restrictedContext.assumptions], group.symbols),
  );
  let failureReason: string | undefined;
  for (const symbol of group.symbols) {
    const [configureOneInstance, configureTwoInstances, configureThreeInstances] = [1, 2, 3].map(
      (instanceCount) => (): Configuration | undefined =>
        createConfiguration(clauses, symbol, groundApplications, instanceCount),
    );
    const isPointwise = group.symbols.every((otherSymbol) => countRelatedPoints(clauses, symbol, otherSymbol) === 0);
    const configuration = configureTwoInstances();
    const outcome = configuration ? checkExtension(restrictedContext, context, configuration, deadline) : false;
    if (typeof outcome === 'object') return { status: 'non-local', reason: '', complete: false, ...outcome };
    if (!outcome) {
      failureReason ??= configuration
        ? `no value was found for \`${symbol.name}\` at a new point, nor a partial model that admits no value`
        : 'the axioms relate too many applications to enumerate all their combinations';
    } else if (
      !isPointwise &&
      !isSolutionSetConvex(restrictedContext, configureOneInstance() as Configuration, deadline)
    ) {
      const largerConfiguration = configureThreeInstances();
      const largerOutcome =
        largerConfiguration &&
        catchTimeout(() =>
          checkExtension(restrictedContext, context, largerConfiguration, deadline.createSubDeadline(0.5)),
        );
      if (typeof largerOutcome === 'object')
        return { status: 'non-local', reason: '', complete: false, ...largerOutcome };
      failureReason ??= `the values that an instance allows for \`${symbol.name}\` are not an interval, so the prover for locality does not apply`;
    }
  }
  if (failureReason) return createUnknownResult(failureReason);
  if (extendsToTotalFunction(clauses)) return createLocalResult(PROVED_REASON);
  // The instances are complete in some ordered field. Over the reals, `sat` additionally requires a validated total
  // model.
  if (isLikelyClosedUnderLimits(clauses, classes)) return { ...createLocalResult(PROVED_REASON), complete: false };
  return createUnknownResult(
    'every finite partial model extends to one more point, but with real arguments and strict bounds or integer values this does not imply a total function on the reals',
  );
}
