export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

/** Returns the list that `lists` maps `key` to, after inserting an empty list if `key` is absent. */
export function getOrCreateList<K, V>(lists: Map<K, V[]>, key: K): V[] {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = []));
  return list;
}

/** Yields every tuple with one item from each of `lists`. The last component varies fastest. */
export function* cartesianProduct<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
  if (lists.some((list) => list.length === 0)) return;
  const indices = lists.map(() => 0);
  for (;;) {
    yield indices.map((index, listIndex) => lists[listIndex][index]);
    let listIndex = lists.length - 1;
    while (listIndex >= 0 && ++indices[listIndex] === lists[listIndex].length) indices[listIndex--] = 0;
    if (listIndex < 0) return;
  }
}

export function* generatePairs<T>(items: readonly T[]): Generator<[T, T]> {
  for (let second = 1; second < items.length; second++) {
    for (let first = 0; first < second; first++) yield [items[first], items[second]];
  }
}

export const computePermutations = <T>(items: readonly T[]): T[][] =>
  items.length < 2
    ? [[...items]]
    : items.flatMap((item, index) => computePermutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/**
 * Partitions `items` into connected components, where two items are adjacent if they share a key. Preserves their
 * order.
 */
export function groupByConnectivity<T, K>(items: readonly T[], getKeys: (item: T) => Iterable<K>): T[][] {
  const parents = range(items.length);
  const findRoot = (start: number): number => {
    let node = start;
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  const firstIndexByKey = new Map<K, number>();
  items.forEach((item, index) => {
    for (const key of getKeys(item)) {
      const firstIndex = firstIndexByKey.get(key);
      if (firstIndex === undefined) firstIndexByKey.set(key, index);
      else parents[findRoot(index)] = findRoot(firstIndex);
    }
  });
  return [...Map.groupBy(range(items.length), findRoot).values()].map((members) =>
    members.map((member) => items[member]),
  );
}

export const areArraysEqual = <T>(left: readonly T[], right: readonly T[]): boolean =>
  left.length === right.length && left.every((member, index) => member === right[index]);
