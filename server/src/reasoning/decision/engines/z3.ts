// Runs Z3 on the unreduced problem, so that LocLens decides every problem that Z3 alone decides.

import { Deadline } from '../../../base/deadline';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext, toSatOutcome } from '../search-context';
import { computeUnreducedCore, findUnreducedPartialModel, solveUnreduced } from '../unreduced';

const getEngineState = (context: SearchContext): { hasEnded: boolean } =>
  context.getOrCreateState(z3Engine, () => ({ hasEnded: false }));

function runZ3Engine(context: SearchContext, timeSlice: Deadline): Outcome | undefined {
  const { problem } = context;
  const { answer, model, isTrusted, checkModel } = solveUnreduced(problem, timeSlice);
  if (answer === 'unsat')
    return {
      verdict: answer,
      reason: { code: 'z3', verdict: answer },
      computeCore: (deadline) => computeUnreducedCore(problem, deadline),
    };
  if (model) return toSatOutcome(model);
  if (isTrusted)
    return {
      verdict: 'sat',
      reason: { code: 'z3', verdict: 'sat' },
      checkModel,
      getPartialModel: (deadline) => findUnreducedPartialModel(problem, context.reductionState.plan, deadline),
    };
  context.hasUnconfirmedModel ||= answer === 'sat';
  // Z3 restarts in each time slice, and would return the same result.
  getEngineState(context).hasEnded = true;
  return undefined;
}

export const z3Engine: Engine = {
  name: 'z3',
  isApplicable: (context) => !getEngineState(context).hasEnded,
  run: runZ3Engine,
};
