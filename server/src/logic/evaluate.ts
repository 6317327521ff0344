import { evaluateAlgebraicOperation } from './algebraic';
import { substituteCarriers, SortMap } from './carriers';
import { introduceChoiceSymbols } from './choices';
import { Evaluator } from './evaluator';
import { mergeChoices, type Model } from './model';
import { createStructure } from './structure';
import type { Term } from './term';
import { isRational, valueToTerm, getValue } from './value';

/**
 * Returns a function that evaluates a closed term in `model`. It returns `undefined` if the value is not determined or
 * requires a solver.
 */
export function createModelEvaluator(model: Model): (term: Term) => Term | undefined {
  const structure = Object.assign(createStructure(substituteCarriers(mergeChoices(model))), {
    calculateWithRoots: evaluateAlgebraicOperation,
  });
  const [evaluator, sortMap] = [
    new Evaluator(structure),
    model.carriers?.length ? SortMap.fromModel(model) : undefined,
  ];
  return (inputTerm) => {
    const term = model.choices ? introduceChoiceSymbols(inputTerm) : inputTerm;
    const value = evaluator.evaluateTerm(sortMap?.mapTerm(term) ?? term);
    return value === undefined ? undefined : valueToTerm(value);
  };
}

/** Returns a floating-point approximation of the numeric value `term`, for display. */
export function approximateValue(term: Term): number | undefined {
  const value = getValue(term);
  if (isRational(value)) return value.valueOf();
  return term.op === 'root'
    ? ((approximateValue(term.args[0]) ?? 0) + (approximateValue(term.args[1]) ?? 0)) / 2
    : undefined;
}

const compareValues = (left: Term, right: Term): number =>
  left.op === 'numeral' && right.op === 'numeral'
    ? left.value.compare(right.value)
    : (approximateValue(left) ?? 0) - (approximateValue(right) ?? 0);

/** Compares two tuples of values lexicographically by their numeric values. */
export const compareTuples = (left: readonly Term[], right: readonly Term[]): number =>
  left.map((value, index) => compareValues(value, right[index])).find(Boolean) ?? 0;
