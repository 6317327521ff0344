// How one process restricts the strategy table, and what it learns from the other processes of the same task.

import type { Term } from '../../logic/term';
import type { EngineName } from './table';

export interface EngineSelection {
  /** If set, only these engines and their prerequisites run. */
  readonly only?: readonly EngineName[];
  /** If true, the engines of `only` run even where the strategy omits them. */
  readonly isForced?: boolean;
  readonly excluded?: readonly EngineName[];
}

/** A message from another process of the same task. It must be serializable. */
export type PeerMessage =
  /** The engines that other processes are running now. */
  | { readonly kind: 'delegated'; readonly engines: readonly EngineName[] }
  /** Clauses that another process has proved invariant. The receiver proves them again before it uses them. */
  | { readonly kind: 'lemmas'; readonly lemmas: readonly Term[] };

export interface SchedulingOptions {
  readonly selection?: EngineSelection;
  /** Returns the messages that have arrived since the last call, without blocking. */
  readonly receiveMessages?: () => readonly PeerMessage[];
}
