// Evaluates a nonlinear formula at a few likely values, which often falsifies it much faster than a solver.
import { cartesianProduct, unique } from '../../base/collections';
import { Evaluator } from '../../logic/evaluator';
import { isNonlinear } from '../../logic/linear';
import { isInteger, ONE, type Rational } from '../../logic/rational';
import { REAL } from '../../logic/sort';
import { numeral, type Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';

const MAX_TUPLES = 3000;

export function isFalseAtSomeSample(formula: Term): boolean {
  const parts = collectSubterms([formula]);
  if (formula.quantified || !parts.some(isNonlinear)) return false;
  const boundValues = parts.flatMap((term) =>
    term.op === 'le' || term.op === 'lt'
      ? term.args.flatMap((side) => (side.op === 'numeral' ? [side.value] : []))
      : [],
  );
  const getNeighborhood = (value: Rational): Rational[] => [
    value,
    value.sub(ONE),
    value.add(ONE),
    value.add(ONE.div(2)),
  ];
  const values = unique(boundValues.flatMap(getNeighborhood).map(numeral)).map(({ value }) => value);
  const samplesPerVariable = Math.floor(MAX_TUPLES ** (1 / formula.free.length));
  const evaluator = new Evaluator({ applySymbol: () => undefined });
  for (const tuple of cartesianProduct(
    formula.free.map(({ sort }) =>
      values.filter((value) => sort === REAL || isInteger(value)).slice(0, samplesPerVariable),
    ),
  )) {
    if (
      evaluator.evaluateTerm(formula, new Map(formula.free.map((variable, index) => [variable, tuple[index]]))) ===
      false
    )
      return true;
  }
  return false;
}
