// Z3's own SMT-LIB command interpreter, which keeps one solver across `push` and `pop`.

import { getResourceUnitsUsed } from '../../base/deadline';
import { Context } from './context';
import { withInterruptPolling } from './instantiate';
import { readCString, withCString, getZ3 } from './library';

/** Z3 in WebAssembly needs about this many resource units for what native Z3 does in a millisecond. */
const UNITS_PER_NATIVE_MS = 2.5;
/**
 * The maximum time by which a check may exceed its timeout while it has used fewer resource units than native Z3 would
 * have.
 */
const MAX_TIMEOUT_EXTENSION_MS = 250;

export interface CheckOutput {
  readonly output: string;
  readonly wasInterrupted: boolean;
}

export class Z3Interpreter implements Disposable {
  private readonly context = new Context();

  /** Runs one command, and returns what Z3 prints. */
  evaluate(command: string): string {
    const evaluateAt = (address: number): number =>
      getZ3().blocking._Z3_eval_smtlib2_string(this.context.handle, address);
    return readCString(withCString(command, evaluateAt)).trim();
  }

  /**
   * Runs a check command until `isCancelled` or `timeoutMs`. Clients choose timeouts of a few milliseconds for native
   * Z3, and compiling WebAssembly on first use would consume them, so a short timeout is extended.
   */
  check(command: string, timeoutMs: number, isCancelled: () => boolean): CheckOutput {
    const [startTime, startUnits] = [performance.now(), getResourceUnitsUsed()];
    let wasInterrupted = false;
    const pollInterrupt = (): void => {
      const overrunMs = performance.now() - startTime - timeoutMs;
      const hasReachedNativeBudget = getResourceUnitsUsed() - startUnits >= timeoutMs * UNITS_PER_NATIVE_MS;
      wasInterrupted ||= isCancelled() || overrunMs >= (hasReachedNativeBudget ? 0 : MAX_TIMEOUT_EXTENSION_MS);
      if (wasInterrupted) getZ3().api.interrupt(this.context.handle);
    };
    const output = withInterruptPolling(pollInterrupt, () => this.evaluate(command));
    if (wasInterrupted) this.context.clearInterrupt();
    return { output, wasInterrupted };
  }

  /** Also resets the options, which are global in Z3. */
  [Symbol.dispose](): void {
    this.context[Symbol.dispose]();
    getZ3().api.global_param_reset_all();
  }
}
