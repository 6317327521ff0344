import { Evaluator, type Structure } from '../../logic/evaluator';
import { getOrderSymbol } from '../../logic/order';
import { isOrdered, type Sort } from '../../logic/sort';
import type { FunctionSymbol } from '../../logic/symbol';
import { type Application, apply, type Element, type Term } from '../../logic/term';
import { isRoot, getTupleKey, type Value, getValue } from '../../logic/value';
import type { Solver } from '../../solver/solver';
import type { GroundTerms } from './ground-terms';

/** An entry of a function table, with the first application that denotes it. */
export interface TableEntry {
  readonly application: Application;
  readonly args: readonly Value[];
  readonly value: Value;
}

/**
 * The current model of the solver, with each function defined only at `groundTerms`. It is valid until the solver state
 * changes.
 */
export class PartialModel implements Structure {
  readonly evaluator = new Evaluator(this);
  /** True once an argument value is irrational. Table keys cannot distinguish such points. */
  hasIrrationalPoint = false;
  private readonly values = new Map<Term, Value>();
  private namedValues: Set<Value> | undefined;
  private readonly tables = new Map<FunctionSymbol, Map<string, TableEntry>>();

  /**
   * A relation in `falseByDefault` is false wherever no ground atom makes it true. A function value in one of
   * `restrictedSorts` is undefined unless it is in the instantiation domain, because restricting the model will replace
   * it.
   */
  constructor(
    private readonly solver: Solver,
    readonly groundTerms: GroundTerms,
    private readonly falseByDefault: ReadonlySet<FunctionSymbol>,
    private readonly restrictedSorts: readonly Sort[] = [],
  ) {}

  /** Returns the solver's value for any ground term, whether or not it is in `groundTerms`. */
  getTermValue(term: Term): Value {
    let value = getValue(term) ?? this.values.get(term);
    if (value === undefined) this.values.set(term, (value = getValue(this.solver.getValue(term)) as Value));
    return value;
  }

  getTable(symbol: FunctionSymbol): ReadonlyMap<string, TableEntry> {
    let table = this.tables.get(symbol);
    if (!table) {
      this.tables.set(symbol, (table = new Map<string, TableEntry>()));
      for (const application of this.groundTerms.getApplications(symbol)) {
        const args = application.args.map((arg) => this.getTermValue(arg));
        if (args.some(isRoot)) this.hasIrrationalPoint = true;
        const key = getTupleKey(args);
        if (!table.has(key)) table.set(key, { application, args, value: this.getTermValue(application) });
      }
    }
    return table;
  }

  applySymbol(symbol: FunctionSymbol, args: readonly Value[]): Value | undefined {
    if (args.length === 0) return this.getTermValue(apply(symbol));
    const [sort] = symbol.domain;
    if (symbol.kind === 'generated' && isOrdered(sort) && symbol === getOrderSymbol('le', sort)) {
      return this.solver.isBelow?.(args[0] as Element, args[1] as Element);
    }
    const value = this.getTable(symbol).get(getTupleKey(args))?.value;
    if (value === undefined) return this.falseByDefault.has(symbol) ? false : undefined;
    return this.restrictedSorts.includes(symbol.range) && !this.isNamed(value) ? undefined : value;
  }

  private isNamed(value: Value): boolean {
    this.namedValues ??= new Set(
      this.restrictedSorts.flatMap((sort) =>
        this.groundTerms.getTermsOfSort(sort).map((term) => this.getTermValue(term)),
      ),
    );
    return this.namedValues.has(value);
  }
}
