import { areArraysEqual, unique } from '../../base/collections';
import type { Specification } from '../../languages/specification';
import { computeLevels, overrideLevels } from '../../logic/problem/levels';
import type { DeclaredLevel } from '../../logic/problem/problem';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Snapshot } from '../snapshot';

type LocalitySnapshot = Pick<Snapshot, 'specification' | 'groups'>;

const levelCache = new WeakMap<
  Specification,
  { chosen: DeclaredLevel[]; levels: ReadonlyMap<FunctionSymbol, number> }
>();

/** Returns the levels that the locality check chose instead of the inferred ones. */
export const getChosenLevels = ({ groups }: Pick<Snapshot, 'groups'>): DeclaredLevel[] =>
  unique(groups.flatMap(({ status }) => status.chosenLevels ?? []));

export const getFixedLevels = (snapshot: LocalitySnapshot): DeclaredLevel[] =>
  overrideLevels(snapshot.specification.levels, getChosenLevels(snapshot));

/** Returns the declared, chosen or inferred level of each function that has a level. */
export function getFunctionLevels(snapshot: LocalitySnapshot): ReadonlyMap<FunctionSymbol, number> {
  const [{ specification }, chosen] = [snapshot, getChosenLevels(snapshot)];
  let cached = levelCache.get(specification);
  if (!cached || !areArraysEqual(cached.chosen, chosen)) {
    const axioms = unique(specification.axiomSets.flat().map(({ formula }) => formula));
    const fixed = getFixedLevels(snapshot);
    const levels = new Map([
      ...fixed.map(({ symbol, level }) => [symbol, level] as const),
      ...computeLevels({ axioms, levels: fixed }),
    ]);
    levelCache.set(specification, (cached = { chosen, levels }));
  }
  return cached.levels;
}
