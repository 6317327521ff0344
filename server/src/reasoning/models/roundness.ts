// Constraints that make a numeric value easy to read.
import { simplify } from '../../logic/simplify';
import { and, eq, floor, le, mul, numeral, type Term } from '../../logic/term';

export const createRangeConstraint = (term: Term, [low, high]: readonly number[]): Term =>
  and([le(numeral(low), term), le(term, numeral(high))]);

export function isMultipleOfFraction(term: Term, denominator: number): Term {
  const scaled = simplify(mul(numeral(denominator), term));
  return eq(floor(scaled), scaled);
}
