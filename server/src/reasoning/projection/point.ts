import { linearToTerm } from '../../logic/linear';
import { ONE, type Rational, getSign } from '../../logic/rational';
import { eq, lt, numeral, type Term, TRUE } from '../../logic/term';
import { getFactors, type Polynomial } from './polynomial';

/**
 * A model, accessed through the values of terms. It reads from a solver, so it is valid only until that solver's next
 * check.
 */
export class Point {
  private readonly values = new Map<Term, Term>();

  constructor(private readonly lookUp: (term: Term) => Term) {}

  getValue(term: Term): Term {
    let value = this.values.get(term);
    if (!value) this.values.set(term, (value = this.lookUp(term)));
    return value;
  }

  satisfies(formula: Term): boolean {
    return this.getValue(formula) === TRUE;
  }

  /** Returns the value of `polynomial`, or `undefined` if a factor has an irrational value. */
  evaluatePolynomial(polynomial: Polynomial): Rational | undefined {
    let total = polynomial.constant;
    for (const [monomial, coefficient] of polynomial.coefficients) {
      let product = ONE;
      for (const factor of getFactors(monomial)) {
        const value = this.getValue(factor);
        if (value.op !== 'numeral') return undefined;
        product = product.mul(value.value);
      }
      total = total.add(product.mul(coefficient));
    }
    return total;
  }

  getSign(polynomial: Polynomial): number {
    const number = this.evaluatePolynomial(polynomial);
    if (number) return getSign(number);
    const term = linearToTerm(polynomial);
    return this.satisfies(eq(term, numeral(0))) ? 0 : this.satisfies(lt(term, numeral(0))) ? -1 : 1;
  }
}
