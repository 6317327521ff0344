// Serializes interned terms and symbols as tables, for inter-process messages and certificates. Decoding interns them
// again.
import { Sort, createSort, type SortDescription } from './sort';
import { FunctionSymbol, createFunctionSymbol, type SymbolKind } from './symbol';
import {
  apply,
  builtin,
  element,
  lambda,
  numeral,
  operation,
  quantify,
  root,
  TermNode,
  truth,
  variable,
  type Term,
  type Variable,
} from './term';

type SymbolRow = [name: string, domain: readonly number[], range: number, kind: SymbolKind, namespace?: string];
/** `args` holds the indices of earlier rows. */
type TermRow = [op: Term['op'], args: number[], detail?: unknown];

interface Reference {
  readonly $term?: number;
  readonly $symbol?: number;
  readonly $sort?: number;
  /** The result of a function-valued property. It is computed only on encoding, and is not part of a cache key. */
  readonly $lazy?: unknown;
}

class EncodingTables {
  readonly sorts: Sort[] = [];
  readonly symbols: SymbolRow[] = [];
  readonly terms: TermRow[] = [];
  private readonly rowIndices = new Map<Term | FunctionSymbol | Sort, number>();

  addSort(sort: Sort): number {
    if (!this.rowIndices.has(sort)) this.rowIndices.set(sort, this.sorts.push(sort) - 1);
    return this.rowIndices.get(sort)!;
  }

  addSymbol(symbol: FunctionSymbol): number {
    if (!this.rowIndices.has(symbol)) {
      const domain = symbol.domain.map((sort) => this.addSort(sort));
      const row: SymbolRow = [symbol.name, domain, this.addSort(symbol.range), symbol.kind];
      if (symbol.namespace) row.push(symbol.namespace);
      this.rowIndices.set(symbol, this.symbols.push(row) - 1);
    }
    return this.rowIndices.get(symbol)!;
  }

  /** Returns the row index of `term`. Uses an explicit stack, because a term may be deeper than the call stack. */
  addTerm(term: Term): number {
    const pending = [term];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (this.rowIndices.has(next)) continue;
      const missing = next.args.filter((arg) => !this.rowIndices.has(arg));
      if (missing.length > 0) {
        pending.push(next);
        for (const arg of missing.reverse()) pending.push(arg);
        continue;
      }
      const row: TermRow = [next.op, next.args.map((arg) => this.rowIndices.get(arg)!)];
      const detail = this.encodeDetail(next);
      if (detail !== undefined) row.push(detail);
      this.rowIndices.set(next, this.terms.push(row) - 1);
    }
    return this.rowIndices.get(term)!;
  }

  private encodeDetail(term: Term): unknown {
    switch (term.op) {
      case 'truth':
        return term.value;
      case 'numeral':
        return term.value.toFraction();
      case 'root':
        return term.index;
      case 'element':
      case 'variable':
        return [term.name, this.addSort(term.sort)];
      case 'apply':
      case 'builtin':
        return this.addSymbol(term.symbol);
      case 'forall':
      case 'exists':
        return term.bound.map((boundVariable) => this.addTerm(boundVariable));
      case 'lambda':
        return [this.addTerm(term.bound[0]), this.addSort(term.sort.parts[1])];
      default:
        return undefined;
    }
  }
}

interface DecodedTables {
  readonly sorts: readonly Sort[];
  readonly symbols: readonly FunctionSymbol[];
  readonly terms: readonly Term[];
}

function decodeTerm([op, argIndices, detail]: TermRow, { sorts, symbols, terms }: DecodedTables): Term {
  const args = argIndices.map((rowIndex) => terms[rowIndex]);
  switch (op) {
    case 'truth':
      return truth(detail as boolean);
    case 'numeral':
      return numeral(detail as string);
    case 'root':
      return root(args, detail as number);
    case 'element':
    case 'variable': {
      const [name, sort] = detail as [string, number];
      return (op === 'element' ? element : variable)(name, sorts[sort]);
    }
    case 'apply':
      return apply(symbols[detail as number], args);
    case 'builtin':
      return builtin(symbols[detail as number], args);
    case 'forall':
    case 'exists': {
      const bound = (detail as number[]).map((rowIndex) => terms[rowIndex] as Variable);
      return quantify(op, bound, args[0]);
    }
    case 'lambda': {
      const [index, entry] = detail as number[];
      return lambda(terms[index] as Variable, args[0], sorts[entry]);
    }
    default:
      return operation(op, args);
  }
}

/** Encodes `data` as two lines of JSON: the tables, and the data with references into them. */
export function encodeMessage(data: unknown): string {
  const tables = new EncodingTables();
  const body = JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    // `value` is the result of `toJSON`, so the original is read from the holder.
    const original = this[key];
    if (typeof original === 'function') return { $lazy: (original as () => unknown)() };
    if (original instanceof Sort) return { $sort: tables.addSort(original) };
    if (value instanceof TermNode) return { $term: tables.addTerm(value as Term) };
    return value instanceof FunctionSymbol ? { $symbol: tables.addSymbol(value) } : value;
  });
  return `${JSON.stringify([tables.sorts, tables.symbols, tables.terms])}\n${body}`;
}

export function decodeMessage(message: string): unknown {
  const [head, body] = message.split('\n');
  const [sortRows, symbolRows, termRows] = JSON.parse(head) as [SortDescription[], SymbolRow[], TermRow[]];
  const sorts = sortRows.map(createSort);
  const symbols = symbolRows.map(([name, domain, range, kind, namespace]) =>
    createFunctionSymbol(
      name,
      domain.map((sortIndex) => sorts[sortIndex]),
      sorts[range],
      kind,
      namespace,
    ),
  );
  const terms: Term[] = [];
  for (const row of termRows) terms.push(decodeTerm(row, { sorts, symbols, terms }));
  return JSON.parse(body, (_key, value: Reference | null) => {
    if (value?.$lazy !== undefined) return () => value.$lazy;
    if (value?.$sort !== undefined) return sorts[value.$sort];
    if (value?.$term !== undefined) return terms[value.$term];
    return value?.$symbol === undefined ? value : symbols[value.$symbol];
  });
}
