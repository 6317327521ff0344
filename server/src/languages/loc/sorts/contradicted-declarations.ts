// Finds declared sorts that all uses contradict consistently.
import { BOOL, createAbstractSort, isAssignableTo, INT, isNumeric, REAL, type Sort } from '../../../logic/sort';
import type { Shape } from './sort-usages';
import type { SortVariable, Constraint, SortProblem } from './inference';

/** A placeholder for a numeric sort that may be either int or real. */
const ANY_NUMERIC_SORT = createAbstractSort('a number');

const SHAPE_SORTS: Readonly<Record<Shape, Sort>> = { formula: BOOL, number: ANY_NUMERIC_SORT, fraction: REAL };

const getSortClass = (sort: Sort): Sort => (isNumeric(sort) ? ANY_NUMERIC_SORT : sort);

const isCompatibleWith = (actual: Sort, expected: Sort): boolean =>
  actual === ANY_NUMERIC_SORT ? isNumeric(expected) : isAssignableTo(actual, expected);

function isViolated({ operands, shape, target }: Constraint): boolean {
  const expected = target?.sort;
  let previousSort = shape && SHAPE_SORTS[shape];
  if (expected && previousSort && !isCompatibleWith(previousSort, expected)) return true;
  for (const { sort } of operands) {
    if (!sort) continue;
    if (expected ? !isAssignableTo(sort, expected) : previousSort && getSortClass(previousSort) !== getSortClass(sort))
      return true;
    previousSort = sort;
  }
  return false;
}

const getConstraintVariables = ({ operands, target }: Constraint): readonly SortVariable[] =>
  target ? [target, ...operands] : operands;

/** Returns the sort to which all `sorts` are assignable, or `undefined` if there is none. */
function getCommonSupersort(sorts: readonly Sort[]): Sort | undefined {
  if (sorts.some((sort) => getSortClass(sort) !== getSortClass(sorts[0]))) return undefined;
  return [REAL, INT].find((sort) => sorts.includes(sort)) ?? sorts.at(0);
}

/**
 * Returns the sort that `uses` require of the disabled `sortVariable`, or `undefined` unless each use contradicts its
 * declared sort.
 */
function inferContradictingSort(
  sortVariable: SortVariable,
  uses: readonly Constraint[],
  numericVariables: ReadonlySet<SortVariable>,
): Sort | undefined {
  const originalSort = sortVariable.declaredSort;
  if (!originalSort) return undefined;
  const requiredSorts: Sort[] = [];
  for (const { operands, shape, target } of uses) {
    const expectedSort = target === sortVariable ? undefined : target?.sort;
    // A comparison of an undeclared name with a numeral is weak evidence, and overrides only a declared `bool`.
    const guessSort = (operand: SortVariable): Sort | [] =>
      originalSort === BOOL && numericVariables.has(operand) ? ANY_NUMERIC_SORT : [];
    const operandSorts = operands.flatMap((operand) =>
      operand.isDisabled ? [] : (operand.sort ?? guessSort(operand)),
    );
    const sort = expectedSort ?? getCommonSupersort(shape ? [...operandSorts, SHAPE_SORTS[shape]] : operandSorts);
    if (!sort) return undefined;
    const isConsistent = expectedSort
      ? isAssignableTo(originalSort, expectedSort)
      : target === sortVariable
        ? isCompatibleWith(sort, originalSort)
        : getSortClass(sort) === getSortClass(originalSort);
    if (isConsistent) return undefined;
    requiredSorts.push(sort);
  }
  const isIntegerArgument = uses.some(({ target }) => target !== sortVariable && target?.sort === INT);
  return isIntegerArgument && getCommonSupersort(requiredSorts) ? INT : getCommonSupersort(requiredSorts);
}

/**
 * Returns the `candidates` that all uses contradict, with their required sorts. They are disabled together, because one
 * incorrect declaration can mask another. Candidates that some use agrees with are dropped, and the check is repeated.
 */
function confirmContradictions(problem: SortProblem, candidates: readonly SortVariable[]): Map<SortVariable, Sort> {
  for (const sortVariable of candidates) sortVariable.isDisabled = true;
  problem.solve();
  const uses = new Map(candidates.map((sortVariable) => [sortVariable, [] as Constraint[]]));
  const numericVariables = new Set<SortVariable>();
  for (const constraint of problem.constraints) {
    for (const sortVariable of getConstraintVariables(constraint)) uses.get(sortVariable)?.push(constraint);
    if (constraint.shape && constraint.shape !== 'formula')
      for (const sortVariable of constraint.operands) numericVariables.add(sortVariable);
  }
  const confirmed = new Map<SortVariable, Sort>();
  for (const [sortVariable, constraints] of uses) {
    const sort = inferContradictingSort(sortVariable, constraints, numericVariables);
    if (sort) confirmed.set(sortVariable, sort);
  }
  for (const sortVariable of candidates) sortVariable.isDisabled = false;
  return confirmed.size === candidates.length || confirmed.size === 0
    ? confirmed
    : confirmContradictions(problem, [...confirmed.keys()]);
}

/**
 * Solves `problem`, and overrides each declared sort that all its uses contradict. If two declarations contradict only
 * each other, the intended one is ambiguous, so both are retained and the conflict is an error. The exception is
 * `bool`, which legacy files declare for non-Boolean symbols.
 * Returns the overridden sort variables with their declared sorts, or `undefined` if no declaration is in a conflict.
 */
export function solveWithOverrides(
  problem: SortProblem,
  isDeclared: (sortVariable: SortVariable) => boolean,
  defaultSort: Sort,
): Map<SortVariable, Sort> | undefined {
  problem.solve();
  const overriddenSorts = new Map<SortVariable, Sort>();
  const conflicts = problem.constraints.filter(isViolated).map((constraint) => [
    ...new Set(
      getConstraintVariables(constraint)
        .map((sortVariable) => sortVariable.source)
        .filter(isDeclared),
    ),
  ]);
  const candidates = [...new Set(conflicts.flat())];
  if (candidates.length === 0) return undefined;
  const declaredSorts = [...new Set(candidates.map((sortVariable) => sortVariable.declaredSort))];
  const confirmed = new Map(
    declaredSorts.flatMap((sort) => [
      ...confirmContradictions(
        problem,
        candidates.filter((sortVariable) => sortVariable.declaredSort === sort),
      ),
    ]),
  );
  const ambiguousVariables = new Set(
    conflicts
      .map((conflict) => conflict.filter((sortVariable) => confirmed.has(sortVariable)))
      .filter((conflict) => conflict.some((sortVariable) => sortVariable.declaredSort !== conflict[0].declaredSort))
      .flat()
      .filter((sortVariable) => sortVariable.declaredSort !== BOOL),
  );
  for (const [sortVariable, sort] of confirmed) {
    if (ambiguousVariables.has(sortVariable)) continue;
    overriddenSorts.set(sortVariable, sortVariable.declaredSort ?? defaultSort);
    sortVariable.declaredSort = sort !== ANY_NUMERIC_SORT ? sort : isNumeric(defaultSort) ? defaultSort : INT;
  }
  problem.solve();
  return overriddenSorts;
}
