// Runs Z3 on a verifier's script with a low limit on instance generations. Most goals need no more, and matching loops
// would prevent their proof. It runs before Z3 with default settings, which soon gets a separate process.

import type { Engine } from '../engine';
import { SearchContext } from '../search-context';
import { computeUnreducedCore, solveUnreduced } from '../unreduced';

/** Z3's default is 10. This option is prepended, so a setting in the script overrides it. */
const SHALLOW_MATCHING_OPTION = '(set-option :smt.qi.eager_threshold 5)\n';

const getEngineState = (context: SearchContext): { hasEnded: boolean } =>
  context.getOrCreateState(shallowMatchingEngine, () => ({ hasEnded: false }));

export const shallowMatchingEngine: Engine = {
  name: 'shallow-matching',
  isApplicable: (context) => context.problem.script !== undefined && !getEngineState(context).hasEnded,
  run(context, timeSlice) {
    const { problem } = context;
    const { answer } = solveUnreduced(
      { ...problem, script: () => SHALLOW_MATCHING_OPTION + problem.script?.() },
      timeSlice,
    );
    if (answer === 'unsat')
      return {
        verdict: answer,
        reason: { code: 'z3', verdict: answer },
        computeCore: (deadline) => computeUnreducedCore(problem, deadline),
      };
    getEngineState(context).hasEnded = true;
    return undefined;
  },
};
