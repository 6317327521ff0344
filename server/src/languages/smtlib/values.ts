// The values of script terms. An array is represented by its entry at an arbitrary index, which encodes arrays as
// functions.
import { isAssignableTo, REAL, type Sort } from '../../logic/sort';
import { type FunctionSymbol, NameGenerator } from '../../logic/symbol';
import { apply, eq, forall, ite, type Term, type Variable, variable } from '../../logic/term';
import { createSubstitution, substitute } from '../../logic/traverse';
import { MAX_NESTING, MAX_QUANTIFIED_OCCURRENCES, MAX_UNCHECKED_TREE_SIZE } from '../text/limits';
import { UnsupportedFeatureError } from './failures';
import { SmtlibPrinter } from './print';

/** A sort of a script. `indices` has one sort for each array dimension, and is empty for other sorts. */
export interface ScriptSort {
  readonly indices: readonly Sort[];
  readonly element: Sort;
}

export interface Value extends ScriptSort {
  /** For an array, its entry as a term over `getIndexVariables`. */
  readonly term: Term;
  /**
   * True if the script gives the value the sort `Real`. The `term` of `1.0` or `(to_real n)` still has an integer sort.
   */
  readonly isReal?: boolean;
}

export const toScriptSort = (element: Sort): ScriptSort => ({ indices: [], element });

export const toScalarValue = (term: Term): Value => ({ term, indices: [], element: term.sort });

export const toScalarWithSort = (term: Term, sourceSort: Sort): Value => ({
  ...toScalarValue(term),
  isReal: sourceSort === REAL,
});

export const getSourceSort = ({ element, isReal }: Value): Sort => (isReal ? REAL : element);

export const isArray = ({ indices }: ScriptSort): boolean => indices.length > 0;

export const getEntrySort = ({ indices, element }: ScriptSort): ScriptSort => ({ indices: indices.slice(1), element });

const printer = new SmtlibPrinter();

export const printSort = ({ indices, element }: ScriptSort): string =>
  indices.reduceRight((entry, index) => `(Array ${printer.printSort(index)} ${entry})`, printer.printSort(element));

export function isScriptSortAssignable(actual: ScriptSort, expected: ScriptSort): boolean {
  if (!isArray(actual) && !isArray(expected)) return isAssignableTo(actual.element, expected.element);
  const hasSameIndices = actual.indices.every((sort, index) => sort === expected.indices[index]);
  return actual.element === expected.element && actual.indices.length === expected.indices.length && hasSameIndices;
}

/**
 * Returns the variables for the indices of an array. Their names contain a bar, so they cannot occur in source text.
 * They are numbered from the innermost index, so that selecting a row of a matrix preserves the remaining names.
 */
export const getIndexVariables = ({ indices }: ScriptSort): Variable[] =>
  indices.map((sort, index) => variable(`|${indices.length - index}`, sort));

export function createArrayValue(symbol: FunctionSymbol): Value {
  const sort = { indices: symbol.domain, element: symbol.range };
  return { ...sort, term: apply(symbol, getIndexVariables(sort)) };
}

export const getArrayEntry = (array: Value, indices: readonly Term[]): Term =>
  substitute(array.term, createSubstitution(getIndexVariables(array).slice(0, indices.length), indices));

export function select(array: Value, index: Term): Value {
  const term = getArrayEntry(array, [index]);
  return array.indices.length === 1 ? toScalarWithSort(term, array.element) : { ...getEntrySort(array), term };
}

export const store = (array: Value, index: Term, entry: Value): Value => ({
  ...array,
  term: ite(eq(getIndexVariables(array)[0], index), entry.term, array.term),
});

/** Returns index variables with readable names that do not occur free in `arrays`. */
export function createFreshIndices(...arrays: readonly Value[]): Variable[] {
  const names = new NameGenerator(arrays.flatMap(({ term }) => term.free.map(({ name }) => name)));
  return arrays[0].indices.map((sort) => variable(names.generateName('i'), sort));
}

/**
 * Returns `left = right`. Arrays are equal if they agree at every index, and the negation of that formula gives
 * extensionality.
 */
export function createEquality(left: Value, right: Value): Term {
  if (!isArray(left)) return eq(left.term, right.term);
  const indices = createFreshIndices(left, right);
  return forall(indices, eq(getArrayEntry(left, indices), getArrayEntry(right, indices)));
}

const quantifiedOccurrences = new WeakMap<Term, number>();

function countQuantifiedOccurrences(term: Term): number {
  if (!term.quantified) return 0;
  const count =
    quantifiedOccurrences.get(term) ?? term.args.reduce((total, arg) => total + countQuantifiedOccurrences(arg), 1);
  quantifiedOccurrences.set(term, count);
  return count;
}

/**
 * Throws `UnsupportedFeatureError` if `term` is deeper than `maxDepth`, or has too many occurrences of quantified
 * subformulas.
 */
export function checkTermSize(term: Term, maxDepth = MAX_NESTING): void {
  if (term.depth > maxDepth) throw createSizeLimitError();
  const occurrenceCount = countQuantifiedOccurrences(term);
  if (term.treeSize > MAX_UNCHECKED_TREE_SIZE && occurrenceCount > MAX_QUANTIFIED_OCCURRENCES)
    throw createSizeLimitError();
}

export const createSizeLimitError = (): UnsupportedFeatureError =>
  new UnsupportedFeatureError('terms that are this deep or this large when expanded');
