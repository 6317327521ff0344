// Models in which some functions have a given form with unknown coefficients.

import { unique } from '../../base/collections';
import { Inliner } from '../../checker/inline';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Definition, Model, Point } from '../../logic/model';
import { simplify } from '../../logic/simplify';
import { FunctionSymbol } from '../../logic/symbol';
import { apply, isGround, isValue, numeral, type Term } from '../../logic/term';
import { createSubstitution, collectApplications, createRewriter, substitute } from '../../logic/traverse';

export type Forms = ReadonlyMap<FunctionSymbol, Definition>;

export const substituteForms = (formulas: readonly Term[], forms: Forms): Term[] =>
  formulas.map(
    createRewriter((term) => {
      const form = term.op === 'apply' && forms.get(term.symbol);
      return form ? substitute(form.body, createSubstitution(form.parameters, term.args)) : term;
    }),
  );

/**
 * Returns an unchecked candidate that defines each function by its entry in `forms`, taking the coefficients and the
 * other symbols from `model`.
 */
export function instantiateForms(model: Model, forms: Forms, formulas: readonly Term[]): Model {
  const { inline } = new Inliner(model);
  // A coefficient that occurs in no formula is set to zero.
  const zeroUnassignedCoefficients = createRewriter((term) => (term.op === 'apply' ? numeral(0) : term));
  const defined = [...forms].map(([symbol, { parameters, body }]) => ({
    symbol,
    points: [],
    definition: { parameters, body: simplify(zeroUnassignedCoefficients(inline(body))) },
  }));
  const otherInterpretations = model.interpretations.filter(
    ({ symbol }) => !forms.has(symbol) && !symbol.name.startsWith('#'),
  );
  const combinedModel = { ...model, interpretations: [...otherInterpretations, ...defined] };
  const evaluate = createModelEvaluator(combinedModel);
  const evaluatePoints = (symbol: FunctionSymbol): Point[] => {
    const applications = collectApplications(formulas).filter(
      (application) => application.symbol === symbol && isGround(application),
    );
    return unique(
      applications.map(({ args }) =>
        apply(
          symbol,
          args.map((arg) => evaluate(arg) ?? arg),
        ),
      ),
    ).flatMap((application) => {
      const value = evaluate(application);
      return value && application.args.every(isValue) ? { args: application.args, value } : [];
    });
  };
  return {
    ...combinedModel,
    interpretations: [
      ...otherInterpretations,
      ...defined.map((interpretation) => ({ ...interpretation, points: evaluatePoints(interpretation.symbol) })),
    ],
  };
}
