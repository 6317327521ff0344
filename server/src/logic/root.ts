import { range } from '../base/collections';
import { isZero } from './rational';
import { simplify } from './simplify';
import { toCoefficients, countRootsUpTo, toSquareFree, evaluatePolynomial } from './sturm';
import { add, eq, lt, mul, numeral, root, type Root, type Term } from './term';

export function getRootPolynomial(root: Root, unknown: Term): Term {
  const monomials = root.args
    .slice(2)
    .map((coefficient, degree) => mul(coefficient, ...range(degree).map(() => unknown)));
  return simplify(add(...monomials.reverse()));
}

/** Returns the constraints that hold exactly when `unknown` equals `root`. */
export const createRootConditions = (root: Root, unknown: Term): Term[] => [
  eq(getRootPolynomial(root, unknown), numeral(0)),
  lt(root.args[0], unknown),
  lt(unknown, root.args[1]),
];

export const EXPECTED_POLYNOMIAL_MESSAGE = 'expected a polynomial in `x` with numerals as its coefficients';

/** Returns the unique root of `polynomial` strictly between the numerals `low` and `high`, or an error message. */
export function isolateRoot(polynomial: Term, unknown: Term, low: Term, high: Term): Term | string {
  const inputCoefficients = toCoefficients(polynomial, unknown);
  if (!inputCoefficients || inputCoefficients.length < 2) return EXPECTED_POLYNOMIAL_MESSAGE;
  if (low.op !== 'numeral' || high.op !== 'numeral') return 'expected two numerals after the polynomial';
  const coefficients = toSquareFree(inputCoefficients);
  const rootsBelowCount = countRootsUpTo(coefficients, low.value);
  const rootCount =
    countRootsUpTo(coefficients, high.value) -
    rootsBelowCount -
    Number(isZero(evaluatePolynomial(coefficients, high.value)));
  if (rootCount !== 1) return `expected one root between these bounds, found ${Math.max(rootCount, 0)}`;
  if (coefficients.length === 2) return numeral(coefficients[0].neg().div(coefficients[1]));
  return root([low, high, ...coefficients.map(numeral)], rootsBelowCount + 1);
}
