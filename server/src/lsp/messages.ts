// The extensions to LSP. They support only the model view and the status display, and are sent only to a client that
// sets `experimental.loclensViews` in its capabilities.
import type { Range } from 'vscode-languageserver';
import type { Outcome } from '../api/results/outcome';
import type { Scene } from '../ide/model-view/scene';

export interface TaskStatus {
  readonly name: string;
  readonly range: Range;
  readonly running: boolean;
  /** The progress of the search for an invariant. */
  readonly progress?: string;
  readonly result?: {
    readonly outcome: Outcome;
    /** The short form of the verdict, such as "proved". */
    readonly label: string;
    readonly reason: string;
    readonly milliseconds: number;
    readonly hasModel: boolean;
    /** True if the claim holds only because its premises are contradictory. */
    readonly isVacuous: boolean;
  };
}

export interface FileStatus {
  readonly uri: string;
  readonly version: number;
  readonly errors: number;
  /** True if only the edited chunks of a long file have been parsed, so that its tasks are not known yet. */
  readonly isDraft?: boolean;
  /**
   * The number of axiom groups that are local and that are not known to be. `isChecking` is true while some are unchecked.
   */
  readonly locality: { readonly local: number; readonly other: number; readonly isChecking: boolean };
  readonly tasks: readonly TaskStatus[];
}

export interface TaskAddress {
  readonly uri: string;
  readonly task: string;
}

/** For a trace, `frame` is the index of a state. */
export type FrameAddress = TaskAddress & { readonly frame: number };

export type Reply = { readonly text: string } | { readonly problem: string };

/** The notifications from the server to the client, with their parameters. */
export interface Notifications {
  'loclens/status': FileStatus;
  /** The file was closed, or its language was disabled. */
  'loclens/forget': { readonly uri: string };
  'loclens/showModel': TaskAddress;
}

/** A notification from the client, without parameters: the user has trusted the workspace. */
export const TRUST_GRANTED = 'loclens/trustGranted';

/** The requests from the client to the server, each as a pair of its parameter type and its result type. */
export interface Requests {
  'loclens/model': [TaskAddress, Scene | null];
  'loclens/locate': [{ readonly uri: string; readonly symbol: string }, Range | null];
  'loclens/evaluate': [FrameAddress & { readonly term: string }, Reply];
  'loclens/anotherModel': [TaskAddress, { readonly problem?: string }];
  'loclens/modelAsQuery': [FrameAddress, Reply];
}
