// Polynomials with unknown coefficients for functions and their derivatives.

import { range } from '../../base/collections';
import type { Derivative } from '../../logic/derivatives';
import { REAL } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { add, eq, createGeneratedConstant, mul, numeral, variable, type Term } from '../../logic/term';
import type { Forms } from '../models/ansatz';

const x = variable('x', REAL);

/** Coefficients in order of increasing power, starting with the constant term. */
type Coefficients = readonly Term[];

const differentiatePolynomial = (coefficients: Coefficients): Coefficients =>
  coefficients.slice(1).map((coefficient, index) => mul(numeral(index + 1), coefficient));

/**
 * Returns a polynomial of at most `degree` for each function in `derivatives`, and the equations between coefficients
 * that arise where a function is the derivative of more than one function.
 */
export function createPolynomialForms(
  derivatives: readonly Derivative[],
  degree: number,
): { forms: Forms; conditions: Term[] } {
  const coefficientsBySymbol = new Map<FunctionSymbol, Coefficients>();
  const conditions: Term[] = [];
  const assignCoefficients = (symbol: FunctionSymbol, coefficients: Coefficients): void => {
    const existing = coefficientsBySymbol.get(symbol);
    if (existing) {
      const powers = range(Math.max(existing.length, coefficients.length));
      conditions.push(
        ...powers.map((power) => eq(existing.at(power) ?? numeral(0), coefficients.at(power) ?? numeral(0))),
      );
      return;
    }
    coefficientsBySymbol.set(symbol, coefficients);
    for (const { derivative } of derivatives.filter(({ antiderivative }) => antiderivative === symbol))
      assignCoefficients(derivative, differentiatePolynomial(coefficients));
  };
  const hasNoAntiderivative = ({ antiderivative }: Derivative): boolean =>
    !derivatives.some(({ derivative }) => derivative === antiderivative);
  for (const { antiderivative } of [...derivatives.filter(hasNoAntiderivative), ...derivatives])
    if (!coefficientsBySymbol.has(antiderivative))
      assignCoefficients(
        antiderivative,
        range(degree + 1).map((power) => createGeneratedConstant(`#${antiderivative.name}^${power}`, REAL)),
      );
  const buildPolynomial = (coefficients: Coefficients): Term =>
    add(...coefficients.map((coefficient, power) => mul(coefficient, ...range(power).map(() => x))));
  return {
    forms: new Map(
      [...coefficientsBySymbol].map(([symbol, coefficients]) => [
        symbol,
        { parameters: [x], body: buildPolynomial(coefficients) },
      ]),
    ),
    conditions,
  };
}
