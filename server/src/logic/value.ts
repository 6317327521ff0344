import type { Rational } from './rational';
import {
  isValue,
  numeral,
  TermNode,
  truth,
  type Builtin,
  type Element,
  type Lambda,
  type Root,
  type Term,
} from './term';

/** The denotation of a term. It is cheaper to create than the corresponding term, which matters in inner loops. */
export type Value = boolean | Rational | Element | Root | Builtin | Lambda;

export const isRational = (value: Value | undefined): value is Rational =>
  typeof value === 'object' && !(value instanceof TermNode);

export const isRoot = (value: Value | undefined): value is Root => value instanceof TermNode && value.op === 'root';

export function getValue(term: Term): Value | undefined {
  if (term.op === 'truth' || term.op === 'numeral') return term.value;
  if (term.op === 'element' || term.op === 'root') return term;
  return (term.op === 'builtin' || term.op === 'lambda') && isValue(term) ? term : undefined;
}

export const valueToTerm = (value: Value): Term =>
  typeof value === 'boolean' ? truth(value) : isRational(value) ? numeral(value) : value;

export function getValueKey(value: Value): string {
  if (typeof value === 'boolean') return value ? 'T' : 'F';
  if (!isRational(value)) return value.op === 'element' ? `e${value.name}` : `r${value.id}`;
  return `${value.s < 0n ? '-' : ''}${value.n}${value.d === 1n ? '' : `/${value.d}`}`;
}

export const getTupleKey = (values: readonly Value[]): string =>
  values.length === 1 ? getValueKey(values[0]) : values.map(getValueKey).join('\0');

/**
 * Returns whether `left` equals `right`, or `undefined` if different representations may denote one value, as for
 * arrays, strings and roots.
 */
export function areEqualValues(left: Value, right: Value): boolean | undefined {
  if (left === right) return true;
  if (isRational(left) && isRational(right)) return left.equals(right);
  if (isRoot(left) || isRoot(right) || (left instanceof TermNode && left.sort.kind === 'array')) return undefined;
  if (!(left instanceof TermNode && right instanceof TermNode) || left.op !== 'builtin' || right.op !== 'builtin')
    return false;
  if (left.sort.kind !== 'datatype') return left.sort.kind === 'bit-vector' ? false : undefined;
  if (left.symbol !== right.symbol) return false;
  const fields = left.args.map((arg, index) =>
    areEqualValues(getValue(arg) as Value, getValue(right.args[index]) as Value),
  );
  return fields.includes(false) ? false : fields.includes(undefined) ? undefined : true;
}
