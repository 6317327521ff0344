/**
 * Returns a minimal subset of `items` that satisfies `isSufficient`, preferring earlier items. `isSufficient` must be
 * monotone and hold of `items`. This is QuickXplain, which makes few calls if the result is small.
 */
export function findPreferredSubset<T>(items: readonly T[], isSufficient: (subset: readonly T[]) => boolean): T[] {
  const findNeededItems = (background: readonly T[], hasBackgroundChanged: boolean, candidates: readonly T[]): T[] => {
    if (candidates.length === 0 || (hasBackgroundChanged && isSufficient(background))) return [];
    if (candidates.length === 1) return [...candidates];
    const [firstHalf, secondHalf] = [
      candidates.slice(0, candidates.length >> 1),
      candidates.slice(candidates.length >> 1),
    ];
    const neededFromSecondHalf = findNeededItems([...background, ...firstHalf], true, secondHalf);
    return [
      ...findNeededItems([...background, ...neededFromSecondHalf], neededFromSecondHalf.length > 0, firstHalf),
      ...neededFromSecondHalf,
    ];
  };
  return findNeededItems([], true, items);
}
