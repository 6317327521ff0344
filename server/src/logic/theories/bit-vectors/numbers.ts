// Bit-vectors that only encode integers. Solvers bit-blast the conversions, so reasoning on the integers is faster.

import { INT, type Sort } from '../../sort';
import { add, numeral, operation, type Term } from '../../term';
import { createBitVectorOperation, parseUnsignedLiteral, getWidth } from './index';

export const addBits = (left: Term, right: Term): Term => createBitVectorOperation('bvadd', [left, right]) as Term;

export const toNumber = (bits: Term): Term => createBitVectorOperation('bv2nat', [bits]) as Term;

export const toBits = (number: Term, sort: Sort): Term =>
  createBitVectorOperation('int2bv', [number], [getWidth(sort)]) as Term;

export const isToNumber = (term: Term): boolean =>
  term.op === 'builtin' && term.symbol.kind === 'operator' && /^(bv2nat|ubv_to_int)$/.test(term.symbol.name);

const isToBits = (term: Term): boolean =>
  term.op === 'builtin' &&
  term.sort.kind === 'bit-vector' &&
  term.symbol.kind === 'operator' &&
  term.symbol.domain[0] === INT;

/** Returns true if `term` converts an integer to a bit-vector, or is a sum with such an operand. */
export const isConverted = (term: Term): boolean => isToBits(term) || (isSum(term) && term.args.some(isConverted));

const isSum = (term: Term): boolean =>
  term.op === 'builtin' && term.symbol.kind === 'operator' && term.symbol.name === 'bvadd';

/** Returns an integer term that is congruent to `bits` modulo 2 to the power of its width. */
function computeResidue(bits: Term): Term {
  if (isToBits(bits)) return bits.args[0];
  if (isConverted(bits)) return add(...bits.args.map(computeResidue));
  return bits.op === 'builtin' && bits.symbol.kind === 'constructor'
    ? numeral(parseUnsignedLiteral(bits.symbol.name))
    : toNumber(bits);
}

/** Returns the unsigned integer value of `bits`, with inverse conversions cancelled. */
export const toUnsignedInteger = (bits: Term): Term =>
  isConverted(bits)
    ? operation('mod', [computeResidue(bits), numeral(1n << BigInt(getWidth(bits.sort)))])
    : computeResidue(bits);
