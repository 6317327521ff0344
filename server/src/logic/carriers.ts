// Substitutes carrier sorts for declared sorts, including inside array sorts and datatypes.

import type { Model } from './model';
import { createArraySort, Sort, createSort, type SortDescription } from './sort';
import { FunctionSymbol, createFunctionSymbol } from './symbol';
import {
  apply,
  builtin,
  element,
  isBinder,
  isQuantification,
  lambda,
  quantify,
  rebuildBinder,
  variable,
  type Lambda,
  type Quantification,
  type Term,
  type Variable,
} from './term';
import { getConstructors, toFamilyReference, resolveSortInFamily } from './theories/datatypes/index';
import {
  createSubstitution,
  collectBoundSorts,
  createFreshNameGenerator,
  createRewriter,
  substitute,
  collectSubterms,
  collectSymbols,
} from './traverse';

export type Carriers = ReadonlyMap<Sort, Sort>;

/** Returns `roots` and, transitively, their index, element and field sorts. */
export function collectComponentSorts(roots: readonly Sort[]): Sort[] {
  const sorts = new Set(roots);
  for (const sort of sorts)
    for (const part of [
      ...sort.parts,
      ...getConstructors(sort).flatMap(({ constructorSymbol }) => constructorSymbol.domain),
    ])
      sorts.add(part);
  return [...sorts];
}

/** Returns every sort in `formulas`, including the sorts of bound variables and the components of other sorts. */
export const collectSorts = (formulas: readonly Term[]): Sort[] =>
  collectComponentSorts([
    ...collectSubterms(formulas).map(({ sort }) => sort),
    ...collectBoundSorts(formulas),
    ...collectSymbols(formulas).flatMap(({ domain }) => domain),
  ]);

function renameBoundVariables(binder: Quantification | Lambda): Term {
  const names = createFreshNameGenerator([binder, ...binder.bound]);
  const bound = binder.bound.map(({ name, sort }) => variable(names.generateName(name), sort));
  return rebuildBinder(binder, bound, substitute(binder.args[0], createSubstitution(binder.bound, bound)));
}

export class SortMap {
  private readonly cache = new Map<Sort, Sort>();

  constructor(private readonly carriers: Carriers) {}

  static fromModel({ carriers = [] }: Model): SortMap {
    return new SortMap(new Map(carriers.map(({ sort, carrier }) => [sort, carrier])));
  }

  mapSort(sort: Sort): Sort {
    let mapped = this.carriers.get(sort) ?? this.cache.get(sort);
    if (!mapped) this.cache.set(sort, (mapped = this.rebuildSort(sort)));
    return mapped;
  }

  mapSymbol({ name, domain, range, kind, namespace }: FunctionSymbol): FunctionSymbol {
    return createFunctionSymbol(
      name,
      domain.map((sort) => this.mapSort(sort)),
      this.mapSort(range),
      kind,
      namespace,
    );
  }

  readonly mapTerm: (term: Term) => Term = createRewriter((term, original): Term => {
    if (isBinder(original) && this.wouldCapture(original)) return this.mapTerm(renameBoundVariables(original));
    if (term.op === 'apply') return apply(this.mapSymbol(term.symbol), term.args);
    if (term.op === 'builtin') return builtin(this.mapSymbol(term.symbol), term.args);
    if (term.op === 'variable') return variable(term.name, this.mapSort(term.sort));
    if (term.op === 'element') return element(term.name, this.mapSort(term.sort));
    if (term.op === 'lambda')
      return lambda(this.mapTerm(term.bound[0]) as Variable, term.args[0], this.mapSort(term.sort.parts[1]));
    if (!isQuantification(term)) return term;
    return quantify(
      term.op,
      term.bound.map(({ name, sort }) => variable(name, this.mapSort(sort))),
      term.args[0],
    );
  });

  /** Returns true if two variables with the same name and different sorts would become identical under this map. */
  private wouldCapture({ bound, free }: Quantification | Lambda): boolean {
    const wouldCollide = (left: Variable, right: Variable): boolean =>
      left !== right && left.name === right.name && this.mapSort(left.sort) === this.mapSort(right.sort);
    return bound.some((left) => [...bound, ...free].some((right) => wouldCollide(left, right)));
  }

  private rebuildSort(sort: Sort): Sort {
    const { datatypes } = sort.description;
    if (!datatypes)
      return sort.kind === 'array' ? createArraySort(this.mapSort(sort.parts[0]), this.mapSort(sort.parts[1])) : sort;
    const mapFieldSort = (field: SortDescription): SortDescription =>
      field.kind === 'datatype'
        ? field
        : toFamilyReference(
            field.parts
              ? { ...field, parts: field.parts.map(mapFieldSort) }
              : this.mapSort(createSort(field)).description,
          );
    const mappedDatatypes = Object.entries(datatypes).map(
      ([name, constructors]) =>
        [
          name,
          constructors.map((constructorDescription) => ({
            ...constructorDescription,
            fields: constructorDescription.fields.map((field) => ({ ...field, sort: mapFieldSort(field.sort) })),
          })),
        ] as const,
    );
    const carrierDatatypes = [...this.carriers.values()].flatMap(({ description }) =>
      Object.entries(description.datatypes ?? {}),
    );
    return resolveSortInFamily(Object.fromEntries([...carrierDatatypes, ...mappedDatatypes]), sort.description);
  }
}

/** Returns `model` with each sort that has a carrier replaced by that carrier, including in its symbols. */
export function substituteCarriers(model: Model): Model {
  if (!model.carriers?.length) return model;
  const sortMap = SortMap.fromModel(model);
  const interpretations = model.interpretations.map(({ symbol, points, definition }) => ({
    symbol: sortMap.mapSymbol(symbol),
    points,
    ...(definition && { definition: { ...definition, body: sortMap.mapTerm(definition.body) } }),
  }));
  return { ...model, carriers: undefined, interpretations };
}
