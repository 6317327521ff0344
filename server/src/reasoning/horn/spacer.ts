// Solves Horn clauses with Spacer, Z3's property-directed engine. It also supports bodies with several relations.

import { catchTimeout } from '../../base/deadline';
import { toHornClauses, type HornClause } from '../../logic/horn';
import { collectSorts } from '../../logic/carriers';
import { and, FALSE, forall, implies, type Term } from '../../logic/term';
import { collectSymbols } from '../../logic/traverse';
import { Z3Solver, type Z3SolverKind } from '../../solver/z3/z3-solver';
import type { Engine } from '../decision/engine';
import { SearchContext, toSatOutcome } from '../decision/search-context';
import { computeUnreducedCore } from '../decision/unreduced';
import { readSolverModel } from '../models/solver-model';
import { validateModel } from '../models/validate-model';

const MODEL_CHECK_BUDGET = 2000;

function toFormula({ body, constraints, head }: HornClause): Term {
  const rule = implies(and([...body, ...constraints]), head ?? FALSE);
  return forall(rule.free, rule);
}

function createEngineState({ formulas }: SearchContext): { clauses: Term[]; solverKinds: Z3SolverKind[] } {
  const clauses = formulas.some(({ quantified }) => quantified) ? toHornClauses(formulas) : undefined;
  const hasArrays = collectSorts(formulas).some(({ kind }) => kind === 'array');
  return {
    clauses: clauses?.map(toFormula) ?? [],
    solverKinds: !clauses?.some(({ body }) => body.length > 0)
      ? []
      : hasArrays
        ? ['quantified-horn', 'horn']
        : ['horn'],
  };
}

export const spacerEngine: Engine = {
  name: 'spacer',
  isApplicable: (context) =>
    context.getOrCreateState(spacerEngine, () => createEngineState(context)).solverKinds.length > 0,
  run(context, timeSlice) {
    const { formulas, problem } = context;
    const { clauses, solverKinds } = context.getOrCreateState(spacerEngine, () => createEngineState(context));
    for (const solverKind of [...solverKinds]) {
      const solverDeadline = timeSlice.createSubDeadline(solverKind === solverKinds.at(-1) ? 1 : 0.5);
      using solver = new Z3Solver(solverKind);
      for (const clause of clauses) solver.add(clause);
      const answer = catchTimeout(() => solver.check(solverDeadline));
      if (answer) solverKinds.splice(solverKinds.indexOf(solverKind), 1);
      const candidate = answer === 'sat' ? readSolverModel(solver, formulas, collectSymbols(formulas)) : undefined;
      if (answer === 'unsat')
        return {
          verdict: answer,
          reason: { code: 'horn-derivation' } as const,
          computeCore: (deadline) => computeUnreducedCore(problem, deadline),
        };
      const outcome = toSatOutcome(
        validateModel(candidate, formulas, timeSlice.extendBudget(MODEL_CHECK_BUDGET)).model,
      );
      if (outcome) return outcome;
    }
    return undefined;
  },
};
