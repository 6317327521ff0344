import { areArraysEqual, cartesianProduct } from '../base/collections';
import { Deadline } from '../base/deadline';
import { getOrderSymbol } from './order';
import { computeEuclideanQuotient, isZero, computeRemainder, type Rational } from './rational';
import type { Sort } from './sort';
import type { FunctionSymbol } from './symbol';
import { getFixedValues, type Element, type Operator, type Quantification, type Term } from './term';
import { isSelect } from './theories/arrays/index';
import { evaluateBuiltin } from './theories/index';
import { areEqualValues, isRational, isRoot, getValue, type Value } from './value';

/** A possibly partial interpretation. */
export interface Structure {
  applySymbol(symbol: FunctionSymbol, args: readonly Value[]): Value | undefined;
  /** Evaluates arithmetic on irrational operands. If it is absent, such terms evaluate to `undefined`. */
  calculateWithRoots?: (op: Operator, operands: readonly Value[]) => Value | undefined;
  /** Returns all values of `sort`, or `undefined` unless its domain is finite and known. */
  getElements?(sort: Sort): readonly Value[] | undefined;
}

export type Assignment = ReadonlyMap<Term, Value>;

const NO_VARIABLES: Assignment = new Map();

/** A term with variables up to this `treeSize` is evaluated at each occurrence, which is faster than a cache lookup. */
const MAX_UNCACHED_SIZE = 100;

function calculateRational(op: Operator, args: readonly Rational[]): Value | undefined {
  const [left, right] = args;
  switch (op) {
    case 'eq':
      return left.equals(right);
    case 'le':
      return left.lte(right);
    case 'lt':
      return left.lt(right);
    case 'add':
      return args.reduce((total, arg) => total.add(arg));
    case 'mul':
      return args.reduce((total, arg) => total.mul(arg));
    case 'sub':
      return left.sub(right);
    case 'neg':
      return left.neg();
    case 'abs':
      return left.abs();
    case 'floor':
      return left.floor();
    default: {
      // SMT-LIB underspecifies division by zero.
      if (isZero(right)) return undefined;
      if (op === 'divide') return left.div(right);
      return (op === 'div' ? computeEuclideanQuotient : computeRemainder)(left, right);
    }
  }
}

/** Three-valued evaluation. A result other than `undefined` is the value in every extension of the structure. */
export class Evaluator {
  private readonly closedTermCache = new Map<Term, Value | undefined>();
  private readonly lastResults = new Map<Term, { inputs: (Value | undefined)[]; value: Value | undefined }>();

  constructor(
    private readonly structure: Structure,
    private readonly deadline?: Deadline,
  ) {}

  evaluateTerm(term: Term, assignment: Assignment = NO_VARIABLES): Value | undefined {
    if (term.op === 'variable') return assignment.get(term);
    if (term.free.length > 0)
      return term.treeSize > MAX_UNCACHED_SIZE
        ? this.computeCached(term, assignment)
        : this.computeValue(term, assignment);
    if (!this.closedTermCache.has(term))
      this.closedTermCache.set(term, getValue(term) ?? this.computeValue(term, assignment));
    return this.closedTermCache.get(term);
  }

  evaluateTerms(terms: readonly Term[], assignment?: Assignment): Value[] | undefined {
    const values: Value[] = [];
    for (const term of terms) {
      const value = this.evaluateTerm(term, assignment);
      if (value === undefined) return undefined;
      values.push(value);
    }
    return values;
  }

  /** Callers mutate `assignment`, so a cache entry records the values of the free variables of `term`. */
  private computeCached(term: Term, assignment: Assignment): Value | undefined {
    const inputs = term.free.map((variable) => assignment.get(variable));
    const cached = this.lastResults.get(term);
    if (cached && areArraysEqual(cached.inputs, inputs)) return cached.value;
    const value = this.computeValue(term, assignment);
    this.lastResults.set(term, { inputs, value });
    return value;
  }

  private computeValue(term: Term, assignment: Assignment): Value | undefined {
    const { args } = term;
    switch (term.op) {
      case 'not':
        return negateValue(this.evaluateTerm(args[0], assignment));
      case 'and':
      case 'or':
        return evaluateJunction(term.op === 'or', args, (arg) => this.evaluateTerm(arg, assignment));
      case 'implies': {
        const premise = this.evaluateTerm(args[0], assignment);
        if (premise === false) return true;
        const conclusion = this.evaluateTerm(args[1], assignment);
        return conclusion === true || premise === true ? conclusion : undefined;
      }
      case 'ite': {
        const condition = this.evaluateTerm(args[0], assignment);
        return condition === undefined ? undefined : this.evaluateTerm(args[condition ? 1 : 2], assignment);
      }
      case 'forall':
      case 'exists':
        return this.evaluateQuantifier(term, assignment);
      case 'lambda':
        return undefined;
      default: {
        const values = this.evaluateTerms(args, assignment);
        if (!values) return undefined;
        if (term.op === 'apply') return this.structure.applySymbol(term.symbol, values);
        if (term.op === 'builtin' && isSelect(term)) return this.evaluateSelect(term.symbol, values);
        if (term.op === 'builtin') return evaluateBuiltin(term.symbol, values);
        return this.evaluateOperator(term.op as Operator, values);
      }
    }
  }

  private evaluateSelect(select: FunctionSymbol, [array, index]: readonly Value[]): Value | undefined {
    const arrayTerm = array as Term;
    return arrayTerm.op === 'lambda'
      ? this.evaluateTerm(arrayTerm.args[0], new Map([[arrayTerm.bound[0], index]]))
      : evaluateBuiltin(select, [array, index]);
  }

  private evaluateOperator(op: Operator, values: readonly Value[]): Value | undefined {
    if (values.every(isRational)) return calculateRational(op, values);
    const areIdentical = values[0] === values[1];
    if (areIdentical && (op === 'eq' || op === 'le' || op === 'lt')) return op !== 'lt';
    if (values.some(isRoot)) return this.structure.calculateWithRoots?.(op, values);
    if (op === 'eq') return areEqualValues(values[0], values[1]);
    if (areIdentical) return values[0];
    const { sort } = values[0] as Element;
    return this.structure.applySymbol(getOrderSymbol(op === 'meet' || op === 'join' ? op : 'le', sort), values);
  }

  private evaluateQuantifier(term: Quantification, assignment: Assignment): Value | undefined {
    const domains = term.bound.map(
      ({ sort }) => (getFixedValues(sort)?.map(getValue) as Value[] | undefined) ?? this.structure.getElements?.(sort),
    );
    if (!domains.every((domain) => domain !== undefined)) return undefined;
    const innerAssignment = new Map(assignment);
    return evaluateJunction(term.op === 'exists', cartesianProduct<Value>(domains), (values) => {
      this.deadline?.throwIfExpired();
      term.bound.forEach((boundVariable, index) => innerAssignment.set(boundVariable, values[index]));
      return this.evaluateTerm(term.args[0], innerAssignment);
    });
  }
}

const negateValue = (value: Value | undefined): boolean | undefined => (value === undefined ? undefined : !value);

function evaluateJunction<T>(
  absorbingValue: boolean,
  items: Iterable<T>,
  evaluateItem: (item: T) => Value | undefined,
): boolean | undefined {
  let result: boolean | undefined = !absorbingValue;
  for (const item of items) {
    const value = evaluateItem(item);
    if (value === absorbingValue) return absorbingValue;
    if (value === undefined) result = undefined;
  }
  return result;
}
