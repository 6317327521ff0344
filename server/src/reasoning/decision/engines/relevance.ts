// The proof of a large problem often uses only a small subset of its clauses, which share a few constants.

import { getOrCreateList } from '../../../base/collections';
import { getFormulas, type Fact } from '../../../logic/problem/rules';
import { FunctionSymbol, isConstantSymbol } from '../../../logic/symbol';
import { collectFunctions, collectSymbols } from '../../../logic/traverse';
import { collectLowerGroups } from '../../reduction/group';
import { type Plan } from '../../reduction/plan';
import { withReduction } from '../../reduction/reduction';
import type { Engine } from '../engine';

const RELEVANT_FACT_COUNTS = [8, 60];

const collectConstants = ({ formula }: Fact): FunctionSymbol[] => collectSymbols([formula]).filter(isConstantSymbol);

/**
 * Returns about `maxFactCount` ground facts that are most closely linked, through shared constants, to the most
 * frequent constants.
 */
function selectRelevantFacts({ ground }: Plan, maxFactCount: number): Set<Fact> {
  const factsByConstant = new Map<FunctionSymbol, Fact[]>();
  for (const fact of ground)
    for (const constant of collectConstants(fact)) getOrCreateList(factsByConstant, constant).push(fact);
  // A constant that occurs in more than `maxFactCount` facts does not indicate relevance.
  const seeds = [...factsByConstant].filter(([, facts]) => facts.length <= maxFactCount);
  seeds.sort(
    ([left, leftFacts], [right, rightFacts]) =>
      rightFacts.length - leftFacts.length || (left.name < right.name ? -1 : 1),
  );
  const linkedFacts = new Map(seeds);
  const relevantFacts = new Set<Fact>();
  for (const [, facts] of seeds) {
    const cluster = new Set(facts);
    for (const fact of cluster)
      for (const neighbor of collectConstants(fact).flatMap((constant) => linkedFacts.get(constant) ?? []))
        if (cluster.size < maxFactCount) cluster.add(neighbor);
    if (relevantFacts.size > 0 && relevantFacts.size + cluster.size > maxFactCount) break;
    for (const fact of cluster) relevantFacts.add(fact);
  }
  return relevantFacts;
}

function restrictPlan(plan: Plan, relevantFacts: ReadonlySet<Fact>): Plan {
  const appliedSymbols = new Set(collectFunctions(getFormulas([...relevantFacts])));
  const neededGroups = plan.groups.filter(({ symbols }) => symbols.some((symbol) => appliedSymbols.has(symbol)));
  const retainedGroups = new Set([...neededGroups, ...neededGroups.flatMap(collectLowerGroups)]);
  const groups = plan.groups.filter((group) => retainedGroups.has(group));
  return {
    ...plan,
    ground: plan.ground.filter((fact) => relevantFacts.has(fact)),
    rules: groups.flatMap(({ rules }) => rules),
    groups,
  };
}

export const relevanceEngine: Engine = {
  name: 'relevance',
  isApplicable: (context) => !context.reductionAnswer && context.reductionState.plan.rules.length > 0,
  run(context, timeSlice) {
    const { plan } = context.reductionState;
    for (
      const sizes = context.getOrCreateState(this, () => [...RELEVANT_FACT_COUNTS]);
      sizes.length > 0;
      sizes.shift()
    ) {
      const outcome = context.catchInstanceLimit(() =>
        withReduction(restrictPlan(plan, selectRelevantFacts(plan, sizes[0])), (reduction) =>
          reduction.check(timeSlice) === 'unsat' ? context.createUnsatOutcome(reduction) : undefined,
        ),
      );
      if (outcome) return outcome;
    }
    return undefined;
  },
};
