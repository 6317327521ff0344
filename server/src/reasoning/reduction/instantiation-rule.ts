// Finds the instances of one rule that a model violates.
import { Deadline } from '../../base/deadline';
import type { Rule } from '../../logic/problem/rules';
import type { Term, Variable } from '../../logic/term';
import { collectApplications, isApplication } from '../../logic/traverse';
import { getCandidateTerms } from './domains';
import { toFlatRule, flattenClause } from './flatten';
import { GroundTerms } from './ground-terms';
import { getPatterns, rangesOverSorts, type Group } from './group';
import { Instances } from './instances';
import { Matcher } from './matcher';
import { TwoPointRule } from './neighbours';
import { PartialModel } from './partial-model';

/** Up to this point count, checking every pair is faster than proving that adjacent pairs suffice. */
const MAX_POINTS_FOR_ALL_PAIRS = 40;

/** Maximum number of instances of a rule per round. The limit is the ground term count if that is greater. */
const INSTANCES_PER_ROUND = 400;

/** From this depth on, user-supplied patterns no longer restrict the instances. */
const PATTERN_DEPTH_LIMIT = 4;

/** A rule and the matcher that finds its violated instances. */
export interface InstantiationRule {
  readonly rule: Rule;
  readonly group: Group;
  readonly matcher: Matcher;
  readonly twoPointRule?: TwoPointRule;
  /** Set during deepening: the candidate terms for each variable. */
  readonly domains?: ReadonlyMap<Variable, readonly Term[]>;
}

export function createInstantiationRule(rule: Rule, group: Group): InstantiationRule {
  const patterns = rangesOverSorts(group) ? [] : getPatterns(rule.formula, group.symbols);
  const matcher = new Matcher(rule.formula, patterns);
  // A closure defines the domain of each variable of the source clause.
  if (patterns.length === 0 || (group.closure?.getDomain && !matcher.bindsAll)) return { rule, group, matcher };
  if (matcher.bindsAll) return { rule, group, matcher, twoPointRule: TwoPointRule.fromClause(rule.formula) };
  // Locality is checked for the flat form, which may bind more variables. The source form is used only because it
  // matches faster.
  const flatClause = flattenClause(rule.formula, group.symbols);
  return { rule: toFlatRule(rule, flatClause), group, matcher: new Matcher(flatClause.formula, flatClause.patterns) };
}

/** Returns instantiation rules that also try terms outside the goal. A greater `depth` gives more terms. */
export function createDeepeningRules(
  rule: Rule,
  group: Group,
  groundTerms: GroundTerms,
  depth: number,
  hints: readonly (readonly Term[])[],
): InstantiationRule[] {
  const domains = new Map(
    rule.formula.free.map((freeVariable) => [
      freeVariable,
      [...getCandidateTerms(rule.formula, freeVariable, groundTerms, depth)],
    ]),
  );
  // User-supplied patterns are the best indication of the relevant instances.
  const usableHints = hints.filter((terms) =>
    terms.every((term) => isApplication(term) && term.free.every((freeVariable) => domains.has(freeVariable))),
  );
  const patternSets =
    usableHints.length > 0 && depth < PATTERN_DEPTH_LIMIT ? usableHints.map(collectApplications) : [[]];
  return patternSets.map((patterns) => {
    const nonGroundPatterns = patterns.filter(({ free }) => free.length > 0);
    return { rule, group, matcher: new Matcher(rule.formula, nonGroundPatterns), domains };
  });
}

/** Returns substitutions for the variables of the rule that give new instances which `model` does not satisfy. */
export function findViolatedInstances(
  instantiationRule: InstantiationRule,
  instances: Instances,
  model: PartialModel,
  deadline: Deadline,
): Map<Term, Term>[] {
  const { rule, group, matcher, twoPointRule, domains } = instantiationRule;
  const isNew = (values: Map<Term, Term>): boolean => instances.wouldAdd(rule, group, values, domains !== undefined);
  if (twoPointRule) {
    const adjacentViolations = [...twoPointRule.findViolations(model)].filter(isNew);
    if (
      adjacentViolations.length > 0 ||
      (model.getTable(twoPointRule.symbol).size > MAX_POINTS_FOR_ALL_PAIRS && twoPointRule.isTransitive(deadline))
    )
      return adjacentViolations;
  }
  const violations: Map<Term, Term>[] = [];
  const maxViolations = Math.max(INSTANCES_PER_ROUND, instances.groundTerms.size);
  matcher.findMatches({
    model,
    deadline,
    getDomain: (freeVariable) => domains?.get(freeVariable) ?? instances.getDomain(group, rule.formula, freeVariable),
    onMatch: (values) => !isNew(values) || violations.push(values) < maxViolations,
  });
  return violations;
}
