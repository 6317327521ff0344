/**
 * Evaluates the operator `name` on unsigned `args` of `width` bits, or returns `undefined` if it is unsupported. The
 * caller truncates the result to its width.
 */
export function calculateBits(name: string, args: readonly bigint[], width: number): bigint | boolean | undefined {
  const [left, right] = args;
  const [signedLeft, signedRight] = args.map((arg) => BigInt.asIntN(width, arg));
  const reduceArgs = (combine: (accumulator: bigint, next: bigint) => bigint): bigint =>
    args.reduce((accumulator, next) => combine(accumulator, next));
  const getShiftAmount = (): bigint => (right < width ? right : BigInt(width));
  const evaluators: Record<string, (() => bigint | boolean) | undefined> = {
    bvnot: () => ~left,
    bvneg: () => -left,
    bvand: () => reduceArgs((accumulator, operand) => accumulator & operand),
    bvor: () => reduceArgs((accumulator, operand) => accumulator | operand),
    bvxor: () => reduceArgs((accumulator, operand) => accumulator ^ operand),
    bvadd: () => reduceArgs((accumulator, operand) => accumulator + operand),
    bvsub: () => reduceArgs((accumulator, operand) => accumulator - operand),
    bvmul: () => reduceArgs((accumulator, operand) => accumulator * operand),
    bvnand: () => ~(left & right),
    bvnor: () => ~(left | right),
    bvxnor: () => ~(left ^ right),
    bvudiv: () => (right === 0n ? -1n : left / right),
    bvurem: () => (right === 0n ? left : left % right),
    bvshl: () => left << getShiftAmount(),
    bvlshr: () => left >> getShiftAmount(),
    bvashr: () => signedLeft >> getShiftAmount(),
    bvult: () => left < right,
    bvule: () => left <= right,
    bvugt: () => left > right,
    bvuge: () => left >= right,
    bvslt: () => signedLeft < signedRight,
    bvsle: () => signedLeft <= signedRight,
    bvsgt: () => signedLeft > signedRight,
    bvsge: () => signedLeft >= signedRight,
  };
  return name.startsWith('bv') ? evaluators[name]?.() : undefined;
}

/** Evaluates `concat`, `extract`, `zero_extend` and `sign_extend`. `widths` are the widths of `args`. */
export function rearrangeBits(name: string, args: readonly bigint[], widths: readonly number[]): bigint | undefined {
  const [operator, , low] = name.replace(/^\(_ (.*)\)$/, '$1').split(' ');
  if (operator === 'concat')
    return args.reduce((accumulator, next, index) => (accumulator << BigInt(widths[index])) | next);
  if (operator === 'extract') return args[0] >> BigInt(low);
  return operator === 'zero_extend'
    ? args[0]
    : operator === 'sign_extend'
      ? BigInt.asIntN(widths[0], args[0])
      : undefined;
}
