// Computes unsat cores over source formulas and over their instances.
import { unique } from '../../base/collections';
import { Deadline, catchTimeout } from '../../base/deadline';
import type { FormulaIndex } from '../../logic/problem/problem';
import { type Fact, getOrigins } from '../../logic/problem/rules';
import { BOOL } from '../../logic/sort';
import { and, implies, type Term, variable } from '../../logic/term';
import { minimizeCore, withSolver } from '../ground/queries';

/** Minimization costs one solver call per item, so a larger core is not minimized. */
const MAX_CORE_SIZE_TO_MINIMISE = 150;

export interface UnsatCore<T> {
  readonly items: readonly T[];
  /** True if removing any single item was shown to make the rest satisfiable. */
  readonly minimal: boolean;
}

/**
 * Returns an unsat core of `items`, where each formula is enabled if all items in its `needs` are. Later items are
 * removed first.
 */
function computeCore<T>(
  items: readonly T[],
  formulas: readonly { formula: Term; needs: readonly T[] }[],
  deadline: Deadline,
): UnsatCore<T> {
  const selectors = new Map(items.map((item, index) => [item, variable(`#use${index}`, BOOL) as Term]));
  const getSelector = (item: T): Term => selectors.get(item) as Term;
  const guardedFormulas = formulas.map(({ formula, needs }) => implies(and(needs.map(getSelector)), formula));
  return withSolver(guardedFormulas, (solver) => {
    if (catchTimeout(() => solver.check(deadline, items.map(getSelector))) !== 'unsat')
      return { items, minimal: false };
    const initialCore = solver.getUnsatCore();
    const { core, minimal } =
      initialCore.length > MAX_CORE_SIZE_TO_MINIMISE
        ? { core: initialCore, minimal: false }
        : minimizeCore(solver, initialCore, deadline);
    const coreSelectors = new Set(core);
    return { items: items.filter((item) => coreSelectors.has(getSelector(item))), minimal };
  });
}

/** Returns an unsat core of the source formulas of `facts`, which must be unsatisfiable. */
export function computeSourceCore(facts: readonly Fact[], deadline: Deadline): UnsatCore<FormulaIndex> {
  const sources = unique(facts.flatMap(getOrigins)).sort((first, second) => first - second);
  return computeCore(
    sources,
    facts.map((fact) => ({ formula: fact.formula, needs: getOrigins(fact) })),
    deadline,
  );
}

/** Returns a subset of `candidates` that is unsatisfiable together with `background`. */
export function computeFactCore<F extends { readonly formula: Term }>(
  candidates: readonly F[],
  background: readonly Term[],
  deadline: Deadline,
): readonly F[] {
  const formulas = [
    ...background.map((formula) => ({ formula, needs: [] })),
    ...candidates.map((fact) => ({ formula: fact.formula, needs: [fact] })),
  ];
  return computeCore(candidates, formulas, deadline).items;
}
