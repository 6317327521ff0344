// Renders the result of one task for a terminal.
import { styleText, type InspectColor } from 'node:util';
import { getContradictionNote } from '../api/diagnostics/formulas';
import { getInsertionNote } from '../api/insertable-text';
import type { TaskResult } from '../api/results';
import { getRequestedValues } from '../api/results/requested-values';
import { evaluateClaims, isClaimTask, formatClaimValues, type Claim } from '../api/results/claims';
import { getAxiomCosts } from '../api/results/costs';
import { getCuts, getInterpolationFailures } from '../api/results/cuts';
import { getRigidConstantsNote } from '../api/results/fixed-constants';
import { getModelNotes } from '../api/results/model-notes';
import { summarizeModel } from '../api/results/model-summary';
import {
  isFormulaTask,
  EVIDENCE_TEXTS,
  isStepObligation,
  OUTCOME_MARKS,
  getModelLabel,
  hasUsefulFormula,
  getOutcome,
  getRunLabel,
  getTaskStatements,
  getStrengthLabel,
  getVerdictLabel,
  type Outcome,
} from '../api/results/outcome';
import { getTaskModel, type TaskModel } from '../api/results/task-models';
import { formatTrace } from '../api/results/trace';
import { formatStepChanges } from '../api/results/values';
import type { Print, Snapshot } from '../api/snapshot';
import { unique } from '../base/collections';
import { formatDuration, truncateLines, formatCount, replaceControlCharacters } from '../base/text-format';
import type { Task } from '../languages/specification';
import type { Term } from '../logic/term';
import { quoteSpan, quoteStatements, type SourceText } from './excerpt';
import { wrapItems, indentLines, getTerminalWidth } from './terminal';
import { formatReason } from '../api/results/reasons';

const MAX_LINES = 40;
const MAX_VALUES = 12;
/** The number of columns before the values of a trace. */
const TRACE_INDENT = 13;

export const OUTCOME_COLORS: Record<Outcome, InspectColor> = {
  passed: 'green',
  failed: 'red',
  noted: 'cyan',
  undecided: 'yellow',
};

const renderBlock = (title: string, lines: readonly string[]): string[] =>
  lines.length === 0 ? [] : [styleText('dim', `${title}:`), ...indentLines(truncateLines(lines, MAX_LINES))];

function renderTrace({ question }: Task, result: TaskResult, print: Print): string[] {
  const { trace } = result;
  if (!trace || question.kind !== 'safe') return [];
  const lines = formatTrace(trace, question.system, print).flatMap(({ step, values }, stepIndex) => [
    `${String(stepIndex).padEnd(2)} ${styleText('bold', replaceControlCharacters(step))}`,
    ...indentLines(wrapItems(values.map(replaceControlCharacters), getTerminalWidth() - TRACE_INDENT), 5),
  ]);
  return [styleText('dim', `${getRunLabel(result)}, with what each step changes:`), ...indentLines(lines)];
}

/**
 * Lists the clauses that the model violates, with the violating values. For a goal that is not a claim, lists the
 * values of its applications.
 */
function renderGoal(source: SourceText, snapshot: Snapshot, taskModel: TaskModel): string[] {
  const claims = evaluateClaims(snapshot, taskModel);
  const formatValues = (selectedClaims: readonly Claim[]): string =>
    replaceControlCharacters(
      truncateLines(unique(selectedClaims.flatMap((claim) => formatClaimValues(snapshot, claim))), MAX_VALUES).join(
        ', ',
      ),
    );
  if (!isClaimTask(taskModel.task)) {
    const hasDefinitions = taskModel.model.interpretations.some(({ definition }) => definition);
    return renderBlock('in the goal', hasDefinitions ? [formatValues(claims)].filter(Boolean) : []);
  }
  const failing = claims
    .filter(({ isViolated }) => isViolated)
    .map((claim) => ({ claim, values: formatValues([claim]) }));
  if (claims.length === 1 && failing.every(({ values }) => values === '')) return [];
  return renderBlock(
    isStepObligation(taskModel.task) ? 'false after the step' : 'false in it',
    failing.flatMap(({ claim, values }) => [
      quoteSpan(source, claim.statement.span),
      ...(values ? [`  where ${values}`] : []),
    ]),
  );
}

function renderModel(source: SourceText, snapshot: Snapshot, task: Task, result: TaskResult): string[] {
  const [{ print }, { question }] = [snapshot, task];
  const notes = getModelNotes(snapshot, { task, result }).map((note) =>
    styleText('dim', replaceControlCharacters(note)),
  );
  const taskModel = getTaskModel({ task, result });
  if (!taskModel) return notes;
  const { model, evaluate } = taskModel;
  const summary = summarizeModel(model, snapshot).map(replaceControlCharacters);
  if (result.verdict === 'unknown' && summary.length === 0) return [];
  const changes = question.kind === 'obligation' ? formatStepChanges(model, evaluate, question.changes, print) : [];
  return [
    ...renderBlock(
      `step ${question.kind === 'obligation' ? question.step : ''}`,
      changes.map(replaceControlCharacters),
    ),
    ...(result.trace ? renderTrace(task, result, print) : renderBlock(getModelLabel(task, result), summary)),
    ...renderGoal(source, snapshot, taskModel),
    ...renderBlock(
      'get-value',
      getRequestedValues(snapshot, taskModel).flatMap(({ values }) => values.map(replaceControlCharacters)),
    ),
    ...notes,
  ];
}

function renderFormulas({ printInsertableFormula, specification }: Snapshot, task: Task, result: TaskResult): string[] {
  const { elimination, eliminationFailure } = result;
  const cuts = getCuts(task, result);
  const lines = [
    ...cuts.map(
      ({ formula }, cutIndex) =>
        `interpolant${cuts.length > 1 ? ` ${cutIndex + 1}` : ''}: ${printInsertableFormula(formula)}`,
    ),
    ...getInterpolationFailures(result).map((failure) => `no interpolant: ${failure}`),
    elimination &&
      (isFormulaTask(task) && hasUsefulFormula(result) ? '' : `${getStrengthLabel(elimination)}: `) +
        printInsertableFormula(elimination.formula),
    elimination && getInsertionNote(specification, elimination.formula),
    elimination?.contradictsAxioms && `warning: ${getContradictionNote(task, elimination)}`,
    eliminationFailure && `no formula: ${eliminationFailure}`,
  ];
  const renderClauses = (title: string, formulas: readonly Term[] = []): string[] =>
    renderBlock(
      title,
      formulas.map((formula) => `${replaceControlCharacters(printInsertableFormula(formula))};`),
    );
  return [
    ...lines.filter((line) => typeof line === 'string').map(replaceControlCharacters),
    ...(task.question.kind === 'safe' && task.question.depth === undefined
      ? renderClauses('invariant', result.invariant)
      : []),
    ...renderClauses('proved so far', result.lemmas),
  ];
}

function renderEvidence(source: SourceText, snapshot: Snapshot, task: Task, result: TaskResult): string[] {
  if (isFormulaTask(task) && result.elimination) return [];
  const quoteByIndex = (indices: readonly number[]): string[] =>
    quoteStatements(
      source,
      indices.map((index) => getTaskStatements(task)[index]),
    );
  const fixedConstantsText = result.verdict === 'unsat' && getRigidConstantsNote(snapshot.specification, task);
  const isSelfExplanatory =
    result.core !== undefined || (result.verdict === 'sat' && result.model?.total && !result.trace);
  return [
    ...(isSelfExplanatory ? [] : [styleText('dim', replaceControlCharacters(formatReason(result.reason)))]),
    ...(fixedConstantsText ? [styleText('dim', replaceControlCharacters(fixedConstantsText))] : []),
    ...renderBlock('the proof uses', quoteByIndex(result.core?.formulas ?? [])),
    ...renderBlock(
      'too many instances of',
      quoteByIndex(result.blockingAxiom === undefined ? [] : [result.blockingAxiom]),
    ),
    ...renderModel(source, snapshot, task, result),
  ];
}

export interface DetailOptions {
  readonly brief: boolean;
  readonly explain: boolean;
}

function renderExplanation(source: SourceText, task: Task, { stats }: TaskResult): string[] {
  const methods = (stats.methods ?? []).map(
    ({ name, turns, work, milliseconds, ended }) =>
      `${name.padEnd(16)} ${ended.padEnd(12)} ${formatCount(turns, 'turn')}, work ${Math.round(work)}, ${formatDuration(milliseconds)}`,
  );
  const axioms = getAxiomCosts(task, stats).map(
    ({ statement: { included, span, name }, instances }) =>
      `${String(instances).padStart(6)}  ${quoteSpan(source, included ?? span, name)}`,
  );
  return [...renderBlock('methods', methods), ...renderBlock('instances of each axiom', axioms)];
}

export function renderTask(
  source: SourceText,
  snapshot: Snapshot,
  task: Task,
  result: TaskResult,
  { brief, explain }: DetailOptions,
): string[] {
  const outcome = getOutcome(task, result);
  const { instances, milliseconds } = result.stats;
  const facts = [
    ...(result.verdict === 'unknown' ? [] : [result.verdict]),
    ...(outcome === 'failed' ? [`expected ${task.expected}`] : []),
    ...(result.evidence ? [EVIDENCE_TEXTS[result.evidence].label] : []),
    formatCount(instances, 'instance'),
    formatDuration(milliseconds),
  ];
  const title = `${styleText(OUTCOME_COLORS[outcome], OUTCOME_MARKS[outcome])} ${styleText('bold', replaceControlCharacters(task.name))}`;
  const details =
    brief && outcome === 'passed' && !result.isStuck ? [] : renderEvidence(source, snapshot, task, result);
  return [
    `${title}: ${styleText(OUTCOME_COLORS[outcome], getVerdictLabel(task, result))} ${styleText('dim', `(${facts.join(', ')})`)}`,
    ...indentLines(
      [
        ...details,
        ...renderFormulas(snapshot, task, result),
        ...(explain ? renderExplanation(source, task, result) : []),
      ],
      4,
    ),
  ];
}
