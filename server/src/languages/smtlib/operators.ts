// The built-in functions of the core, integer, real and array theories.
import { generatePairs } from '../../base/collections';
import { BOOL, INT, REAL } from '../../logic/sort';
import {
  and,
  eq,
  floor,
  implies,
  ite,
  le,
  lt,
  neg,
  not,
  numeral,
  operation,
  type Operator,
  type Term,
} from '../../logic/term';
import { createAllDistinct, MAX_PAIRWISE_ARGUMENTS } from '../../logic/theories/distinct/index';
import { MAX_NESTING } from '../text/limits';
import type { Span } from '../text/span';
import { throwScriptError } from './failures';
import {
  getEntrySort,
  createEquality,
  isScriptSortAssignable,
  isArray,
  toScriptSort,
  printSort,
  toScalarValue,
  type ScriptSort,
  select,
  store,
  createSizeLimitError,
  type Value,
  getSourceSort,
} from './values';

export interface Argument extends Value {
  readonly span: Span;
}

export interface BuiltInOperator {
  readonly minArity: number;
  readonly maxArity: number;
  apply(args: readonly Argument[]): Value;
}

export const BOOL_SORT = toScriptSort(BOOL);
export const INT_SORT = toScriptSort(INT);
const REAL_SORT = toScriptSort(REAL);

export function checkSort(
  arg: Argument,
  expected: ScriptSort,
  description = `a term of sort ${printSort(expected)}`,
): Argument {
  if (isScriptSortAssignable(arg, expected)) return arg;
  throwScriptError('sort-mismatch', arg.span, `expected ${description}, found a term of sort ${printSort(arg)}`);
}

/** Checks that all `args` have the same sort. Integers and reals may be mixed. */
function checkSameSort(args: readonly Argument[]): readonly Argument[] {
  const isNumber = isScriptSortAssignable(args[0], REAL_SORT);
  return args.map((arg) => (isNumber ? checkSort(arg, REAL_SORT, 'a number') : checkSort(arg, args[0])));
}

const createOperator = (
  sort: ScriptSort,
  minArity: number,
  maxArity: number,
  build: (terms: Term[]) => Term,
): BuiltInOperator => ({
  minArity,
  maxArity,
  apply: (args) =>
    toScalarValue(build(args.map((arg) => checkSort(arg, sort, sort === REAL_SORT ? 'a number' : undefined).term))),
});

const hasRealOperand = (args: readonly Value[]): boolean => args.some((arg) => getSourceSort(arg) === REAL);

/** Creates an arithmetic operator. By default, its result is real if any operand is real. */
function createArithmeticOperator(
  maxArity: number,
  build: (terms: Term[]) => Term,
  isReal = hasRealOperand,
): BuiltInOperator {
  const baseOperator = createOperator(REAL_SORT, 1, maxArity, build);
  return { ...baseOperator, apply: (args) => ({ ...baseOperator.apply(args), isReal: isReal(args) }) };
}

const createVariadicBuilder =
  (op: Operator) =>
  (terms: Term[]): Term =>
    operation(op, terms);

function foldTerms(terms: readonly Term[], combine: (accumulator: Term, next: Term) => Term): Term {
  if (terms.length > MAX_NESTING) throw createSizeLimitError();
  return terms.reduce((accumulator, next) => combine(accumulator, next));
}

const createLeftAssociativeBuilder =
  (op: Operator) =>
  (terms: Term[]): Term =>
    foldTerms(terms, (left, right) => operation(op, [left, right]));

const buildChain = <T>(members: readonly T[], relate: (left: T, right: T) => Term): Term =>
  and(members.slice(1).map((member, index) => relate(members[index], member)));

const createComparisonOperator = (relate: (left: Term, right: Term) => Term): BuiltInOperator =>
  createOperator(REAL_SORT, 2, Infinity, (terms) => buildChain(terms, relate));

const negateTerm = (term: Term): Term => (term.op === 'numeral' ? numeral(term.value.neg()) : neg(term));

/** Z3's `rem`: `mod`, negated if `divisor` is negative. */
function createSignedRemainder(dividend: Term, divisor: Term): Term {
  const modulus = operation('mod', [dividend, divisor]);
  if (divisor.op === 'numeral') return divisor.value.s < 0n ? neg(modulus) : modulus;
  return ite(le(numeral(0), divisor), modulus, neg(modulus));
}

function applyDistinct(args: readonly Argument[]): Value {
  if (!isArray(args[0])) return toScalarValue(createAllDistinct(checkSameSort(args).map(({ term }) => term)));
  if (args.length > MAX_PAIRWISE_ARGUMENTS) throw createSizeLimitError();
  return toScalarValue(
    and([...generatePairs(checkSameSort(args))].map(([left, right]) => not(createEquality(left, right)))),
  );
}

function applyIte([condition, ...branches]: readonly Argument[]): Value {
  const [thenBranch, elseBranch] = checkSameSort(branches);
  const term = ite(checkSort(condition, BOOL_SORT).term, thenBranch.term, elseBranch.term);
  return isArray(thenBranch)
    ? { indices: thenBranch.indices, element: thenBranch.element, term }
    : { ...toScalarValue(term), isReal: hasRealOperand(branches) };
}

function checkArrayIndex(array: Argument, index: Argument): Term {
  if (!isArray(array))
    throwScriptError('sort-mismatch', array.span, `expected an array, found a term of sort ${printSort(array)}`);
  return checkSort(index, toScriptSort(array.indices[0])).term;
}

const IMPLICATION = createOperator(BOOL_SORT, 2, Infinity, (terms) =>
  foldTerms(terms.reverse(), (conclusion, premise) => implies(premise, conclusion)),
);
export const ITE_OPERATOR: BuiltInOperator = { minArity: 3, maxArity: 3, apply: applyIte };

export const BUILT_INS: ReadonlyMap<string, BuiltInOperator> = new Map<string, BuiltInOperator>([
  ['not', createOperator(BOOL_SORT, 1, 1, createVariadicBuilder('not'))],
  ['and', createOperator(BOOL_SORT, 1, Infinity, createVariadicBuilder('and'))],
  ['or', createOperator(BOOL_SORT, 1, Infinity, createVariadicBuilder('or'))],
  ['xor', createOperator(BOOL_SORT, 2, Infinity, (terms) => foldTerms(terms, (left, right) => not(eq(left, right))))],
  ['=>', IMPLICATION],
  [
    '=',
    {
      minArity: 2,
      maxArity: Infinity,
      apply: (args) => toScalarValue(buildChain(checkSameSort(args), createEquality)),
    },
  ],
  ['distinct', { minArity: 1, maxArity: Infinity, apply: applyDistinct }],
  ['ite', ITE_OPERATOR],
  ['<=', createComparisonOperator(le)],
  ['<', createComparisonOperator(lt)],
  ['>=', createComparisonOperator((left, right) => le(right, left))],
  ['>', createComparisonOperator((left, right) => lt(right, left))],
  ['+', createArithmeticOperator(Infinity, createVariadicBuilder('add'))],
  ['*', createArithmeticOperator(Infinity, createVariadicBuilder('mul'))],
  [
    '-',
    createArithmeticOperator(Infinity, (terms) =>
      terms.length === 1 ? negateTerm(terms[0]) : createLeftAssociativeBuilder('sub')(terms),
    ),
  ],
  ['/', createOperator(REAL_SORT, 2, Infinity, createLeftAssociativeBuilder('divide'))],
  ['div', createOperator(INT_SORT, 2, Infinity, createLeftAssociativeBuilder('div'))],
  ['mod', createOperator(INT_SORT, 2, 2, createVariadicBuilder('mod'))],
  ['abs', createArithmeticOperator(1, createVariadicBuilder('abs'))],
  [
    'to_real',
    createArithmeticOperator(
      1,
      ([term]) => term,
      () => true,
    ),
  ],
  ['to_int', createOperator(REAL_SORT, 1, 1, createVariadicBuilder('floor'))],
  ['is_int', createOperator(REAL_SORT, 1, 1, ([term]) => eq(floor(term), term))],
  ['select', { minArity: 2, maxArity: 2, apply: ([array, index]) => select(array, checkArrayIndex(array, index)) }],
  [
    'store',
    {
      minArity: 3,
      maxArity: 3,
      apply: ([array, index, entry]) =>
        store(array, checkArrayIndex(array, index), checkSort(entry, getEntrySort(array))),
    },
  ],
  // Additional operators and aliases of Z3.
  ['implies', IMPLICATION],
  ['rem', createOperator(INT_SORT, 2, 2, ([dividend, divisor]) => createSignedRemainder(dividend, divisor))],
  ['iff', createOperator(BOOL_SORT, 2, 2, createVariadicBuilder('eq'))],
  ['if', ITE_OPERATOR],
]);
