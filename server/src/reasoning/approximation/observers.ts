// Approximates a declared sort by a record with one field for each observer, as with records that have setters, maps
// and heaps. An observer with additional arguments becomes a field of an array sort.

import { unique } from '../../base/collections';
import { Deadline } from '../../base/deadline';
import { SortMap, collectComponentSorts } from '../../logic/carriers';
import type { Definition } from '../../logic/model';
import { getFormulas, collectNonGroundApplications, type Rule } from '../../logic/problem/rules';
import { createArraySort, createAbstractSort, INT, type Sort } from '../../logic/sort';
import { createFunctionSymbol, type FunctionSymbol, type NameGenerator } from '../../logic/symbol';
import { apply, builtin, type Application, type Term } from '../../logic/term';
import { select } from '../../logic/theories/arrays/index';
import { getConstructors, toFamilyReference, resolveSortInFamily } from '../../logic/theories/datatypes/index';
import { getDisjuncts, isApplication, createRewriter, collectSubterms } from '../../logic/traverse';
import { collectDatatypeFamily, getNamePrefix, type Approximation } from './approximation';
import { createClampingCoding } from './codings';
import { getCaseParameters } from './equations';
import { findRangeBounds } from './subranges';
import { restoreModel, applySubstitution } from './substitution';

const isObserver = ({ domain, range, kind }: FunctionSymbol, sort: Sort): boolean =>
  kind !== 'generated' &&
  sort.kind === 'set' &&
  domain.filter((argumentSort) => argumentSort === sort).length === 1 &&
  !collectComponentSorts([range, ...domain.filter((argumentSort) => argumentSort !== sort)]).includes(sort);

/**
 * Returns true for a term such as `f(first(a), second(a))`. An equation for it defines `f` on the pairs that the sort
 * of `a` represents.
 */
const isAppliedToProjections = ({ args }: Term): boolean =>
  args.every(
    (arg) =>
      isApplication(arg) && arg.args.length === 1 && arg.args[0].op === 'variable' && arg.args[0] === args[0].args[0],
  );

/**
 * Returns, for each sort, the observers that `rules` apply to a non-ground application of that sort or use as tuple
 * projections.
 */
export function findObservers(rules: readonly Rule[]): Map<Sort, FunctionSymbol[]> {
  const observersOfApplications = getFormulas(rules)
    .flatMap(collectNonGroundApplications)
    .flatMap(({ symbol, args }) =>
      args.filter((arg) => isApplication(arg) && arg.free.length > 0).map(({ sort }) => ({ sort, symbol })),
    );
  const observersOfTuples = collectSubterms(getFormulas(rules).flatMap(getDisjuncts))
    .flatMap(({ op, args }) =>
      op === 'eq' ? args.filter((side) => isApplication(side) && isAppliedToProjections(side)) : [],
    )
    .flatMap(({ args }) => (args as Application[]).map(({ symbol }) => ({ sort: symbol.domain[0], symbol })));
  const observations = [...observersOfApplications, ...observersOfTuples].filter(({ symbol, sort }) =>
    isObserver(symbol, sort),
  );
  return new Map(
    [...Map.groupBy(observations, ({ sort }) => sort)].map(([sort, sortObservations]) => [
      sort,
      unique(sortObservations.map(({ symbol }) => symbol)),
    ]),
  );
}

function createRecordSort(
  sort: Sort,
  observers: readonly FunctionSymbol[],
  fields: readonly Sort[],
  names: NameGenerator,
): Sort {
  if (fields.length === 1) return fields[0];
  const name = names.generateName(`${getNamePrefix(sort)}_record`);
  const constructor = {
    name: names.generateName(`${getNamePrefix(sort)}_of`),
    fields: fields.map(({ description }, observerIndex) => ({
      name: names.generateName(`${getNamePrefix(observers[observerIndex])}_field`),
      sort: toFamilyReference(description),
    })),
  };
  return resolveSortInFamily({ ...collectDatatypeFamily(fields), [name]: [constructor] }, { kind: 'datatype', name });
}

export function approximateAsRecord(
  formulas: readonly Term[],
  sort: Sort,
  observers: readonly FunctionSymbol[],
  rules: readonly Rule[],
  names: NameGenerator,
  deadline: Deadline,
): Approximation {
  // A bounded unary observer gets a fresh sort, which a later step encodes as that range. Array entries are clamped
  // instead.
  const entrySorts = observers.map((symbol) =>
    symbol.domain.length === 1 && findRangeBounds(symbol, rules)
      ? createAbstractSort(names.generateName(`${getNamePrefix(symbol)}_range`))
      : symbol.range,
  );
  const fields = observers.map(({ domain }, observerIndex) =>
    domain
      .filter((argumentSort) => argumentSort !== sort)
      .reduceRight((entry, index) => createArraySort(index, entry), entrySorts[observerIndex]),
  );
  const carriers = new Map([[sort, createRecordSort(sort, observers, fields, names)]]);
  const [sortMap, definitions] = [new SortMap(carriers), new Map<FunctionSymbol, Definition>()];
  const unclamped = new Map<FunctionSymbol, FunctionSymbol>();
  observers.forEach((symbol, observerIndex) => {
    const [parameters, recordIndex] = [getCaseParameters(sortMap.mapSymbol(symbol)), symbol.domain.indexOf(sort)];
    const record = parameters[recordIndex];
    const field =
      fields.length === 1 ? record : builtin(getConstructors(record.sort)[0].selectors[observerIndex], [record]);
    const entry = parameters.toSpliced(recordIndex, 1).reduce<Term>((array, index) => select(array, index), field);
    const bounds = parameters.length > 1 && findRangeBounds(symbol, rules);
    const convertEntryToInteger = (): Term =>
      apply(createFunctionSymbol(names.generateName(`${getNamePrefix(symbol)}_value`), [entry.sort], INT), [entry]);
    const body = bounds
      ? createClampingCoding(bounds).decode(entry)
      : entry.sort === symbol.range
        ? entry
        : convertEntryToInteger();
    definitions.set(sortMap.mapSymbol(symbol), { parameters, body });
    if (!bounds) return;
    unclamped.set(symbol, createFunctionSymbol(names.generateName(getNamePrefix(symbol)), symbol.domain, INT));
    definitions.set(sortMap.mapSymbol(unclamped.get(symbol) as FunctionSymbol), { parameters, body: entry });
  });
  // The result of a function is assumed to satisfy the bounds without clamping, so that its axioms still define its
  // entries.
  const unclampConstructedTerms = createRewriter((term) => {
    const unclampedSymbol =
      isApplication(term) &&
      term.args.some((arg) => arg.sort === sort && isApplication(arg) && arg.free.length > 0) &&
      unclamped.get(term.symbol);
    return unclampedSymbol ? apply(unclampedSymbol, term.args) : term;
  });
  return {
    formulas: applySubstitution(formulas.map(unclampConstructedTerms), { carriers, definitions }, deadline).formulas,
    restore: (model) => restoreModel(formulas, { carriers, definitions }, model),
  };
}
