// Reduces quantified formulas to ground formulas.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { DeclaredLevel } from '../../logic/problem/problem';
import { createNormalForm, normalizeFormulas, type Rule } from '../../logic/problem/rules';
import { isNumeric } from '../../logic/sort';
import type { Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { eliminateUniversal } from '../projection/quantifiers';
import { createEagerInstances } from '../reduction/eager';
import { Instances } from '../reduction/instances';
import { type Plan, createPlanFromNormalForm } from '../reduction/plan';

/**
 * Eliminates the quantifiers of a rule whose variables are all numeric. Returns `undefined` if that is not possible.
 */
const toGroundEquivalent = ({ formula }: Rule, deadline: Deadline): Term | undefined =>
  formula.free.every(({ sort }) => isNumeric(sort)) ? eliminateUniversal(formula.free, formula, deadline) : undefined;

/** Like `createPlan`, but replaces each purely arithmetic rule by an equivalent ground formula. */
export function createGroundedPlan(
  formulas: readonly Term[],
  levels: readonly DeclaredLevel[],
  deadline: Deadline,
): Plan {
  const { ground, rules } = normalizeFormulas(formulas);
  const facts = [
    ...ground,
    ...rules.map((rule) => ({ ...rule, formula: toGroundEquivalent(rule, deadline) ?? rule.formula })),
  ];
  return createPlanFromNormalForm(createNormalForm(facts), levels);
}

/** Returns the ground formulas of `plan` and all instances of its rules at their ground terms and at `terms`. */
export function instantiatePlan(plan: Plan, terms: readonly Term[], deadline: Deadline): Term[] {
  const instances = new Instances(plan, terms);
  createEagerInstances(instances, deadline);
  return unique(instances.facts.flatMap(({ formula }) => getConjuncts(formula)));
}
