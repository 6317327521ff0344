// The hover of a task: its verdict and evidence.
import { basename } from 'node:path';
import type { TaskState } from '../../api/analysis/file-analysis';
import { createLineMap } from '../../api/lines';
import type { Core, TaskResult } from '../../api/results';
import { isClaimTask } from '../../api/results/claims';
import { getCuts, type Cut } from '../../api/results/cuts';
import { getUnprovedDependencies } from '../../api/results/invariants';
import { getModelNotes } from '../../api/results/model-notes';
import { summarizeModel } from '../../api/results/model-summary';
import {
  EVIDENCE_TEXTS,
  OUTCOME_MARKS,
  getModelLabel,
  getOutcome,
  getTaskStatements,
  getStrengthLabel,
  getVerdictLabel,
} from '../../api/results/outcome';
import { getTaskModel } from '../../api/results/task-models';
import { formatTrace } from '../../api/results/trace';
import { formatStepChanges } from '../../api/results/values';
import type { Snapshot } from '../../api/snapshot';
import { unique } from '../../base/collections';
import { capitalizeText, formatDuration, formatList, formatCount, truncateText } from '../../base/text-format';
import type { Task } from '../../languages/specification';
import { getTextInSpan } from '../../languages/text/span';
import { toReadableInstance } from '../../logic/clausify';
import type { Term } from '../../logic/term';
import { formatBullets, formatCode, formatCodeBlock, escapeMarkdown, joinParagraphs, formatMessage } from './markdown';
import { formatReason } from '../../api/results/reasons';

const MAX_QUOTE_LENGTH = 90;

function describeCore({ text, print, specification }: Snapshot, task: Task, core: Core): string {
  const lines = createLineMap(text);
  const statements = core.formulas
    .flatMap((index) => getTaskStatements(task).at(index) ?? [])
    .sort((a, b) => a.span.start - b.span.start);
  const coreStatements = unique(
    statements.map(({ span, name, included, formula }) => {
      const location = included
        ? escapeMarkdown(basename(included.file ?? ''))
        : `line ${lines.positionAt(span.start).line + 1}`;
      return `${name ? `${formatCode(name)}, ` : ''}${location}: ${formatCode(truncateText(included ? print(formula) : getTextInSpan(text, span), MAX_QUOTE_LENGTH))}`;
    }),
  );
  const instances = core.instances
    .flatMap((group) => group.instances)
    .map(toReadableInstance)
    .map(print);
  return joinParagraphs([
    coreStatements.length > 0 && `The proof ${core.minimal ? 'needs' : 'uses'}:\n${formatBullets(coreStatements)}`,
    instances.length > 0 && `Instances used:\n${formatCodeBlock(instances, specification.language)}`,
  ]);
}

function describeModel(snapshot: Snapshot, state: TaskState): string {
  const {
    print,
    specification: { language },
  } = snapshot;
  const taskModel = getTaskModel(state);
  if (!taskModel) return '';
  const { task, result, model, evaluate } = taskModel;
  const { question } = task;
  if (result.trace && question.kind === 'safe') {
    const states = formatTrace(result.trace, question.system, print);
    return formatCodeBlock(
      states.map(({ step, values }) => `${step}: ${values.join(', ')}`),
      language,
    );
  }
  const changes = question.kind === 'obligation' ? formatStepChanges(model, evaluate, question.changes, print) : [];
  return joinParagraphs([
    changes.length > 0 && `The step:\n${formatCodeBlock(changes, language)}`,
    `${capitalizeText(getModelLabel(task, result))}:\n${formatCodeBlock(summarizeModel(model, snapshot), language)}`,
    ...getModelNotes(snapshot, state).map((note) => formatMessage(`${capitalizeText(note)}.`)),
  ]);
}

export function describeCut({ print, specification }: Snapshot, { formula, shared }: Cut): string {
  return joinParagraphs([
    `**Interpolant**\n${formatCodeBlock([print(formula)], specification.language)}`,
    `Shared symbols: ${shared.map(({ name }) => formatCode(name)).join(', ') || 'none'}`,
  ]);
}

function describeLocality({ locality = [] }: TaskResult): string {
  const groups = locality.map(({ symbols, status, summary }) =>
    escapeMarkdown(`${symbols.map(({ name }) => name).join(', ') || 'base'}: ${status} (${summary})`),
  );
  return groups.length > 0 ? `Locality with this goal:\n${formatBullets(groups)}` : '';
}

export function describeTask(snapshot: Snapshot, state: TaskState): string {
  const { task, result, running } = state;
  if (!result)
    return `${formatCode(task.name)} ${running ? 'is being checked' : 'has not been checked since it last changed'}.`;
  const { elimination, core, stats } = result;
  const verdict = `${OUTCOME_MARKS[getOutcome(task, result)]} ${formatCode(task.name)}: **${getVerdictLabel(task, result)}**`;
  const formatClauses = (title: string, formulas: readonly Term[] = []): string | false =>
    formulas.length > 0 &&
    `${title}:\n${formatCodeBlock(formulas.map(snapshot.printInsertableFormula), snapshot.specification.language)}`;
  const unproved = getUnprovedDependencies(snapshot.tasks, state);
  const formula =
    elimination &&
    formatCodeBlock([snapshot.printInsertableFormula(elimination.formula)], snapshot.specification.language);
  return joinParagraphs([
    `${verdict} (${result.verdict}, ${formatCount(stats.instances, 'instance')}, ${formatDuration(stats.milliseconds)})`,
    formatMessage(capitalizeText(formatReason(result.reason, { isClaim: isClaimTask(task) }))),
    result.evidence && !running && EVIDENCE_TEXTS[result.evidence].description,
    formatClauses('Invariant', result.invariant),
    formatClauses('Proved so far', result.lemmas),
    unproved.length > 0 &&
      `This assumes ${formatList(unproved.map(formatCode))}, which ${unproved.length > 1 ? 'are' : 'is'} not proved.`,
    elimination && `${capitalizeText(getStrengthLabel(elimination))}:\n${formula}`,
    ...getCuts(task, result).map((cut) => describeCut(snapshot, cut)),
    core && describeCore(snapshot, task, core),
    describeModel(snapshot, state),
    describeLocality(result),
  ]);
}
