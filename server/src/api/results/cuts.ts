import type { Task } from '../../languages/specification';
import type { Span } from '../../languages/text/span';
import type { FunctionSymbol } from '../../logic/symbol';
import type { Term } from '../../logic/term';
import type { TaskResult } from '../../reasoning/decision/results';

/** An interpolant with the source span of its cut. */
export interface Cut {
  readonly span: Span;
  readonly formula: Term;
  readonly shared: readonly FunctionSymbol[];
}

export const getCuts = (task: Task, result: TaskResult | undefined): Cut[] =>
  (result?.interpolants ?? []).flatMap((interpolant, partitionIndex) =>
    'failure' in interpolant
      ? []
      : interpolant.formulas.map((formula, cutIndex) => ({
          span: task.cuts?.[partitionIndex]?.[cutIndex] ?? task.header,
          formula,
          shared: interpolant.shared[cutIndex] ?? [],
        })),
  );

export const getInterpolationFailures = (result: TaskResult | undefined): string[] =>
  (result?.interpolants ?? []).flatMap((interpolant) => ('failure' in interpolant ? [interpolant.failure] : []));
