import type { SourceResolver } from '../languages/includer';
import { hasErrors, type Task } from '../languages/specification';
import type { Diagnostic } from '../languages/text/diagnostic';
import { createEmptySpan } from '../languages/text/span';
import { isDistance } from '../logic/paths';
import type { TransitionSystem } from '../logic/problem/problem';
import type { TaskResult, TraceState } from '../reasoning/decision/results';
import type { GroupStatus } from '../reasoning/locality/status';
import { describeInterpretation, printModelClauses } from '../reasoning/models/describe';
import type { TaskState } from './analysis/file-analysis';
import { getDiagnostics } from './diagnostics';
import { getLineMapForSpan, createLineMap, spanToRange, type LineMap } from './lines';
import { getRepairFormulas, getInsertionNote, getInsertableRepairs } from './insertable-text';
import type {
  DiagnosticReport,
  FileReport,
  LocalityReport,
  ModelReport,
  ReportRange,
  StateReport,
  TaskReport,
} from './public-types';
import { getAxiomCosts } from './results/costs';
import { getCuts, getInterpolationFailures } from './results/cuts';
import { getFreeFunctionGroups } from './results/free-functions';
import { printModelScript } from './results/model-script';
import { evaluateDefinitions, getRelationName } from './results/model-summary';
import { getFormulaNames, getOutcome, getFormulaSpans } from './results/outcome';
import { getStepInputs } from './results/trace';
import type { Print, Snapshot } from './snapshot';
import { formatReason } from './results/reasons';

export const REPORT_FORMAT_VERSION = 1;

const omitIfEmpty = <T>(items: readonly T[] | undefined): readonly T[] | undefined =>
  items?.length ? items : undefined;

export function createDiagnosticReport(
  { code, severity, message, span, notes, related }: Diagnostic,
  lines: LineMap,
  resolver?: SourceResolver,
): DiagnosticReport {
  return {
    code,
    severity,
    message,
    range: spanToRange(lines, span),
    notes: omitIfEmpty(notes),
    related: omitIfEmpty(related)?.map(({ message, span }) => ({
      message,
      path: span.file,
      range: spanToRange(getLineMapForSpan(span, lines, resolver), span),
    })),
  };
}

function createLocalityReport(group: GroupStatus, { specification, printInsertableFormula }: Snapshot): LocalityReport {
  const { symbols, level, status, reason, witness } = group;
  return {
    symbols: symbols.map(({ name }) => name),
    level,
    status,
    reason,
    witness: witness?.map(printInsertableFormula),
    cycle: group.cycle?.map(({ from, to, application }) => ({
      from: from.name,
      to: to.name,
      by: application.symbol.name,
    })),
    repairs: omitIfEmpty(getInsertableRepairs(specification, group))?.map((repair) => ({
      title: repair.title,
      equivalent: repair.equivalent,
      makesLocal: repair.makesLocal,
      formulas: getRepairFormulas(repair).map(printInsertableFormula),
    })),
  };
}

function createModelReport(
  task: Task,
  { verdict, model, modelNote }: TaskResult,
  { specification, print, printInsertableFormula }: Snapshot,
): ModelReport | undefined {
  return (
    model && {
      total: model.total,
      candidate: verdict === 'sat' ? undefined : true,
      note: modelNote,
      text: printModelClauses(model, (clause) => (clause.quantified ? printInsertableFormula(clause) : print(clause))),
      definitions: omitIfEmpty(evaluateDefinitions(specification, model).flatMap(describeInterpretation))?.map(print),
      smtlib: model.total ? printModelScript(model, task, specification) : undefined,
    }
  );
}

function createStateReport(state: TraceState, system: TransitionSystem | undefined, print: Print): StateReport {
  const inputs = system && state.step !== undefined ? getStepInputs(state, system) : undefined;
  return {
    step: state.step,
    inputs: inputs && Object.fromEntries(inputs.map(([name, value]) => [name, print(value)])),
    state: printModelClauses(state.model, print),
    changed: state.changed.filter((symbol) => !isDistance(symbol)).map(getRelationName),
  };
}

function createTaskReport(
  { task, strengthening, strengtheningFailure, violation }: TaskState,
  result: TaskResult,
  snapshot: Snapshot,
  lines: LineMap,
  explain: boolean,
): TaskReport {
  const { print, printInsertableFormula, specification } = snapshot;
  const getRanges = (indices: readonly number[] | undefined): ReportRange[] | undefined =>
    indices && getFormulaSpans(task, indices).map((span) => spanToRange(lines, span));
  return {
    name: task.name,
    verdict: result.verdict,
    expected: task.expected,
    outcome: getOutcome(task, result),
    reason: formatReason(result.reason),
    reasonCode: result.verdict === 'unknown' ? result.reason.code : undefined,
    evidence: result.evidence,
    model: createModelReport(task, result, snapshot),
    core: getRanges(result.core?.formulas),
    coreNames: omitIfEmpty(getFormulaNames(task, result.core?.formulas ?? [])),
    vacuous: getRanges(result.vacuous),
    interpolants: omitIfEmpty(getCuts(task, result))?.map(({ formula }) => printInsertableFormula(formula)),
    interpolationFailures: omitIfEmpty(getInterpolationFailures(result)),
    formula: result.elimination && printInsertableFormula(result.elimination.formula),
    formulaNote: result.elimination && getInsertionNote(specification, result.elimination.formula),
    strength: result.elimination?.strength === 'definition' ? undefined : result.elimination?.strength,
    formulaFailure: result.eliminationFailure,
    trace: result.trace?.map((state) =>
      createStateReport(state, task.question.kind === 'safe' ? task.question.system : undefined, print),
    ),
    mayBeShorter: result.mayBeShorter,
    invariant:
      result.invariant && task.question.kind === 'safe' && task.question.depth === undefined
        ? { text: result.invariant.map(printInsertableFormula) }
        : undefined,
    safeFor: result.safeFor,
    lemmas: result.lemmas?.map(printInsertableFormula),
    strengthening: strengthening?.map(printInsertableFormula),
    strengtheningFailure,
    violation: violation?.map((state) => createStateReport(state, specification.system, print)),
    locality: result.locality?.map((status) => createLocalityReport(status, snapshot)),
    stats: {
      instances: result.stats.instances,
      milliseconds: Math.round(result.stats.milliseconds),
      ...(explain && {
        methods: (result.stats.methods ?? []).map((cost) => ({
          ...cost,
          work: Math.round(cost.work),
          milliseconds: Math.round(cost.milliseconds),
        })),
        axioms: getAxiomCosts(task, result.stats).map(({ statement: { span, name }, instances }) => ({
          range: spanToRange(lines, span),
          name,
          instances,
        })),
      }),
    },
  };
}

/** Creates an entry of `files` in the JSON report. */
export function createFileReport(path: string, snapshot: Snapshot, explain = false): FileReport {
  const lines = createLineMap(snapshot.text);
  const freeFunctionGroups = hasErrors(snapshot.specification) ? [] : getFreeFunctionGroups(snapshot);
  return {
    path,
    diagnostics: getDiagnostics(snapshot).map((diagnostic) =>
      createDiagnosticReport(diagnostic, lines, snapshot.source.resolver),
    ),
    locality: [...snapshot.groups.map(({ status }) => status), ...freeFunctionGroups].map((status) =>
      createLocalityReport(status, snapshot),
    ),
    tasks: snapshot.tasks.flatMap((state) =>
      state.result ? [createTaskReport(state, state.result, snapshot, lines, explain)] : [],
    ),
  };
}

export function createUnreadableFileReport(path: string, message: string): FileReport {
  const diagnostic: Diagnostic = { code: 'unreadable', severity: 'error', message, span: createEmptySpan(0) };
  return { path, diagnostics: [createDiagnosticReport(diagnostic, createLineMap(''))], locality: [], tasks: [] };
}
