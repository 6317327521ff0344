import { generatePairs } from '../base/collections';
import { chargeResourceUnits } from '../base/deadline';
import { Interner } from '../base/interner';
import { isInteger, toRational, type Rational } from './rational';
import { createArraySort, BOOL, INT, isEnumeration, REAL, type Sort } from './sort';
import { createFunctionSymbol, type FunctionSymbol } from './symbol';

export type Connective = 'not' | 'and' | 'or' | 'implies';
/** `eq` between formulas is equivalence. `le` and `lt` also compare elements of an ordered sort. */
export type Comparison = 'eq' | 'le' | 'lt';
/** `divide` is real division, and `div` is integer division. */
export type Arithmetic = 'add' | 'sub' | 'neg' | 'mul' | 'divide' | 'div' | 'mod' | 'abs' | 'floor';
export type Operator = Connective | Comparison | Arithmetic | 'ite' | 'meet' | 'join';
export type Quantifier = 'forall' | 'exists';

interface Node {
  /** Unique within this process, but not stable across runs. No result may depend on the order of ids. */
  readonly id: number;
  readonly sort: Sort;
  readonly args: readonly Term[];
  /** The variables that occur free, in order of appearance. */
  readonly free: readonly Variable[];
  readonly quantified: boolean;
  /** The number of nodes on the longest path to a leaf. */
  readonly depth: number;
  /** The number of nodes if each occurrence of a shared subterm is counted. May be `Infinity`. */
  readonly treeSize: number;
}

export type Truth = Node & { readonly op: 'truth'; readonly value: boolean };
export type Numeral = Node & { readonly op: 'numeral'; readonly value: Rational };
/**
 * The unique root between `args[0]` and `args[1]` of the polynomial whose coefficients are the remaining `args`,
 * constant term first.
 */
export type Root = Node & { readonly op: 'root'; readonly index: number };
/** A value of an abstract sort. Elements with different names are different. */
export type Element = Node & { readonly op: 'element'; readonly name: string };
export type Variable = Node & { readonly op: 'variable'; readonly name: string };
/** A constant is an application without arguments. */
export type Application = Node & { readonly op: 'apply'; readonly symbol: FunctionSymbol };
/** An operation of one of the theories in `theories/`. */
export type Builtin = Node & { readonly op: 'builtin'; readonly symbol: FunctionSymbol };
export type Operation = Node & { readonly op: Operator };
export type Quantification = Node & { readonly op: Quantifier; readonly bound: readonly Variable[] };
/**
 * The array that maps its single bound variable to `args[0]`. `quantified` is false even if the body has a quantifier.
 */
export type Lambda = Node & { readonly op: 'lambda'; readonly bound: readonly Variable[] };

/**
 * Terms and formulas are immutable and hash-consed, so equal terms are the same object. An `int` term is allowed
 * wherever a `real` is expected. The constructors do not simplify; see `simplify`.
 */
export type Term =
  Truth | Numeral | Root | Element | Variable | Application | Builtin | Operation | Quantification | Lambda;

/** The runtime class of every term, so that `instanceof` distinguishes terms from other data. */
export class TermNode {
  value: unknown = undefined;
  name: unknown = undefined;
  symbol: unknown = undefined;
  bound: unknown = undefined;
  index: unknown = undefined;
  free: readonly Variable[];
  quantified: boolean;
  depth = 1;
  treeSize = 1;

  constructor(
    readonly id: number,
    readonly op: Term['op'],
    readonly sort: Sort,
    readonly args: readonly Term[],
  ) {
    this.free = collectFreeVariables(args);
    this.quantified = args.some((arg) => arg.quantified);
    for (const arg of args) {
      this.depth = Math.max(this.depth, arg.depth + 1);
      this.treeSize += arg.treeSize;
    }
  }
}

const EMPTY_LIST: readonly never[] = [];
/** Resource units charged per term construction, which is the measure of the computation outside the solver. */
const UNITS_PER_TERM = 0.004;

const terms = new Interner<TermNode>();

function collectFreeVariables(args: readonly Term[]): readonly Variable[] {
  let free: readonly Variable[] = EMPTY_LIST;
  for (const arg of args) {
    if (free.length === 0) free = arg.free;
    else if (arg.free.some((variable) => !free.includes(variable))) free = [...new Set([...free, ...arg.free])];
  }
  return free;
}

function internTerm<T extends Term>(
  op: T['op'],
  sort: Sort,
  args: readonly Term[],
  label: string,
  initialize?: (node: TermNode) => void,
): T {
  chargeResourceUnits(UNITS_PER_TERM);
  let key = `${op} ${label}`;
  for (const arg of args) key += ` ${arg.id}`;
  return terms.intern(key, (id) => {
    const node = new TermNode(id, op, sort, args);
    initialize?.(node);
    return node;
  }) as unknown as T;
}

export const TRUE = internTerm<Truth>('truth', BOOL, EMPTY_LIST, 'true', (node) => (node.value = true));
export const FALSE = internTerm<Truth>('truth', BOOL, EMPTY_LIST, 'false', (node) => (node.value = false));
export const truth = (value: boolean): Truth => (value ? TRUE : FALSE);

/** Returns the numeral for `value`. An integer has the sort `int`, regardless of its notation in the source. */
export function numeral(value: Rational | number | bigint | string): Numeral {
  const exact = typeof value === 'object' ? value : toRational(value);
  const label = `${exact.s * exact.n}/${exact.d}`;
  return internTerm('numeral', isInteger(exact) ? INT : REAL, EMPTY_LIST, label, (node) => (node.value = exact));
}

/** `index` is the 1-based rank of the root among the polynomial's real roots, in ascending order. */
export const root = (args: readonly Term[], index: number): Root =>
  internTerm('root', REAL, args, String(index), (node) => (node.index = index));

export const element = (name: string, sort: Sort): Element =>
  internTerm('element', sort, EMPTY_LIST, `${sort.id} ${JSON.stringify(name)}`, (node) => (node.name = name));

export const variable = (name: string, sort: Sort): Variable =>
  internTerm('variable', sort, EMPTY_LIST, `${sort.id} ${JSON.stringify(name)}`, (node) => {
    node.name = name;
    node.free = [node as unknown as Variable];
  });

export const apply = (symbol: FunctionSymbol, args: readonly Term[] = EMPTY_LIST): Application =>
  internTerm('apply', symbol.range, args, String(symbol.id), (node) => (node.symbol = symbol));

export const builtin = (symbol: FunctionSymbol, args: readonly Term[] = EMPTY_LIST): Builtin =>
  internTerm('builtin', symbol.range, args, String(symbol.id), (node) => (node.symbol = symbol));

/** Returns a constant of kind `generated`, which does not occur in the source. */
export const createGeneratedConstant = (name: string, sort: Sort): Application =>
  apply(createFunctionSymbol(name, [], sort, 'generated'));

/** Returns one variable per argument of the symbol, named `prefix` followed by the argument's index. */
export const createParameters = ({ domain }: FunctionSymbol, prefix: string): Variable[] =>
  domain.map((sort, index) => variable(`${prefix}${index}`, sort));

export function quantify(op: Quantifier, bound: readonly Variable[], body: Term): Term {
  if (bound.length === 0) return body;
  return internTerm(op, BOOL, [body], bound.map((boundVariable) => boundVariable.id).join(), (node) => {
    node.bound = bound;
    node.free = body.free.filter((freeVariable) => !bound.includes(freeVariable));
    node.quantified = true;
  });
}

/** `elementSort` differs from the sort of `body` when an array of reals has an integer body. */
export const lambda = (index: Variable, body: Term, elementSort: Sort = body.sort): Lambda =>
  internTerm('lambda', createArraySort(index.sort, elementSort), [body], `${index.id} ${elementSort.id}`, (node) => {
    node.bound = [index];
    node.free = body.free.filter((freeVariable) => freeVariable !== index);
    node.quantified = false;
  });

export const isBinder = (term: Term): term is Quantification | Lambda => term.op === 'lambda' || isQuantification(term);

/** Returns a binder of the same kind as `term`, with the variables `bound` and the given `body`. */
export const rebuildBinder = (term: Quantification | Lambda, bound: readonly Variable[], body: Term): Term =>
  term.op === 'lambda' ? lambda(bound[0], body, term.sort.parts[1]) : quantify(term.op, bound, body);

function getResultSort(op: Operator, args: readonly Term[]): Sort {
  switch (op) {
    case 'not':
    case 'and':
    case 'or':
    case 'implies':
    case 'eq':
    case 'le':
    case 'lt':
      return BOOL;
    case 'divide':
      return REAL;
    case 'div':
    case 'mod':
    case 'floor':
      return INT;
    default: {
      const operands = op === 'ite' ? args.slice(1) : args;
      return operands.some((arg) => arg.sort === REAL) ? REAL : operands[0].sort;
    }
  }
}

/** `and`, `or`, `add` and `mul` are variadic. The other operators have a fixed arity. */
export function operation(op: Operator, args: readonly Term[]): Term {
  if (args.length < 2 && (op === 'and' || op === 'or')) return args[0] ?? truth(op === 'and');
  if (args.length < 2 && (op === 'add' || op === 'mul')) return args[0] ?? numeral(op === 'add' ? 0 : 1);
  return internTerm(op, getResultSort(op, args), args, '');
}

export const forall = (bound: readonly Variable[], body: Term): Term => quantify('forall', bound, body);
export const exists = (bound: readonly Variable[], body: Term): Term => quantify('exists', bound, body);
export const not = (formula: Term): Term => operation('not', [formula]);
export const and = (formulas: readonly Term[]): Term => operation('and', formulas);
export const or = (formulas: readonly Term[]): Term => operation('or', formulas);
export const implies = (premise: Term, conclusion: Term): Term => operation('implies', [premise, conclusion]);
export const ite = (condition: Term, then: Term, otherwise: Term): Term =>
  operation('ite', [condition, then, otherwise]);
export const eq = (left: Term, right: Term): Term => operation('eq', [left, right]);
export const le = (left: Term, right: Term): Term => operation('le', [left, right]);
export const lt = (left: Term, right: Term): Term => operation('lt', [left, right]);
export const add = (...operands: Term[]): Term => operation('add', operands);
export const sub = (left: Term, right: Term): Term => operation('sub', [left, right]);
export const mul = (...operands: Term[]): Term => operation('mul', operands);
export const divide = (left: Term, right: Term): Term => operation('divide', [left, right]);
export const neg = (operand: Term): Term => operation('neg', [operand]);
export const abs = (operand: Term): Term => operation('abs', [operand]);
export const floor = (operand: Term): Term => operation('floor', [operand]);
export const distance = (left: Term, right: Term): Term => abs(sub(left, right));
export const meet = (left: Term, right: Term): Term => operation('meet', [left, right]);
export const join = (left: Term, right: Term): Term => operation('join', [left, right]);

export const distinct = (terms: readonly Term[]): Term =>
  and([...generatePairs(terms)].map((pair) => not(eq(...pair))));

/**
 * Returns the minimum or maximum of `terms` as a balanced tree of `ite`, because each level duplicates its operands.
 */
export function createExtremum(kind: 'min' | 'max', terms: readonly Term[]): Term {
  if (terms.length === 1) return terms[0];
  const middle = Math.ceil(terms.length / 2);
  const [left, right] = [terms.slice(0, middle), terms.slice(middle)].map((half) => createExtremum(kind, half));
  return kind === 'min' ? ite(le(left, right), left, right) : ite(le(left, right), right, left);
}

export const isQuantification = (term: Term): term is Quantification => term.op === 'forall' || term.op === 'exists';

/** Returns true if `term` has no free or bound variables. */
export const isGround = (term: Term): boolean => term.free.length === 0 && !term.quantified;

const symbolFreeCache = new WeakMap<Term, boolean>();

function hasNoSymbols(term: Term): boolean {
  if (!symbolFreeCache.has(term)) symbolFreeCache.set(term, term.op !== 'apply' && term.args.every(hasNoSymbols));
  return symbolFreeCache.get(term) as boolean;
}

export const isValue = (term: Term): boolean =>
  term.op === 'truth' ||
  term.op === 'numeral' ||
  term.op === 'root' ||
  term.op === 'element' ||
  (term.op === 'lambda' && term.free.length === 0 && hasNoSymbols(term)) ||
  (term.op === 'builtin' && term.symbol.kind === 'constructor' && hasValueArguments(term));

const valueArgumentsCache = new WeakMap<Term, boolean>();

function hasValueArguments(term: Term): boolean {
  if (term.args.length === 0) return true;
  if (!valueArgumentsCache.has(term)) valueArgumentsCache.set(term, term.args.every(isValue));
  return valueArgumentsCache.get(term) as boolean;
}

/** Returns `term` with its arguments replaced by `args`. */
export function replaceArgs(term: Term, args: readonly Term[]): Term {
  if (args.every((arg, index) => arg === term.args[index])) return term;
  if (term.op === 'apply') return apply(term.symbol, args);
  if (term.op === 'builtin') return builtin(term.symbol, args);
  if (isBinder(term)) return rebuildBinder(term, term.bound, args[0]);
  return operation(term.op as Operator, args);
}

/**
 * Returns the values of `bool` or of an enumeration, which are the same in every model, or `undefined` for other sorts.
 */
export function getFixedValues(sort: Sort): readonly (Truth | Element)[] | undefined {
  if (sort === BOOL) return [FALSE, TRUE];
  return isEnumeration(sort) ? sort.values.map((name) => element(name, sort)) : undefined;
}
