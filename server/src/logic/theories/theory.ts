// The interface of a background theory other than Booleans and arithmetic. Z3 decides the theory, and parses its
// operators by name.

import { isAssignableTo, Sort } from '../sort';
import { FunctionSymbol } from '../symbol';
import type { Term } from '../term';
import type { Value } from '../value';

export interface Theory {
  /** A plural noun for messages, such as "bit-vectors". */
  readonly name: string;
  /** Returns the theory's sort with this SMT-LIB `name` and `indices`, such as `(_ BitVec 8)`, or `undefined`. */
  findSort?(name: string, indices: readonly number[]): Sort | undefined;
  /** Returns the theory's operator `name` for the argument sorts `domain`, or `undefined` if there is none. */
  findOperator?(name: string, indices: readonly number[], domain: readonly Sort[]): FunctionSymbol | undefined;
  /**
   * Returns an arbitrary value of `sort`, or `undefined` if `sort` is not the theory's or a value of another sort is
   * needed.
   */
  getDefaultValue?(sort: Sort): Term | undefined;
  /** Returns the value of `symbol` at `args`, or `undefined` if it is underspecified or requires a solver. */
  evaluate?(symbol: FunctionSymbol, args: readonly Value[]): Value | undefined;
}

/** Formats the SMT-LIB identifier of an operator or sort with its `indices`. */
export const formatIndexedName = (name: string, indices: readonly number[]): string =>
  indices.length === 0 ? name : `(_ ${name} ${indices.join(' ')})`;

/**
 * Matches `domain` against a `signature` such as `S>I`. Each letter is a key of `sorts`, and `+` repeats the preceding
 * letter. Returns `undefined` on a mismatch.
 */
export function matchSignature(
  signature: string | undefined,
  domain: readonly Sort[],
  sorts: Readonly<Record<string, Sort | undefined>>,
): { domain: Sort[]; range: Sort } | undefined {
  const [domainLetters, rangeLetter] = signature?.split('>') ?? [];
  const letters = domainLetters?.endsWith('+') ? domainLetters[0].repeat(Math.max(domain.length, 1)) : domainLetters;
  const [expectedSorts, range] = [[...(letters ?? '')].map((letter) => sorts[letter]), sorts[rangeLetter]];
  const isMatch =
    expectedSorts.length === domain.length &&
    expectedSorts.every((sort, index) => sort && isAssignableTo(domain[index], sort));
  return range && isMatch ? { domain: expectedSorts as Sort[], range } : undefined;
}

/** Inverts a `table` from signatures to space-separated operator names. */
export const indexSignaturesByName = (table: Readonly<Record<string, string>>): Map<string, string> =>
  new Map(Object.entries(table).flatMap(([signature, names]) => names.split(' ').map((name) => [name, signature])));
