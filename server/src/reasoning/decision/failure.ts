import { TimeoutError } from '../../base/deadline';
import { UnknownResultError } from '../../solver/undecided';
import { InstanceLimitError } from '../reduction/instances';

export interface Failure {
  readonly failure: string;
}

/**
 * Returns the result of `callback`, or a `Failure` on a timeout, an `unknown` answer or too many instances. `activity`
 * names the computation in the message, such as "elimination".
 */
export function catchFailure<T>(activity: string, callback: () => T): T | Failure {
  try {
    return callback();
  } catch (error) {
    if (error instanceof TimeoutError) return { failure: `the time limit was exceeded during ${activity}` };
    if (error instanceof UnknownResultError) return { failure: `the solver answered unknown during ${activity}` };
    if (error instanceof InstanceLimitError) return { failure: `${activity} needs ${error.message}` };
    throw error;
  }
}
