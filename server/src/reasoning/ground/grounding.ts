// Encodes formulas as circuits, given a size for each declared sort and a small finite set of numbers. The encoding is
// exact without numbers. With numbers it only yields candidate runs and lemmas.

import { generatePairs, cartesianProduct, range, unique } from '../../base/collections';
import { chargeResourceUnits } from '../../base/deadline';
import { getHeadSymbol, createOrderAxioms, collectOrderedSorts, getOrderSymbol } from '../../logic/order';
import { BOOL, INT, isNumeric, isUninterpretedSort, isOrdered, isTheorySort, REAL, Sort } from '../../logic/sort';
import { FunctionSymbol } from '../../logic/symbol';
import { eq, getFixedValues, type Term } from '../../logic/term';
import { collectSubterms } from '../../logic/traverse';
import { Circuit, invertWire, OFF, ON, type Wire } from '../../solver/propositional/circuit';

/** The number of elements of each declared sort. The entry for `int` is the largest of the consecutive integers. */
export type Sizes = ReadonlyMap<Sort, number>;

/**
 * Maps each possible value of a term to the wire that is true if the term has it. An element is represented by its
 * index in its sort.
 */
type ValueWires = ReadonlyMap<number, Wire>;

/** Thrown when the encoding would exceed a size limit that protects against memory exhaustion. */
export class GroundingTooLargeError extends Error {}

const MAX_GATES = 1_500_000;
const MAX_VALUE_PAIRS = 10_000;
const MAX_CELLS = 5000;

const divideEuclidean = (left: number, right: number): number =>
  right === 0 ? 0 : Math.sign(right) * Math.floor(left / Math.abs(right));

const BINARY_OPERATIONS: Partial<Record<Term['op'], (left: number, right: number) => number>> = {
  add: (left, right) => left + right,
  sub: (left, right) => left - right,
  mul: (left, right) => left * right,
  divide: (left, right) => (right === 0 ? 0 : left / right),
  div: divideEuclidean,
  mod: (left, right) => left - right * divideEuclidean(left, right),
};

const UNARY_OPERATIONS: Partial<Record<Term['op'], (operand: number) => number>> = {
  neg: (operand) => -operand,
  abs: Math.abs,
  floor: Math.floor,
};

export const canBeGrounded = (formulas: readonly Term[]): boolean =>
  collectSubterms(formulas).every(({ op, sort }) => op !== 'builtin' && op !== 'root' && !isTheorySort(sort));

export class Grounding {
  readonly circuit = new Circuit();
  private readonly numbers: readonly number[];
  private readonly tables = new Map<FunctionSymbol, Wire[][]>();
  private readonly encodingCache = new Map<Term, Map<number, Wire | ValueWires>>();
  /** For each variable, the index of its current value in its domain. */
  private readonly valueIndices = new Map<Term, number>();
  private readonly domains = new Map<Sort, readonly number[]>();

  /** `extraNumbers` are values that numeric symbols may take in addition to the consecutive integers. */
  constructor(
    readonly sizes: Sizes,
    extraNumbers: readonly number[] = [],
  ) {
    this.numbers = unique([...range((sizes.get(INT) ?? 0) + 2).map((index) => index - 1), ...extraNumbers]).sort(
      (left, right) => left - right,
    );
  }

  getDomain(sort: Sort): readonly number[] {
    let domain = this.domains.get(sort);
    if (!domain) {
      domain = isNumeric(sort)
        ? this.numbers.filter((number) => sort === REAL || Number.isInteger(number))
        : range(getFixedValues(sort)?.length ?? this.sizes.get(sort) ?? 1);
      this.domains.set(sort, domain);
    }
    return domain;
  }

  /**
   * Returns one cell for each argument tuple of `symbol`, in row-major order. A cell has one input for a relation, and
   * otherwise one input for each value.
   */
  getCells(symbol: FunctionSymbol): Wire[][] {
    let table = this.tables.get(symbol);
    if (!table) {
      const tupleCount = symbol.domain.reduce((count, sort) => count * this.getDomain(sort).length, 1);
      if (tupleCount > MAX_CELLS) throw new GroundingTooLargeError();
      const width = symbol.range === BOOL ? 1 : this.getDomain(symbol.range).length;
      this.tables.set(
        symbol,
        (table = range(tupleCount).map(() => range(width).map(() => this.circuit.createInput()))),
      );
    }
    return table;
  }

  /** Returns a wire that is true if each function in `symbols` has exactly one value at each argument tuple. */
  encodeFunctionality(symbols: readonly FunctionSymbol[]): Wire {
    const { circuit } = this;
    const cells = symbols.flatMap((symbol) => (symbol.range === BOOL ? [] : this.getCells(symbol)));
    return circuit.and(
      cells.flatMap((cell) => [
        circuit.or(cell),
        ...[...generatePairs(cell)].map((pair) => invertWire(circuit.and(pair))),
      ]),
    );
  }

  /**
   * Encodes `formula` with each of `variables` set to the domain value at the corresponding entry of `valueIndices`.
   */
  encodeFormulaAt(formula: Term, variables: readonly Term[], valueIndices: readonly number[]): Wire {
    const savedIndices = variables.map((variable) => this.valueIndices.get(variable) ?? 0);
    variables.forEach((variable, index) => this.valueIndices.set(variable, valueIndices[index]));
    const wire = this.encodeFormula(formula);
    variables.forEach((variable, index) => this.valueIndices.set(variable, savedIndices[index]));
    return wire;
  }

  encodeFormula(formula: Term): Wire {
    return this.encodeTerm(formula) as Wire;
  }

  /**
   * Encodes the negation of `formula` up to a permutation of elements: its outermost variables take the first elements.
   */
  encodeViolation(formula: Term): Wire {
    if (formula.op !== 'forall') return invertWire(this.encodeFormula(formula));
    const { bound, args } = formula;
    const isCanonicalTuple = (tuple: readonly number[]): boolean =>
      bound.every(
        ({ sort }, index) =>
          !isUninterpretedSort(sort) ||
          tuple[index] === 0 ||
          bound.some(
            (earlierVariable, earlierIndex) =>
              earlierIndex < index && earlierVariable.sort === sort && tuple[earlierIndex] >= tuple[index] - 1,
          ),
      );
    return this.circuit.or(
      this.enumerateTuples(bound)
        .filter(isCanonicalTuple)
        .map((tuple) => invertWire(this.encodeFormulaAt(args[0], bound, tuple))),
    );
  }

  enumerateTuples(variables: readonly { readonly sort: Sort }[]): number[][] {
    const lengths = variables.map(({ sort }) => this.getDomain(sort).length);
    if (lengths.reduce((count, length) => count * length, 1) > MAX_GATES / 5) throw new GroundingTooLargeError();
    return [...cartesianProduct(lengths.map(range))];
  }

  private encodeValues(term: Term): ValueWires {
    const encoding = this.encodeTerm(term);
    return typeof encoding === 'number'
      ? this.mergeCases([
          [0, invertWire(encoding)],
          [1, encoding],
        ])
      : encoding;
  }

  private encodeTerm(term: Term): Wire | ValueWires {
    let key = 0;
    for (const variable of term.free)
      key = key * this.getDomain(variable.sort).length + (this.valueIndices.get(variable) as number);
    let cached = this.encodingCache.get(term);
    if (!cached) this.encodingCache.set(term, (cached = new Map<number, Wire | ValueWires>()));
    let encoding = cached.get(key);
    if (encoding === undefined) {
      if (this.circuit.gates.length > MAX_GATES) throw new GroundingTooLargeError();
      chargeResourceUnits(0.001);
      cached.set(key, (encoding = term.sort === BOOL ? this.encodeBooleanTerm(term) : this.encodeNonBooleanTerm(term)));
    }
    return encoding;
  }

  private encodeBooleanTerm(term: Term): Wire {
    const { circuit } = this;
    const encodeArguments = (): Wire[] => term.args.map((arg) => this.encodeFormula(arg));
    switch (term.op) {
      case 'truth':
        return term.value ? ON : OFF;
      case 'variable':
        return this.valueIndices.get(term) ? ON : OFF;
      case 'not':
        return invertWire(encodeArguments()[0]);
      case 'and':
        return circuit.and(encodeArguments());
      case 'or':
        return circuit.or(encodeArguments());
      case 'implies':
        return circuit.or(encodeArguments().map((wire, index) => (index === 0 ? invertWire(wire) : wire)));
      case 'ite':
        return circuit.ite(...(encodeArguments() as [Wire, Wire, Wire]));
      case 'forall':
      case 'exists': {
        const cases = this.enumerateTuples(term.bound).map((tuple) =>
          this.encodeFormulaAt(term.args[0], term.bound, tuple),
        );
        return term.op === 'forall' ? circuit.and(cases) : circuit.or(cases);
      }
      case 'apply':
        return this.encodeApplication(term.symbol, term.args)[0];
      default:
        return this.encodeComparison(term);
    }
  }

  private encodeComparison({ op, args }: Term): Wire {
    const { circuit } = this;
    const [left, right] = args;
    if (left.sort === BOOL) return circuit.iff(this.encodeFormula(left), this.encodeFormula(right));
    if (op !== 'eq' && isOrdered(left.sort)) {
      const [below] = this.encodeApplication(getOrderSymbol('le', left.sort), args);
      return op === 'le' ? below : circuit.and([below, invertWire(this.encodeFormula(eq(left, right)))]);
    }
    const rightValues = [...this.encodeValues(right)];
    const satisfiesComparison = (leftValue: number, rightValue: number): boolean =>
      leftValue === rightValue ? op !== 'lt' : op !== 'eq' && leftValue < rightValue;
    return circuit.or(
      [...this.encodeValues(left)].map(([leftValue, wire]) =>
        circuit.and([
          wire,
          circuit.or(
            rightValues.flatMap(([rightValue, rightWire]) =>
              satisfiesComparison(leftValue, rightValue) ? rightWire : [],
            ),
          ),
        ]),
      ),
    );
  }

  private encodeNonBooleanTerm(term: Term): ValueWires {
    const { circuit } = this;
    const { op, args, sort } = term;
    if (op === 'variable') return new Map([[this.getDomain(sort)[this.valueIndices.get(term) as number], ON]]);
    if (op === 'numeral') return new Map([[term.value.valueOf(), ON]]);
    if (op === 'element') return new Map([[sort.values.indexOf(term.name), ON]]);
    const head = getHeadSymbol(term);
    if (head)
      return new Map(this.encodeApplication(head, args).map((wire, index) => [this.getDomain(sort)[index], wire]));
    if (op === 'ite') {
      const guards = [this.encodeFormula(args[0]), invertWire(this.encodeFormula(args[0]))];
      return this.mergeCases(
        guards.flatMap((guard, index) =>
          [...this.encodeValues(args[index + 1])].map(([value, wire]) => [value, circuit.and([guard, wire])] as const),
        ),
      );
    }
    const [unary, binary] = [UNARY_OPERATIONS[op], BINARY_OPERATIONS[op] as (left: number, right: number) => number];
    if (unary) return this.mergeCases([...this.encodeValues(args[0])].map(([value, wire]) => [unary(value), wire]));
    return args
      .map((arg) => this.encodeValues(arg))
      .reduce((left, right) => {
        // Each operation can square the number of values, without adding a gate.
        if (left.size * right.size > MAX_VALUE_PAIRS) throw new GroundingTooLargeError();
        return this.mergeCases(
          [...cartesianProduct([[...left], [...right]])].map(([leftCase, rightCase]) => [
            binary(leftCase[0], rightCase[0]),
            circuit.and([leftCase[1], rightCase[1]]),
          ]),
        );
      });
  }

  private mergeCases(cases: readonly (readonly [number, Wire])[]): ValueWires {
    const groups = Map.groupBy(
      cases.filter(([, wire]) => wire !== OFF),
      ([value]) => value,
    );
    return new Map([...groups].map(([value, group]) => [value, this.circuit.or(group.map(([, wire]) => wire))]));
  }

  /**
   * Returns the cell of `symbol` at `args`. A number outside the domain is rounded down to a domain value, or up to the
   * smallest one.
   */
  private encodeApplication(symbol: FunctionSymbol, args: readonly Term[]): Wire[] {
    const { circuit } = this;
    const table = this.getCells(symbol);
    let cellGuards: (readonly [number, Wire])[] = [[0, ON]];
    args.forEach((arg, index) => {
      const domain = this.getDomain(symbol.domain[index]);
      const getDomainIndex = (value: number): number =>
        Math.max(
          0,
          domain.findLastIndex((domainValue) => domainValue <= value),
        );
      const choices = [...this.encodeValues(arg)];
      cellGuards = cellGuards.flatMap(([cellIndex, guard]) =>
        choices.map(
          ([value, wire]) => [cellIndex * domain.length + getDomainIndex(value), circuit.and([guard, wire])] as const,
        ),
      );
    });
    if (cellGuards.length === 1 && cellGuards[0][1] === ON) return table[cellGuards[0][0]];
    return table[0].map((_, value) =>
      circuit.or(cellGuards.map(([cellIndex, guard]) => circuit.and([guard, table[cellIndex][value]]))),
    );
  }
}

/** Returns the symbols of `formulas` that need tables, including the operations of the ordered sorts. */
export const collectTabulatedSymbols = (formulas: readonly Term[]): FunctionSymbol[] =>
  unique(
    collectSubterms([...formulas, ...collectOrderedSorts(formulas).flatMap(createOrderAxioms)]).flatMap(
      (term) => getHeadSymbol(term) ?? [],
    ),
  );

export function catchTooLarge<T>(callback: () => T): T | undefined {
  try {
    return callback();
  } catch (error) {
    if (error instanceof GroundingTooLargeError) return undefined;
    throw error;
  }
}
