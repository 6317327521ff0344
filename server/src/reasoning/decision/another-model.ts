// Finds a model that differs from the models that were already displayed.
import { generatePairs } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Model } from '../../logic/model';
import { type Problem, getAllFormulas } from '../../logic/problem/problem';
import { getFormulas, normalizeFormulas } from '../../logic/problem/rules';
import { isAbstract, isEnumeration } from '../../logic/sort';
import { and, eq, not, type Term } from '../../logic/term';
import { collectAtoms, getConjuncts, collectSubterms } from '../../logic/traverse';
import { computeAnswer } from './answer';
import type { Answer } from './results';

/**
 * Returns a formula that fixes `terms` to their values in `model`. Elements of abstract sorts have no literals, so for
 * those it states which terms are equal.
 */
function describeModel(model: Model, terms: readonly Term[]): Term {
  const evaluate = createModelEvaluator(model);
  const abstractTerms = terms.filter(({ sort }) => isAbstract(sort) && !isEnumeration(sort));
  const comparisons = [...generatePairs(abstractTerms)]
    .filter(([first, second]) => first.sort === second.sort)
    .map(([first, second]) => eq(first, second));
  return and(
    [...terms.filter((term) => !abstractTerms.includes(term)), ...comparisons].flatMap((term) => {
      const value = evaluate(term);
      return value && value.op !== 'root' ? [eq(term, value)] : [];
    }),
  );
}

/**
 * Searches for a model that differs from all `excludedModels`: first in the truth value of a ground atom, then in the
 * value of a ground term.
 */
export function findDistinctModel(problem: Problem, excludedModels: readonly Model[], deadline: Deadline): Answer {
  const { ground } = normalizeFormulas(getAllFormulas(problem));
  const formulas = getFormulas(ground);
  const skolemizedFormulas = ground
    .filter(({ origin }) => getAllFormulas(problem)[origin].quantified)
    .map(({ formula }) => formula);
  const atoms = collectAtoms(formulas).filter((atom) => !formulas.flatMap(getConjuncts).includes(atom));
  const terms = collectSubterms([...formulas, ...problem.axioms, ...problem.goal]).filter(
    (term) => term.op === 'apply' && term.free.length === 0,
  );
  const findDifferingModel = (distinguishingTerms: readonly Term[], searchDeadline: Deadline): Answer =>
    computeAnswer(
      {
        ...problem,
        script: undefined,
        goal: [
          ...problem.goal,
          ...skolemizedFormulas,
          ...excludedModels.map((model) => not(describeModel(model, distinguishingTerms))),
        ],
      },
      searchDeadline,
    );
  const answerWithOtherAtoms =
    atoms.length > 0 ? findDifferingModel(atoms, deadline.createSubDeadline(0.4)) : undefined;
  const { verdict, reason, evidence, model, modelNote, stats } =
    answerWithOtherAtoms?.verdict === 'sat' ? answerWithOtherAtoms : findDifferingModel(terms, deadline);
  if (verdict === 'unsat') return { verdict, reason: { code: 'no-other-model' }, stats };
  return { verdict, reason, evidence, model, modelNote, stats };
}
