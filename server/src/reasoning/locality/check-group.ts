// Checks the locality of one group by its fragment, by the catalogue, or by the one-point extension prover.
import { LRUCache } from 'lru-cache';
import { Deadline, catchTimeout } from '../../base/deadline';
import { isToleranceVariable } from '../../logic/derivatives';
import { collectSorts, collectComponentSorts } from '../../logic/carriers';
import { createRelevanceFilter } from '../../logic/problem/components';
import { getClauses, getFormulas } from '../../logic/problem/rules';
import { isAssignableTo, isUninterpretedSort, isTheorySort, Sort } from '../../logic/sort';
import { isBinder, type Term } from '../../logic/term';
import { containsSubterm, getDisjuncts, collectSubterms, collectSymbols } from '../../logic/traverse';
import { flattenClause } from '../reduction/flatten';
import { collectLowerGroups, type Group } from '../reduction/group';
import { InstanceLimitError } from '../reduction/instances';
import { isInSupportedTheories, getQuantifiedSorts, type Plan } from '../reduction/plan';
import { classifyRule } from './catalogue/classes';
import { checkCatalogue } from './catalogue/combinations';
import { checkLatticeBounds } from './catalogue/lattice-bounds';
import { checkContinuity, checkAxiomatisedOrder } from './catalogue/special';
import { checkOnePointExtension } from './extension/prover';
import { checkQuantifiedGuards } from './extension/quantified-guards';
import { ALL_POINTS, checkFragment } from './fragments';
import {
  formatSymbolNames,
  createLocalResult,
  createUnknownResult,
  type LocalityResult,
  type LocalityContext,
} from './result';

/** Returns the `LocalityContext` of each group of `plan`. The related ground facts of `plan` are the assumptions. */
export function createLocalityContexts(plan: Plan): LocalityContext[] {
  const findRelatedIndices = createRelevanceFilter(getFormulas(plan.ground));
  return plan.groups.map((group) => {
    const rules = [group, ...collectLowerGroups(group)].flatMap((member) => member.rules);
    return { group, plan, assumptions: findRelatedIndices(getFormulas(rules)).map((index) => plan.ground[index]) };
  });
}

/** Returns a key that is equal for contexts that differ only in the names of symbols and variables. */
function computeCacheKey({ group, assumptions }: LocalityContext): string {
  const ids = new Map<unknown, number>();
  const getId = (item: unknown): number => ids.get(item) ?? (ids.set(item, ids.size), ids.size - 1);
  const groups = [group, ...collectLowerGroups(group)];
  const lists = [...groups.map(({ rules }) => getFormulas(rules)), getFormulas(assumptions)];
  const getLabel = (term: Term): unknown => {
    if (term.op === 'apply') return [getId(term.symbol), term.symbol.domain, term.symbol.kind];
    if (term.op === 'builtin') return [term.symbol.name, term.symbol.kind];
    if (term.op === 'root') return [term.index, term.args.map(getLabel)];
    if (term.op === 'numeral') return term.value.toFraction();
    return isBinder(term) ? term.bound.map(getId) : term.op === 'truth' && term.value;
  };
  const nodes = collectSubterms(lists.flat()).map((term) => [
    getId(term),
    term.op,
    term.sort,
    getLabel(term),
    term.args.map(getId),
  ]);
  const describeGroup = ({ symbols, closure }: Group): string => `${closure?.kind ?? ''} ${symbols.map(getId).join()}`;
  return JSON.stringify([nodes, lists.map((list) => list.map(getId)), groups.map(describeGroup)]);
}

/** `local` results of the one-point extension prover. They mention no symbol name and depend only on the cache key. */
const proofCache = new LRUCache<string, LocalityResult>({
  maxSize: 8_000_000,
  sizeCalculation: (_, cacheKey) => cacheKey.length,
});

function checkUnshieldedVariables({ rules, symbols }: Group): LocalityResult | undefined {
  for (const rule of rules) {
    const unshieldedVariable = flattenClause(rule.formula, symbols).unshielded.at(0);
    if (
      unshieldedVariable &&
      isToleranceVariable(unshieldedVariable) &&
      collectSymbols([rule.formula]).some(({ kind }) => kind === 'generated')
    )
      return createUnknownResult(
        `a limit relates ${formatSymbolNames(symbols)} at arbitrarily close points, so the ground terms of a goal do not determine the instances`,
        rule,
        unshieldedVariable,
      );
    const description =
      symbols.length > 0
        ? `is not an argument of ${formatSymbolNames(symbols) || 'a function'}, which this axiom constrains`
        : 'is not an argument of any function';
    if (unshieldedVariable)
      return createUnknownResult(
        `the variable \`${unshieldedVariable.name}\` ${description}, so the ground terms of a goal do not determine the instances`,
        rule,
        unshieldedVariable,
      );
  }
  return undefined;
}

/** An explicit definition is satisfiable at every argument in any theory, so it is local. */
function checkDefinition({ rules, symbols }: Group): LocalityResult {
  const { formula, patterns, unshielded: unshieldedVariables } = flattenClause(rules[0].formula, symbols);
  const [application] = patterns;
  const isDefining = (literal: Term): boolean =>
    literal === application ||
    (literal.op === 'not' && literal.args[0] === application) ||
    (literal.op === 'eq' &&
      literal.args.includes(application) &&
      literal.args.some((side) => !containsSubterm(side, application) && isAssignableTo(side.sort, application.sort)));
  const relevantLiterals = getDisjuncts(formula).filter(
    (literal) => application && containsSubterm(literal, application),
  );
  return rules.length === 1 &&
    patterns.length === 1 &&
    unshieldedVariables.length === 0 &&
    relevantLiterals.some(isDefining)
    ? createLocalResult('a definition: each value is given by other symbols', 'definition')
    : createUnknownResult(
        'its variables occur in terms of a theory, such as datatypes or bit-vectors, for which only definitions are known to be local',
      );
}

/**
 * Returns true if `group` quantifies over a sort that occurs inside an array or datatype. Such a sort has elements that
 * no ground term denotes, so none may be removed or added.
 */
function quantifiesOverEmbeddedSort({ group, plan }: LocalityContext): boolean {
  const quantified = getQuantifiedSorts(group.rules).filter(isUninterpretedSort);
  return quantified.length > 0 && getEmbeddedSorts(plan).some((sort) => quantified.includes(sort));
}

const embeddedSortCache = new WeakMap<Plan, Sort[]>();

function getEmbeddedSorts(plan: Plan): Sort[] {
  if (!embeddedSortCache.has(plan))
    embeddedSortCache.set(plan, collectComponentSorts(collectSorts(getClauses(plan)).filter(isTheorySort)));
  return embeddedSortCache.get(plan) as Sort[];
}

export const clearProofCache = (): void => proofCache.clear();

function checkNonFragmentLocality(context: LocalityContext, deadline: Deadline): LocalityResult {
  const { group } = context;
  if (group.symbols.length === 0)
    return checkUnshieldedVariables(group) ?? createLocalResult('the axioms have no variables');
  if (!isInSupportedTheories([group, ...collectLowerGroups(group)].flatMap(({ rules }) => rules)))
    return checkDefinition(group);
  deadline.throwIfExpired();
  const guardResult = checkQuantifiedGuards(context, deadline);
  if (guardResult && checkUnshieldedVariables(group)) return guardResult;
  const cacheKey = computeCacheKey(context);
  const cachedResult = proofCache.get(cacheKey);
  if (cachedResult) return cachedResult;
  const classes = group.rules.map(({ formula }) => classifyRule(formula, group.symbols, deadline));
  const classifiedContext = { ...context, classes, deadline };
  const isGeneral = classes.every(({ kind }) => kind === 'other');
  const specialResult = isGeneral
    ? (checkContinuity(context, deadline) ?? checkAxiomatisedOrder(context, deadline))
    : undefined;
  const syntacticResult =
    checkCatalogue(classifiedContext) ??
    checkLatticeBounds(context) ??
    specialResult ??
    checkUnshieldedVariables(group);
  if (syntacticResult) return syntacticResult;
  const result = checkOnePointExtension(classifiedContext);
  if (result.status === 'local') proofCache.set(cacheKey, result);
  return result.status === 'unknown' ? (guardResult ?? result) : result;
}

const TIMEOUT_RESULT: LocalityResult = {
  status: 'unknown',
  reason: 'the locality check reached its time limit',
  complete: false,
  outOfTime: true,
};

/**
 * Checks the locality of `context.group`. If `needsExactStatus` is false, returns as soon as the instances of the
 * reduction are known to be complete.
 */
export function checkGroupLocality(
  context: LocalityContext,
  deadline: Deadline,
  needsExactStatus = true,
): LocalityResult {
  if (quantifiesOverEmbeddedSort(context))
    return createUnknownResult('its variables range over a sort that occurs inside an array or datatype');
  const hasFiniteClosure = context.group.closure?.kind === 'finite';
  const runChecks = (): LocalityResult => {
    try {
      return (
        checkFragment(context, deadline) ??
        (hasFiniteClosure && !needsExactStatus ? ALL_POINTS : checkNonFragmentLocality(context, deadline))
      );
    } catch (error) {
      if (error instanceof InstanceLimitError) return createUnknownResult('the lower levels need too many instances');
      throw error;
    }
  };
  const result = catchTimeout(runChecks) ?? TIMEOUT_RESULT;
  if (!hasFiniteClosure) return result;
  return result.status === 'unknown' ? ALL_POINTS : { ...result, complete: true };
}
