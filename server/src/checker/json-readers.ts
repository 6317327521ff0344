// Combinators that check the shape of untrusted JSON.

import { assertRule, withLocation } from './errors';

/** Converts a JSON value, or throws a `Rejection`. */
export type Reader<T> = (value: unknown) => T;

const MAX_QUOTED_LENGTH = 40;

function describeValue(value: unknown): string {
  if (value === undefined) return 'no value';
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : JSON.stringify(value).slice(0, MAX_QUOTED_LENGTH);
}

/** `expected` describes the JSON values for which `condition` holds. */
export function assertShape(condition: unknown, expected: string, value: unknown): asserts condition {
  assertRule(condition, { code: 'malformed-data', expected, actual: condition ? '' : describeValue(value) });
}

export function readString(value: unknown): string {
  assertShape(typeof value === 'string', 'a string', value);
  return value;
}

export function readBoolean(value: unknown): boolean {
  assertShape(typeof value === 'boolean', 'a Boolean', value);
  return value;
}

export function readNatural(value: unknown): number {
  assertShape(typeof value === 'number' && Number.isSafeInteger(value) && value >= 0, 'a non-negative integer', value);
  return value;
}

export function readObject(value: unknown): Readonly<Record<string, unknown>> {
  assertShape(typeof value === 'object' && value !== null && !Array.isArray(value), 'an object', value);
  return value as Record<string, unknown>;
}

export const readUnchecked: Reader<unknown> = (value) => value;

export const createEnumReader =
  <const T extends string>(choices: readonly T[]): Reader<T> =>
  (value) => {
    assertShape(choices.includes(value as T), `one of ${choices.join(', ')}`, value);
    return value as T;
  };

export const createOptionalReader =
  <T>(read: Reader<T>): Reader<T | undefined> =>
  (value) =>
    value === undefined ? undefined : read(value);

export const createArrayReader =
  <T>(readItem: Reader<T>): Reader<T[]> =>
  (value) => {
    assertShape(Array.isArray(value), 'an array', value);
    return value.map((item, index) => withLocation([index], () => readItem(item)));
  };

/** Missing trailing items are passed to their readers as `undefined`. */
export const createTupleReader =
  <T extends unknown[]>(...readers: { [Index in keyof T]: Reader<T[Index]> }): Reader<T> =>
  (value) => {
    assertShape(Array.isArray(value) && value.length <= readers.length, `at most ${readers.length} items`, value);
    return readers.map((read, index) => withLocation([index], () => read(value[index]))) as T;
  };

/** The result has only the fields in `readers`. Other fields of the JSON object are ignored. */
export const createObjectReader =
  <T extends object>(readers: { [Key in keyof T]: Reader<T[Key]> }): Reader<T> =>
  (value) => {
    const fields = readObject(value);
    const entries = Object.entries<Reader<unknown>>(readers).map(([key, read]) => [
      key,
      withLocation([key], () => read(fields[key])),
    ]);
    return Object.fromEntries(entries.filter(([, field]) => field !== undefined)) as T;
  };

/** Reads an index into `rows`, and returns that row. */
export const createRowReader =
  <T>(rows: readonly T[]): Reader<T> =>
  (value) => {
    const index = readNatural(value);
    assertRule(index < rows.length, { code: 'invalid-reference', rowCount: rows.length, index });
    return rows[index];
  };
