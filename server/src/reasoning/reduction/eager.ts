import { cartesianProduct } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import type { Rule } from '../../logic/problem/rules';
import type { Term } from '../../logic/term';
import { toFlatRule, flattenClause } from './flatten';
import { getPatterns, rangesOverSorts, getRulesToInstantiate, type Group } from './group';
import { Instances, MAX_INSTANCES, InstanceLimitError } from './instances';
import { createPlan } from './plan';

/** An assignment of terms to some of the variables of a rule. */
type PartialAssignment = readonly (readonly [Term, Term])[];

interface Enumeration {
  readonly rule: Rule;
  readonly choices: readonly (readonly PartialAssignment[])[];
}

function createEnumeration(instances: Instances, group: Group, rule: Rule): Enumeration {
  const { groundTerms } = instances;
  const enumerateDomains = (variables: Term['free']): PartialAssignment[][] =>
    variables.map((freeVariable) =>
      instances.getDomain(group, rule.formula, freeVariable).map((term) => [[freeVariable, term]]),
    );
  // These closures define every application over their indices, so variables can range over the domains without pattern
  // matching.
  const isClosed = rangesOverSorts(group) || group.closure?.getDomain !== undefined;
  if (isClosed || getPatterns(rule.formula, group.symbols).length === 0)
    return { rule, choices: enumerateDomains(rule.formula.free) };
  const flatClause = flattenClause(rule.formula, group.symbols);
  const { patterns, unshielded } = flatClause;
  const matches = patterns.map(({ symbol, args }) =>
    groundTerms
      .getApplications(symbol)
      .map((application): PartialAssignment => args.map((arg, index) => [arg, application.args[index]])),
  );
  return { rule: toFlatRule(rule, flatClause), choices: [...matches, ...enumerateDomains(unshielded)] };
}

/**
 * Adds all instances of each rule that has at most `maxPerRule`, from the top level down. Returns true if no rule was
 * skipped.
 */
export function createEagerInstances(instances: Instances, deadline?: Deadline, maxPerRule = Infinity): boolean {
  const stateByRule = new Map<Rule, string>();
  let isComplete = true;
  for (let previousSize = -1; previousSize !== instances.groundTerms.size;) {
    previousSize = instances.groundTerms.size;
    for (const group of instances.plan.groups.toReversed()) {
      instances.applyClosure(group);
      for (const sourceRule of getRulesToInstantiate(group)) {
        const { rule, choices } = createEnumeration(instances, group, sourceRule);
        const instanceCount = choices.reduce((total, options) => total * options.length, 1);
        if (instanceCount > maxPerRule) isComplete = false;
        // Domains only grow, except that the default element of an empty domain is replaced by the first ground term.
        const state = `${instanceCount} ${choices.map((options) => options.at(0)?.[0][1].id).join()}`;
        if (instanceCount > maxPerRule || state === stateByRule.get(sourceRule)) continue;
        if (instanceCount > 10 * MAX_INSTANCES) throw new InstanceLimitError(rule.origin);
        stateByRule.set(sourceRule, state);
        for (const assignments of cartesianProduct(choices)) {
          deadline?.throwIfExpired();
          instances.add(rule, group, new Map(assignments.flat()));
        }
      }
    }
  }
  return isComplete;
}

/** Returns all instances of `problem`, including those that a solver would not need. */
export function instantiateProblem(problem: Problem): Instances {
  const instances = new Instances(createPlan(getAllFormulas(problem), problem.levels));
  createEagerInstances(instances);
  return instances;
}
