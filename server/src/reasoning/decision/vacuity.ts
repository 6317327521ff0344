// A proof is vacuous if the axioms are inconsistent, whether or not the proof uses the inconsistency.
import { LRUCache } from 'lru-cache';
import { Deadline } from '../../base/deadline';
import type { FormulaIndex, Problem } from '../../logic/problem/problem';
import { and, type Term } from '../../logic/term';
import type { Core } from './results';
import { Search } from './search';

const vacuityCache = new LRUCache<Term, { readonly formulas?: readonly FormulaIndex[] }>({ max: 20 });

/** Returns the indices of an inconsistent subset of `axioms`, or `undefined` if none is found. */
export function findInconsistentAxioms(
  { axioms, levels }: Problem,
  core: Core,
  deadline: Deadline,
): readonly FormulaIndex[] | undefined {
  if (axioms.length === 0) return undefined;
  if (core.formulas.every((formula) => formula < axioms.length)) return core.formulas;
  const cached = vacuityCache.get(and(axioms));
  if (cached) return cached.formulas;
  using search = new Search({ axioms, levels, goal: [] });
  const formulas = search.run(deadline.createSubDeadline(0.7)).computeCore?.(deadline).formulas;
  vacuityCache.set(and(axioms), { formulas });
  return formulas;
}

export const clearVacuityCache = (): void => vacuityCache.clear();
