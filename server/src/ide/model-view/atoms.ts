// The table of a task's clauses, each followed by its atoms, with their truth values. It shows why a claim fails.
import { toFileSpan } from '../../api/locate';
import { type Claim, evaluateClaims, isClaimTask, getMatrix, formatWitnesses } from '../../api/results/claims';
import { isStepObligation } from '../../api/results/outcome';
import { type TaskModel, evaluateAfterStep, evaluateAtOffset } from '../../api/results/task-models';
import type { Snapshot } from '../../api/snapshot';
import { truncateText } from '../../base/text-format';
import type { Statement } from '../../languages/specification';
import { type Span, getTextInSpan } from '../../languages/text/span';
import { createNull } from '../../logic/null';
import { BOOL, isPointer } from '../../logic/sort';
import { type Term, TRUE } from '../../logic/term';
import { collectApplications, isCompound } from '../../logic/traverse';
import type { Cell, Table } from './scene';
import { createTextCells, createTable } from './tables';

const MAX_TEXT_LENGTH = 400;

/**
 * Returns true if `term` is an atom in the source. `a != b` is one, although it is represented as a negated equality.
 */
function isSourceAtom(term: Term, { occurrences }: Statement): boolean {
  if (term.op === 'not')
    return term.args[0].op === 'eq' && !occurrences.some((occurrence) => occurrence.term === term.args[0]);
  return term.sort === BOOL && term.op !== 'truth' && !isCompound(term);
}

/**
 * Formats the truth value of `atom`. A quantifier excludes the values at which it would dereference null, so there the
 * atom has none.
 */
function formatTruthValue(atom: Term, evaluate: (term: Term) => Term | undefined): string {
  const value = evaluate(atom);
  if (value?.op !== 'truth') return '';
  const pointers = collectApplications([atom]).flatMap(({ args }) =>
    args.filter(({ sort, free }) => isPointer(sort) && free.length > 0),
  );
  return pointers.some((pointer) => evaluate(pointer) === evaluate(createNull(pointer.sort)))
    ? 'skipped at null'
    : String(value.value);
}

function buildClaimRows(snapshot: Snapshot, taskModel: TaskModel, claim: Claim): Cell[][] {
  const { statement, isViolated: fails } = claim;
  const { start } = statement.span;
  const getSourceText = (span: Span): string => truncateText(getTextInSpan(snapshot.text, span), MAX_TEXT_LENGTH);
  const evaluateInPreState = (term: Term): Term | undefined =>
    fails ? claim.evaluateTerm(term, 'before') : evaluateAtOffset(taskModel, term, start);
  const evaluateAfter = (term: Term): Term | undefined =>
    fails ? claim.evaluateTerm(term) : (evaluateAfterStep(taskModel, term, start) ?? evaluateInPreState(term));
  const createTruthCells = (truths: readonly string[], isViolated: boolean): Cell[] =>
    isStepObligation(taskModel.task)
      ? [{ text: truths[0] }, { text: truths[1], changed: truths[1] !== truths[0], isFalse: isViolated }]
      : [{ text: truths[0], isFalse: isViolated }];

  const atoms = statement.occurrences
    .filter(({ term }) => term !== statement.formula && isSourceAtom(term, statement))
    .map(({ term, span }) => ({
      span,
      truths: [evaluateInPreState, evaluateAfter].map((evaluate) => formatTruthValue(term, evaluate)),
    }))
    .filter(({ truths }) => truths[0] !== '')
    .map(({ span, truths }) => [
      { text: getSourceText(toFileSpan(statement, span)), isPart: true, wraps: true },
      ...createTruthCells(truths, false),
    ]);
  // A quantifier over numbers cannot be evaluated, but a total model has been validated against the goal.
  const fallbackValue = taskModel.model.total && !isClaimTask(taskModel.task) ? TRUE : undefined;
  const clauseValues = [evaluateInPreState, evaluateAfter].map(
    (evaluate) => evaluate(fails ? getMatrix(statement.formula) : statement.formula) ?? fallbackValue,
  );
  const witnessText = formatWitnesses(snapshot, claim).join(', ');
  const heading = { text: getSourceText(statement.span) + (witnessText && `   at ${witnessText}`), wraps: true };
  return [
    [
      heading,
      ...createTruthCells(
        clauseValues.map((value) => (value?.op === 'truth' ? String(value.value) : '')),
        fails,
      ),
    ],
    ...atoms,
  ];
}

export function buildAtomsTable(snapshot: Snapshot, taskModel: TaskModel): Table {
  const rows = evaluateClaims(snapshot, taskModel).flatMap((claim) => buildClaimRows(snapshot, taskModel, claim));
  return createTable(
    createTextCells('', ...(isStepObligation(taskModel.task) ? ['before', 'after'] : ['truth'])),
    rows,
    (row) => row,
  );
}
