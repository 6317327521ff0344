import type { Z3_ast, Z3_context, Z3_solver } from 'z3-solver/build/low-level';
import { Deadline, TimeoutError, chargeResourceUnits, getResourceUnitsUsed } from '../../base/deadline';
import { resetPollCountdown, withInterruptPolling } from './instantiate';
import { checkAssuming, getZ3 } from './library';
import { Translator } from './translator';

/** Thrown if a Z3 API call fails or Z3 runs out of memory. */
export class SolverError extends Error {}

/** Z3's `rlimit` count per resource unit: about the count per millisecond on problems where it grows fastest. */
const RLIMIT_PER_UNIT = 1500;
const CONFLICTS_PER_UNIT = 10;
/** Added to each limit, so that a nearly exhausted budget still completes a trivial check. */
const MIN_RLIMIT = 20_000;
const MIN_CONFLICTS = 100;
/** Keeps `rlimit` within Z3's 32-bit parameter. A larger budget takes several checks. */
const MAX_UNITS_PER_CHECK = 2_000_000;

/** Wraps a Z3 context with error handling and resource limits. */
export class Context {
  readonly handle: Z3_context;
  readonly translator: Translator;

  constructor(recordsProofs = false) {
    const { api } = getZ3();
    const config = api.mk_config();
    if (recordsProofs) api.set_param_value(config, 'proof', 'true');
    this.handle = api.mk_context(config);
    api.del_config(config);
    this.translator = new Translator(this);
  }

  [Symbol.dispose](): void {
    getZ3().api.del_context(this.handle);
  }

  getError(): string | undefined {
    const { api } = getZ3();
    const code = api.get_error_code(this.handle);
    return Number(code) === 0 ? undefined : api.get_error_msg(this.handle, code);
  }

  throwOnError<T>(result: T): T {
    const message = this.getError();
    if (message !== undefined) throw new SolverError(message);
    return result;
  }

  /**
   * Returns Z3's result for `solver` under `assumptions`: 1, -1, or 0 for unknown. Propositional search makes few of
   * the calls that poll the deadline, so Z3's own deterministic limits bound the check too. `setConflictLimit` is
   * called only without a wall-clock limit, because updating a solver's parameters is slow.
   */
  check(
    solver: Z3_solver,
    assumptions: readonly Z3_ast[],
    deadline: Deadline,
    setConflictLimit?: (limit: number) => void,
  ): number {
    const { api } = getZ3();
    for (;;) {
      const units = Math.min(deadline.remainingUnits, MAX_UNITS_PER_CHECK);
      const unitsBefore = getResourceUnitsUsed();
      const rlimit = deadline.remainingUnits === Infinity ? 0 : Math.ceil(units * RLIMIT_PER_UNIT) + MIN_RLIMIT;
      api.update_param_value(this.handle, 'rlimit', String(rlimit));
      if (deadline.isDeterministic) setConflictLimit?.(Math.ceil(units * CONFLICTS_PER_UNIT) + MIN_CONFLICTS);
      const result = this.runWithDeadline(deadline, () => checkAssuming(this.handle, solver, assumptions));
      if (result !== 0 || rlimit === 0 || this.getError() !== undefined) return result;
      if (!/canceled|resource limit|max.conflicts/.test(api.solver_get_reason_unknown(this.handle, solver)))
        return result;
      chargeResourceUnits(Math.max(0, unitsBefore + units - getResourceUnitsUsed()));
      deadline.throwIfExpired();
    }
  }

  /**
   * Calls `callback`, and interrupts Z3 repeatedly once `deadline` expires. After an interrupt it discards the result
   * and throws `TimeoutError`.
   */
  runWithDeadline<T>(deadline: Deadline, callback: () => T): T {
    const { api } = getZ3();
    let wasInterrupted = false;
    const pollDeadline = (): void => {
      if (!deadline.expired) return;
      wasInterrupted = true;
      api.interrupt(this.handle);
    };
    try {
      const result = withInterruptPolling(pollDeadline, callback);
      if (!wasInterrupted) return result;
    } catch (error) {
      if (!wasInterrupted || !(error instanceof SolverError)) throw error;
    }
    this.clearInterrupt();
    throw new TimeoutError();
  }

  /** An interrupt stays pending until the next check, and would fail the calls before it. This runs an empty check. */
  clearInterrupt(): void {
    const { api } = getZ3();
    const solver = api.mk_simple_solver(this.handle);
    api.solver_inc_ref(this.handle, solver);
    checkAssuming(this.handle, solver, []);
    api.solver_dec_ref(this.handle, solver);
  }
}

let sharedContext: Context | undefined;

export const getSharedContext = (): Context => (sharedContext ??= new Context());

/** Frees the shared context. Each job starts with a new one, so that its answer does not depend on earlier jobs. */
export function disposeSharedContext(): void {
  sharedContext?.[Symbol.dispose]();
  sharedContext = undefined;
  resetPollCountdown();
}
