// Exact arithmetic on real algebraic numbers, used to display values. The checker delegates such arithmetic to its
// solver.
import { range } from '../base/collections';
import { isZero, ONE, toRational, getSign, ZERO, type Rational } from './rational';
import { countRootsUpTo, toSquareFree, evaluatePolynomial, type Coefficients } from './sturm';
import { numeral, root, type Numeral, type Operator, type Root } from './term';
import { isRational, type Value } from './value';

/** The unique root of `polynomial` in the half-open interval (`low`, `high`]. */
interface IsolatedRoot {
  readonly polynomial: Coefficients;
  readonly low: Rational;
  readonly high: Rational;
}

const MAX_DEGREE = 16;
const PRECISION = 1_000_000;

function toIsolatedRoot(value: Rational | Root): IsolatedRoot {
  if (isRational(value)) return { polynomial: [value.neg(), ONE], low: value, high: value };
  const [low, high, ...polynomial] = value.args.map((arg) => (arg as Numeral).value);
  return { polynomial, low, high };
}

const countRootsInInterval = ({ polynomial, low, high }: IsolatedRoot): number =>
  countRootsUpTo(polynomial, high) - countRootsUpTo(polynomial, low);

function bisectInterval(number: IsolatedRoot): IsolatedRoot {
  const middle = number.low.add(number.high).div(2);
  return countRootsInInterval({ ...number, high: middle }) > 0
    ? { ...number, high: middle }
    : { ...number, low: middle };
}

/** Returns the power sums of the roots of `polynomial` for the exponents 0 to `count`, by Newton's identities. */
function computePowerSums(polynomial: Coefficients, count: number): Rational[] {
  const degree = polynomial.length - 1;
  const getMonicCoefficient = (offset: number): Rational =>
    (polynomial[degree - offset] ?? ZERO).div(polynomial[degree]);
  const sums = [toRational(degree)];
  for (let power = 1; power <= count; power++)
    sums.push(
      range(power - 1).reduce(
        (total, index) => total.sub(getMonicCoefficient(index + 1).mul(sums[power - index - 1])),
        getMonicCoefficient(power).mul(-power),
      ),
    );
  return sums;
}

function createPolynomialFromPowerSums(sums: readonly Rational[]): Coefficients {
  const descendingCoefficients = [ONE];
  for (let power = 1; power < sums.length; power++)
    descendingCoefficients.push(
      descendingCoefficients
        .reduce((total, coefficient, index) => total.sub(coefficient.mul(sums[power - index])), ZERO)
        .div(power),
    );
  return toSquareFree(descendingCoefficients.reverse());
}

/**
 * Converts `number` to a rational if it is one, and otherwise to a `Root`. The denominator of a rational root divides
 * the leading coefficient.
 */
function toValue(number: IsolatedRoot): Rational | Root {
  const { polynomial } = number;
  const leading = polynomial[polynomial.length - 1];
  let refined = number;
  while (refined.high.sub(refined.low).mul(leading).mul(PRECISION).gte(1)) refined = bisectInterval(refined);
  const candidate = refined.high.mul(leading).floor().div(leading);
  if (candidate.gt(refined.low) && isZero(evaluatePolynomial(polynomial, candidate))) return candidate;
  const rounded = {
    polynomial,
    low: refined.low.mul(PRECISION).floor().div(PRECISION),
    high: refined.high.mul(PRECISION).ceil().div(PRECISION),
  };
  const { low, high } =
    countRootsInInterval(rounded) === 1 && !isZero(evaluatePolynomial(polynomial, rounded.low)) ? rounded : refined;
  return root([low, high, ...polynomial].map(numeral), countRootsUpTo(polynomial, high));
}

function applyOperator(op: 'add' | 'mul', left: Rational | Root, right: Rational | Root): Rational | Root | undefined {
  if (isRational(left) && isRational(right)) return left[op](right);
  let [leftRoot, rightRoot] = [toIsolatedRoot(left), toIsolatedRoot(right)];
  const degree = (leftRoot.polynomial.length - 1) * (rightRoot.polynomial.length - 1);
  if (degree > MAX_DEGREE) return undefined;
  const [leftPowerSums, rightPowerSums] = [
    computePowerSums(leftRoot.polynomial, degree),
    computePowerSums(rightRoot.polynomial, degree),
  ];
  const computeBinomial = (power: number, index: number): number =>
    index === 0 ? 1 : (computeBinomial(power, index - 1) * (power - index + 1)) / index;
  const computePowerSumOfSums = (power: number): Rational =>
    range(power + 1).reduce(
      (total, index) =>
        total.add(leftPowerSums[index].mul(rightPowerSums[power - index]).mul(computeBinomial(power, index))),
      ZERO,
    );
  const polynomial = createPolynomialFromPowerSums(
    range(degree + 1).map((power) =>
      op === 'mul' ? leftPowerSums[power].mul(rightPowerSums[power]) : computePowerSumOfSums(power),
    ),
  );
  for (
    let margin = ONE;
    ;
    [leftRoot, rightRoot, margin] = [bisectInterval(leftRoot), bisectInterval(rightRoot), margin.div(2)]
  ) {
    const endpoints = [leftRoot.low, leftRoot.high]
      .flatMap((endpoint) => [endpoint[op](rightRoot.low), endpoint[op](rightRoot.high)])
      .sort((first, second) => first.compare(second));
    const enclosure = { polynomial, low: endpoints[0].sub(margin), high: endpoints[3] };
    if (countRootsInInterval(enclosure) === 1) return toValue(enclosure);
  }
}

function computeSign(value: Rational | Root): number {
  let number = toIsolatedRoot(value);
  while (getSign(number.low) < 0 && getSign(number.high) > 0) number = bisectInterval(number);
  return getSign(number.low.add(number.high));
}

/**
 * Evaluates `op` on `operands` that include algebraic numbers. Returns `undefined` if `op` is unsupported or the degree
 * would exceed `MAX_DEGREE`.
 */
export function evaluateAlgebraicOperation(op: Operator, operands: readonly Value[]): Value | undefined {
  const numbers = operands as readonly (Rational | Root)[];
  const [left, right] = numbers;
  const negateNumber = (value: Rational | Root): Rational | Root | undefined => applyOperator('mul', value, ONE.neg());
  if (op === 'add' || op === 'mul')
    return numbers
      .slice(1)
      .reduce<Rational | Root | undefined>((total, operand) => total && applyOperator(op, total, operand), left);
  if (op === 'neg' || op === 'abs') return op === 'abs' && computeSign(left) > 0 ? left : negateNumber(left);
  if (op === 'divide')
    return isRational(right) && !isZero(right) ? applyOperator('mul', left, right.inverse()) : undefined;
  const subtrahend = right && negateNumber(right);
  const difference = subtrahend && applyOperator('add', left, subtrahend);
  if (!difference || op === 'sub') return difference;
  const sign = computeSign(difference);
  return op === 'eq' ? sign === 0 : op === 'le' ? sign <= 0 : op === 'lt' ? sign < 0 : undefined;
}
