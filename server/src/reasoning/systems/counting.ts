// If steps only add constants to a variable, its value depends on how often each step was taken and not on their order.
// Asserting this lets the solver refute all orders at once.
import { toLinearDifference, solveFor } from '../../logic/linear';
import type { Step } from '../../logic/problem/problem';
import { Unrolling } from '../../logic/problem/unrolling';
import { ONE, ZERO, type Rational } from '../../logic/rational';
import { isNumericComparison } from '../../logic/simplify';
import { isNumeric, REAL } from '../../logic/sort';
import { isConstantSymbol, type FunctionSymbol } from '../../logic/symbol';
import { add, apply, eq, createGeneratedConstant, le, mul, numeral, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';

function getIncrement(symbol: FunctionSymbol, { changes, formulas }: Step): Rational | undefined {
  const primed = changes.find(({ before }) => before === symbol)?.after;
  if (!primed) return ZERO;
  for (const formula of formulas.flatMap(getConjuncts)) {
    const value =
      formula.op === 'eq' && isNumericComparison(formula) && solveFor(toLinearDifference(formula), apply(primed));
    if (value && value.coefficients.size === 1 && value.coefficients.get(apply(symbol))?.equals(ONE))
      return value.constant;
  }
  return undefined;
}

/** Returns the constraints on the counter variables that hold after any `stepCount` steps. */
export function createCountingConstraints(unrolling: Unrolling, stepCount: number): Term[] {
  const { steps } = unrolling.system;
  const counts = steps.map((_, index) => createGeneratedConstant(`#count${index}@${stepCount}`, REAL));
  const totals = [...unrolling.getStateRenaming(stepCount)].flatMap(([symbol, copy]) => {
    if (!isConstantSymbol(symbol) || !isNumeric(symbol.range)) return [];
    const increments = steps.map((step) => getIncrement(symbol, step));
    if (!increments.every((increment) => increment !== undefined)) return [];
    return [
      eq(apply(copy), add(apply(symbol), ...counts.map((count, index) => mul(numeral(increments[index]), count)))),
    ];
  });
  if (totals.length === 0 || steps.length < 2) return [];
  return [...totals, eq(add(...counts), numeral(stepCount)), ...counts.map((count) => le(numeral(0), count))];
}
