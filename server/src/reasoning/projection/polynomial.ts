// Polynomials over arbitrary numeric terms, represented as a `Linear` over monomials in a deterministic order.
import { range, unique } from '../../base/collections';
import { printLoc } from '../../languages/loc/print';
import { type Linear, toLinear, scaleLinear } from '../../logic/linear';
import { isZero, ONE, type Rational, toRational, ZERO } from '../../logic/rational';
import { mul, type Term } from '../../logic/term';

export type Polynomial = Linear;

type Summand = readonly [factors: readonly Term[], coefficient: Rational];

const textCache = new WeakMap<Term, string>();

function getText(term: Term): string {
  let text = textCache.get(term);
  if (text === undefined) textCache.set(term, (text = printLoc(term)));
  return text;
}

export function compareByText(first: Term, second: Term): number {
  const [left, right] = [getText(first), getText(second)];
  return left < right ? -1 : Number(left > right);
}

export const getFactors = (monomial: Term): readonly Term[] => (monomial.op === 'mul' ? monomial.args : [monomial]);

/**
 * The graded lexicographic order, with higher degrees first. Multiplying two monomials by a third preserves their
 * order.
 */
function compareByDegree(first: Term, second: Term): number {
  const [left, right] = [getFactors(first), getFactors(second)];
  if (left.length !== right.length) return right.length - left.length;
  const differingIndex = left.findIndex((factor, index) => factor !== right[index]);
  return differingIndex < 0 ? 0 : compareByText(left[differingIndex], right[differingIndex]);
}

/** Returns the summands of the polynomial, with the leading summand first. */
function getSummands({ coefficients, constant }: Polynomial): Summand[] {
  const summands = [...coefficients].map(([monomial, coefficient]): Summand => [getFactors(monomial), coefficient]);
  return isZero(constant) ? summands : [...summands, [[], constant]];
}

function collectSummands(summands: readonly Summand[]): Polynomial {
  const totals = new Map<Term, Rational>();
  let constant = ZERO;
  for (const [factors, coefficient] of summands) {
    if (factors.length === 0) constant = constant.add(coefficient);
    else {
      const monomial = mul(...factors.toSorted(compareByText));
      totals.set(monomial, (totals.get(monomial) ?? ZERO).add(coefficient));
    }
  }
  const entries = [...totals].filter(([, coefficient]) => !isZero(coefficient));
  return { coefficients: new Map(entries.sort(([first], [second]) => compareByDegree(first, second))), constant };
}

export const createConstantPolynomial = (value: Rational | number): Polynomial => ({
  coefficients: new Map(),
  constant: typeof value === 'number' ? toRational(value) : value,
});

export const createTermPolynomial = (term: Term): Polynomial => ({
  coefficients: new Map([[term, ONE]]),
  constant: ZERO,
});

export const isConstantPolynomial = (polynomial: Polynomial): boolean => polynomial.coefficients.size === 0;

export const isZeroPolynomial = (polynomial: Polynomial): boolean =>
  isConstantPolynomial(polynomial) && isZero(polynomial.constant);

export const addPolynomials = (...operands: Polynomial[]): Polynomial => collectSummands(operands.flatMap(getSummands));

export const negatePolynomial = (polynomial: Polynomial): Polynomial => scaleLinear(polynomial, ONE.neg());

export const subtractPolynomials = (left: Polynomial, right: Polynomial): Polynomial =>
  addPolynomials(left, negatePolynomial(right));

export const multiplyPolynomials = (...operands: Polynomial[]): Polynomial =>
  operands.reduce(
    (left, right) =>
      collectSummands(
        getSummands(left).flatMap(([leftFactors, coefficient]) =>
          getSummands(right).map(([rightFactors, factor]): Summand => [
            [...leftFactors, ...rightFactors],
            coefficient.mul(factor),
          ]),
        ),
      ),
    createConstantPolynomial(1),
  );

export const raiseToPower = (base: Polynomial, exponent: number): Polynomial =>
  multiplyPolynomials(...range(exponent).map(() => base));

/** Expands the products and sums of `term`. `convertLeaf` converts each subterm that is neither a sum nor a product. */
export function expandToPolynomial(
  term: Term,
  convertLeaf: (term: Term) => Polynomial = createTermPolynomial,
): Polynomial {
  const { coefficients, constant } = toLinear(term);
  const parts = [...coefficients].map(([part, coefficient]) =>
    scaleLinear(
      part.op === 'mul'
        ? multiplyPolynomials(...part.args.map((factor) => expandToPolynomial(factor, convertLeaf)))
        : convertLeaf(part),
      coefficient,
    ),
  );
  return addPolynomials(createConstantPolynomial(constant), ...parts);
}

/** Returns the distinct factors of the monomials of `polynomial`. */
export const getIndeterminates = (polynomial: Polynomial): Term[] =>
  unique([...polynomial.coefficients.keys()].flatMap(getFactors));

/**
 * Returns the coefficients of the powers of `unknown` in ascending order. The last is non-zero unless it is the only
 * one.
 */
export function getPowerCoefficients(polynomial: Polynomial, unknown: Term): Polynomial[] {
  const byPower: Summand[][] = [[]];
  for (const [factors, coefficient] of getSummands(polynomial)) {
    const otherFactors = factors.filter((factor) => factor !== unknown);
    (byPower[factors.length - otherFactors.length] ??= []).push([otherFactors, coefficient]);
  }
  return range(byPower.length).map((exponent) => collectSummands(byPower[exponent] ?? []));
}

/**
 * Evaluates `powers` at `numerator / denominator`, and multiplies by `denominator` to the degree so that the result is
 * a polynomial.
 */
export function evaluateAtQuotient(
  powers: readonly Polynomial[],
  numerator: Polynomial,
  denominator: Polynomial,
): Polynomial {
  const degree = powers.length - 1;
  return addPolynomials(
    ...powers.map((coefficient, exponent) =>
      multiplyPolynomials(coefficient, raiseToPower(numerator, exponent), raiseToPower(denominator, degree - exponent)),
    ),
  );
}

/**
 * Multivariate division: subtracts multiples of `divisor` until its leading monomial divides no monomial of the
 * remainder.
 */
export function dividePolynomials(
  dividend: Polynomial,
  divisor: Polynomial,
): { quotient: Polynomial; remainder: Polynomial } {
  const [leadingFactors, leadingCoefficient] = getSummands(divisor)[0];
  const divideSummand = ([factors, coefficient]: Summand): Summand[] => {
    const remainingFactors = [...factors];
    for (const factor of leadingFactors) {
      if (!remainingFactors.includes(factor)) return [];
      remainingFactors.splice(remainingFactors.indexOf(factor), 1);
    }
    return [[remainingFactors, coefficient.div(leadingCoefficient)]];
  };
  let [quotient, remainder] = [createConstantPolynomial(0), dividend];
  for (;;) {
    const quotientTerm = collectSummands(getSummands(remainder).flatMap(divideSummand).slice(0, 1));
    if (isZeroPolynomial(quotientTerm)) return { quotient, remainder };
    [quotient, remainder] = [
      addPolynomials(quotient, quotientTerm),
      subtractPolynomials(remainder, multiplyPolynomials(quotientTerm, divisor)),
    ];
  }
}

/** Returns a key that is equal for polynomials that differ only in their constant. */
export const getNonConstantKey = ({ coefficients }: Polynomial): string =>
  [...coefficients].map(([monomial, coefficient]) => `${coefficient.toFraction()}*${monomial.id}`).join();
