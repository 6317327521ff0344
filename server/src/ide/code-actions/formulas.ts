// Code actions that insert interpolants, constraints and strengthened invariants.
import type { TaskState } from '../../api/analysis/file-analysis';
import { getDiagnostics } from '../../api/diagnostics';
import { isRoundTripSafe } from '../../api/insertable-text';
import { getCuts, type Cut } from '../../api/results/cuts';
import { getHeaderName, isConstraint } from '../../api/results/outcome';
import { getSourceStatements } from '../../api/results/task-models';
import type { Snapshot } from '../../api/snapshot';
import { truncateText } from '../../base/text-format';
import type { Diagnostic } from '../../languages/text/diagnostic';
import { areSpansTouching, areSpansEqual, type Span } from '../../languages/text/span';
import { haveSameCanonicalForm } from '../../logic/canonical';
import { getFormulas } from '../../logic/problem/rules';
import { and, implies, type Term } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';
import { createFreshSymbolName, createFreshTaskName } from '../query-text';
import type { Action } from './action';
import { insertAxioms, insertClausesAfter, insertLinesAfter, findEnclosingSection } from './clause-edits';

const MAX_TITLE_LENGTH = 70;

const formatForTitle = ({ printInsertableFormula }: Snapshot, formulas: readonly Term[]): string =>
  truncateText(formulas.map(printInsertableFormula).join('; '), MAX_TITLE_LENGTH);

const findDiagnostic = (snapshot: Snapshot, code: string, span: Span): Diagnostic | undefined =>
  getDiagnostics(snapshot).find((diagnostic) => diagnostic.code === code && areSpansEqual(diagnostic.span, span));

export function getConstraintToAdd({ result }: TaskState): Term | undefined {
  const elimination = result?.elimination;
  const isUseful =
    elimination && isConstraint(elimination) && !elimination.contradictsAxioms && elimination.formula.op !== 'truth';
  return isUseful ? elimination.formula : undefined;
}

function getAddConstraintActions(snapshot: Snapshot, state: TaskState): Action[] {
  const [{ task }, constraint] = [state, getConstraintToAdd(state)];
  if (!constraint) return [];
  const clauses = getConjuncts(constraint);
  const edits = insertAxioms(snapshot, clauses, task.span);
  const title = `Add the constraint to the axioms: ${formatForTitle(snapshot, clauses)}`;
  return isRoundTripSafe(snapshot, edits, clauses)
    ? [{ title, edits, diagnostic: findDiagnostic(snapshot, 'constraint', task.header) }]
    : [];
}

function getFindConstraintActions(snapshot: Snapshot, { task, result }: TaskState): Action[] {
  const canBeFixed = snapshot.specification.parameters.length > 0 && task.question.kind === 'satisfy';
  if (!canBeFixed || result?.verdict !== 'sat' || result.elimination) return [];
  return [
    {
      title: 'Find the constraint that proves this',
      invocation: { command: 'findConstraint', tasks: [task.name] },
      diagnostic: findDiagnostic(snapshot, 'counter-model', task.header),
    },
  ];
}

function getStrengthenActions(snapshot: Snapshot, { task, strengthening }: TaskState): Action[] {
  const lastStatement = getSourceStatements(snapshot.specification, task).at(-1);
  if (!strengthening?.length || !lastStatement) return [];
  const edits = insertClausesAfter(snapshot, lastStatement.span, strengthening);
  const title = `Strengthen this invariant with ${formatForTitle(snapshot, strengthening)}`;
  const diagnostic = findDiagnostic(snapshot, 'strengthening', task.header);
  return isRoundTripSafe(snapshot, edits, strengthening) ? [{ title, edits, diagnostic, preferred: true }] : [];
}

/**
 * Returns the clauses of the inferred invariant that the file does not declare yet, or `undefined` if there are none.
 */
export function getInvariantToInsert(
  { specification }: Snapshot,
  { task: { question }, result }: TaskState,
): readonly Term[] | undefined {
  const isUnbounded =
    question.kind === 'safe' &&
    question.depth === undefined &&
    !question.precondition &&
    specification.language === 'loc';
  const declaredInvariants = specification.system?.invariants.flatMap(getConjuncts) ?? [];
  const missing = isUnbounded
    ? result?.invariant?.filter(
        (clause) => !declaredInvariants.some((invariant) => haveSameCanonicalForm(invariant, clause)),
      )
    : undefined;
  return missing?.length ? missing : undefined;
}

function getInsertInvariantActions(snapshot: Snapshot, state: TaskState): Action[] {
  const [{ task }, clauses] = [state, getInvariantToInsert(snapshot, state)];
  const section = clauses && findEnclosingSection(snapshot, task.header);
  if (!clauses || !section) return [];
  const lines = [
    `Invariant ${createFreshTaskName(snapshot, `${task.name}_proof`)} :=`,
    ...clauses.map((clause) => `  ${snapshot.printInsertableFormula(clause)};`),
  ];
  const edits = insertLinesAfter(snapshot, section.span, lines, true);
  const diagnostic = findDiagnostic(snapshot, 'proved', task.header);
  return isRoundTripSafe(snapshot, edits, clauses)
    ? [{ title: `Insert the invariant that proves ${task.name}`, edits, diagnostic, preferred: true }]
    : [];
}

function getInsertInterpolantActions(snapshot: Snapshot, { task }: TaskState, cut: Cut): Action[] {
  const section = findEnclosingSection(snapshot, cut.span);
  if (!section) return [];
  const isScript = snapshot.specification.language === 'smtlib';
  const premises = task.goal.filter(({ span, derived }) => !derived && span.end <= cut.span.end);
  const claim = premises.length > 0 ? implies(and(getFormulas(premises)), cut.formula) : cut.formula;
  // The assertions of the script are contradictory, so a check under them would be vacuous. Insert a definition
  // instead.
  const lines = isScript
    ? [
        `(define-fun ${createFreshSymbolName(snapshot, 'interpolant')} () Bool ${snapshot.printInsertableFormula(cut.formula)})`,
      ]
    : [
        `Prove ${createFreshTaskName(snapshot, `${getHeaderName(task)}_interpolant`)} := ${snapshot.printInsertableFormula(claim)};`,
      ];
  const edits = insertLinesAfter(snapshot, section.span, lines);
  const title = `Insert the interpolant as a ${isScript ? 'definition' : 'Prove task'}: ${formatForTitle(snapshot, [cut.formula])}`;
  return isRoundTripSafe(snapshot, edits, [claim])
    ? [{ title, edits, diagnostic: findDiagnostic(snapshot, 'interpolant', cut.span) }]
    : [];
}

/**
 * Returns the highest-priority action that makes the failed tasks among `states` pass, or `undefined` if there is none.
 */
export const findBestFix = (snapshot: Snapshot, states: readonly TaskState[]): Action | undefined =>
  [getStrengthenActions, getInsertInvariantActions, getAddConstraintActions]
    .flatMap((getActions) => states.flatMap((state) => getActions(snapshot, state)))
    .at(0);

export function getFormulaActions(snapshot: Snapshot, range: Span): Action[] {
  return snapshot.tasks
    .filter(({ task }) => [task.span, ...(task.cuts ?? []).flat()].some((span) => areSpansTouching(span, range)))
    .flatMap((state) => {
      const cuts = getCuts(state.task, state.result);
      const selectedCuts = cuts.filter(({ span }) => areSpansTouching(span, range));
      return [
        ...getStrengthenActions(snapshot, state),
        ...getInsertInvariantActions(snapshot, state),
        ...getAddConstraintActions(snapshot, state),
        ...getFindConstraintActions(snapshot, state),
        ...(selectedCuts.length > 0 ? selectedCuts : cuts).flatMap((cut) =>
          getInsertInterpolantActions(snapshot, state, cut),
        ),
      ];
    });
}
