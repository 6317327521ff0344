import { formatList, truncateText } from '../../base/text-format';
import type { Task } from '../../languages/specification';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { createModelEvaluator } from '../../logic/evaluate';
import type { TaskResult } from '../../reasoning/decision/results';
import type { TaskState } from '../analysis/file-analysis';
import { evaluateClaims, isClaimTask } from '../results/claims';
import { getRigidConstantsNote } from '../results/fixed-constants';
import { findUnprovedAssumptions } from '../results/invariants';
import { getModelNotes } from '../results/model-notes';
import { summarizeModel } from '../results/model-summary';
import {
  isConsistencyTask,
  isFormulaTask,
  groupByHeader,
  getHeaderName,
  isProved,
  getModelLabel,
  getFormulaSpans,
  getVerdictLabel,
} from '../results/outcome';
import { getTaskModel } from '../results/task-models';
import { formatStepChanges } from '../results/values';
import type { Snapshot } from '../snapshot';
import { formatReason } from '../results/reasons';

const MAX_SUMMARY_LENGTH = 160;

function summarizeResult({ question }: Task, { model, trace }: TaskResult, snapshot: Snapshot): string {
  const { print } = snapshot;
  if (trace) return trace.map(({ step }) => step ?? 'initially').join(' → ');
  if (!model) return '';
  const changes =
    question.kind === 'obligation'
      ? formatStepChanges(model, createModelEvaluator(model), question.changes, print)
      : [];
  return truncateText((changes.length > 0 ? changes : summarizeModel(model, snapshot)).join('; '), MAX_SUMMARY_LENGTH);
}

function formatHeadline(task: Task, result: TaskResult): string {
  const { question, name } = task;
  if (question.kind === 'obligation') {
    return question.step === undefined
      ? `${getHeaderName(task)} does not hold initially`
      : `step ${question.step} violates ${getHeaderName(task)}`;
  }
  if (question.kind === 'safe') return `${name} is ${getVerdictLabel(task, result)}`;
  if (isConsistencyTask(task)) return 'the axioms have a model';
  return task.kind === 'interpolate'
    ? `the parts of ${name} are compatible`
    : `${name} has a ${getModelLabel(task, result)}`;
}

function createCounterModelDiagnostic(snapshot: Snapshot, task: Task, result: TaskResult): Diagnostic {
  const summary = summarizeResult(task, result, snapshot);
  const taskModel = getTaskModel({ task, result });
  const claims = taskModel && isClaimTask(task) ? evaluateClaims(snapshot, taskModel) : [];
  const violatedClaims = claims.length > 1 ? claims.filter(({ isViolated }) => isViolated) : [];
  return {
    code: 'counter-model',
    severity: task.expected === 'sat' || isConsistencyTask(task) ? 'information' : 'warning',
    message: formatHeadline(task, result) + (summary && `: ${summary}`),
    span: task.header,
    notes: getModelNotes(snapshot, { task, result }),
    related: [
      ...(task.stepHeader ? [{ span: task.stepHeader, message: 'the step that violates the invariant' }] : []),
      ...violatedClaims.map(({ statement }) => ({ span: statement.span, message: 'the violated clause' })),
    ],
  };
}

function createUndecidedDiagnostic(task: Task, result: TaskResult): Diagnostic {
  const blockingSpans = getFormulaSpans(task, result.blockingAxiom === undefined ? [] : [result.blockingAxiom]);
  return {
    code: 'undecided',
    severity: 'warning',
    message: `${task.name} is undecided: ${(isFormulaTask(task) && result.eliminationFailure) || formatReason(result.reason)}`,
    span: task.header,
    related: blockingSpans.map((span) => ({ span, message: 'the instances of this formula exceeded the limit' })),
  };
}

function createProvedDiagnostic(states: readonly TaskState[], { tasks, specification }: Snapshot): Diagnostic {
  const { task, result } = states[0];
  const commonFields = { code: 'proved', span: task.header };
  if (task.expected === 'sat') {
    return { ...commonFields, severity: 'warning', message: `${task.name} expects a model, but there is none` };
  }
  if (task.kind !== 'invariant') {
    const note = getRigidConstantsNote(specification, task);
    const message = `${task.name} is ${getVerdictLabel(task, result!)}`;
    return { ...commonFields, severity: 'hint', message, notes: note ? [note] : [] };
  }
  const unprovedInvariants = findUnprovedAssumptions(tasks, states);
  const conditionText =
    unprovedInvariants.length > 0
      ? `, provided that ${formatList(unprovedInvariants)} ${unprovedInvariants.length === 1 ? 'holds' : 'hold'}`
      : '';
  return {
    ...commonFields,
    severity: 'hint',
    message: `${getHeaderName(task)} holds initially and after every step${conditionText}`,
  };
}

function getHeaderDiagnostics(states: readonly TaskState[], snapshot: Snapshot): Diagnostic[] {
  if (!isFormulaTask(states[0].task) && states.every(isProved)) return [createProvedDiagnostic(states, snapshot)];
  return states.flatMap(({ task, result, running }) => {
    if (!result) return [];
    if (isFormulaTask(task)) return result.elimination || running ? [] : [createUndecidedDiagnostic(task, result)];
    if (result.verdict === 'unknown') return running ? [] : [createUndecidedDiagnostic(task, result)];
    return result.verdict === 'sat' ? [createCounterModelDiagnostic(snapshot, task, result)] : [];
  });
}

export const getVerdictDiagnostics = (snapshot: Snapshot): Diagnostic[] =>
  groupByHeader(snapshot.tasks).flatMap((states) => getHeaderDiagnostics(states, snapshot));
