// The interface between a search engine and the scheduler. The strategy table decides when and how long each runs.

import type { Deadline } from '../../base/deadline';
import type { EngineName } from '../strategy/table';
import type { Outcome } from './outcome';
import type { SearchContext } from './search-context';

export interface Engine<Context = SearchContext, Result = Outcome> {
  /** The name that the strategy table uses, `--method` accepts and `--explain` prints. */
  readonly name: EngineName;
  /** The engines whose results this one reads from the context. They run whenever it is selected. */
  readonly prerequisites?: readonly EngineName[];
  /** Returns true if the engine can make progress in the current state of `context`. */
  isApplicable(context: Context): boolean;
  /** Runs for one `timeSlice`, and stores its progress in `context` for the next. May throw `TimeoutError`. */
  run(context: Context, timeSlice: Deadline): Result | undefined;
}
