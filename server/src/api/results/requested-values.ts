// The results of the `get-value` commands of a script.
import { truncateText } from '../../base/text-format';
import { readTerm } from '../../languages/source';
import { type Span, getTextInSpan } from '../../languages/text/span';
import type { Snapshot } from '../snapshot';
import type { TaskModel } from './task-models';
import { formatDefinition, formatPoint, formatModelValue } from './values';

export interface RequestedValues {
  /** The span of the last term of the command. */
  readonly span: Span;
  readonly values: readonly string[];
}

const MAX_TERM_LENGTH = 60;

export function getRequestedValues(
  { specification, text, print }: Snapshot,
  { task, model, evaluate }: TaskModel,
): RequestedValues[] {
  const formatValueAt = (span: Span): string => {
    const array = model.interpretations.find(
      ({ symbol }) => symbol.name === getTextInSpan(text, span) && symbol.domain.length > 0,
    );
    if (array)
      return (
        formatDefinition(array, print) ??
        array.points.map((point) => formatPoint(array.symbol, point, print)).join(', ')
      );
    const parseResult = readTerm(specification, getTextInSpan(text, span));
    const value = 'term' in parseResult ? evaluate(parseResult.term) : undefined;
    return `${truncateText(getTextInSpan(text, span), MAX_TERM_LENGTH)} = ${value ? formatModelValue(value, print) : '?'}`;
  };
  return (task.valueRequests ?? []).map((terms) => ({
    span: terms[terms.length - 1],
    values: terms.map(formatValueAt),
  }));
}
