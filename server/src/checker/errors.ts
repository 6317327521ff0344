// The reasons for rejecting a certificate, as data. `error-messages.ts` turns them into text.

import type { Sort } from '../logic/sort';

type NoFields = object;

/** The rules for the stored form of a certificate. */
interface ReaderRules {
  'invalid-json': { readonly detail: string };
  'unsupported-format': { readonly expected: number; readonly actual: number };
  /** `expected` and `actual` describe JSON values. */
  'malformed-data': { readonly expected: string; readonly actual: string };
  'invalid-reference': { readonly rowCount: number; readonly index: number };
  'invalid-sort': { readonly name: string; readonly kind: string };
  'duplicate-member': { readonly sortName: string; readonly name: string };
  'empty-sort': { readonly sortName: string };
  'recursion-through-array': { readonly sortName: string };
  'ill-sorted-term': { readonly operator: string; readonly argumentSorts: readonly Sort[] };
  'unknown-operator': { readonly operator: string; readonly argumentSorts: readonly Sort[]; readonly sort: Sort };
  'invalid-element': { readonly name: string; readonly sort: Sort };
  'invalid-root': NoFields;
  'element-in-proof': { readonly name: string; readonly sort: Sort };
  'verdict-mismatch': { readonly expected: string; readonly actual: string };
}

/** The rules that relate a certificate to its task. */
interface ClaimRules {
  'unsupported-task': { readonly taskKind: string };
  'missing-model': NoFields;
  'missing-proof': NoFields;
  'refutation-count': { readonly expected: number; readonly actual: number };
  'inapplicable-claim': { readonly claimKind: string; readonly taskKind: string };
  'open-claim': FormulaFields;
  'missing-invariant': NoFields;
  'unknown-partition': { readonly partitionCount: number; readonly index: number };
  'interpolant-count': { readonly expected: number; readonly actual: number };
  'quantified-interpolant': NoFields;
  'unshared-symbol': { readonly name: string };
  'step-symbol': { readonly name: string };
  'non-parameter-symbol': { readonly name: string };
  'eliminated-symbol': { readonly name: string };
  'entailment-model': NoFields;
  'unknown-step': { readonly name: string };
  'run-length': { readonly maxLength: number; readonly actual: number };
  'open-example': NoFields;
}

interface RefutationRules {
  'unquantified-formula': { readonly operator: string };
  'term-count': { readonly expected: number; readonly actual: number };
  'term-sort': SortFields;
  'open-instance': { readonly name: string };
  'witness-form': NoFields;
  'witness-sort': SortFields;
  'witness-not-fresh': { readonly name: string };
  'witness-dependency': { readonly name: string };
  'open-lemma': FormulaFields;
  'lemma-constant-form': NoFields;
  'lemma-constant-sort': SortFields;
  'lemma-constant-not-fresh': { readonly name: string };
  'measure-sort': { readonly actual: Sort };
  'measure-variable': { readonly name: string };
  'law-form': { readonly operator: string };
  'law-atom': { readonly operator: string; readonly argumentSorts: readonly Sort[] };
  'invalid-law': NoFields;
  'lemma-not-proved': NoFields;
  'obligation-not-refuted': NoFields;
}

interface ModelRules {
  'fixed-sort-carrier': { readonly sort: Sort };
  'duplicate-carrier': { readonly sort: Sort };
  'nested-carrier': { readonly sort: Sort; readonly carrier: Sort };
  'unordered-carrier': { readonly sort: Sort; readonly carrier: Sort };
  'ill-sorted-on-carrier': { readonly operator: string };
  'duplicate-universe': { readonly sort: Sort };
  'missing-universe': { readonly sort: Sort };
  'invalid-universe': { readonly sort: Sort };
  'invalid-order': { readonly sort: Sort };
  'unlisted-element': { readonly name: string; readonly sort: Sort };
  'duplicate-interpretation': { readonly name: string };
  'missing-interpretation': { readonly name: string };
  'order-interpretation': { readonly name: string };
  'invalid-point': { readonly name: string; readonly domain: readonly Sort[]; readonly range: Sort };
  'incomplete-table': { readonly name: string };
  'definition-parameters': { readonly name: string; readonly domain: readonly Sort[] };
  'definition-sort': SortFields;
  'open-definition': { readonly name: string; readonly variableName: string };
  'definition-symbol': { readonly name: string; readonly symbolName: string };
  'symbol-under-binder': { readonly name: string; readonly symbolName: string };
  'point-mismatch': { readonly name: string };
  'formula-false': { readonly formulaIndex: number };
  'model-not-confirmed': NoFields;
}

/** Reasons for which the rules could not be applied. */
interface CheckFailures {
  'missing-certificate': NoFields;
  'unknown-task': NoFields;
  timeout: { readonly timeoutSeconds: number };
  'solver-unknown': NoFields;
  'solver-failure': { readonly detail: string };
  'resource-limit': { readonly detail: string };
}

/** A formula of sort `sort` with the free variables `variableNames`. */
interface FormulaFields {
  readonly sort: Sort;
  readonly variableNames: readonly string[];
}

/** `name` is the variable or the symbol that requires the sort `expected`. */
interface SortFields {
  readonly name: string;
  readonly expected: Sort;
  readonly actual: Sort;
}

type Rules = ReaderRules & ClaimRules & RefutationRules & ModelRules;

export type ErrorFields = Rules & CheckFailures;
export type RuleCode = keyof Rules;
export type ErrorCode = keyof ErrorFields;

/** The path to a part of a stored certificate, such as `['claims', 0, 'refutations', 2]`. */
export type Location = readonly (string | number)[];

export type CertificateError<Code extends ErrorCode = ErrorCode> = {
  [Key in Code]: { readonly code: Key; readonly location?: Location } & ErrorFields[Key];
}[Code];

/** Unwinds the checker at the first violated rule. */
export class Rejection extends Error {
  constructor(readonly error: CertificateError) {
    super(error.code);
  }
}

/** Throws a `Rejection` with `error` unless `condition` is truthy. Every rule of the checker is one such call. */
export function assertRule(condition: unknown, error: CertificateError<RuleCode>): asserts condition {
  if (!condition) throw new Rejection(error);
}

/** Calls `callback`, and prepends `prefix` to the location of the `Rejection` that it throws. */
export function withLocation<T>(prefix: Location, callback: () => T): T {
  try {
    return callback();
  } catch (thrown) {
    if (!(thrown instanceof Rejection)) throw thrown;
    throw new Rejection({ ...thrown.error, location: [...prefix, ...(thrown.error.location ?? [])] });
  }
}

/** Maps `items`, which are stored in the field `fieldName`, and locates a `Rejection` at its item. */
export const mapWithLocation = <T, U>(
  fieldName: string,
  items: readonly T[],
  callback: (item: T, index: number) => U,
): U[] => items.map((item, index) => withLocation([fieldName, index], () => callback(item, index)));

/** Calls `callback`, and returns the error of the `Rejection` that it throws, or `undefined`. */
export function catchRejection(callback: () => unknown): CertificateError | undefined {
  try {
    callback();
    return undefined;
  } catch (thrown) {
    if (thrown instanceof Rejection) return thrown.error;
    throw thrown;
  }
}

const INCONCLUSIVE_CODES: readonly ErrorCode[] = ['timeout', 'solver-unknown', 'solver-failure', 'resource-limit'];

/** Returns true if the certificate may still hold with another solver or a higher limit. */
export const isInconclusive = ({ code }: CertificateError): boolean => INCONCLUSIVE_CODES.includes(code);
