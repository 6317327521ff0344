// Resource limits. Time slices are measured in deterministic resource units, so that runs are reproducible. The wall
// clock only limits a whole task.

/** Thrown when a `Deadline` expires inside a long loop. The code that set the deadline catches it. */
export class TimeoutError extends Error {}

/** Monotonic counter of resource units. One unit takes about a millisecond. */
let resourceUnitsUsed = 0;

export function chargeResourceUnits(units: number): void {
  resourceUnitsUsed += units;
}

/**
 * Resets the counter to 0, so that floating-point rounding does not depend on earlier jobs. No `Deadline` may be in
 * use.
 */
export function resetResourceUnits(): void {
  resourceUnitsUsed = 0;
}

export const getResourceUnitsUsed = (): number => resourceUnitsUsed;

/** The resource units charged for the loop iteration between two calls of `throwIfExpired`. */
const UNITS_PER_DEADLINE_CHECK = 0.002;

export class Deadline {
  private constructor(
    private readonly unitLimit: number,
    private readonly endTimeMs: number,
  ) {}

  static fromTimeout(milliseconds: number): Deadline {
    return new Deadline(Infinity, performance.now() + milliseconds);
  }

  static fromBudget(budget: number): Deadline {
    return new Deadline(resourceUnitsUsed + budget, Infinity);
  }

  /** The minimum of the remaining resource units and the remaining milliseconds. */
  get remaining(): number {
    return Math.max(0, Math.min(this.unitLimit - resourceUnitsUsed, this.endTimeMs - performance.now()));
  }

  /** The resource units that are left, regardless of the clock. */
  get remainingUnits(): number {
    return Math.max(0, this.unitLimit - resourceUnitsUsed);
  }

  /** True if only resource units limit the computation, as with `--budget`. */
  get isDeterministic(): boolean {
    return this.endTimeMs === Infinity;
  }

  get expired(): boolean {
    return resourceUnitsUsed >= this.unitLimit || (this.endTimeMs < Infinity && performance.now() >= this.endTimeMs);
  }

  /** Returns a deadline for one step, with `fraction` of the remaining budget and at most `maxUnits` resource units. */
  createSubDeadline(fraction: number, maxUnits = Infinity): Deadline {
    const allottedUnits = fraction < 1 ? this.remaining * fraction : this.unitLimit - resourceUnitsUsed;
    // The wall-clock limit is reduced too, so that later steps get time even if a unit takes longer than estimated.
    const now = performance.now();
    const endTimeMs = fraction < 1 ? now + (this.endTimeMs - now) * Math.sqrt(fraction) : this.endTimeMs;
    return new Deadline(resourceUnitsUsed + Math.min(allottedUnits, maxUnits), endTimeMs);
  }

  /**
   * Returns a deadline for an optional step, which expires within `milliseconds` of wall-clock time, or within that
   * many resource units if this deadline is deterministic.
   */
  capTimeout(milliseconds: number): Deadline {
    return this.endTimeMs === Infinity
      ? this.createSubDeadline(1, milliseconds)
      : new Deadline(this.unitLimit, Math.min(this.endTimeMs, performance.now() + milliseconds));
  }

  /**
   * Returns a deadline with at least `minUnits` resource units left and the same wall-clock limit, for post-processing
   * a result.
   */
  extendBudget(minUnits: number): Deadline {
    return new Deadline(Math.max(this.unitLimit, resourceUnitsUsed + minUnits), this.endTimeMs);
  }

  throwIfExpired(): void {
    resourceUnitsUsed += UNITS_PER_DEADLINE_CHECK;
    if (this.expired) throw new TimeoutError();
  }
}

/** Calls `callback` and returns its result, or `undefined` if it throws `TimeoutError`. */
export function catchTimeout<T>(callback: () => T): T | undefined {
  try {
    return callback();
  } catch (error) {
    if (error instanceof TimeoutError) return undefined;
    throw error;
  }
}
