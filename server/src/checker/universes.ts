// The rules for the domains of a model: finite universes, their orders, and carriers.

import { areArraysEqual, range } from '../base/collections';
import { collectComponentSorts } from '../logic/carriers';
import type { Model, Universe } from '../logic/model';
import {
  isAbstract,
  isEnumeration,
  isNumeric,
  isUninterpretedSort,
  isOrdered,
  isTotallyOrdered,
  type Sort,
} from '../logic/sort';
import { findLatticeBound } from '../logic/structure';
import { getFixedValues, type Term } from '../logic/term';
import { assertRule, mapWithLocation } from './errors';

/** Returns the values of `sort` if it is Boolean, an enumeration or has a universe in `model`, and otherwise none. */
export const getListedValues = ({ universes }: Model, sort: Sort): readonly Term[] =>
  getFixedValues(sort) ?? universes.find((universe) => universe.sort === sort)?.elements ?? [];

function hasValidElements({ sort, elements }: Universe): boolean {
  if (isEnumeration(sort)) return areArraysEqual(elements, getFixedValues(sort) ?? []);
  return (
    isAbstract(sort) &&
    elements.length > 0 &&
    elements.every((element) => element.op === 'element' && element.sort === sort) &&
    new Set(elements).size === elements.length
  );
}

/** Returns true if `below` is a square matrix that satisfies the order and lattice axioms of `sort`. */
function hasValidOrder({ sort, elements, below }: Universe): boolean {
  if (below?.length !== elements.length || below.some((row) => row.length !== elements.length)) return false;
  const indices = range(elements.length);
  const holdsForAllPairs = (predicate: (x: number, y: number) => boolean): boolean =>
    indices.every((x) => indices.every((y) => predicate(x, y)));
  const isTransitive = holdsForAllPairs((x, y) => !below[x][y] || indices.every((z) => !below[y][z] || below[x][z]));
  if (!isTransitive || !holdsForAllPairs((x, y) => (x === y) === (below[x][y] && below[y][x]))) return false;
  if (sort.kind === 'poset') return true;
  if (isTotallyOrdered(sort)) return holdsForAllPairs((x, y) => below[x][y] || below[y][x]);
  const createTable = (op: 'meet' | 'join'): number[][] =>
    indices.map((x) => indices.map((y) => findLatticeBound(below, op, x, y) ?? -1));
  const meets = createTable('meet');
  if (meets.flat().includes(-1)) return false;
  if (sort.kind === 'semilattice') return true;
  const joins = createTable('join');
  const isDistributive = (x: number, y: number): boolean =>
    indices.every((z) => meets[x][joins[y][z]] === joins[meets[x][y]][meets[x][z]]);
  return !joins.flat().includes(-1) && holdsForAllPairs(isDistributive);
}

export function checkUniverses({ universes }: Model): void {
  mapWithLocation('universes', universes, (universe, index) => {
    const { sort } = universe;
    const isFirst = universes.findIndex((candidate) => candidate.sort === sort) === index;
    assertRule(isFirst, { code: 'duplicate-universe', sort });
    assertRule(hasValidElements(universe), { code: 'invalid-universe', sort });
    assertRule(!isOrdered(sort) || hasValidOrder(universe), { code: 'invalid-order', sort });
  });
}

/** A numeric carrier suits every ordered sort, since a total order is a distributive lattice. */
export function checkCarriers({ carriers = [] }: Model): void {
  const carriedSorts = carriers.map(({ sort }) => sort);
  mapWithLocation('carriers', carriers, ({ sort, carrier }, index) => {
    assertRule(isUninterpretedSort(sort), { code: 'fixed-sort-carrier', sort });
    assertRule(carriedSorts.indexOf(sort) === index, { code: 'duplicate-carrier', sort });
    const isNested = collectComponentSorts([carrier]).some((inner) => carriedSorts.includes(inner));
    assertRule(!isNested, { code: 'nested-carrier', sort, carrier });
    assertRule(!isOrdered(sort) || isNumeric(carrier), { code: 'unordered-carrier', sort, carrier });
  });
}
