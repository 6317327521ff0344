// Model-based projection in all base theories. It eliminates the variables, which must not occur in function arguments.
import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { isComparison, simplify } from '../../logic/simplify';
import { BOOL, isEnumeration, isNumeric, isOrdered, isTotallyOrdered, REAL, type Sort } from '../../logic/sort';
import { and, eq, le, not, type Term, TRUE } from '../../logic/term';
import { createSubstitution, getConjuncts, replaceSubterm, substitute } from '../../logic/traverse';
import { constraintToAtom } from './constraint';
import type { Cube } from './implicant';
import { projectNumbers } from './numbers';
import { projectOrder } from './orders';
import type { Point } from './point';

export interface Projection {
  /** A variable-free conjunction that holds at the point. */
  readonly formulas: readonly Term[];
  /**
   * The unknowns that could not be eliminated exactly. If it is empty, `formulas` imply that the cube has a solution.
   */
  readonly inexactUnknowns: readonly Term[];
}

/** Returns the sort that `literal` compares: `REAL` for all numeric sorts, and `BOOL` if it is not a comparison. */
export function getTheorySort(literal: Term): Sort {
  const atom = literal.op === 'not' ? literal.args[0] : literal;
  const sort = isComparison(atom) ? atom.args[0].sort : BOOL;
  return isNumeric(sort) ? REAL : sort;
}

/**
 * Eliminates variables by substitution. A variable that no equation defines can be a fresh element, so its disequations
 * are dropped.
 */
export function projectEqualities(cube: Cube): Term[] {
  const equation = cube.find(({ op, args, free }) => op === 'eq' && free.length > 0 && args[0] !== args[1]);
  if (!equation) return cube.filter(({ free }) => free.length === 0);
  const [unknown, value] = equation.args[0].op === 'variable' ? equation.args : equation.args.toReversed();
  return projectEqualities(cube.map((literal) => replaceSubterm(literal, unknown, value)));
}

/**
 * Replaces each variable by a variable-free term that equals it at `point`. Other variables are dropped, which leaves
 * the order of the variable-free terms.
 */
function projectTotalOrder(cube: Cube, point: Point): Projection {
  const terms = unique(cube.flatMap((literal) => (literal.op === 'not' ? literal.args[0] : literal).args));
  const classes = [...Map.groupBy(terms, (term) => point.getValue(term)).values()];
  const isVariableFree = ({ free }: Term): boolean => free.length === 0;
  const groundClasses = classes.map((members) => members.filter(isVariableFree)).filter(({ length }) => length > 0);
  groundClasses.sort(([left], [right]) => (point.getValue(le(left, right)) === TRUE ? -1 : 1));
  const formulas = groundClasses.flatMap(([first, ...otherMembers], index) => [
    ...otherMembers.map((member) => eq(first, member)),
    ...(index > 0 ? [not(le(first, groundClasses[index - 1][0]))] : []),
  ]);
  // A class without a variable-free term is inexact, because the order need not have an element at that position.
  return { formulas, inexactUnknowns: classes.flatMap((members) => (members.some(isVariableFree) ? [] : members)) };
}

function projectEnumeration(cube: Cube, point: Point): Term[] {
  const { free } = and(cube);
  const values = createSubstitution(
    free,
    free.map((freeVariable) => point.getValue(freeVariable)),
  );
  return cube.map((literal) => substitute(literal, values));
}

export function projectCube(cube: Cube, point: Point, deadline: Deadline): Projection {
  const formulas = cube.filter(({ free }) => free.length === 0);
  const inexactUnknowns: Term[] = [];
  for (const [sort, literals] of Map.groupBy(cube, getTheorySort)) {
    const nonGroundLiterals = literals.filter(({ free }) => free.length > 0);
    if (nonGroundLiterals.length === 0 || sort === BOOL) continue;
    if (sort === REAL) {
      const numeric = projectNumbers(literals, point, deadline);
      formulas.push(...numeric.constraints.map(constraintToAtom));
      inexactUnknowns.push(...numeric.inexactUnknowns);
    } else if (isTotallyOrdered(sort)) {
      const ordered = projectTotalOrder(nonGroundLiterals, point);
      formulas.push(...ordered.formulas);
      inexactUnknowns.push(...ordered.inexactUnknowns);
    } else if (isEnumeration(sort)) formulas.push(...projectEnumeration(nonGroundLiterals, point));
    else
      formulas.push(
        ...(isOrdered(sort) ? projectOrder(nonGroundLiterals, sort, deadline) : projectEqualities(nonGroundLiterals)),
      );
  }
  return { formulas: getConjuncts(simplify(and(formulas))).filter((formula) => formula !== TRUE), inexactUnknowns };
}
