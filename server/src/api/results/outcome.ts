// The classification and labels of task results, shared by the terminal output, diagnostics, code lenses and status
// bar.
import { unique } from '../../base/collections';
import { formatCount } from '../../base/text-format';
import type { Statement, Task } from '../../languages/specification';
import { getDistinctSpans, type Span } from '../../languages/text/span';
import type { FormulaIndex } from '../../logic/problem/problem';
import { TRUE } from '../../logic/term';
import type { TaskResult } from '../../reasoning/decision/results';
import type { TaskState } from '../analysis/file-analysis';

/** `noted` is the outcome of a model for a task without an expected verdict, and of a vacuous proof. */
export type Outcome = 'passed' | 'failed' | 'noted' | 'undecided';

export const OUTCOME_MARKS: Record<Outcome, string> = { passed: '✓', failed: '✗', noted: '•', undecided: '?' };

export const isFormulaTask = (task: Task): boolean =>
  ['constrain', 'project', 'eliminate', 'precondition'].includes(task.kind);

/** Returns true for the implicit task of a file that contains only axioms. */
export const isConsistencyTask = (task: Task): boolean =>
  task.kind === 'query' && task.goal.every(({ derived }) => derived) && task.expected === undefined;

/**
 * Returns true if the axioms of the task are contradictory. A script does not mark its axioms, so if all assertions of
 * a check are classified as axioms, their contradiction is an ordinary `unsat`.
 */
export const hasContradictoryAxioms = ({ kind, goal }: Task, result: TaskResult | undefined): boolean =>
  result?.vacuous !== undefined && !(kind === 'check' && goal.length === 0);

export const isVacuous = (task: Task, result: TaskResult | undefined): boolean =>
  hasContradictoryAxioms(task, result) || result?.isIdle === true;

/** Returns true if the task requests a model and has no claim that a model would refute. */
const isSatisfiabilityQuery = ({ kind }: Task): boolean => kind === 'query' || kind === 'check';

/**
 * Returns false if the result has no formula or a trivial one: a constraint that contradicts the axioms, such as
 * `FALSE`, or the consequence `TRUE` where a stronger one may exist.
 */
export const hasUsefulFormula = ({ elimination }: TaskResult): boolean =>
  elimination !== undefined &&
  !elimination.contradictsAxioms &&
  !(elimination.strength === 'consequence' && elimination.formula === TRUE);

export function getOutcome(task: Task, result: TaskResult): Outcome {
  if (isFormulaTask(task))
    return !hasUsefulFormula(result) ? 'undecided' : isVacuous(task, result) ? 'noted' : 'passed';
  if (result.verdict === 'unknown') return 'undecided';
  if (isVacuous(task, result) && task.expected !== 'sat') return 'noted';
  if (task.expected) return task.expected === result.verdict ? 'passed' : 'failed';
  return result.verdict === 'unsat' ? 'passed' : 'noted';
}

const STRENGTH_LABELS = {
  weakest: 'weakest constraint',
  sufficient: 'sufficient constraint',
  strongest: 'strongest consequence',
  consequence: 'consequence (not known to be the strongest)',
  definition: 'definition',
};

export const getStrengthLabel = ({ strength }: NonNullable<TaskResult['elimination']>): string =>
  STRENGTH_LABELS[strength];

/** Returns true for a constraint, and false for a consequence or a definition. */
export const isConstraint = ({ strength }: NonNullable<TaskResult['elimination']>): boolean =>
  strength === 'weakest' || strength === 'sufficient';

const isCounterModel = ({ expected }: Task): boolean => expected === 'unsat';

/** Returns a short label for `result`, such as "proved". */
export function getVerdictLabel(task: Task, result: TaskResult): string {
  if (isFormulaTask(task))
    return result.elimination && hasUsefulFormula(result)
      ? `${getStrengthLabel(result.elimination)}${isVacuous(task, result) ? ', vacuously' : ''}`
      : 'unknown';
  if (result.verdict === 'unknown') return 'unknown';
  if (result.verdict === 'unsat') {
    if (task.expected === 'sat') return 'no model';
    if (isVacuous(task, result))
      return isConsistencyTask(task)
        ? 'contradictory'
        : `${isSatisfiabilityQuery(task) ? 'unsatisfiable' : 'proved'} vacuously`;
    if (isSatisfiabilityQuery(task)) return 'unsatisfiable';
    if (task.question.kind !== 'safe') return 'proved';
    return task.question.depth === undefined ? 'safe' : `safe within ${formatCount(task.question.depth, 'step')}`;
  }
  if (result.trace) return `violated after ${formatCount(result.trace.length - 1, 'step')}`;
  if (isConsistencyTask(task)) return 'consistent';
  return isCounterModel(task) ? 'counter-model' : 'model';
}

/** Returns the label of the model in `result`, which states whether it is only a candidate or partial. */
export function getModelLabel(task: Task, result: TaskResult): string {
  if (result.verdict !== 'sat') return 'candidate model';
  const noun = isCounterModel(task) ? 'counter-model' : 'model';
  return result.model?.total === false ? `partial ${noun}` : noun;
}

/** Returns the statements that the formula indices in the result of `task` refer to. */
export const getTaskStatements = (task: Task): Statement[] => [...task.axioms, ...task.goal];

export function getFormulaSpans(task: Task, indices: readonly FormulaIndex[]): Span[] {
  const statements = getTaskStatements(task);
  const used = indices.flatMap((index) => statements.at(index) ?? []);
  // An obligation contains a formula only once even if several updates share it, so all its source statements are
  // added.
  const shared = new Set(
    used.flatMap(({ formula, derived }) => (derived && task.question.kind === 'obligation' ? formula : [])),
  );
  const repeated = statements.filter(({ formula, derived }) => derived && shared.has(formula));
  return getDistinctSpans([...used, ...repeated].map(({ span }) => span));
}

/** Groups `tasks` by their header. The obligations of one invariant share a header. */
export const groupByHeader = (tasks: readonly TaskState[]): TaskState[][] => [
  ...Map.groupBy(tasks, ({ task }) => task.header.start).values(),
];

/** Returns the name in the header of `task`, such as `below` for the obligation `below/fill`. */
export const getHeaderName = (task: Task): string => (task.kind === 'invariant' ? task.name.split('/')[0] : task.name);

export const isStepObligation = ({ question }: Task): boolean =>
  question.kind === 'obligation' && question.step !== undefined;

export const hasModel = (result: TaskResult | undefined): boolean => (result?.model ?? result?.trace) !== undefined;

export const isProved = ({ result }: TaskState): boolean => result?.verdict === 'unsat';

/** Returns the distinct names of the named formulas at `indices`. */
export function getFormulaNames(task: Task, indices: readonly FormulaIndex[]): string[] {
  const statements = getTaskStatements(task);
  return unique(indices.flatMap((index) => statements.at(index)?.name ?? []));
}

/** Describes the progress of an unfinished invariant search. Returns `undefined` for any other result. */
export function formatProgress(result: TaskResult | undefined): string | undefined {
  if (result?.verdict !== 'unknown' || result.safeFor === undefined) return undefined;
  return `safe for ${formatCount(result.safeFor, 'step')}, ${formatCount(result.lemmas?.length ?? 0, 'lemma')}`;
}

export const EVIDENCE_TEXTS = {
  certified: { label: 'certified', description: 'The checker accepted a certificate for this verdict.' },
  locality: {
    label: 'by locality',
    description:
      'This verdict relies on a model of the instances and on the locality of the axioms. It has no certificate.',
  },
  solver: {
    label: 'by the solver',
    description: 'This verdict relies on the search and on Z3. It has no certificate.',
  },
} as const;

/** Returns the label of a run, which states whether it is confirmed and whether it is the shortest. */
export const getRunLabel = ({ verdict, mayBeShorter }: TaskResult): string =>
  verdict !== 'sat' ? 'candidate run' : mayBeShorter ? 'violating run' : 'shortest violating run';
