// Solves a bit-vector address such as `base + 4 * i` for its variable.

import type { Term, Variable } from '../../term';
import { createBitVectorOperation, getWidth } from './index';

/**
 * Returns the argument at `argIndex` for which the operator `name` yields `target`, or `undefined`. Sums are always
 * invertible. Products, shifts and concatenations may not be, and are skipped if `isExact` is true.
 */
function invertOperation(
  name: string,
  args: readonly Term[],
  argIndex: number,
  target: Term,
  isExact: boolean,
): Term | undefined {
  const otherArgs = args.toSpliced(argIndex, 1);
  if (name === 'bvadd') return createBitVectorOperation('bvsub', [target, ...otherArgs]);
  if (name === 'bvxor') return createBitVectorOperation(name, [target, ...otherArgs]);
  if (name === 'bvneg' || name === 'bvnot') return createBitVectorOperation(name, [target]);
  if (name === 'bvsub' && args.length === 2)
    return argIndex === 0
      ? createBitVectorOperation('bvadd', [target, args[1]])
      : createBitVectorOperation(name, [args[0], target]);
  if (isExact) return undefined;
  if (name === 'bvmul' && args.length === 2) return createBitVectorOperation('bvudiv', [target, ...otherArgs]);
  if (name === 'bvshl' && argIndex === 0) return createBitVectorOperation('bvlshr', [target, ...otherArgs]);
  const lowBit = args.slice(argIndex + 1).reduce((total, { sort }) => total + getWidth(sort), 0);
  return /^(concat|\(_ (zero|sign)_extend .*)$/.test(name)
    ? createBitVectorOperation('extract', [target], [lowBit + getWidth(args[argIndex].sort) - 1, lowBit])
    : undefined;
}

/**
 * Returns a candidate value of `unknown` at which `address` equals `target`, or `undefined`. If `isExact` is true, it
 * is the unique solution.
 */
export function invertBits(address: Term, target: Term, unknown: Variable, isExact: boolean): Term | undefined {
  if (address === unknown) return target;
  const argIndices = address.args.flatMap(({ free }, index) => (free.includes(unknown) ? index : []));
  if (address.op !== 'builtin' || address.sort.kind !== 'bit-vector' || argIndices.length !== 1) return undefined;
  if (address.symbol.kind !== 'operator') return undefined;
  const innerTarget = invertOperation(address.symbol.name, address.args, argIndices[0], target, isExact);
  return innerTarget && invertBits(address.args[argIndices[0]], innerTarget, unknown, isExact);
}
