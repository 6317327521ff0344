// The messages between `loclens solve` and the thread that runs Z3's command interpreter.
import type { CheckOutput } from '../solver/z3/interpreter';

/** The commands of a `prelude` run first. The thread ends if one of them prints anything. */
export type InterpreterRequest =
  /** Runs `commands` up to and including the first that prints anything. */
  | { readonly kind: 'evaluate'; readonly prelude: readonly string[]; readonly commands: readonly string[] }
  | {
      readonly kind: 'check';
      readonly prelude: readonly string[];
      readonly command: string;
      readonly timeoutMs: number;
    }
  | { readonly kind: 'reset' };

export interface InterpreterReplies {
  /** `silentCount` commands printed nothing. The next one, if there is one, printed `output`. */
  evaluate: { readonly silentCount: number; readonly output?: string };
  check: CheckOutput;
  reset: object;
}

export interface InterpreterData {
  /** Element 0 is set to 1 to interrupt the current check. */
  readonly cancelFlag: Int32Array;
}
