import { Interner } from '../base/interner';
import type { Sort } from './sort';

/**
 * `function` also covers constants and relations. An `array` is a function that SMT-LIB applies with `select`. A
 * `generated` symbol does not occur in the source: it is a Skolem symbol, or names a subformula or a term.
 */
export type SymbolKind = 'function' | 'array' | 'generated' | BuiltinKind;

/**
 * The kinds of theory symbols, which no model interprets. A `constructor` applied to values, or to no arguments, is a
 * value.
 */
export type BuiltinKind = 'operator' | 'constructor' | 'selector' | 'tester';

/** Symbols are interned, so equal symbols are the same object. */
export class FunctionSymbol {
  constructor(
    readonly id: number,
    readonly name: string,
    readonly domain: readonly Sort[],
    readonly range: Sort,
    readonly kind: SymbolKind,
    /** Part of the interning key. It is empty for declared symbols, so a non-empty `namespace` prevents collisions. */
    readonly namespace: string,
  ) {}
}

const symbols = new Interner<FunctionSymbol>();

export function createFunctionSymbol(
  name: string,
  domain: readonly Sort[],
  range: Sort,
  kind: SymbolKind = 'function',
  namespace = '',
): FunctionSymbol {
  const key = JSON.stringify([name, domain.map(({ id }) => id), range.id, kind, namespace]);
  return symbols.intern(key, (id) => new FunctionSymbol(id, name, domain, range, kind, namespace));
}

export const isConstantSymbol = (symbol: FunctionSymbol): boolean => symbol.domain.length === 0;

/** Returns `name` without its trailing primes. */
export const stripPrimes = (name: string): string => (name.endsWith("'") ? name.replace(/'+$/, '') : name);

export const getPrimes = (name: string): string => name.slice(stripPrimes(name).length);

/** Generates readable names that differ from all names in use. */
export class NameGenerator {
  private readonly used: Set<string>;
  private readonly nextSuffix = new Map<string, number>();

  constructor(used: Iterable<string> = []) {
    this.used = new Set(used);
  }

  has(name: string): boolean {
    return this.used.has(name);
  }

  /**
   * Returns an unused name for a sibling of the variable `name`: the next conventional letter (`j` after `i`) if one is
   * unused.
   */
  generateSuccessorName(name: string): string {
    const letterSequence =
      ['ijklmn', 'xyzuvw', 'pqrst', 'abcde'].find((letters) => name.length === 1 && letters.includes(name)) ?? '';
    return this.generateName(
      [...letterSequence.slice(letterSequence.indexOf(name) + 1)].find((letter) => !this.used.has(letter)) ?? name,
    );
  }

  /** Reserves and returns `hint` if it is unused, and otherwise `hint` with a numeric suffix before its primes. */
  generateName(hint: string): string {
    let name = hint;
    let suffix = this.nextSuffix.get(hint) ?? 1;
    while (this.used.has(name)) name = `${stripPrimes(hint)}_${suffix++}${getPrimes(hint)}`;
    this.nextSuffix.set(hint, suffix);
    this.used.add(name);
    return name;
  }
}
