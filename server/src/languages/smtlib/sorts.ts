// Reads the sorts of a script.
import { collectComponentSorts } from '../../logic/carriers';
import {
  createArraySort,
  createAbstractSort,
  createEnumerationSort,
  createSort,
  type Constructor,
  type Sort,
  type SortDescription,
} from '../../logic/sort';
import { toFamilyReference, resolveSortInFamily } from '../../logic/theories/datatypes/index';
import { findTheorySort } from '../../logic/theories/index';
import { MAX_NESTING } from '../text/limits';
import { ARRAY_VALUES_FEATURE, checkArity, throwScriptError, UnsupportedFeatureError } from './failures';
import { SMTLIB_SORTS } from './print';
import {
  throwUnknownName,
  hasArrayValues,
  lookUpUsableEntry,
  type DatatypeDeclaration,
  type DefinedSort,
  type Scope,
} from './scope';
import {
  describeExpression,
  getHeadSymbol,
  isSymbol,
  getChildren,
  getAtomText,
  type Expression,
} from './syntax/expression';
import { findTheoryOfSort } from './theories';
import { isArray, toScriptSort, printSort, createSizeLimitError, type ScriptSort } from './values';

const BUILT_IN_SORTS = new Map([...SMTLIB_SORTS].map(([sort, name]) => [name, sort]));

const MAX_SORT_NAME_LENGTH = 10_000;

function createScriptArraySort([index, ...rest]: readonly ScriptSort[], scope: Scope): ScriptSort {
  if (rest.length > 1) throw new UnsupportedFeatureError('arrays with several indices');
  if (hasArrayValues(scope)) return toScriptSort(createArraySort(index.element, rest[0].element));
  if (isArray(index)) throw new UnsupportedFeatureError(ARRAY_VALUES_FEATURE);
  return { indices: [index.element, ...rest[0].indices], element: rest[0].element };
}

/** Returns the numerals after the name in `(_ name 1 2)`, or `undefined` if any index is not a numeral. */
export function parseIndices(indexed: Expression): number[] | undefined {
  const indices = getChildren(indexed).slice(2);
  return indices.every(({ kind }) => kind === 'numeral')
    ? indices.map((index) => Number(getAtomText(index)))
    : undefined;
}

/**
 * Returns the name of an instance of a parametric sort. Each instance is a distinct sort, named by its SMT-LIB text.
 */
export function formatInstanceName(name: string, args: readonly ScriptSort[]): string {
  if (name.startsWith('(')) throw new UnsupportedFeatureError('sorts whose names start with a bracket');
  if (args.length === 0) return name;
  const text = `(${[toScriptSort(createAbstractSort(name)), ...args].map(printSort).join(' ')})`;
  if (text.length > MAX_SORT_NAME_LENGTH) throw createSizeLimitError();
  return text;
}

/**
 * Caches the expansions of each sort definition. Otherwise a chain of definitions that each use the previous one twice
 * takes exponential time.
 */
const expansionCache = new WeakMap<DefinedSort, Map<string, ScriptSort>>();

export function readSort(
  expression: Expression,
  scope: Scope,
  parameters?: ReadonlyMap<string, ScriptSort>,
  depth = 0,
): ScriptSort {
  if (depth > MAX_NESTING) throw createSizeLimitError();
  const isApplied = expression.kind === 'list' && getHeadSymbol(expression) !== '_';
  const [head, ...argumentExpressions] = isApplied ? expression.items : [expression];
  if (!isSymbol(head)) {
    const indexedSort = findTheorySort(getAtomText(getChildren(head)[1]), parseIndices(head) ?? []);
    if (indexedSort) return toScriptSort(indexedSort);
    const theory = findTheoryOfSort(getAtomText(getChildren(head)[1]));
    if (theory) throw new UnsupportedFeatureError(theory);
    throwScriptError('unknown-sort', head, `expected a sort, found ${describeExpression(head)}`);
  }
  const readArguments = (minArity: number, maxArity = minArity): ScriptSort[] => {
    checkArity(expression, head.text, argumentExpressions.length, minArity, maxArity);
    return argumentExpressions.map((argument) => readSort(argument, scope, parameters, depth + 1));
  };
  const entry = parameters?.has(head.text) ? undefined : lookUpUsableEntry(scope, 'sort', head.text);
  if (entry?.kind === 'sort')
    return toScriptSort(createAbstractSort(formatInstanceName(head.text, readArguments(entry.arity))));
  if (entry?.kind === 'datatype')
    return toScriptSort(instantiateDatatype(entry, readArguments(entry.parameters.length)));
  if (entry?.kind === 'alias') {
    const sorts = readArguments(entry.parameters.length);
    const cachedExpansions = expansionCache.get(entry) ?? new Map<string, ScriptSort>();
    const key = sorts.map(printSort).join('\0');
    if (key.length > MAX_SORT_NAME_LENGTH) throw createSizeLimitError();
    const values = new Map(sorts.map((sort, index) => [entry.parameters[index], sort]));
    // While a datatype is being elaborated, other datatypes are only references by name, so the result is not cached.
    if (currentFamily) return readSort(entry.body, entry.scope, values, depth + 1);
    expansionCache.set(
      entry,
      cachedExpansions.set(key, cachedExpansions.get(key) ?? readSort(entry.body, entry.scope, values, depth + 1)),
    );
    return cachedExpansions.get(key) as ScriptSort;
  }
  const builtIn = BUILT_IN_SORTS.get(head.text) ?? findTheorySort(head.text, []);
  const sort = parameters?.get(head.text) ?? (builtIn && toScriptSort(builtIn));
  if (sort) {
    readArguments(0);
    return sort;
  }
  if (head.text === 'Array') return createScriptArraySort(readArguments(2, Infinity), scope);
  const theory = findTheoryOfSort(head.text);
  if (theory) throw new UnsupportedFeatureError(theory);
  throwUnknownName('sort', head, [...BUILT_IN_SORTS.keys(), 'Array', ...scope.getNames('sort')]);
}

/** Reads a sort in a context where an array cannot be encoded as a function. */
export function readScalarSort(
  expression: Expression,
  scope: Scope,
  parameters?: ReadonlyMap<string, ScriptSort>,
): Sort {
  const sort = readSort(expression, scope, parameters);
  if (isArray(sort)) throw new UnsupportedFeatureError(ARRAY_VALUES_FEATURE);
  return sort.element;
}

type DatatypeFamily = Record<string, readonly Constructor<SortDescription>[]>;

/**
 * The datatypes that are currently being elaborated. Until the outermost one is complete, they are referenced by name
 * only.
 */
let currentFamily: DatatypeFamily | undefined;

const MAX_DATATYPES = 200;

const instanceCache = new WeakMap<DatatypeDeclaration, Map<string, Sort>>();

export function instantiateDatatype(datatype: DatatypeDeclaration, args: readonly ScriptSort[]): Sort {
  if (args.some(isArray)) throw new UnsupportedFeatureError(ARRAY_VALUES_FEATURE);
  const name = formatInstanceName(datatype.name, args);
  const constructors = datatype.constructors.map((declaration) =>
    declaration.kind === 'list' ? declaration.items : [declaration],
  );
  if (constructors.every((items) => items.length === 1))
    return createEnumerationSort(
      name,
      constructors.map(([first]) => getAtomText(first)),
    );
  const cached = currentFamily ? undefined : instanceCache.get(datatype)?.get(name);
  if (cached) return cached;
  const isOutermost = !currentFamily;
  const members: DatatypeFamily = (currentFamily ??= Object.create(null) as DatatypeFamily);
  try {
    if (!(name in members)) {
      if (Object.keys(members).length > MAX_DATATYPES) throw createSizeLimitError();
      for (const { element } of args)
        for (const componentSort of collectComponentSorts([element]))
          Object.assign(members, componentSort.description.datatypes);
      members[name] = [];
      const values = new Map(args.map((sort, index) => [datatype.parameters[index], sort]));
      const readField = (field: Expression): Constructor<SortDescription>['fields'][number] => {
        const sort = readScalarSort(getChildren(field)[1], datatype.scope, values);
        if (sort.kind === 'array' && JSON.stringify(sort).includes(JSON.stringify(name)))
          throw new UnsupportedFeatureError('datatypes that are recursive through arrays');
        return { name: getAtomText(getChildren(field)[0]), sort: toFamilyReference(sort.description) };
      };
      members[name] = constructors.map(([first, ...fields]) => ({
        name: getAtomText(first),
        fields: fields.map(readField),
      }));
    }
    if (!isOutermost) return createSort({ kind: 'datatype', name });
    const sort = resolveSortInFamily(members, { kind: 'datatype', name });
    instanceCache.set(datatype, (instanceCache.get(datatype) ?? new Map<string, Sort>()).set(name, sort));
    return sort;
  } finally {
    if (isOutermost) currentFamily = undefined;
  }
}
