// The options of `set-option` and `get-option` that the session itself implements. Z3 gets all others.

import { CommandError } from './command-error';

const DEFAULTS = new Map([
  ...['print-success', 'global-declarations', 'produce-models', 'produce-assertions', 'produce-assignments'].map(
    (name) => [`:${name}`, 'false'] as const,
  ),
  ...['produce-interpolants', 'produce-unsat-assumptions', 'produce-unsat-cores'].map(
    (name) => [`:${name}`, 'false'] as const,
  ),
  [':regular-output-channel', '"stdout"'],
  [':diagnostic-output-channel', '"stderr"'],
  [':reproducible-resource-limit', '0'],
  [':timeout', '0'],
  [':verbosity', '0'],
]);

const ALIASES = new Map([
  [':global-decls', ':global-declarations'],
  [':interactive-mode', ':produce-assertions'],
  [':smtlib2-compliant', ':print-success'],
  [':solver.timeout', ':timeout'],
  [':verbose', ':verbosity'],
  [':model', ':produce-models'],
  [':unsat-core', ':produce-unsat-cores'],
]);

/** Returns the canonical form of `key`. Z3 ignores the letter case of an option and treats `_` as `-`. */
export function normalizeOptionKey(key: string): string {
  const normalized = key.toLowerCase().replaceAll('_', '-');
  return ALIASES.get(normalized) ?? normalized;
}

export const isSessionOption = (key: string): boolean => DEFAULTS.has(key);

/** The option values of a session. All keys must be normalized with `normalizeOptionKey`. */
export class Options {
  private readonly values = new Map<string, string>();

  get(key: string): string | undefined {
    return this.values.get(key) ?? DEFAULTS.get(key);
  }

  isEnabled(key: string): boolean {
    return this.get(key) === 'true';
  }

  /**
   * Returns true only if `key` was explicitly set to `false`, because scripts for Z3 request models without setting
   * `:produce-models`.
   */
  isDisabled(key: string): boolean {
    return this.values.get(key) === 'false';
  }

  /** With `:smt.mbqi false`, only the instances that the script's patterns select may refute a check. */
  get isPatternsOnly(): boolean {
    return this.isDisabled(':smt.mbqi');
  }

  /** True if the client chose one of Z3's formats for models. */
  get hasModelFormat(): boolean {
    return this.hasMatchingOption((key) => /^:(model|pp)\./.test(key));
  }

  /** Returns true if `predicate` holds of an option that was set. */
  hasMatchingOption(predicate: (key: string, value: string) => boolean): boolean {
    return this.values.entries().some(([key, value]) => predicate(key, value));
  }

  /** Returns false if `value` is valid but not supported. Throws `CommandError` if it is invalid for a session option. */
  set(key: string, value: string): boolean {
    const defaultValue = DEFAULTS.get(key);
    if (defaultValue !== undefined) {
      const [expected, pattern] =
        defaultValue === 'false'
          ? ['`true` or `false`', /^(true|false)$/]
          : defaultValue === '0'
            ? ['a numeral', /^\d+$/]
            : ['a string', /^"/];
      if (!pattern.test(value)) throw new CommandError(`expected ${expected} for \`${key}\`, found \`${value}\``);
      if (key.endsWith('-channel') && value !== '"stdout"' && value !== '"stderr"') return false;
    }
    this.values.set(key, value);
    return true;
  }
}
