// The text of each `CertificateError`: where it is, what was expected, and what was found.

import { formatCount } from '../base/text-format';
import type { Sort } from '../logic/sort';
import type { CertificateError, ErrorCode, ErrorFields, Location } from './errors';

const formatSort = (sort: Sort): string =>
  sort.kind === 'array' ? `(Array ${sort.parts.map(formatSort).join(' ')})` : sort.name;

const formatSorts = (sorts: readonly Sort[]): string => `(${sorts.map(formatSort).join(', ')})`;

const formatSortMismatch = ({ name, expected, actual }: ErrorFields['term-sort']): string =>
  `expected sort ${formatSort(expected)} for \`${name}\`, found ${formatSort(actual)}`;

const formatOpenFormula = ({ sort, variableNames }: ErrorFields['open-claim']): string =>
  `expected a closed formula, found a term of sort ${formatSort(sort)} with the free variables (${variableNames.join(', ')})`;

const formatUsedSymbol = ({ name }: { readonly name: string }): string =>
  `expected a fresh symbol, found \`${name}\`, which is already in use`;

const MESSAGES: { readonly [Code in ErrorCode]: (fields: ErrorFields[Code]) => string } = {
  'invalid-json': ({ detail }) => `expected JSON, found a damaged or truncated file (${detail})`,
  'unsupported-format': ({ expected, actual }) => `expected format ${expected}, found format ${actual}`,
  'malformed-data': ({ expected, actual }) => `expected ${expected}, found ${actual}`,
  'invalid-reference': ({ rowCount, index }) => `expected a row index below ${rowCount}, found ${index}`,
  'invalid-sort': ({ name, kind }) =>
    `expected a sort that a specification can have, found \`${name}\` of kind ${kind}`,
  'duplicate-member': ({ sortName, name }) => `expected distinct members of sort ${sortName}, found \`${name}\` twice`,
  'empty-sort': ({ sortName }) => `expected sort ${sortName} to have a value, found none`,
  'recursion-through-array': ({ sortName }) =>
    `expected datatype ${sortName} to recur only through constructors, found it inside an array`,
  'ill-sorted-term': ({ operator, argumentSorts }) =>
    `expected well-sorted arguments for \`${operator}\`, found ${formatSorts(argumentSorts)}`,
  'unknown-operator': ({ operator, argumentSorts, sort }) =>
    `expected an operator of a theory, found \`${operator}\` from ${formatSorts(argumentSorts)} to ${formatSort(sort)}`,
  'invalid-element': ({ name, sort }) => `expected a value of sort ${formatSort(sort)}, found \`${name}\``,
  'invalid-root': () => 'expected an interval that isolates one root of a polynomial, found none or several',
  'element-in-proof': ({ name, sort }) =>
    `expected a proof without model elements, found the element \`${name}\` of sort ${formatSort(sort)}`,
  'verdict-mismatch': ({ expected, actual }) => `expected a certificate for ${expected}, found one for ${actual}`,

  'unsupported-task': ({ taskKind }) => `expected a task that has certificates, found one of kind ${taskKind}`,
  'missing-model': () => 'expected a model for the verdict sat, found none',
  'missing-proof': () => 'expected a claim of kind unsat or invariant for the verdict unsat, found none',
  'refutation-count': ({ expected, actual }) =>
    `expected ${formatCount(expected, 'refutation')}, one for each proof obligation, found ${actual}`,
  'inapplicable-claim': ({ claimKind, taskKind }) =>
    `expected a claim that applies to a task of kind ${taskKind}, found one of kind ${claimKind}`,
  'open-claim': formatOpenFormula,
  'missing-invariant': () => 'expected an invariant for a `Safe` without a bound, found a bounded refutation',
  'unknown-partition': ({ partitionCount, index }) =>
    `expected a partition index below ${partitionCount}, found ${index}`,
  'interpolant-count': ({ expected, actual }) =>
    `expected ${formatCount(expected, 'interpolant')}, one for each cut, found ${actual}`,
  'quantified-interpolant': () => 'expected a ground interpolant, found a quantifier',
  'unshared-symbol': ({ name }) => `expected only symbols shared across the cut, found \`${name}\``,
  'step-symbol': ({ name }) => `expected an invariant over one state, found the input or next-state symbol \`${name}\``,
  'non-parameter-symbol': ({ name }) => `expected a constraint over the parameters, found \`${name}\``,
  'eliminated-symbol': ({ name }) => `expected a projection onto the retained symbols, found \`${name}\``,
  'entailment-model': () => 'expected a proof for an entailment, found a model of its left side',
  'unknown-step': ({ name }) => `expected a step of the specification, found \`${name}\``,
  'run-length': ({ maxLength, actual }) =>
    `expected a run of at most ${formatCount(maxLength, 'step')}, found ${actual}`,
  'open-example': () => 'expected ground terms in an example, found a variable or a quantifier',

  'unquantified-formula': ({ operator }) => `expected a quantified formula, found the operator \`${operator}\``,
  'term-count': ({ expected, actual }) =>
    `expected ${formatCount(expected, 'term')}, one for each bound variable, found ${actual}`,
  'term-sort': formatSortMismatch,
  'open-instance': ({ name }) => `expected a closed instance, found the free variable \`${name}\``,
  'witness-form': () => 'expected symbols applied to one list of variables, found another term',
  'witness-sort': formatSortMismatch,
  'witness-not-fresh': formatUsedSymbol,
  'witness-dependency': ({ name }) =>
    `expected each free variable of the formula as an argument of the witness, found no \`${name}\``,
  'open-lemma': formatOpenFormula,
  'lemma-constant-form': () => 'expected a constant for a variable of a universal lemma, found another term',
  'lemma-constant-sort': formatSortMismatch,
  'lemma-constant-not-fresh': formatUsedSymbol,
  'measure-sort': ({ actual }) => `expected a measure of sort int, found ${formatSort(actual)}`,
  'measure-variable': ({ name }) => `expected a measure over the variables of the lemma, found \`${name}\``,
  'law-form': ({ operator }) => `expected an implication, found the operator \`${operator}\``,
  'law-atom': ({ operator, argumentSorts }) =>
    `expected \`le\` or \`eq\` in a partial order, found \`${operator}\` on ${formatSorts(argumentSorts)}`,
  'invalid-law': () => 'expected laws of all partial orders, found one that fails in the two-element order',
  'lemma-not-proved': () => 'expected the instances to refute the negated lemma, found them satisfiable',
  'obligation-not-refuted': () => 'expected the instances to refute the proof obligation, found them satisfiable',

  'fixed-sort-carrier': ({ sort }) => `expected a carrier for an uninterpreted sort, found one for ${formatSort(sort)}`,
  'duplicate-carrier': ({ sort }) => `expected one carrier for sort ${formatSort(sort)}, found several`,
  'nested-carrier': ({ sort, carrier }) =>
    `expected a carrier for ${formatSort(sort)} that contains no sort with a carrier, found ${formatSort(carrier)}`,
  'unordered-carrier': ({ sort, carrier }) =>
    `expected a numeric carrier for the ordered sort ${formatSort(sort)}, found ${formatSort(carrier)}`,
  'ill-sorted-on-carrier': ({ operator }) =>
    `expected terms that stay well sorted on the carriers, found \`${operator}\``,
  'duplicate-universe': ({ sort }) => `expected one universe for sort ${formatSort(sort)}, found several`,
  'missing-universe': ({ sort }) => `expected a universe for sort ${formatSort(sort)}, found none`,
  'invalid-universe': ({ sort }) =>
    `expected a non-empty list of the distinct elements of sort ${formatSort(sort)}, found another list`,
  'invalid-order': ({ sort }) =>
    `expected a relation that satisfies the ${sort.kind} axioms of sort ${formatSort(sort)}, found one that does not`,
  'unlisted-element': ({ name, sort }) =>
    `expected an element of the universe of ${formatSort(sort)}, found \`${name}\``,
  'duplicate-interpretation': ({ name }) => `expected one interpretation of \`${name}\`, found several`,
  'missing-interpretation': ({ name }) => `expected an interpretation of \`${name}\`, found none`,
  'order-interpretation': ({ name }) =>
    `expected the universe to define the order, found an interpretation of \`${name}\``,
  'invalid-point': ({ name, domain, range }) =>
    `expected a point of \`${name}\` with values from ${formatSorts(domain)} to ${formatSort(range)}, found other terms`,
  'incomplete-table': ({ name }) =>
    `expected a definition of \`${name}\` or one point for each argument tuple, found neither`,
  'definition-parameters': ({ name, domain }) =>
    `expected distinct variables of the sorts ${formatSorts(domain)} as parameters of \`${name}\`, found other terms`,
  'definition-sort': formatSortMismatch,
  'open-definition': ({ name, variableName }) =>
    `expected only parameters in the definition of \`${name}\`, found the free variable \`${variableName}\``,
  'definition-symbol': ({ name, symbolName }) =>
    `expected only symbols with a measure in the definition of \`${name}\`, found \`${symbolName}\``,
  'symbol-under-binder': ({ name, symbolName }) =>
    `expected no symbol in a measure or under a binder in the definition of \`${name}\`, found \`${symbolName}\``,
  'point-mismatch': ({ name }) =>
    `expected the points of \`${name}\` to agree with its definition, found one that differs`,
  'formula-false': ({ formulaIndex }) =>
    `expected the model to satisfy formula ${formulaIndex + 1} of the task, found it false`,
  'model-not-confirmed': () =>
    'expected the remaining formulas and termination conditions to be valid in the model, found no proof',

  'missing-certificate': () => 'expected a certificate for this task, found none; run `loclens check --certificates`',
  'unknown-task': () => 'expected a task of this name in the specification, found none',
  timeout: ({ timeoutSeconds }) => `the check exceeded the timeout of ${timeoutSeconds} s`,
  'solver-unknown': () => 'expected unsat from the solver, found unknown',
  'solver-failure': ({ detail }) => `expected an answer from the solver, found a failure: ${detail}`,
  'resource-limit': ({ detail }) => `the certificate exceeds a resource limit of the checker: ${detail}`,
};

/** Returns a path such as `claims[0].refutations[2]`. */
export const formatLocation = (location: Location): string =>
  location.map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key)).join('');

export function formatCertificateError<Code extends ErrorCode>(error: CertificateError<Code>): string {
  const message = MESSAGES[error.code](error);
  return error.location?.length ? `${formatLocation(error.location)}: ${message}` : message;
}
