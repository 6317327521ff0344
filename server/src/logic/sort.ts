import { Interner } from '../base/interner';

/** `ordered` is a total order. */
export type OrderKind = 'ordered' | 'poset' | 'semilattice' | 'dlattice';
/** Sorts whose elements each model chooses. A `set` has only equality, and a `pointer` also has a null constant. */
export type AbstractKind = 'set' | 'pointer' | OrderKind;
/** A `builtin` sort is a string or floating-point sort, identified by its SMT-LIB name. */
export type TheoryKind = 'bit-vector' | 'array' | 'datatype' | 'builtin';

export type SortKind = 'bool' | 'int' | 'real' | 'enumeration' | AbstractKind | TheoryKind;

export interface Constructor<S> {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly sort: S }[];
}

/** The serializable form of a sort, from which `createSort` reconstructs it. */
export interface SortDescription {
  readonly kind: SortKind;
  readonly name: string;
  readonly values?: readonly string[];
  readonly width?: number;
  /** The index sort and the element sort of an array. */
  readonly parts?: readonly SortDescription[];
  /**
   * The constructors of this datatype and of every datatype reachable from it. Their fields refer to a datatype by name
   * only.
   */
  readonly datatypes?: Readonly<Record<string, readonly Constructor<SortDescription>[]>>;
}

/** Sorts are interned, so equal sorts are the same object. */
export class Sort {
  readonly kind: SortKind;
  /** The name in the source. `BOOL`, `INT` and `REAL` use their `.loc` names. */
  readonly name: string;
  /** The names of an enumeration's values. */
  readonly values: readonly string[];
  readonly parts: readonly Sort[];

  constructor(
    readonly id: number,
    readonly description: SortDescription,
  ) {
    ({ kind: this.kind, name: this.name, values: this.values = [] } = description);
    this.parts = description.parts?.map(createSort) ?? [];
  }

  toString(): string {
    return this.name;
  }

  toJSON(): SortDescription {
    return this.description;
  }
}

const sorts = new Interner<Sort>();

export function createSort({ kind, name, values, width, parts, datatypes }: SortDescription): Sort {
  const key = JSON.stringify({ kind, name, values: values?.length ? values : undefined, width, parts, datatypes });
  return sorts.intern(key, (id) => new Sort(id, JSON.parse(key) as SortDescription));
}

export const BOOL = createSort({ kind: 'bool', name: 'bool' });
export const INT = createSort({ kind: 'int', name: 'int' });
export const REAL = createSort({ kind: 'real', name: 'real' });

export const createAbstractSort = (name: string, kind: AbstractKind = 'set'): Sort => createSort({ kind, name });

/** Returns the sort with exactly the pairwise distinct `values`, which are the terms `element(value, sort)`. */
export const createEnumerationSort = (name: string, values: readonly string[]): Sort =>
  createSort({ kind: 'enumeration', name, values });

export const createArraySort = (index: Sort, entry: Sort): Sort =>
  createSort({ kind: 'array', name: 'Array', parts: [index.description, entry.description] });

/** Returns the sort called `name` that is predefined in every `.loc` file, or `undefined` if there is none. */
export function getBuiltInSort(name: string): Sort | undefined {
  if (name === 'poset' || name === 'semilattice' || name === 'dlattice') return createAbstractSort(name, name);
  if (/^pointer(#\d+)?$/.test(name)) return createAbstractSort(name, 'pointer');
  if (/^(scalar|free(#\d+)?)$/.test(name)) return createAbstractSort(name);
  return [BOOL, INT, REAL].find((sort) => sort.name === name);
}

export const isNumeric = (sort: Sort): boolean => sort === INT || sort === REAL;

export const isOrdered = ({ kind }: Sort): boolean =>
  kind === 'ordered' || kind === 'poset' || kind === 'semilattice' || kind === 'dlattice';

export const isTotallyOrdered = ({ kind }: Sort): boolean => kind === 'ordered';

/**
 * Returns true for a non-total order. Its models embed into a power of the two-element order, which would not preserve
 * totality.
 */
export const isPartiallyOrdered = (sort: Sort): boolean => isOrdered(sort) && !isTotallyOrdered(sort);

export const isPointer = ({ kind }: Sort): boolean => kind === 'pointer';

export const isEnumeration = ({ kind }: Sort): boolean => kind === 'enumeration';

/**
 * Returns true if the values of `sort` are `element` terms that a model lists. An enumeration has the same elements in
 * every model.
 */
export const isAbstract = (sort: Sort): boolean => !isNumeric(sort) && sort !== BOOL && !isTheorySort(sort);

/** Returns true if a model lists the values of `sort`, unless it assigns a carrier to it. */
export const hasListedValues = (sort: Sort): boolean => sort === BOOL || isAbstract(sort);

export const isTheorySort = ({ kind }: Sort): boolean =>
  kind === 'bit-vector' || kind === 'array' || kind === 'datatype' || kind === 'builtin';

/** Returns true if the cardinality of `sort` depends on the model. */
export const isUninterpretedSort = (sort: Sort): boolean => isAbstract(sort) && !isEnumeration(sort);

/** Returns true if `actual` equals `expected`, or if `actual` is `INT` and `expected` is `REAL`. */
export const isAssignableTo = (actual: Sort, expected: Sort): boolean =>
  actual === expected || (actual === INT && expected === REAL);
