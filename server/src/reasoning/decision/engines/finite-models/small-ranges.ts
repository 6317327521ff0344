// Searches for models in which the guards restrict variables to short ranges, so that the clauses can be fully
// instantiated.

import { cartesianProduct, range, unique } from '../../../../base/collections';
import { Deadline } from '../../../../base/deadline';
import { getClauses, normalizeFormulas, collectNonGroundApplications } from '../../../../logic/problem/rules';
import { simplify } from '../../../../logic/simplify';
import { INT, type Sort } from '../../../../logic/sort';
import { isConstantSymbol } from '../../../../logic/symbol';
import { and, eq, forall, numeral, or, type Term } from '../../../../logic/term';
import { createBitVectorLiteral, getWidth } from '../../../../logic/theories/bit-vectors/index';
import { collectAtoms, createSubstitution, getDisjuncts, substitute, collectSymbols } from '../../../../logic/traverse';
import { Z3Solver } from '../../../../solver/z3/z3-solver';
import { readSolverModel } from '../../../models/solver-model';
import { isModelOf } from '../../../models/validate-model';
import type { Engine } from '../../engine';
import { SearchContext, toSatOutcome } from '../../search-context';

const RANGE_LENGTHS = [3, 6, 12, 24, 64];
const MAX_INSTANCES = 20_000;

/** Returns the non-ground literals of `clause` that contain no non-ground application. */
const getGuards = (clause: Term): Term[] =>
  getDisjuncts(clause).filter(
    (literal) => literal.free.length > 0 && collectNonGroundApplications(literal).length === 0,
  );

/**
 * Returns true if guards bound all variables of `clause`. An integer needs two bounds. A bit-vector needs one, since
 * its sort supplies the other.
 */
const hasBoundedVariables = (clause: Term): boolean =>
  clause.free.length > 0 &&
  clause.free.every((variable) => {
    const bounds = collectAtoms(getGuards(clause)).filter(({ op, free }) => op !== 'eq' && free.includes(variable));
    return variable.sort === INT ? bounds.length > 1 : getWidth(variable.sort) > 0 && bounds.length > 0;
  });

const getFirstValues = (sort: Sort, count: number): Term[] =>
  unique(
    range(count).map((index) =>
      sort === INT ? numeral(index) : createBitVectorLiteral(BigInt(index), getWidth(sort)),
    ),
  );

/**
 * Returns the instances of `clause` at the first `length` values, and a formula stating that its guards exclude all
 * other values.
 */
function expandClause(clause: Term, length: number, deadline: Deadline): Term[] {
  const { free } = clause;
  const choices = free.map(({ sort }) => getFirstValues(sort, length));
  const membership = and(free.map((variable, index) => or(choices[index].map((value) => eq(variable, value)))));
  const guards = getDisjuncts(clause).filter((literal) => collectNonGroundApplications(literal).length === 0);
  const instances = [...cartesianProduct(choices)].map((values) => {
    deadline.throwIfExpired();
    return simplify(substitute(clause, createSubstitution(free, values)));
  });
  return [forall(free, or([...guards, membership])), ...instances];
}

const getEngineState = (context: SearchContext): { clauses: Term[]; lengths: number[] } =>
  context.getOrCreateState(smallRangesFinder, () => {
    const clauses = getClauses(normalizeFormulas(context.formulas));
    const countInstances = (length: number): number =>
      clauses.filter(hasBoundedVariables).reduce((total, { free }) => total + length ** free.length, 0);
    return {
      clauses,
      lengths: RANGE_LENGTHS.filter((length) => countInstances(length) > 0 && countInstances(length) <= MAX_INSTANCES),
    };
  });

export const smallRangesFinder: Omit<Engine, 'name'> = {
  isApplicable: (context) => !context.hasUninterpretedSorts && getEngineState(context).lengths.length > 0,
  run(context, timeSlice) {
    const [{ formulas }, { clauses, lengths }] = [context, getEngineState(context)];
    const symbols = unique([...collectSymbols(formulas), ...collectSymbols(clauses).filter(isConstantSymbol)]);
    for (; lengths.length > 0; lengths.shift()) {
      using solver = new Z3Solver('general');
      for (const clause of clauses)
        for (const formula of hasBoundedVariables(clause)
          ? expandClause(clause, lengths[0], timeSlice)
          : [forall(clause.free, clause)])
          solver.add(formula);
      const model = solver.check(timeSlice) === 'sat' ? readSolverModel(solver, formulas, symbols) : undefined;
      if (model && isModelOf(model, formulas, timeSlice)) return toSatOutcome(model);
    }
    return undefined;
  },
};
