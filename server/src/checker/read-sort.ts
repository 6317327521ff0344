// Reads a stored sort. Each sort is rebuilt by its constructor, so it has exactly the fields of its kind.

import { collectComponentSorts } from '../logic/carriers';
import {
  createArraySort,
  BOOL,
  createAbstractSort,
  createEnumerationSort,
  INT,
  REAL,
  createSort,
  type Sort,
  type SortDescription,
  type SortKind,
} from '../logic/sort';
import { getConstructors, toFamilyReference, resolveSortInFamily } from '../logic/theories/datatypes/index';
import { findTheorySort } from '../logic/theories/index';
import { assertRule, withLocation } from './errors';
import {
  createArrayReader,
  createObjectReader,
  createEnumReader,
  createOptionalReader,
  readNatural,
  readObject,
  readString,
} from './json-readers';
import { parseIndexedName } from './well-sorted';

type Family = NonNullable<SortDescription['datatypes']>;

const readKind = createEnumReader<SortKind>([
  ...(['bool', 'int', 'real', 'enumeration', 'bit-vector', 'array', 'datatype', 'builtin'] as const),
  ...(['set', 'pointer', 'ordered', 'poset', 'semilattice', 'dlattice'] as const),
]);

function readFamily(value: unknown): Family {
  const readField = createObjectReader({ name: readString, sort: readDescription });
  const readConstructors = createArrayReader(
    createObjectReader({ name: readString, fields: createArrayReader(readField) }),
  );
  return Object.fromEntries(
    Object.entries(readObject(value)).map(([name, constructors]) => [
      name,
      withLocation([name], () => readConstructors(constructors)),
    ]),
  );
}

function readDescription(value: unknown): SortDescription {
  return createObjectReader<SortDescription>({
    kind: readKind,
    name: readString,
    values: createOptionalReader(createArrayReader(readString)),
    width: createOptionalReader(readNatural),
    parts: createOptionalReader(createArrayReader(readDescription)),
    datatypes: createOptionalReader(readFamily),
  })(value);
}

/** Returns the sort that the constructor for the kind of `description` makes. A datatype is only its name here. */
function rebuildSort({ kind, name, values = [], parts = [] }: SortDescription): Sort | undefined {
  switch (kind) {
    case 'bool':
    case 'int':
    case 'real':
      return [BOOL, INT, REAL].find((sort) => sort.kind === kind);
    case 'enumeration':
      return createEnumerationSort(name, values);
    case 'bit-vector':
    case 'builtin':
      return findTheorySort(...parseIndexedName(name));
    case 'array':
      return parts.length === 2 ? createArraySort(createSort(parts[0]), createSort(parts[1])) : undefined;
    case 'datatype':
      return createSort({ kind, name });
    default:
      return createAbstractSort(name, kind);
  }
}

/** Returns true if `description` is valid as the sort of a field in `family`. */
const isValidInFamily = (description: SortDescription, family: Family): boolean =>
  rebuildSort(description) === createSort(description) &&
  (description.kind !== 'datatype' || Object.hasOwn(family, description.name)) &&
  (description.parts ?? []).every((part) => isValidInFamily(part, family));

function isValidDescription(description: SortDescription): boolean {
  const { kind, datatypes: family = {}, parts = [] } = description;
  if (kind !== 'datatype')
    return rebuildSort(description) === createSort(description) && parts.every(isValidDescription);
  const fieldSorts = Object.values(family).flatMap((constructors) =>
    constructors.flatMap(({ fields }) => fields.map(({ sort }) => sort)),
  );
  return (
    [toFamilyReference(description), ...fieldSorts].every((sort) => isValidInFamily(sort, family)) &&
    resolveSortInFamily(family, description) === createSort(description)
  );
}

/** Returns those of `sorts` that have a value. `sorts` must be closed under `sortsInside`. */
function collectInhabitedSorts(sorts: readonly Sort[]): Set<Sort> {
  const inhabited = new Set<Sort>();
  const hasValue = (sort: Sort): boolean =>
    sort.kind === 'datatype'
      ? getConstructors(sort).some(({ constructorSymbol }) =>
          constructorSymbol.domain.every((field) => inhabited.has(field)),
        )
      : sort.kind !== 'enumeration' || sort.values.length > 0;
  for (let previousSize = -1; previousSize < inhabited.size;) {
    previousSize = inhabited.size;
    for (const sort of sorts.filter(hasValue)) inhabited.add(sort);
  }
  return inhabited;
}

function checkMembers(sort: Sort): void {
  const constructors = getConstructors(sort);
  const constructorNames = constructors.map(({ constructorSymbol }) => constructorSymbol.name);
  const selectors = constructors.flatMap((constructor) => constructor.selectors);
  const name =
    findDuplicate([...sort.values, ...constructorNames]) ??
    // Selectors of one name and different sorts are different symbols.
    findDuplicate(selectors)?.name;
  assertRule(name === undefined, { code: 'duplicate-member', sortName: sort.name, name: name ?? '' });
}

function findDuplicate<T>(items: readonly T[]): T | undefined {
  const seen = new Set<T>();
  return items.find((item) => seen.has(item) || !seen.add(item));
}

export function readSort(value: unknown): Sort {
  const description = readDescription(value);
  const { name, kind } = description;
  assertRule(isValidDescription(description), { code: 'invalid-sort', name, kind });
  const root = createSort(description);
  const sorts = collectComponentSorts([root]);
  const inhabitedSorts = collectInhabitedSorts(sorts);
  for (const sort of sorts) {
    checkMembers(sort);
    assertRule(inhabitedSorts.has(sort), { code: 'empty-sort', sortName: sort.name });
    // No set is isomorphic to the arrays that it indexes, so such a datatype would be contradictory.
    const nestedSorts = collectComponentSorts(collectComponentSorts([sort]).flatMap(({ parts }) => parts));
    assertRule(!nestedSorts.includes(sort), { code: 'recursion-through-array', sortName: sort.name });
  }
  return root;
}
