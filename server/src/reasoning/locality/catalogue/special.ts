// Two classes that consist of several clauses: continuity, and monotonicity with respect to a user-axiomatized order.
import { areArraysEqual, computePermutations } from '../../../base/collections';
import { Deadline } from '../../../base/deadline';
import { collectNonGroundApplications, type Rule } from '../../../logic/problem/rules';
import { BOOL, isAbstract, REAL, type Sort } from '../../../logic/sort';
import type { FunctionSymbol } from '../../../logic/symbol';
import { and, apply, distance, eq, getFixedValues, implies, le, lt, numeral, type Term } from '../../../logic/term';
import { collectApplications, collectFunctions } from '../../../logic/traverse';
import { areProvablyEquivalent } from '../../ground/queries';
import type { Group } from '../../reduction/group';
import { type LocalityResult, createLocalResult, type LocalityContext } from '../result';

/**
 * Returns true if all variables of the rule have `sort` and the rule is equivalent to `template` for some permutation
 * of them.
 */
function isEquivalentToTemplate(
  { formula }: Rule,
  sort: Sort,
  template: (...variables: Term[]) => Term,
  deadline: Deadline,
): boolean {
  if (formula.free.length !== template.length || formula.free.some((freeVariable) => freeVariable.sort !== sort))
    return false;
  return computePermutations(formula.free).some((order) =>
    areProvablyEquivalent(formula, template(...order), deadline),
  );
}

export function checkContinuity({ group, plan }: LocalityContext, deadline: Deadline): LocalityResult | undefined {
  const [f] = group.symbols;
  const [rule] = group.rules;
  const [lowerGroup] = group.uses as readonly (Group | undefined)[];
  const delta = lowerGroup?.symbols[0];
  if (
    !lowerGroup ||
    !delta ||
    group.rules.length !== 1 ||
    lowerGroup.rules.length !== 1 ||
    lowerGroup.rules[0].origin !== rule.origin
  )
    return undefined;
  if (delta.kind !== 'generated' || [...f.domain, f.range, delta.range].join() !== 'real,real,real') return undefined;
  // The Skolem function `delta` is reinterpreted for the completed function, so no other formula may mention it.
  if ([...plan.ground, ...plan.rules].filter(({ formula }) => collectFunctions([formula]).includes(delta)).length > 2)
    return undefined;
  const radius = collectNonGroundApplications(rule.formula).find(({ symbol }) => symbol === delta) as Term;
  const createPositivity = (term: Term): Term => lt(numeral(0), term);
  const { free } = rule.formula;
  if (free.some(({ sort }) => sort !== REAL)) return undefined;
  // Three variables express continuity everywhere, and two express continuity at one point.
  const groundArguments = collectApplications([rule.formula]).flatMap((application) =>
    application.symbol === f && application.free.length === 0 ? application.args : [],
  );
  const roleAssignments: Term[][] =
    free.length === 3
      ? computePermutations(free)
      : free.length === 2
        ? groundArguments.flatMap((a) => computePermutations(free).map((rest) => [a, ...rest]))
        : [];
  const isContinuity = (compareArguments: typeof lt, compareValues: typeof lt): boolean =>
    roleAssignments.some(([a, eps, x]) => {
      if (
        !radius.free.some((freeVariable) => freeVariable === eps) ||
        radius.free.some((freeVariable) => freeVariable === x)
      )
        return false;
      const continuityFormula = implies(
        and([createPositivity(eps), compareArguments(distance(x, a), radius)]),
        compareValues(distance(apply(f, [x]), apply(f, [a])), eps),
      );
      return (
        areProvablyEquivalent(rule.formula, continuityFormula, deadline) &&
        areProvablyEquivalent(
          lowerGroup.rules[0].formula,
          implies(createPositivity(eps), createPositivity(radius)),
          deadline,
        )
      );
    });
  const isContinuous = [lt, le].some((compareArguments) =>
    [lt, le].some((compareValues) => isContinuity(compareArguments, compareValues)),
  );
  return isContinuous
    ? createLocalResult('the linear interpolation of any finite partial function is continuous', 'continuous')
    : undefined;
}

function isPartialOrder({ rules }: Group, relation: FunctionSymbol, deadline: Deadline): boolean {
  const [sort] = relation.domain;
  const applyRelation = (x: Term, y: Term): Term => apply(relation, [x, y]);
  const [reflexive, transitive, antisymmetric] = [
    (x: Term): Term => applyRelation(x, x),
    (x: Term, y: Term, z: Term): Term => implies(and([applyRelation(x, y), applyRelation(y, z)]), applyRelation(x, z)),
    (x: Term, y: Term): Term => implies(and([applyRelation(x, y), applyRelation(y, x)]), eq(x, y)),
  ].map((law) => rules.filter((rule) => isEquivalentToTemplate(rule, sort, law, deadline)));
  return (
    reflexive.length > 0 &&
    transitive.length > 0 &&
    reflexive.length + transitive.length + antisymmetric.length === rules.length
  );
}

/**
 * Recognizes monotonicity in an axiomatized order. The proof embeds the order in a lattice, so only such monotonicity
 * axioms may constrain it.
 */
export function checkAxiomatisedOrder(
  { group, plan }: LocalityContext,
  deadline: Deadline,
): LocalityResult | undefined {
  const [orderGroup] = group.uses as readonly (Group | undefined)[];
  const relation = orderGroup?.symbols[0];
  if (
    !orderGroup ||
    !relation ||
    orderGroup.symbols.length > 1 ||
    relation.range !== BOOL ||
    relation.domain.length !== 2
  )
    return undefined;
  const [sort, otherSort] = relation.domain;
  if (sort !== otherSort || getFixedValues(sort) || !isPartialOrder(orderGroup, relation, deadline)) return undefined;
  const isMonotonicityGroup = ({ symbols, rules }: Group): boolean => {
    const [f] = symbols;
    if (symbols.length !== 1 || rules.length !== 1 || !areArraysEqual([...f.domain, f.range], [sort, sort]))
      return false;
    const createMonotoneLaw = (x: Term, y: Term): Term =>
      implies(apply(relation, [x, y]), apply(relation, [apply(f, [x]), apply(f, [y])]));
    const createAntitoneLaw = (x: Term, y: Term): Term =>
      implies(apply(relation, [x, y]), apply(relation, [apply(f, [y]), apply(f, [x])]));
    return (
      isEquivalentToTemplate(rules[0], sort, createMonotoneLaw, deadline) ||
      isEquivalentToTemplate(rules[0], sort, createAntitoneLaw, deadline)
    );
  };
  const mentionsOrder = ({ rules }: Group): boolean =>
    rules.some(
      ({ formula }) =>
        collectFunctions([formula]).includes(relation) ||
        (isAbstract(sort) && formula.free.some((freeVariable) => freeVariable.sort === sort)),
    );
  if (
    !plan.groups
      .filter((otherGroup) => otherGroup !== orderGroup && mentionsOrder(otherGroup))
      .every(isMonotonicityGroup)
  )
    return undefined;
  return createLocalResult(
    `${relation.name} is an order, and every monotone partial function extends to the lattice of its lower sets`,
    `monotone in ${relation.name}`,
  );
}
