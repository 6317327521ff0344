// Proposes level assignments. Levels specify which functions are defined in terms of which, and never change the
// semantics.
import { computePermutations, unique } from '../../../base/collections';
import { inferLevels, type Levels, overrideLevels } from '../../../logic/problem/levels';
import type { DeclaredLevel } from '../../../logic/problem/problem';
import { collectNonGroundApplications } from '../../../logic/problem/rules';
import type { FunctionSymbol } from '../../../logic/symbol';
import { type LocalityContext, filterVisibleSymbols } from '../result';
import type { Proposal } from './proposal';

const MAX_FUNCTIONS_TO_PERMUTE = 3;

export function proposeLevels({ group, plan }: LocalityContext): Proposal[] {
  const involvedSymbols = filterVisibleSymbols(
    unique(group.rules.flatMap(({ formula }) => collectNonGroundApplications(formula).map(({ symbol }) => symbol))),
  );
  if (involvedSymbols.length < 2) return [];
  const currentLevels = inferLevels(plan.rules, plan.declaredLevels);
  const inferWithFixedLevels = (fixedLevels: readonly DeclaredLevel[]): Levels => inferLevels(plan.rules, fixedLevels);
  const assignInOrder = (order: readonly FunctionSymbol[]): Levels => {
    const minLevel = Math.max(1, Math.min(...order.map((symbol) => currentLevels.get(symbol) ?? 1)));
    return inferWithFixedLevels(order.map((symbol, index) => ({ symbol, level: minLevel + index })));
  };
  const assignments = [
    inferWithFixedLevels([]),
    ...(involvedSymbols.length <= MAX_FUNCTIONS_TO_PERMUTE
      ? computePermutations(involvedSymbols).map(assignInOrder)
      : []),
  ];
  const titles = new Set<string>();
  return assignments.flatMap((targetLevels) => {
    const declared = plan.declaredLevels.filter(({ symbol }) => targetLevels.has(symbol)).map(({ symbol }) => symbol);
    const allLevels = unique([...involvedSymbols, ...declared]).map((symbol) => ({
      symbol,
      level: Math.max(1, targetLevels.get(symbol) ?? 1),
    }));
    const changed = allLevels.filter(({ symbol, level }) => level !== currentLevels.get(symbol));
    const title = `Put ${changed.map(({ symbol, level }) => `${symbol.name} on level ${level}`).join(', ')}`;
    if (changed.length === 0 || titles.has(title)) return [];
    titles.add(title);
    // An inferred level would increase along with the changed ones, unless it is declared too.
    const reinferredLevels = inferWithFixedLevels(overrideLevels(plan.declaredLevels, changed));
    return [
      {
        title,
        equivalent: true,
        levels: allLevels.filter(
          (entry) => changed.includes(entry) || reinferredLevels.get(entry.symbol) !== entry.level,
        ),
      },
    ];
  });
}
