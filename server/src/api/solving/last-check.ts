// The responses that refer to a session's last check: models, values, cores and the reason for `unknown`.

import { getChildren } from '../../languages/smtlib/syntax/expression';
import { printForZ3 } from '../../languages/smtlib/z3-syntax';
import type { CheckRequest, CheckResult } from './check-strategy';
import { CommandError } from './command-error';
import type { SourceCommand } from './command-log';
import { isReadableByZ3 } from './command-text';
import type { IncrementalZ3 } from './incremental-z3';
import type { Options } from './options';
import { parseCommand } from './script-reader';

/** Maps each command to the verdict that it requires and the option that can disable it. */
export const INSPECTIONS = new Map<string, readonly ['sat' | 'unsat', string]>([
  ['get-model', ['sat', ':produce-models']],
  ['get-value', ['sat', ':produce-models']],
  ['eval', ['sat', ':produce-models']],
  ['labels', ['sat', ':produce-models']],
  ['get-assignment', ['sat', ':produce-assignments']],
  ['get-unsat-core', ['unsat', ':produce-unsat-cores']],
  ['get-unsat-assumptions', ['unsat', ':produce-unsat-assumptions']],
]);

/** Returns `output`, or throws `CommandError` if it is one of Z3's errors. */
export function requireSuccess(output: string): string {
  const message = /^\(error "(?:line \d+ column \d+: )?([^]*?)"?\)?$/.exec(output)?.[1];
  if (message !== undefined) throw new CommandError(message.split('\n')[0]);
  return output;
}

export class LastCheck {
  constructor(
    readonly result: CheckResult,
    private readonly request: CheckRequest,
    private readonly z3: IncrementalZ3,
    /**
     * True for a ground script with an earlier check. A second search for each model would then dominate the run time.
     */
    private readonly isIncrementalGround: boolean,
  ) {}

  /** Returns `undefined` for a command that only Z3 implements, if Z3 has no model. */
  async inspect(name: string, source: SourceCommand, options: Options): Promise<string | undefined> {
    const [[expected, option], { verdict }] = [INSPECTIONS.get(name)!, this.result];
    if (options.isDisabled(option)) throw new CommandError(`the option \`${option}\` is off`);
    if (expected === 'unsat' ? verdict !== 'unsat' : verdict === 'unsat')
      throw new CommandError(`expected the last check to have answered \`${expected}\`, found \`${verdict}\``);
    if (await this.isAnsweredByZ3(name, options)) {
      const command = await this.translateForZ3(name, source);
      const output = command === undefined ? '()' : await this.z3.evaluate(command);
      // Z3 keeps no candidate after a check that used its preprocessing tactics.
      if (verdict !== 'unknown' || !output.endsWith('model is not available")')) return requireSuccess(output);
    }

    const check = await this.request.getEngineCheck();
    if (!check) throw new CommandError('no model or core is available, because LocLens cannot read the script');
    if (verdict === 'unsat')
      return name === 'get-unsat-core' ? check.formatUnsatCore() : check.formatUnsatAssumptions();
    if (name === 'get-model') return check.formatModel(verdict);
    if (name === 'get-assignment') return check.formatAssignment(verdict);
    if (name !== 'get-value') return undefined;
    const terms = getChildren((await parseCommand(source))?.command.items.at(1));
    if (terms.length === 0) throw new CommandError('expected a non-empty list of terms');
    return check.formatValues(terms, verdict);
  }

  /** Passes the check to `ScriptReader`, unless it has already been read. */
  async readCheck(): Promise<void> {
    await this.request.getEngineCheck();
  }

  async formatReasonUnknown(): Promise<string> {
    const { z3Answer, engineResult } = this.result;
    if (z3Answer === 'unknown' && !engineResult)
      return requireSuccess(await this.z3.evaluate('(get-info :reason-unknown)'));
    const code = engineResult?.reason.code;
    const isTimeout = z3Answer === 'timeout' || code === 'timeout';
    return `(:reason-unknown ${isTimeout ? 'timeout' : code === 'memory-limit' ? 'memout' : 'incomplete'})`;
  }

  /** Returns `undefined` for an empty assignment. Z3's library cannot enable `get-assignment`, so it is a `get-value`. */
  private async translateForZ3(name: string, source: SourceCommand): Promise<string | undefined> {
    if (name !== 'get-assignment')
      return isReadableByZ3(source.text) ? source.text : printForZ3((await parseCommand(source))!.command);
    const names = (await this.request.getEngineCheck())?.getGroundFormulaNames();
    if (!names) throw new CommandError('no assignment is available, because LocLens cannot read the script');
    return names.length > 0 ? `(get-value (${names.join(' ')}))` : undefined;
  }

  /** All responses about one model come from the same source, so that they agree. */
  private async isAnsweredByZ3(name: string, options: Options): Promise<boolean> {
    const { verdict, z3Answer, engineResult } = this.result;
    if (z3Answer !== verdict) return false;
    const isZ3Preferred = this.request.isPatternsOnly || this.isIncrementalGround;
    if (verdict === 'unsat') {
      const isTracked = name === 'get-unsat-assumptions' || this.request.isTrackingCores;
      return isTracked && !engineResult && (this.request.isPatternsOnly || !(await this.request.getEngineCheck()));
    }
    if (isZ3Preferred || options.hasModelFormat)
      return !engineResult || (verdict === 'sat' && !this.request.features.hasQuantifier) || verdict === 'unknown';
    const check = await this.request.getEngineCheck();
    return !check || check.isOpaque;
  }
}
