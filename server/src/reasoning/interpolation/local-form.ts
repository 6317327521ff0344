// Fallbacks for problems in which the instances at the ground terms of the goal are insufficient.
import { Deadline, catchTimeout } from '../../base/deadline';
import type { Problem, Theory } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { type Term, TRUE } from '../../logic/term';
import { collectApplications } from '../../logic/traverse';
import { catchUndecided } from '../../solver/undecided';
import { ReductionState } from '../decision/reduction-state';
import { Reduction } from '../reduction/reduction';
import { sortBySimplicity } from '../shortening/measure';
import { Region } from '../shortening/region';
import { createGroundedPlan } from './ground';

const MAX_DEPTH = 8;

/**
 * Returns an equivalent theory with more complete instantiation if `theory` is not local and a repair is known.
 * Otherwise returns `theory`.
 */
export function toLocalForm(theory: Theory, deadline: Deadline): Theory {
  if (!theory.axioms.some(({ quantified }) => quantified)) return theory;
  using state = ReductionState.fromProblem({ ...theory, goal: [] });
  using repaired = catchTimeout(() =>
    state.applyRepairs(state.findNonLocalGroups(deadline.createSubDeadline(0.5)), deadline),
  );
  if (!repaired) return theory;
  return { axioms: repaired.form.formulas.filter((formula) => formula !== TRUE), levels: repaired.form.levels };
}

/** Returns the applications in a refutation found by iterative deepening, or an empty array if none is found. */
export function collectProofTerms({ axioms, goal, levels }: Problem, deadline: Deadline): Term[] {
  const searchRefutation = (): Term[] => {
    using reduction = new Reduction(createGroundedPlan([...axioms, ...goal], levels, deadline));
    for (let depth = 0; reduction.check(deadline) !== 'unsat'; depth++) {
      if (depth === MAX_DEPTH) return [];
      reduction.deepenInstantiation(reduction.plan.groups, depth);
    }
    const instances = sortBySimplicity(getFormulas(reduction.instances.all));
    const facts = getFormulas(reduction.plan.ground);
    return collectApplications(
      Region.withFormulas(facts, deadline, (region) => region.findMinimalConflict(instances)) ?? instances,
    );
  };
  return catchUndecided(searchRefutation) ?? [];
}
