// Finds a candidate model after `unknown`. SMT-LIB lets a verifier request one to locate the assertion that may fail.

import { catchTimeout, type Deadline } from '../../base/deadline';
import type { Model } from '../../logic/model';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import { skolemizeFormulas } from '../../logic/skolemise';
import { collectSymbols } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';
import { readSolverModel } from '../models/solver-model';
import { isModelOf } from '../models/validate-model';
import { getPatterns } from './unreduced';

/**
 * Limits on the instantiation depth. A lower limit gives a less accurate candidate, but terminates despite a matching
 * loop.
 */
const GENERATIONS = [4, 2, 1, 0];
const BUDGET_PER_ATTEMPT = 1500;

function findModelByMatching(problem: Problem, maxGenerations: number, deadline: Deadline): Model | undefined {
  const sourceFormulas = getAllFormulas(problem);
  const formulas = skolemizeFormulas(sourceFormulas, true);
  using solver = new Z3Solver('incremental');
  solver.restrictToEMatching(maxGenerations);
  for (const formula of formulas) solver.add(formula, getPatterns(problem, formula));
  if (solver.check(deadline) === 'unsat' || !solver.hasModel()) return undefined;
  const model = readSolverModel(solver, formulas, collectSymbols(formulas));
  const ground = sourceFormulas.filter(({ quantified }) => !quantified);
  return model && isModelOf(model, ground, deadline.extendBudget(BUDGET_PER_ATTEMPT)) ? model : undefined;
}

/**
 * Returns a total model of the quantifier-free formulas of `problem`. Of the quantified formulas, it satisfies only the
 * instances that E-matching generated.
 */
export function findCandidateModel(problem: Problem, deadline: Deadline): Model | undefined {
  for (const maxGenerations of GENERATIONS) {
    const model = catchTimeout(() =>
      findModelByMatching(problem, maxGenerations, deadline.createSubDeadline(0.5, BUDGET_PER_ATTEMPT)),
    );
    if (model) return model;
  }
  return undefined;
}
