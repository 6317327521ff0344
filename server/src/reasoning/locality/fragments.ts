// Recognizes groups that are local with respect to a known term closure.
import { Deadline } from '../../base/deadline';
import { getFormulas, type Rule } from '../../logic/problem/rules';
import { BOOL, isPartiallyOrdered, type Sort } from '../../logic/sort';
import { collectSubterms } from '../../logic/traverse';
import { relatesPairs } from '../reduction/fragments/pairs';
import { parseRoleRule } from '../reduction/fragments/roles';
import type { Group } from '../reduction/group';
import { collectMonotonicityRules } from './catalogue/lattice-bounds';
import { admitsFreshPoints } from './fresh-points';
import { type LocalityResult, createLocalResult, type LocalityContext } from './result';

export const ALL_POINTS = createLocalResult(
  'all pairs of points: the instances at all tuples of the ground terms of the problem suffice',
  'all pairs of points',
);

const FUNCTION_FREE = createLocalResult(
  'function-free axioms: the instances at the ground terms of the problem suffice, so they are decidable (EPR)',
  'function-free',
);

const getInclusionLengths = ({ rules, closure }: Group): number[] =>
  (closure?.kind === 'hulls' ? [] : rules).flatMap(({ formula }) => {
    const role = parseRoleRule(formula);
    return role?.kind === 'inclusion' ? [role.chain.length] : [];
  });

/** Returns 0 for `x <= top`, 1 for `bottom <= x`, and -1 for any other rule. */
const getExtremeVariableIndex = ({ formula }: Rule): number =>
  formula.op === 'le' && formula.args.some(({ free }) => free.length === 0)
    ? formula.args.findIndex(({ op }) => op === 'variable')
    : -1;

/**
 * Monotone operators are completed in a larger order. That embedding preserves top and bottom elements, but no other
 * order axioms.
 */
function checkOrderAxioms({ group, plan }: LocalityContext): LocalityResult | undefined {
  const sorts = new Set<Sort>(group.rules.flatMap(({ formula }) => formula.free.map(({ sort }) => sort)));
  const operators = plan.groups.filter(
    ({ rules, closure }) =>
      (closure?.kind === 'hulls' || collectMonotonicityRules(rules).length > 0) &&
      collectSubterms(getFormulas(rules)).some(({ sort }) => sorts.has(sort)),
  );
  const hasComposition = operators.some(
    (operatorGroup) =>
      operatorGroup.closure?.composes ?? getInclusionLengths(operatorGroup).some((length) => length > 1),
  );
  const isExtreme = (rule: Rule): boolean =>
    getExtremeVariableIndex(rule) === 0 || (getExtremeVariableIndex(rule) === 1 && !hasComposition);
  const isPlainPoset = operators.length === 0 && [...sorts].every((sort) => sort.kind === 'poset');
  return isPlainPoset || group.rules.every(isExtreme) ? FUNCTION_FREE : undefined;
}

export function checkFragment(context: LocalityContext, deadline: Deadline): LocalityResult | undefined {
  const { group } = context;
  const isRelational = group.symbols.every(({ range }) => range === BOOL);
  switch (group.closure?.kind) {
    case 'arrays':
      return createLocalResult(
        'array properties over integer indices: the instances at the indices that are read, and adjacent to the bounds of the guards, suffice',
        'array property',
      );
    case 'pointers':
      return createLocalResult(
        'pointers: the instances at the ground pointer terms of the problem suffice, as all other links can be null',
        'pointers',
      );
    case 'roles':
      if (group.symbols.every(({ range }) => !isPartiallyOrdered(range)))
        return createLocalResult('every monotone partial function extends to a step function');
      return getInclusionLengths(group).length === 0 && !group.closure.composes
        ? createLocalResult('every monotone partial function extends to a lattice that contains the order')
        : createLocalResult(
            'role inclusions: the instances at the terms that the inclusions generate suffice',
            'role inclusions',
          );
    case 'hulls':
      return createLocalResult(
        'a closure or interior operator: each element can be mapped to the nearest value of a partial model, so the instances that compare arguments with values suffice',
        'closure operator',
      );
    case 'finite':
      return isRelational ? FUNCTION_FREE : relatesPairs(group.symbols) ? ALL_POINTS : undefined;
    case 'stratified':
      return createLocalResult(
        'the sorts are stratified (EPR): functions and existential quantifiers form no cycle of sorts, so there are finitely many instances, and every goal that preserves stratification is decidable',
        'stratified, so decidable',
      );
    case 'elements':
      return checkOrderAxioms(context);
    case 'pairs':
      return admitsFreshPoints(context, deadline) ? (isRelational ? FUNCTION_FREE : ALL_POINTS) : undefined;
    default:
      return undefined;
  }
}
