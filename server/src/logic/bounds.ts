// Derives bounds and candidate values for one unknown from a formula.
import { generatePairs, unique } from '../base/collections';
import { toLinearDifference, createFloor, solveFor, linearToTerm } from './linear';
import { toNegationNormalForm } from './negation';
import { getSign } from './rational';
import { isNumericComparison, simplify, replaceAndSimplify } from './simplify';
import { isAssignableTo, INT, REAL } from './sort';
import { add, divide, neg, numeral, operation, sub, type Term, replaceArgs } from './term';
import { containsSubterm, collectSubterms } from './traverse';

function splitAbsoluteValues(formula: Term, unknown: Term): Term {
  if (formula.op === 'and' || formula.op === 'or') {
    return replaceArgs(
      formula,
      formula.args.map((arg) => splitAbsoluteValues(arg, unknown)),
    );
  }
  if (!isNumericComparison(formula) || formula.op === 'eq') return formula;
  const entry = [...toLinearDifference(formula).coefficients].find(
    ([term]) => term.op === 'abs' && containsSubterm(term, unknown),
  );
  if (!entry) return formula;
  const [absolute, factor] = entry;
  const rest = linearToTerm({
    ...toLinearDifference(formula),
    coefficients: omitKey(toLinearDifference(formula).coefficients, absolute),
  });
  const cases = [factor, factor.neg()].map((signed) =>
    simplify(operation(formula.op, [add(rest, operation('mul', [numeral(signed), absolute.args[0]])), numeral(0)])),
  );
  return splitAbsoluteValues(operation(getSign(factor) > 0 ? 'and' : 'or', cases), unknown);
}

const omitKey = <K, V>(map: ReadonlyMap<K, V>, key: K): Map<K, V> =>
  new Map([...map].filter(([entryKey]) => entryKey !== key));

/**
 * Converts `formula` to negation normal form, and splits each `abs` that contains `unknown` in an inequality by sign.
 */
export const toNnfWithoutAbs = (formula: Term, unknown: Term): Term =>
  splitAbsoluteValues(toNegationNormalForm(formula), unknown);

function computeDegree(term: Term, unknown: Term): number {
  if (term === unknown || !containsSubterm(term, unknown)) return Number(term === unknown);
  const degrees = term.args.map((arg) => computeDegree(arg, unknown));
  if (term.op === 'mul') return degrees.reduce((total, degree) => total + degree);
  const preservesDegree = ['add', 'sub', 'neg'].includes(term.op) || (term.op === 'divide' && degrees[1] === 0);
  return preservesDegree ? Math.max(...degrees) : Infinity;
}

/**
 * Solves `a * unknown + b = 0`, where `a` is not a numeral. Returns `undefined` unless `difference` has degree 1 in
 * `unknown`.
 */
function solveAsQuotient(difference: Term, unknown: Term): Term | undefined {
  if (computeDegree(difference, unknown) !== 1) return undefined;
  const [atZero, atOne] = [0, 1].map((value) => replaceAndSimplify(difference, unknown, numeral(value)));
  return divide(simplify(neg(atZero)), simplify(sub(atOne, atZero)));
}

/** Returns the values of `unknown` at which the truth value of an atom of `formula` changes. */
export function findCriticalValues(formula: Term, unknown: Term): Term[] {
  const solveAtom = (atom: Term): Term | undefined => {
    if (isNumericComparison(atom)) {
      const solved = solveFor(toLinearDifference(atom), unknown);
      return solved ? linearToTerm(solved) : solveAsQuotient(sub(atom.args[0], atom.args[1]), unknown);
    }
    return (atom.op === 'eq' || atom.op === 'le') && atom.args.includes(unknown)
      ? atom.args.find((side) => side !== unknown)
      : undefined;
  };
  const values = collectSubterms([toNnfWithoutAbs(formula, unknown)]).flatMap((atom) => solveAtom(atom) ?? []);
  return unique(
    values.filter(
      (value) =>
        !containsSubterm(value, unknown) && value.free.every((freeVariable) => formula.free.includes(freeVariable)),
    ),
  );
}

/**
 * Returns the critical values, their neighbours at distance 1 and their midpoints. If `formula` is linear and
 * satisfiable, one of them satisfies it.
 */
export function computeTestValues(formula: Term, unknown: Term): Term[] {
  const critical = findCriticalValues(formula, unknown);
  if (unknown.sort !== INT && unknown.sort !== REAL) return critical;
  const roundedValues = unknown.sort === INT ? critical.map(createFloor) : critical;
  const adjacentValues = roundedValues.flatMap((value) => [add(value, numeral(1)), add(value, numeral(-1))]);
  const midpoints =
    unknown.sort === INT ? [] : [...generatePairs(critical)].map((pair) => divide(add(...pair), numeral(2)));
  return unique([...roundedValues, ...midpoints, ...adjacentValues].map(simplify));
}

/**
 * Solves `equation` for its subterm `unknown`. Returns `undefined` if no solution has a compatible sort and is free of
 * `unknown`.
 */
export function solveEquation(equation: Term, unknown: Term): Term | undefined {
  if (equation.op !== 'eq') return undefined;
  const solved = isNumericComparison(equation) ? solveFor(toLinearDifference(equation), unknown) : undefined;
  const otherSide = equation.args.includes(unknown) ? equation.args.find((side) => side !== unknown) : undefined;
  const value = solved ? linearToTerm(solved) : otherSide;
  return value && isAssignableTo(value.sort, unknown.sort) && !containsSubterm(value, unknown) ? value : undefined;
}
