import type { Diagnostic } from '../../languages/text/diagnostic';
import type { TextEdit } from '../../languages/text/span';
import type { Invocation } from '../commands';

export interface Action {
  readonly title: string;
  readonly edits?: readonly TextEdit[];
  readonly invocation?: Invocation;
  readonly preferred?: boolean;
  /** The diagnostic that the action fixes. An action without one is a refactoring. */
  readonly diagnostic?: Diagnostic;
}
