// The theory of floating-point numbers. Its terms are passed to Z3 without being evaluated.

import { BOOL, INT, isNumeric, REAL, Sort, createSort } from '../../sort';
import { createFunctionSymbol } from '../../symbol';
import { builtin } from '../../term';
import { BIT_VECTORS, getWidth } from '../bit-vectors/index';
import { matchSignature, formatIndexedName, indexSignaturesByName, type Theory } from '../theory';

const ROUNDING = createSort({ kind: 'builtin', name: 'RoundingMode' });

const createFloatSort = (indices: readonly number[]): Sort | undefined =>
  indices.length === 2 && indices.every((size) => size > 1 && size < 1000)
    ? createSort({ kind: 'builtin', name: formatIndexedName('FloatingPoint', indices) })
    : undefined;

/** Returns true for a floating-point sort or `RoundingMode`. */
export const isFloatSort = (sort: Sort): boolean => sort === ROUNDING || isFloat(sort);

const isFloat = ({ kind, name }: Sort): boolean => kind === 'builtin' && name.startsWith('(_ FloatingPoint');

const STANDARD_SIZES = new Map(
  Object.entries({ Float16: [5, 11], Float32: [8, 24], Float64: [11, 53], Float128: [15, 113] }),
);

const SIGNATURES = indexSignaturesByName({
  '>M': 'RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero',
  'F>F': 'fp.abs fp.neg',
  'MF>F': 'fp.sqrt fp.roundToIntegral',
  'FF>F': 'fp.rem fp.min fp.max',
  'MFF>F': 'fp.add fp.sub fp.mul fp.div',
  'MFFF>F': 'fp.fma',
  'F+>B': 'fp.leq fp.lt fp.geq fp.gt fp.eq',
  'F>B': 'fp.isNormal fp.isSubnormal fp.isZero fp.isInfinite fp.isNaN fp.isNegative fp.isPositive',
  'F>R': 'fp.to_real',
});

function getIndexedOperatorRange(name: string, indices: readonly number[], domain: readonly Sort[]): Sort | undefined {
  const isRounded = domain.length === 2 && domain[0] === ROUNDING;
  if (/^([+-](oo|zero)|NaN)$/.test(name)) return domain.length === 0 ? createFloatSort(indices) : undefined;
  if (/^fp\.to_[us]bv$/.test(name))
    return isRounded && isFloat(domain[1]) ? BIT_VECTORS.findSort?.('BitVec', indices) : undefined;
  const isConverted = isRounded
    ? isFloat(domain[1]) || isNumeric(domain[1]) || getWidth(domain[1]) > 0
    : domain.length === 1 && getWidth(domain[0]) === indices[0] + indices[1];
  return /^to_fp(_unsigned)?$/.test(name) && isConverted ? createFloatSort(indices) : undefined;
}

export const FLOATS: Theory = {
  name: 'floating-point numbers',

  findSort(name, indices) {
    if (name === 'FloatingPoint') return createFloatSort(indices);
    return indices.length > 0
      ? undefined
      : name === ROUNDING.name
        ? ROUNDING
        : createFloatSort(STANDARD_SIZES.get(name) ?? []);
  },

  getDefaultValue(sort) {
    const name = isFloat(sort) ? sort.name.replace('FloatingPoint', '+zero') : sort === ROUNDING && 'RNE';
    return name ? builtin(createFunctionSymbol(name, [], sort, 'constructor')) : undefined;
  },

  findOperator(name, indices, argumentSorts) {
    const [sign, exponent, significand] = argumentSorts.map(getWidth);
    const range =
      name === 'fp' && argumentSorts.length === 3 && sign === 1
        ? createFloatSort([exponent, significand + 1])
        : indices.length > 0
          ? getIndexedOperatorRange(name, indices, argumentSorts)
          : matchSignature(SIGNATURES.get(name), argumentSorts, {
              F: argumentSorts.find(isFloat),
              M: ROUNDING,
              B: BOOL,
              R: REAL,
            })?.range;
    const domain = argumentSorts.map((sort) => (sort === INT ? REAL : sort));
    return (
      range &&
      createFunctionSymbol(
        formatIndexedName(name, indices),
        domain,
        range,
        name === 'fp' || argumentSorts.length === 0 ? 'constructor' : 'operator',
      )
    );
  },
};
