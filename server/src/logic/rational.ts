import Fraction from 'fraction.js';

/** An arbitrary-precision rational number. */
export type Rational = Fraction;

/** Converts an integer, or a string such as `-3`, `0.25` or `1/3`. */
export const toRational = (value: number | bigint | string): Rational => new Fraction(value);

export const ZERO = toRational(0);
export const ONE = toRational(1);

export const isInteger = (value: Rational): boolean => value.d === 1n;

export const isZero = (value: Rational): boolean => value.n === 0n;

export const getSign = (value: Rational): number => (value.n === 0n ? 0 : Number(value.s));

/** Integer division as in SMT-LIB, where the remainder is never negative. */
export function computeEuclideanQuotient(dividend: Rational, divisor: Rational): Rational {
  const exact = dividend.div(divisor);
  return getSign(divisor) > 0 ? exact.floor() : exact.ceil();
}

const MAX_DECIMALS = 8;

/** Formats `value` as a decimal if that is exact within `MAX_DECIMALS` digits, and otherwise as a fraction. */
export function formatRational(value: Rational): string {
  const isShortDecimal = 10n ** BigInt(MAX_DECIMALS) % value.d === 0n;
  return isShortDecimal ? value.toString(MAX_DECIMALS) : value.toFraction();
}

export const computeRemainder = (value: Rational, modulus: Rational): Rational =>
  value.sub(computeEuclideanQuotient(value, modulus).mul(modulus));
