// The axioms that extend a distributive lattice to a Boolean algebra.

import { FunctionSymbol } from './symbol';
import { apply, eq, forall, join, le, meet, not, variable, type Term } from './term';

export interface BooleanAlgebra {
  readonly complement: FunctionSymbol;
  readonly top: FunctionSymbol;
  readonly bottom: FunctionSymbol;
}

export function createBooleanAlgebraAxioms({ complement, top, bottom }: BooleanAlgebra): Term[] {
  const x = variable('x', top.range);
  const [topTerm, bottomTerm, complementOfX] = [apply(top), apply(bottom), apply(complement, [x])];
  const laws = [
    le(x, topTerm),
    le(bottomTerm, x),
    le(meet(x, complementOfX), bottomTerm),
    le(topTerm, join(x, complementOfX)),
  ];
  return [not(eq(topTerm, bottomTerm)), ...laws.map((law) => forall([x], law))];
}
