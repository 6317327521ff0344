// Lemmas about integer division by a variable, which SMT solvers rarely derive.

import { toLinear, linearToTerm } from './linear';
import { isInteger } from './rational';
import { add, and, eq, mul, numeral, operation, or, type Term } from './term';
import { collectSubterms } from './traverse';

/**
 * For `(k * d + r) div d`, returns the lemma that, unless `d` is 0, the quotient is `k + r div d` and the remainder is
 * `r mod d`.
 */
function createMultipleLemmas({ args: [dividend, divisor] }: Term): Term[] {
  const { coefficients, constant } = toLinear(dividend);
  const isMultiple = (part: Term): boolean => part === divisor || (part.op === 'mul' && part.args.includes(divisor));
  const multiples = [...coefficients].filter(([part, factor]) => isMultiple(part) && isInteger(factor));
  if (divisor.op === 'numeral' || multiples.length === 0) return [];
  const multipliers = multiples.map(([part, factor]) =>
    mul(numeral(factor), ...(part === divisor ? [] : part.args.toSpliced(part.args.indexOf(divisor), 1))),
  );
  const otherSummands = [...coefficients].filter(([part]) => !multiples.some(([multiple]) => multiple === part));
  const rest = linearToTerm({ coefficients: new Map(otherSummands), constant });
  const [createQuotient, createRemainder] = (['div', 'mod'] as const).map(
    (op) => (term: Term) => operation(op, [term, divisor]),
  );
  return [
    or([
      eq(divisor, numeral(0)),
      and([
        eq(createQuotient(dividend), add(...multipliers, createQuotient(rest))),
        eq(createRemainder(dividend), createRemainder(rest)),
      ]),
    ]),
  ];
}

/** Returns valid lemmas about the `div` and `mod` subterms of `formula` that contain no bound variable. */
export const createDivisionLemmas = (formula: Term): Term[] =>
  collectSubterms([formula])
    .filter(
      ({ op, free }) =>
        (op === 'div' || op === 'mod') && free.every((freeVariable) => formula.free.includes(freeVariable)),
    )
    .flatMap(createMultipleLemmas);
