import { areArraysEqual } from '../../../base/collections';
import { toRational } from '../../rational';
import { BOOL, INT, Sort, createSort } from '../../sort';
import { createFunctionSymbol } from '../../symbol';
import { builtin, TermNode, type Builtin, type Term } from '../../term';
import { isRational, type Value } from '../../value';
import { matchSignature, formatIndexedName, indexSignaturesByName, type Theory } from '../theory';
import { calculateBits, rearrangeBits } from './calculate';

const MAX_WIDTH = 65_536;

export const createBitVectorSort = (width: number): Sort =>
  createSort({ kind: 'bit-vector', name: formatIndexedName('BitVec', [width]), width });

export const getWidth = (sort: Sort | undefined): number => sort?.description.width ?? 0;

export function createBitVectorLiteral(value: bigint, width: number): Builtin {
  const unsigned = BigInt.asUintN(width, value);
  const digits =
    width % 4 === 0
      ? `x${unsigned.toString(16).padStart(width / 4, '0')}`
      : `b${unsigned.toString(2).padStart(width, '0')}`;
  return builtin(createFunctionSymbol(`#${digits}`, [], createBitVectorSort(width), 'constructor'));
}

/** Returns the unsigned value of a `literal` such as `#x0f`. */
export const parseUnsignedLiteral = (literal: string): bigint => BigInt(`0${literal.slice(1)}`);

const SIGNATURES = indexSignaturesByName({
  'V>V': 'bvnot bvneg',
  'V+>V': 'bvand bvor bvxor bvadd bvmul bvsub',
  'VV>V': 'bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr ext_rotate_left ext_rotate_right',
  'VV>B': 'bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvuaddo bvsaddo bvumulo bvsmulo bvusubo bvssubo bvsdivo',
  'V>B': 'bvnego',
  'VV>1': 'bvcomp',
  'V>1': 'bvredand bvredor',
  'V>I': 'bv2nat bv2int ubv_to_int sbv_to_int',
});

function computeResultWidth(name: string, [first, second]: readonly number[], domain: readonly Sort[]): number {
  const widths = domain.map(getWidth);
  if (name === 'int2bv' || name === 'int_to_bv' || name === 'nat2bv') return areArraysEqual(domain, [INT]) ? first : 0;
  if (widths.length === 0 || widths.includes(0)) return 0;
  if (name === 'concat') return first === undefined ? widths.reduce((total, width) => total + width) : 0;
  if (widths.length > 1) return 0;
  if (name === 'extract') return first < widths[0] ? first - second + 1 : 0;
  if (name === 'zero_extend' || name === 'sign_extend') return widths[0] + first;
  if (name === 'repeat') return widths[0] * first;
  return (name === 'rotate_left' || name === 'rotate_right') && first >= 0 ? widths[0] : 0;
}

export const BIT_VECTORS: Theory = {
  name: 'bit-vectors',

  findSort: (name, [width, ...extraIndices]) =>
    name === 'BitVec' && extraIndices.length === 0 && width > 0 && width <= MAX_WIDTH
      ? createBitVectorSort(width)
      : undefined,

  getDefaultValue: (sort) => (getWidth(sort) > 0 ? createBitVectorLiteral(0n, getWidth(sort)) : undefined),

  findOperator(name, indices, domain) {
    const [width] = indices;
    if (/^bv\d+$/.test(name) && indices.length === 1 && domain.length === 0 && width > 0 && width <= MAX_WIDTH)
      return createBitVectorLiteral(BigInt(name.slice(2)), width).symbol;
    const sorts = { V: getWidth(domain[0]) > 0 ? domain[0] : undefined, B: BOOL, I: INT, 1: createBitVectorSort(1) };
    const signature = indices.length === 0 ? matchSignature(SIGNATURES.get(name), domain, sorts) : undefined;
    const resultWidth = signature ? 0 : computeResultWidth(name, indices, domain);
    const range =
      signature?.range ?? (resultWidth > 0 && resultWidth <= MAX_WIDTH ? createBitVectorSort(resultWidth) : undefined);
    return range && createFunctionSymbol(formatIndexedName(name, indices), domain, range, 'operator');
  },

  evaluate({ name, domain, range }, args) {
    const [width, [first]] = [getWidth(domain[0]), args];
    if (domain[0] === INT && getWidth(range) > 0)
      return isRational(first) ? createBitVectorLiteral(first.s * first.n, getWidth(range)) : undefined;
    const isLiteral = (arg: Value): boolean =>
      arg instanceof TermNode && arg.op === 'builtin' && getWidth(arg.sort) > 0;
    if (width === 0 || !args.every(isLiteral)) return undefined;
    const numbers = args.map((arg) => parseUnsignedLiteral((arg as Builtin).symbol.name));
    if (/^(bv2nat|bv2int|ubv_to_int)$/.test(name)) return toRational(numbers[0]);
    const result = calculateBits(name, numbers, width) ?? rearrangeBits(name, numbers, domain.map(getWidth));
    return typeof result === 'bigint' ? createBitVectorLiteral(result, getWidth(range)) : result;
  },
};

/** Applies the bit-vector operator `name` to `args`, or returns `undefined` if their sorts do not match it. */
export function createBitVectorOperation(
  name: string,
  args: readonly Term[],
  indices: readonly number[] = [],
): Term | undefined {
  const symbol = BIT_VECTORS.findOperator?.(
    name,
    indices,
    args.map(({ sort }) => sort),
  );
  return symbol && builtin(symbol, args);
}
