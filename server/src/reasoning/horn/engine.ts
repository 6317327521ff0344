// Solves linear Horn clauses by invariant search, which finds quantified invariants over arrays where Spacer does not.

import { toHornClauses } from '../../logic/horn';
import type { Engine } from '../decision/engine';
import type { Answer } from '../decision/results';
import { SearchContext, toSatOutcome } from '../decision/search-context';
import { validateModel } from '../models/validate-model';
import { SafetyContext } from '../systems/context';
import { resumeSafetyCheck } from '../systems/safe';
import { HornSystem } from './system';

function buildHornSystem({ formulas }: SearchContext): HornSystem | undefined {
  const clauses = formulas.some(({ quantified }) => quantified) ? toHornClauses(formulas) : undefined;
  if (!clauses?.every(({ body, head }) => body.length === 1 || (head && body.length === 0))) return undefined;
  const hornSystem = new HornSystem(clauses);
  const { init, steps } = hornSystem.system;
  // An array that was not converted to a function would remain a free variable.
  return [...init, ...hornSystem.property, ...steps.flatMap((step) => step.formulas)].every(
    ({ free }) => free.length === 0,
  )
    ? hornSystem
    : undefined;
}

/** Returns the transition system of linear clauses, with the state of its search. */
const getEngineState = (context: SearchContext): { hornSystem: HornSystem; safetyContext: SafetyContext } | undefined =>
  context.getOrCreateState(hornEngine, () => {
    const hornSystem = buildHornSystem(context);
    return (
      hornSystem && {
        hornSystem,
        safetyContext: new SafetyContext(
          { axioms: [], levels: [], goal: hornSystem.property },
          hornSystem.system,
          Infinity,
        ),
      }
    );
  });

export const hornEngine: Engine = {
  name: 'horn',
  isApplicable: (context) => context.problem.script !== undefined && getEngineState(context) !== undefined,
  run(context, timeSlice) {
    const { hornSystem, safetyContext } = getEngineState(context)!;
    const { verdict, invariant, trace } = resumeSafetyCheck(safetyContext, timeSlice, { acceptsAnyRun: true });
    if (verdict === 'sat' && trace)
      return {
        verdict: 'unsat',
        reason: { code: 'horn-derivation', factCount: trace.length },
      };
    const model = invariant && {
      total: true,
      universes: [],
      interpretations: hornSystem.extractDefinitions(invariant),
    };
    return toSatOutcome(validateModel(model, context.formulas, timeSlice.extendBudget(2000)).model);
  },
};

/**
 * Converts an answer on the satisfiability of the rules with the negated query to an answer on the derivability of the
 * query.
 */
export function toDerivabilityAnswer({ verdict, reason, stats }: Answer): Answer {
  if (verdict === 'unknown') return { verdict, reason, stats };
  const isDerivable = verdict === 'unsat';
  return {
    verdict: isDerivable ? 'sat' : 'unsat',
    reason: { ...reason, context: { kind: 'query', isDerivable } },
    evidence: 'solver',
    stats,
  };
}
