// The checker does not eliminate quantifiers, so a certificate lists the values at which the model satisfies each
// existential formula.

import { cartesianProduct } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import type { Instantiation } from '../../checker/certificate';
import { substituteExamples } from '../../checker/check';
import { Inliner } from '../../checker/inline';
import { hasNonlinearTerms } from '../../logic/linear';
import type { Model } from '../../logic/model';
import { skolemizeFormulas } from '../../logic/skolemise';
import { hasListedValues, isNumeric } from '../../logic/sort';
import { apply, FALSE, not, numeral, type Quantification, type Term } from '../../logic/term';
import { createSubstitution, substitute } from '../../logic/traverse';
import { Z3Solver } from '../../solver/z3/z3-solver';

export function findExamples(model: Model, formulas: readonly Term[], deadline: Deadline): Instantiation[] {
  const examples: Instantiation[] = [];
  const inliner = new Inliner(model);
  // A solver cannot search for values in a model with recursive definitions, but such a model interprets its Skolem
  // constants.
  const witnesses = new Map<Term, readonly Term[]>();
  if (model.carriers?.length || model.interpretations.some(({ definition }) => definition?.measure))
    skolemizeFormulas(formulas, true, witnesses);
  const isInModel = (term: Term): boolean => model.interpretations.some(({ symbol }) => apply(symbol) === term);
  const findWitnessValues = (formula: Quantification): readonly Term[] | undefined => {
    const skolemTerms = witnesses.get(formula);
    if (skolemTerms?.every(isInModel)) return (examples.push({ formula, terms: skolemTerms }), skolemTerms);
    if (formula.bound.every(({ sort }) => hasListedValues(sort)) || model.carriers?.length) return undefined;
    const [finiteVariables, infiniteVariables] = [true, false].map((side) =>
      formula.bound.filter(({ sort }) => hasListedValues(sort) === side),
    );
    const condition = formula.op === 'exists' ? formula.args[0] : not(formula.args[0]);
    for (const elements of cartesianProduct(finiteVariables.map(({ sort }) => inliner.getValues(sort)))) {
      const inlinedCondition = inliner.inline(substitute(condition, createSubstitution(finiteVariables, elements)));
      const values =
        inlinedCondition === FALSE ? undefined : findSatisfyingValues(inlinedCondition, infiniteVariables, deadline);
      if (!values) continue;
      const terms = formula.bound.map(
        (variable) => elements[finiteVariables.indexOf(variable)] ?? values[infiniteVariables.indexOf(variable)],
      );
      examples.push({ formula, terms });
      return terms;
    }
    // A subformula that is false in this model is not needed, so it may be instantiated at arbitrary values.
    const terms = formula.bound.map(({ sort }) => (isNumeric(sort) ? numeral(0) : inliner.getValues(sort).at(0)));
    if (!terms.every((term) => term !== undefined)) return undefined;
    examples.push({ formula, terms });
    return terms;
  };
  for (const formula of formulas) substituteExamples(formula, findWitnessValues);
  return examples;
}

const findSatisfyingValues = (formula: Term, variables: readonly Term[], deadline: Deadline): Term[] | undefined => {
  using solver = new Z3Solver(formula.quantified || hasNonlinearTerms([formula]) ? 'general' : 'incremental');
  solver.add(formula);
  return solver.check(deadline) === 'sat' ? variables.map((variable) => solver.getValue(variable)) : undefined;
};
