import { isInteger, isZero, ONE, type Rational, toRational, getSign, ZERO } from './rational';
import { INT } from './sort';
import { add, floor, mul, neg, numeral, operation, sub, type Term } from './term';
import { collectSubterms } from './traverse';

/**
 * A linear combination of terms that are neither sums nor scalar multiples, plus a constant. No coefficient is zero.
 */
export interface Linear {
  readonly coefficients: ReadonlyMap<Term, Rational>;
  readonly constant: Rational;
}

export const toLinear = (term: Term): Linear => collectLinear(term);

/** Sums up to this `treeSize` are traversed at each occurrence. Larger ones are collected once, and then scaled. */
const MAX_RETRAVERSED_SIZE = 200;

function collectLinear(term: Term, cache?: Map<Term, Linear>): Linear {
  const coefficients = new Map<Term, Rational>();
  let constant = ZERO;
  const addMultiple = (part: Term, factor: Rational): void => {
    const total = (coefficients.get(part) ?? ZERO).add(factor);
    if (isZero(total)) coefficients.delete(part);
    else coefficients.set(part, total);
  };
  const collectSummand = (part: Term, factor: Rational): void => {
    if (part.treeSize <= MAX_RETRAVERSED_SIZE) return collectOperands(part, factor);
    cache ??= new Map();
    const linear = cache.get(part) ?? collectLinear(part, cache);
    cache.set(part, linear);
    constant = constant.add(linear.constant.mul(factor));
    for (const [summand, coefficient] of linear.coefficients) addMultiple(summand, coefficient.mul(factor));
  };
  const collectOperands = (part: Term, factor: Rational): void => {
    const [first, second] = part.args;
    if (part.op === 'numeral') constant = constant.add(part.value.mul(factor));
    else if (part.op === 'add') for (const arg of part.args) collectSummand(arg, factor);
    else if (part.op === 'neg') collectSummand(first, factor.neg());
    else if (part.op === 'sub') {
      collectSummand(first, factor);
      collectSummand(second, factor.neg());
    } else if (part.op === 'divide' && second.op === 'numeral' && !isZero(second.value)) {
      collectSummand(first, factor.div(second.value));
    } else if (part.op === 'mul' && part.args.some((arg) => arg.op === 'numeral')) {
      const scaled = part.args.reduce((total, arg) => (arg.op === 'numeral' ? total.mul(arg.value) : total), factor);
      collectSummand(mul(...part.args.filter((arg) => arg.op !== 'numeral')), scaled);
    } else addMultiple(part, factor);
  };
  collectOperands(term, ONE);
  return { coefficients, constant };
}

/** Returns the left side of `comparison` minus its right side. */
export const toLinearDifference = (comparison: Term): Linear => toLinear(sub(comparison.args[0], comparison.args[1]));

export const scaleLinear = ({ coefficients, constant }: Linear, factor: Rational): Linear => ({
  coefficients: new Map([...coefficients].map(([term, coefficient]) => [term, coefficient.mul(factor)])),
  constant: constant.mul(factor),
});

const createMultiple = (term: Term, factor: Rational): Term =>
  factor.equals(ONE) ? term : mul(numeral(factor), ...(term.op === 'mul' ? term.args : [term]));

/** Converts a linear combination to a readable term, with the positive summands before the negative ones. */
export function linearToTerm({ coefficients, constant }: Linear): Term {
  const entries = [...coefficients];
  const added = entries
    .filter(([, factor]) => getSign(factor) > 0)
    .map(([term, factor]) => createMultiple(term, factor));
  const negativeEntries = entries.filter(([, factor]) => getSign(factor) < 0);
  const subtracted = negativeEntries.map(([term, factor]) => createMultiple(term, factor.neg()));
  if (entries.length === 0) return numeral(constant);
  if (added.length === 0 && getSign(constant) > 0) return subtracted.reduce(sub, numeral(constant));
  if (added.length === 0) {
    const [term, factor] = negativeEntries[0];
    added.push(factor.equals(-1) ? neg(term) : createMultiple(term, factor));
    subtracted.shift();
  }
  const sum = subtracted.reduce(sub, add(...added));
  if (isZero(constant)) return sum;
  if (getSign(constant) < 0) return sub(sum, numeral(constant.neg()));
  return add(...(sum.op === 'add' ? sum.args : [sum]), numeral(constant));
}

/**
 * Solves `linear = 0` for `unknown`, which may still occur inside the other summands. Returns `undefined` if its
 * coefficient is zero.
 */
export function solveFor(linear: Linear, unknown: Term): Linear | undefined {
  const coefficient = linear.coefficients.get(unknown);
  if (!coefficient) return undefined;
  const coefficients = new Map([...linear.coefficients].filter(([term]) => term !== unknown));
  return scaleLinear({ coefficients, constant: linear.constant }, coefficient.inverse().neg());
}

/** Returns the positive multiple of `linear` whose coefficients are coprime integers. */
export function toPrimitive(linear: Linear): Linear {
  const factors = [...linear.coefficients.values()];
  if (factors.length === 0) return linear;
  return scaleLinear(linear, factors.reduce((divisor, factor) => divisor.gcd(factor), factors[0].abs()).inverse());
}

export const isIntegral = (linear: Linear): boolean =>
  [...linear.coefficients].every(([term, factor]) => term.sort === INT && isInteger(factor));

/**
 * Returns the floor of `term`. If all summands are integer terms it uses `div`, which solvers handle better than
 * `floor`.
 */
export function createFloor(term: Term): Term {
  const linear = toLinear(term);
  if (term.sort === INT) return term;
  if (linear.coefficients.size === 0) return numeral(linear.constant.floor());
  if ([...linear.coefficients.keys()].some(({ sort }) => sort !== INT)) return floor(term);
  const denominator = [...linear.coefficients.values(), linear.constant].reduce(
    (multiple, { d }) => multiple.lcm(toRational(d)),
    ONE,
  );
  const numerator = linearToTerm(scaleLinear(linear, denominator));
  return denominator.equals(ONE) ? numerator : operation('div', [numerator, numeral(denominator)]);
}

/** Returns true if the top node of `term` multiplies or divides by a non-constant, or is an algebraic root. */
export function isNonlinear(term: Term): boolean {
  const isConstant = (arg: Term): boolean => arg.op === 'numeral' || toLinear(arg).coefficients.size === 0;
  if (term.op === 'mul') return term.args.filter((arg) => !isConstant(arg)).length > 1;
  if (term.op === 'divide' || term.op === 'div' || term.op === 'mod') return !isConstant(term.args[1]);
  return term.op === 'root';
}

export const hasNonlinearTerms = (roots: readonly Term[]): boolean => collectSubterms(roots).some(isNonlinear);
