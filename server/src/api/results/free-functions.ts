import { getFormulas } from '../../logic/problem/rules';
import type { GroupStatus } from '../../reasoning/locality/status';
import { createPlan } from '../../reasoning/reduction/plan';
import type { Snapshot } from '../snapshot';
import { getFixedLevels, getFunctionLevels } from './levels';

/**
 * Returns a status for each function that no group of axioms constrains. Free functions are trivially local, so no
 * solver call is needed.
 */
export function getFreeFunctionGroups(snapshot: Pick<Snapshot, 'specification' | 'groups'>): GroupStatus[] {
  const [{ axiomSets, symbols, system }, levels] = [snapshot.specification, getFixedLevels(snapshot)];
  const groups = axiomSets.flatMap((axioms) => createPlan(getFormulas(axioms), levels).groups);
  const constrained = new Set(groups.flatMap((group) => group.symbols));
  return [...symbols.values()]
    .filter(
      ({ symbol }) => symbol.domain.length > 0 && !constrained.has(symbol) && !system?.nextSymbols?.includes(symbol),
    )
    .map(({ symbol }) => ({
      symbols: [symbol],
      level: getFunctionLevels(snapshot).get(symbol) ?? 1,
      status: 'local',
      summary: 'free',
      reason: 'a free function: no quantified axiom of its level constrains it',
      axioms: [],
      repairs: [],
    }));
}
