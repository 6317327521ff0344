// Derives the constraints that the axioms put on the value of a function at arbitrary arguments, once the lower
// functions are defined.
import { cartesianProduct, unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { toNnfWithoutAbs } from '../../logic/bounds';
import { clausifyFormula } from '../../logic/clausify';
import type { Point } from '../../logic/model';
import { simplify } from '../../logic/simplify';
import { isAbstract } from '../../logic/sort';
import { type FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { and, eq, implies, type Term, TRUE, type Variable } from '../../logic/term';
import { collectApplications, replaceSubterm, substitute } from '../../logic/traverse';
import { eliminateUniversal } from '../projection/quantifiers';
import { solveArgument } from '../reduction/flatten';

/** The variable `value` represents the application of `symbol` to `parameters`. */
export interface Hole {
  readonly symbol: FunctionSymbol;
  readonly parameters: readonly Variable[];
  readonly value: Variable;
}

const MAX_POINT_COMBINATIONS = 60;

/**
 * Returns `equations --> formula` with all variables except those of `hole` universally eliminated, or `undefined` on
 * failure.
 */
function eliminateOtherVariables(
  formula: Term,
  equations: readonly Term[],
  hole: Hole,
  deadline: Deadline,
): Term | undefined {
  const isOtherVariable = (variable: Variable): boolean =>
    variable !== hole.value && !hole.parameters.includes(variable);
  for (const [index, { args }] of equations.entries()) {
    for (const unknown of args[0].free.filter(isOtherVariable)) {
      const solution = solveArgument(args[0], args[1], unknown);
      if (!solution) continue;
      const substituteSolution = (term: Term): Term => replaceSubterm(term, unknown, solution);
      const solved = implies(substituteSolution(equations[index]), substituteSolution(formula));
      return eliminateOtherVariables(solved, equations.toSpliced(index, 1).map(substituteSolution), hole, deadline);
    }
  }
  const implication = simplify(implies(and(equations), formula));
  const otherVariables = implication.free.filter(isOtherVariable);
  if (otherVariables.length > 0 && isAbstract(hole.value.sort)) return undefined;
  return eliminateUniversal(otherVariables, implication, deadline.createSubDeadline(0.2, 500));
}

/**
 * Returns clauses over the variables of `hole` that follow from `formula`, whose free variables are universal. Other
 * applications in `formula` are instantiated at the points that `getPoints` returns.
 */
export function deriveConstraints(
  formula: Term,
  hole: Hole,
  getPoints: (symbol: FunctionSymbol) => readonly Point[],
  deadline: Deadline,
): Term[] {
  const applications = collectApplications([formula]);
  if (!applications.every((application) => application.free.every((variable) => formula.free.includes(variable))))
    return [];
  const constraints = applications.flatMap((target) => {
    const otherApplications = applications.filter((application) => application !== target);
    const choices = otherApplications.map(({ symbol }) => getPoints(symbol));
    if (
      target.symbol !== hole.symbol ||
      choices.reduce((count, { length }) => count * length, 1) > MAX_POINT_COMBINATIONS
    )
      return [];
    return [...cartesianProduct(choices)].flatMap((points) => {
      const assignedPoints = [{ args: hole.parameters, value: hole.value }, ...points];
      const values = new Map(
        [target, ...otherApplications].map((application, index) => [application, assignedPoints[index].value]),
      );
      const equations = [target, ...otherApplications].flatMap(({ args }, index) =>
        args.map((arg, argumentIndex) => eq(substitute(arg, values), assignedPoints[index].args[argumentIndex])),
      );
      return eliminateOtherVariables(substitute(formula, values), equations, hole, deadline) ?? [];
    });
  });
  const clauses = constraints.flatMap((constraint) =>
    clausifyFormula(toNnfWithoutAbs(constraint, hole.value), new NameGenerator()),
  );
  return unique(clauses).filter((clause) => clause !== TRUE && clause.free.includes(hole.value));
}
