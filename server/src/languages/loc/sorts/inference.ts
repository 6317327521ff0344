// Sort inference for an entire file. The order of the clauses does not affect the sorts of a well-sorted file.
import { getOrCreateList } from '../../../base/collections';
import { BOOL, INT, REAL, type Sort } from '../../../logic/sort';
import type { SortUsage, Leaf, Shape } from './sort-usages';

/** An inference variable for the sort of a bound variable, a constant, a function result, or a function argument. */
export class SortVariable {
  sort: Sort | undefined;
  /** The sort variable from which `sort` was propagated. `inferredBy` is the kind of constraint that propagated it. */
  inferredFrom: SortVariable | undefined;
  inferredBy: 'position' | 'comparison' | undefined;
  /** If true, no sort is propagated from or to this variable, so its uses can be inferred without its declaration. */
  isDisabled = false;
  /** The sort to assign if inference finds none. Takes precedence over the default sort. */
  fallbackSort: Sort | undefined;

  constructor(
    readonly ownerName: string,
    public declaredSort?: Sort,
    readonly argumentIndex?: number,
  ) {}

  get description(): string {
    return this.argumentIndex === undefined
      ? this.ownerName
      : `argument ${this.argumentIndex + 1} of ${this.ownerName}`;
  }

  /** The first variable in the `inferredFrom` chain, from which this variable's sort originates. */
  get source(): SortVariable {
    let source = this.inferredFrom;
    while (source?.inferredFrom) source = source.inferredFrom;
    return source ?? this;
  }
}

export interface Signature {
  readonly domain: readonly SortVariable[];
  readonly range: SortVariable;
}

export interface Constraint {
  readonly operands: readonly SortVariable[];
  readonly shape: Shape | undefined;
  /**
   * The variable for the sort that is expected of `operands`. Without one, the operands are compared with each other.
   */
  readonly target: SortVariable | undefined;
}

function createFixedSortVariable(description: string, sort: Sort): SortVariable {
  const sortVariable = new SortVariable(description, sort);
  sortVariable.sort = sort;
  return sortVariable;
}

const BUILT_IN_TARGETS = {
  bool: createFixedSortVariable('a formula', BOOL),
  int: createFixedSortVariable('an operand of mod or div', INT),
};
const FRACTION = createFixedSortVariable('a fraction', REAL);

export class SortProblem {
  readonly constraints: Constraint[] = [];
  private readonly sortVariables: SortVariable[] = [];

  createSortVariable(ownerName: string, declaredSort?: Sort, argumentIndex?: number): SortVariable {
    const sortVariable = new SortVariable(ownerName, declaredSort, argumentIndex);
    this.sortVariables.push(sortVariable);
    return sortVariable;
  }

  /**
   * Adds the constraints for the `usages` of one clause. The arguments of an application with the wrong arity are
   * skipped.
   */
  addUsages(
    usages: readonly SortUsage[],
    variables: readonly SortVariable[],
    getSignature: (name: string) => Signature,
  ): void {
    const getLeafVariable = (leaf: Leaf): SortVariable =>
      typeof leaf === 'number' ? variables[leaf] : getSignature(leaf).range;
    for (const { leaves, shape, target: usageTarget } of usages) {
      let target: SortVariable | undefined;
      if (typeof usageTarget === 'string') target = BUILT_IN_TARGETS[usageTarget];
      else if (usageTarget) {
        const { domain } = getSignature(usageTarget.visitSymbolUse.name.text);
        if (domain.length !== usageTarget.visitSymbolUse.args.length) continue;
        target = domain[usageTarget.argumentIndex];
      }
      this.constraints.push({ operands: leaves.map(getLeafVariable), shape, target });
    }
  }

  /** Assigns the inferred sorts. A variable whose `sort` is still `undefined` afterwards has the default sort. */
  solve(): void {
    for (const sortVariable of this.sortVariables) {
      sortVariable.sort = sortVariable.isDisabled ? undefined : sortVariable.declaredSort;
      sortVariable.inferredFrom = sortVariable.inferredBy = undefined;
    }
    const sortedTargetConstraints = this.constraints.filter(({ target }) => target?.sort !== undefined);
    const unsortedTargetConstraints = this.constraints.filter(({ target }) => target?.sort === undefined);
    // `int` takes precedence over `real`. `bool` is last, because legacy files declare it for non-Boolean symbols.
    propagateTargetSorts(sortedTargetConstraints, (sort) => sort === INT);
    propagateTargetSorts(sortedTargetConstraints, (sort) => sort !== BOOL);
    propagateTargetSorts(filterFormulaConstraints(sortedTargetConstraints, this.constraints), () => true);
    const groups = new SortGroups(unsortedTargetConstraints);
    groups.propagateSorts((sort) => sort !== INT);
    groups.propagateSorts(() => true);
    const fallbackVariables = this.sortVariables.filter(
      (sortVariable) => isUnassigned(sortVariable) && sortVariable.fallbackSort,
    );
    for (const sortVariable of fallbackVariables) sortVariable.sort = sortVariable.fallbackSort;
    if (fallbackVariables.length > 0) groups.propagateSorts(() => true);
  }
}

const isUnassigned = (sortVariable: SortVariable): boolean =>
  sortVariable.sort === undefined && !sortVariable.isDisabled;

function assignSort(sortVariable: SortVariable, source: SortVariable, inferredBy: SortVariable['inferredBy']): void {
  sortVariable.sort = source.sort;
  sortVariable.inferredFrom = source;
  sortVariable.inferredBy = inferredBy;
}

/**
 * Returns the constraints that use a name as a formula, except where the name is used as a number at least as often.
 * The sort error is then reported at the uses as a formula.
 */
function filterFormulaConstraints(
  sortedTargetConstraints: readonly Constraint[],
  allConstraints: readonly Constraint[],
): Constraint[] {
  const formulaConstraints = sortedTargetConstraints.filter(
    ({ target, operands }) => target?.sort === BOOL && operands.some(isUnassigned),
  );
  if (formulaConstraints.length === 0) return [];
  const formulaUseSurplus = new Map<SortVariable, number>();
  for (const { operands } of formulaConstraints)
    for (const sortVariable of operands)
      formulaUseSurplus.set(sortVariable, (formulaUseSurplus.get(sortVariable) ?? 0) + 1);
  for (const { operands, shape, target } of allConstraints) {
    if (shape === undefined || shape === 'formula' || target?.sort === BOOL) continue;
    for (const sortVariable of operands)
      if (formulaUseSurplus.has(sortVariable))
        formulaUseSurplus.set(sortVariable, (formulaUseSurplus.get(sortVariable) ?? 0) - 1);
  }
  return formulaConstraints.filter(
    ({ operands, shape }) =>
      shape !== 'number' &&
      shape !== 'fraction' &&
      operands.every((sortVariable) => !isUnassigned(sortVariable) || (formulaUseSurplus.get(sortVariable) ?? 0) > 0),
  );
}

function propagateTargetSorts(
  constraints: readonly Constraint[],
  shouldPropagate: (sort: Sort | undefined) => boolean,
): void {
  for (const { operands, target } of constraints) {
    if (!target || !shouldPropagate(target.sort)) continue;
    for (const sortVariable of operands) if (isUnassigned(sortVariable)) assignSort(sortVariable, target, 'position');
  }
}

/**
 * Groups of variables that propagate sorts to each other: the sides of a comparison, or an undeclared parameter and its
 * argument.
 */
class SortGroups {
  private readonly groups: (readonly SortVariable[])[] = [];
  private readonly groupsByVariable = new Map<SortVariable, (readonly SortVariable[])[]>();

  constructor(constraints: readonly Constraint[]) {
    for (const { operands, shape, target } of constraints) {
      if (!operands.some(isUnassigned) && !(target && isUnassigned(target))) continue;
      const group = target ? [target, ...operands] : [...operands];
      if (shape === 'formula') group.push(BUILT_IN_TARGETS.bool);
      if (shape === 'fraction' && target && isUnassigned(target)) group.push(FRACTION);
      this.groups.push(group);
      for (const sortVariable of group.filter(isUnassigned))
        getOrCreateList(this.groupsByVariable, sortVariable).push(group);
    }
  }

  propagateSorts(shouldPropagate: (sort: Sort) => boolean): void {
    const queue = [...this.groups];
    const processedGroups = new Set<readonly SortVariable[]>();
    for (const group of queue) {
      const source = processedGroups.has(group)
        ? undefined
        : group.find(({ sort }) => sort !== undefined && shouldPropagate(sort));
      if (!source) continue;
      processedGroups.add(group);
      for (const sortVariable of group) {
        if (!isUnassigned(sortVariable)) continue;
        assignSort(sortVariable, source, source.argumentIndex === undefined ? 'comparison' : 'position');
        for (const nextGroup of this.groupsByVariable.get(sortVariable) ?? []) queue.push(nextGroup);
      }
    }
  }
}

/** Returns a description of where the sort of a variable was inferred from. */
export function describeSortOrigin({ sort, inferredFrom, inferredBy }: SortVariable): string {
  if (!inferredFrom) return sort === undefined ? 'the default sort' : 'its declaration';
  if (inferredFrom === BUILT_IN_TARGETS.bool && inferredBy === 'position') return 'its use as a formula';
  return inferredBy === 'position' ? inferredFrom.description : `a comparison with ${inferredFrom.description}`;
}
