import { Deadline } from '../base/deadline';
import type { Element, Term } from '../logic/term';

export type Satisfiability = 'sat' | 'unsat' | 'unknown';

/** An incremental solver. Free variables are treated as constants. */
export interface Solver extends Disposable {
  add(formula: Term): void;
  push(): void;
  pop(): void;
  /** Returns `unknown` if the solver is incomplete for the query, and throws `TimeoutError` when `deadline` expires. */
  check(deadline: Deadline, assumptions?: readonly Term[]): Satisfiability;
  /** Returns an unsatisfiable subset of the assumptions. Valid after `unsat`. */
  getUnsatCore(): Term[];
  /** Returns the model value of the quantifier-free `term`. Valid after `sat`. */
  getValue(term: Term): Term;
  /** Returns whether `low` is at most `high`, which must be values of asserted terms. Valid after `sat`. */
  isBelow?(low: Element, high: Element): boolean | undefined;
}

/** Calls `callback` between `push` and `pop`, so that its assertions are retracted. */
export function withScope<T>(solver: Solver, callback: () => T): T {
  solver.push();
  try {
    return callback();
  } finally {
    solver.pop();
  }
}
