import type { TaskResult } from '../api/results';
import { getRequestedValues } from '../api/results/requested-values';
import { getAxiomCosts } from '../api/results/costs';
import { getCuts } from '../api/results/cuts';
import { isFormulaTask, groupByHeader, isConstraint, getModelLabel } from '../api/results/outcome';
import {
  getSourceStatements,
  getTaskModel,
  evaluateAfterStep,
  evaluateAtOffset,
  type TaskModel,
} from '../api/results/task-models';
import { formatModelValue } from '../api/results/values';
import type { Snapshot } from '../api/snapshot';
import { findLineEnd } from '../base/lines';
import { formatCount, truncateText } from '../base/text-format';
import type { Print } from '../languages/printer';
import type { Statement, Task } from '../languages/specification';
import { areSpansTouching, type Span } from '../languages/text/span';
import { eq, type Term } from '../logic/term';

export interface Hint {
  readonly offset: number;
  readonly label: string;
  readonly tooltip: string;
}

const MAX_VALUES = 6;
const MAX_LABEL_LENGTH = 120;

/**
 * Returns the end of the statement's text on the line of `offset`, or the offset after its closing `;` or `)` if it
 * ends on that line.
 */
function getHintOffset({ source, text }: Snapshot, { span }: Statement, offset: number): number {
  const end = findLineEnd(text, offset);
  if (end < span.end)
    return source.getTokens().findLast((token) => token.kind !== 'comment' && token.end <= end)?.end ?? end;
  return span.end + (/^[ \t]*[;)]/.exec(text.slice(span.end, span.end + 10))?.[0].length ?? 0);
}

/** Returns one value label for each constant and application, on the line of its first occurrence. */
function collectValueLabels(
  snapshot: Snapshot,
  taskModel: TaskModel,
  visibleSpan: Span,
): { offset: number; text: string }[] {
  const { print, specification } = snapshot;
  const seen = new Set<Term>();
  const statements = getSourceStatements(specification, taskModel.task).filter(({ span }) =>
    areSpansTouching(span, visibleSpan),
  );
  return statements.flatMap((statement) => {
    const { start } = statement.span;
    const sourceEqualities = new Set(
      statement.occurrences.flatMap(({ term }) => (term.op === 'eq' ? print(term) : [])),
    );
    return statement.occurrences.flatMap(({ term, span }) => {
      if ((term.op !== 'apply' && term.op !== 'variable') || seen.has(term)) return [];
      seen.add(term);
      const [value, after] = [evaluateAtOffset(taskModel, term, start), evaluateAfterStep(taskModel, term, start)];
      if (!value || formatModelValue(value, print) === print(term)) return [];
      const change = after && after !== value ? ` → ${formatModelValue(after, print)}` : '';
      // Omit a hint that only repeats an equality in the source, such as `a = 7`.
      if (!change && sourceEqualities.has(print(eq(term, value)))) return [];
      const text = `${print(term)} = ${formatModelValue(value, print)}${change}`;
      return { offset: getHintOffset(snapshot, statement, start + span.end), text };
    });
  });
}

function getValueHints(snapshot: Snapshot, visibleSpan: Span): Hint[] {
  const hints = new Map<number, Hint>();
  for (const states of groupByHeader(snapshot.tasks)) {
    const state = states.find(({ result }) => result?.verdict === 'sat');
    const taskModel = state && getTaskModel(state);
    if (!taskModel || isFormulaTask(taskModel.task)) continue;
    const { task, result } = taskModel;
    const tooltip = `In the ${result.trace ? 'last state of the run' : getModelLabel(task, result)} of ${task.name}`;
    for (const { span, values } of getRequestedValues(snapshot, taskModel)) {
      const offset = span.end + (/^\s*\)\s*\)/.exec(snapshot.text.slice(span.end))?.[0].length ?? 0);
      hints.set(offset, { offset, label: truncateText(values.join(', '), MAX_LABEL_LENGTH), tooltip });
    }
    for (const [offset, values] of Map.groupBy(
      collectValueLabels(snapshot, taskModel, visibleSpan),
      (value) => value.offset,
    )) {
      const texts = values.map(({ text }) => text);
      const label = [...texts.slice(0, MAX_VALUES), ...(texts.length > MAX_VALUES ? ['…'] : [])].join(', ');
      // An assertion that several checks share shows the values of the first.
      if (!hints.has(offset)) hints.set(offset, { offset, label: truncateText(label, MAX_LABEL_LENGTH), tooltip });
    }
  }
  return [...hints.values()];
}

function formatEliminationLabel(
  { kind }: Task,
  elimination: NonNullable<TaskResult['elimination']>,
  print: Print,
): string {
  const { formula } = elimination;
  if (kind === 'precondition') return `holds if ${truncateText(print(formula), MAX_LABEL_LENGTH)}`;
  if (isConstraint(elimination) && formula.op === 'truth')
    return formula.value
      ? 'needs no constraint: the axioms rule it out'
      : 'no constraint on the parameters rules it out';
  return `${isConstraint(elimination) ? 'ruled out by' : '⟹'} ${truncateText(print(formula), MAX_LABEL_LENGTH)}`;
}

/** Returns a hint after each quantified axiom with the maximum number of its instances in any one task. */
function getCostHints({ tasks }: Snapshot): Hint[] {
  const costs = tasks.flatMap(({ task, result }) =>
    result ? getAxiomCosts(task, result.stats).map((cost) => ({ ...cost, task })) : [],
  );
  const instantiatedCosts = costs.filter(
    ({ instances, statement }) => instances > 0 && !statement.derived && statement.formula.op === 'forall',
  );
  return [...Map.groupBy(instantiatedCosts, ({ statement }) => statement.span.end)].map(([offset, statementCosts]) => ({
    offset,
    label: formatCount(Math.max(...statementCosts.map(({ instances }) => instances)), 'instance'),
    tooltip: statementCosts
      .map(({ task, instances }) => `${task.name}: ${formatCount(instances, 'instance')}`)
      .join('\n'),
  }));
}

function getFormulaHints({ tasks, printInsertableFormula: print }: Snapshot): Hint[] {
  return tasks.flatMap(({ task, result }) => [
    ...getCuts(task, result).map(({ span, formula, shared }) => ({
      offset: span.end,
      label: `⟹ ${truncateText(print(formula), MAX_LABEL_LENGTH)}`,
      tooltip: `Interpolant: ${print(formula)}\nShared symbols: ${shared.map(({ name }) => name).join(', ') || 'none'}`,
    })),
    ...(result?.elimination && task.kind !== 'invariant'
      ? [
          {
            offset: task.span.end,
            label: formatEliminationLabel(task, result.elimination, print),
            tooltip: print(result.elimination.formula),
          },
        ]
      : []),
  ]);
}

export function getInlayHints(
  snapshot: Snapshot,
  visibleSpan: Span,
  enabled: { values: boolean; formulas: boolean; costs?: boolean },
): Hint[] {
  return [
    ...(enabled.values ? getValueHints(snapshot, visibleSpan) : []),
    ...(enabled.formulas ? getFormulaHints(snapshot) : []),
    ...(enabled.costs ? getCostHints(snapshot) : []),
  ].filter(({ offset }) => visibleSpan.start <= offset && offset <= visibleSpan.end);
}
