// Encodes as a formula that one function is the derivative of another. Only the `derivatives` engine interprets the
// formula.

import { REAL } from './sort';
import { FunctionSymbol } from './symbol';
import {
  abs,
  and,
  apply,
  distance,
  exists,
  forall,
  implies,
  le,
  lt,
  mul,
  numeral,
  sub,
  variable,
  type Term,
} from './term';
import { collectFunctions } from './traverse';

export interface Derivative {
  readonly antiderivative: FunctionSymbol;
  readonly derivative: FunctionSymbol;
}

const [x, y, epsilon, delta] = ['x', 'y', 'ε', 'δ'].map((name) => variable(name, REAL));

/** Returns true for the tolerance variable of `createDerivativeAxiom`, which the source does not mention. */
export const isToleranceVariable = (term: Term): boolean => term === epsilon;

export const isRealFunction = ({ domain, range }: FunctionSymbol): boolean =>
  domain.length === 1 && domain[0] === REAL && range === REAL;

export function createDerivativeAxiom({ antiderivative, derivative }: Derivative): Term {
  const error = sub(
    sub(apply(antiderivative, [y]), apply(antiderivative, [x])),
    mul(apply(derivative, [x]), sub(y, x)),
  );
  const isClose = implies(lt(distance(y, x), delta), le(abs(error), mul(epsilon, distance(y, x))));
  const createPositivityConstraint = (term: Term): Term => lt(numeral(0), term);
  return forall(
    [x, epsilon],
    implies(
      createPositivityConstraint(epsilon),
      exists([delta], and([createPositivityConstraint(delta), forall([y], isClose)])),
    ),
  );
}

/**
 * Returns the functions from which `createDerivativeAxiom` built `formula`, or `undefined` if `formula` is not such an
 * axiom.
 */
export function matchDerivativeAxiom(formula: Term): Derivative | undefined {
  if (formula.op !== 'forall' || formula.bound[1] !== epsilon) return undefined;
  const [antiderivative, derivative = antiderivative] = collectFunctions([formula]);
  return antiderivative && createDerivativeAxiom({ antiderivative, derivative }) === formula
    ? { antiderivative, derivative }
    : undefined;
}
