// Error handling for computations that abort unless every solver query returns `sat` or `unsat`.
import { catchTimeout } from '../base/deadline';

/** Thrown if the solver returns `unknown` where `sat` or `unsat` is required. */
export class UnknownResultError extends Error {}

/** Calls `callback` and returns its result, or `undefined` if it throws `TimeoutError` or `UnknownResultError`. */
export function catchUndecided<T>(callback: () => T): T | undefined {
  try {
    return catchTimeout(callback);
  } catch (error) {
    if (error instanceof UnknownResultError) return undefined;
    throw error;
  }
}
