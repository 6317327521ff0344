// Encodings of an integer range by the values of an SMT-LIB sort. SMT-LIB itself has no subrange sorts.

import { range } from '../../base/collections';
import { createEnumerationSort, INT, createSort, type Sort } from '../../logic/sort';
import type { NameGenerator } from '../../logic/symbol';
import {
  add,
  builtin,
  element,
  eq,
  createExtremum,
  ite,
  lt,
  mul,
  neg,
  numeral,
  operation,
  sub,
  type Term,
} from '../../logic/term';
import { createBitVectorLiteral, createBitVectorSort } from '../../logic/theories/bit-vectors/index';
import { addBits, toBits, toNumber } from '../../logic/theories/bit-vectors/numbers';
import { getConstructors } from '../../logic/theories/datatypes/index';
import { getNamePrefix } from './approximation';

/** Inclusive bounds of a range. At least one of `low` and `high` is defined. */
export interface Bounds {
  readonly low?: bigint;
  readonly high?: bigint;
}

export interface Coding {
  readonly carrier: Sort;
  decode(value: Term): Term;
  /** Encodes `number`, which must be in the range unless `wrapsAround` is true. */
  encode(number: Term): Term;
  readonly wrapsAround?: boolean;
}

const [ZERO, ONE, TWO] = [0, 1, 2].map((value) => numeral(value));

/**
 * Decodes each integer outside the range to the nearest bound. This is not injective, so it is only suitable if no two
 * values are compared for equality.
 */
export const createClampingCoding = ({ low, high }: Bounds): Coding => ({
  carrier: INT,
  decode(value): Term {
    const atLeastLow = low === undefined ? value : createExtremum('max', [value, numeral(low)]);
    return high === undefined ? atLeastLow : createExtremum('min', [atLeastLow, numeral(high)]);
  },
  encode: (number) => number,
});

/** Encodes a half-open range that starts or ends at `bound`: the distances 0, 1, 2, 3, … become 0, -1, 1, -2, … */
function createZigzagCoding(bound: Term, isLower: boolean): Coding {
  return {
    carrier: INT,
    decode: (value) =>
      (isLower ? add : sub)(bound, ite(lt(value, ZERO), sub(mul(neg(TWO), value), ONE), mul(TWO, value))),
    encode(number): Term {
      const distance = isLower ? sub(number, bound) : sub(bound, number);
      const half = operation('div', [distance, TWO]);
      return ite(eq(operation('mod', [distance, TWO]), ZERO), half, sub(neg(half), ONE));
    },
  };
}

/** Encodes `2^width` integers from `low` as bit-vectors, in two's complement if `low` is `-2^(width - 1)`. */
function createBitVectorCoding(low: bigint, width: number): Coding {
  const [carrier, size] = [createBitVectorSort(width), 1n << BigInt(width)];
  const flipSignBit = (value: Term): Term =>
    low === -size / 2n ? addBits(value, createBitVectorLiteral(size / 2n, width)) : value;
  return {
    carrier,
    decode: (value) => add(toNumber(flipSignBit(value)), numeral(low)),
    encode: (number) => flipSignBit(toBits(sub(number, numeral(low)), carrier)),
    wrapsAround: true,
  };
}

const formatValueName = (sort: Sort, number: bigint): string =>
  `${getNamePrefix(sort)}_${String(number).replace('-', 'minus_')}`;

/** Encodes the range as a datatype with one constructor for each set bit of `size`. */
function createBlockCoding(sort: Sort, low: bigint, size: bigint, names: NameGenerator): Coding {
  const widths = [...size.toString(2)].flatMap((digit, index, digits) =>
    digit === '1' ? digits.length - 1 - index : [],
  );
  const starts = widths.map((_, index) =>
    widths.slice(0, index).reduce((start, width) => start + (1n << BigInt(width)), low),
  );
  const name = names.generateName(`${getNamePrefix(sort)}_range`);
  const constructors = widths.map((width, index) => {
    const constructorName = names.generateName(`from_${formatValueName(sort, starts[index])}`);
    return {
      name: constructorName,
      fields:
        width === 0
          ? []
          : [{ name: names.generateName(`${constructorName}_plus`), sort: createBitVectorSort(width).description }],
    };
  });
  const carrier = createSort({ kind: 'datatype', name, datatypes: { [name]: constructors } });
  const blocks = getConstructors(carrier).map((symbols, index) => ({
    ...symbols,
    start: numeral(starts[index]),
    fields: symbols.selectors.map((field) => ({ field, coding: createBitVectorCoding(0n, widths[index]) })),
  }));
  return {
    carrier,
    decode: (value) =>
      blocks
        .map(({ tester, start, fields }) => ({
          tester,
          number: add(start, ...fields.map(({ field, coding }) => coding.decode(builtin(field, [value])))),
        }))
        .reduce<Term | undefined>(
          (rest, { tester, number }) => (rest ? ite(builtin(tester, [value]), number, rest) : number),
          undefined,
        ) as Term,
    encode: (number) =>
      blocks.reduce<Term | undefined>((rest, { constructorSymbol, start, fields }) => {
        const blockValue = builtin(
          constructorSymbol,
          fields.map(({ coding }) => coding.encode(sub(number, start))),
        );
        return rest ? ite(lt(number, start), rest, blockValue) : blockValue;
      }, undefined) as Term,
  };
}

const MAX_ENUMERATED_VALUES = 200n;

/** Encodes the range as an enumeration whose values are named after the integers that they represent. */
function createEnumerationCoding(sort: Sort, low: bigint, size: bigint, names: NameGenerator): Coding {
  const numbers = range(Number(size)).map((index) => low + BigInt(index));
  const carrier = createEnumerationSort(
    names.generateName(`${getNamePrefix(sort)}_range`),
    numbers.map((number) => names.generateName(formatValueName(sort, number))),
  );
  const pairs = numbers.map((number, index) => ({
    number: numeral(number),
    value: element(carrier.values[index], carrier),
  }));
  const buildBinarySearch = (number: Term, candidates: typeof pairs, half = candidates.length >> 1): Term =>
    half === 0
      ? candidates[0].value
      : ite(
          lt(number, candidates[half].number),
          buildBinarySearch(number, candidates.slice(0, half)),
          buildBinarySearch(number, candidates.slice(half)),
        );
  return {
    carrier,
    decode: (value) =>
      pairs.slice(1).reduce<Term>((rest, pair) => ite(eq(value, pair.value), pair.number, rest), pairs[0].number),
    encode: (number) => buildBinarySearch(number, pairs),
  };
}

/** Returns a bijective coding: its carrier sort has exactly one value for each integer from `low` to `high`. */
export function createExactCoding(sort: Sort, { low, high }: Bounds, names: NameGenerator): Coding {
  if (low === undefined || high === undefined)
    return createZigzagCoding(numeral((low ?? high) as bigint), low !== undefined);
  const size = high - low + 1n;
  if (size <= MAX_ENUMERATED_VALUES) return createEnumerationCoding(sort, low, size, names);
  return (size & (size - 1n)) === 0n
    ? createBitVectorCoding(low, size.toString(2).length - 1)
    : createBlockCoding(sort, low, size, names);
}
