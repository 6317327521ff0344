// Proves `unsat` by the theorems on derivatives, and `sat` by polynomial models. Both strategies are incomplete, so a
// failure of one does not imply the opposite verdict.

import { Deadline, catchTimeout } from '../../../base/deadline';
import { matchDerivativeAxiom, type Derivative } from '../../../logic/derivatives';
import { skolemizeFormulas } from '../../../logic/skolemise';
import type { Term } from '../../../logic/term';
import { instantiateTheorem, type Theorem } from '../../calculus/mean-values';
import { createPolynomialForms } from '../../calculus/polynomials';
import { instantiateForms, substituteForms } from '../../models/ansatz';
import { isModelOf } from '../../models/validate-model';
import type { Engine } from '../engine';
import type { Outcome } from '../outcome';
import { SearchContext } from '../search-context';

/** Each entry is a theorem to instantiate, or the degree of the polynomials to try. */
const STRATEGIES: readonly (Theorem | number)[] = ['mean value', 1, 2, 'quotients', 3, 'Taylor', 4, 5, 7, 9, 11];

function tryStrategy(
  context: SearchContext,
  pairs: readonly Derivative[],
  skolemizedFormulas: readonly Term[],
  strategy: Theorem | number,
  deadline: Deadline,
): Outcome | 'failed' | undefined {
  if (typeof strategy === 'string') {
    const { verdict } = context.solve(
      [...skolemizedFormulas, ...instantiateTheorem(strategy, skolemizedFormulas, pairs)],
      deadline,
    );
    const reason = { code: 'derivative-theorems' } as const;
    return verdict === 'unsat' ? { verdict, reason } : verdict === 'sat' ? 'failed' : undefined;
  }
  const { forms, conditions } = createPolynomialForms(pairs, strategy);
  const { verdict, model } = context.solve([...substituteForms(skolemizedFormulas, forms), ...conditions], deadline);
  const candidate = model && instantiateForms(model, forms, skolemizedFormulas);
  const checkDeadline = deadline.extendBudget(1000);
  if (
    candidate &&
    isModelOf(model, conditions, checkDeadline) &&
    isModelOf(candidate, skolemizedFormulas, checkDeadline)
  )
    return {
      verdict: 'sat',
      reason: { code: 'polynomial-model' },
      model: candidate,
    };
  return verdict === 'unknown' ? undefined : 'failed';
}

const getUntriedStrategies = (context: SearchContext): Set<Theorem | number> =>
  context.getOrCreateState(derivativesEngine, () => new Set(STRATEGIES));

export const derivativesEngine: Engine = {
  name: 'derivatives',
  isApplicable: (context) => context.features.hasDerivatives && getUntriedStrategies(context).size > 0,
  run(context, timeSlice) {
    const untried = getUntriedStrategies(context);
    const pairs = context.formulas.flatMap((formula) => matchDerivativeAxiom(formula) ?? []);
    const skolemizedFormulas = skolemizeFormulas(
      context.formulas.filter((formula) => !matchDerivativeAxiom(formula)),
      true,
    );
    for (let budget = 300; untried.size > 0; budget *= 3) {
      for (const strategy of untried) {
        timeSlice.throwIfExpired();
        const strategyDeadline = timeSlice.createSubDeadline(1, budget);
        const outcome = catchTimeout(() => tryStrategy(context, pairs, skolemizedFormulas, strategy, strategyDeadline));
        if (typeof outcome === 'object') return outcome;
        if (outcome === 'failed' || !strategyDeadline.expired) untried.delete(strategy);
      }
    }
    return undefined;
  },
};
