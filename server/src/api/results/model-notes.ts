// Notes that prevent common misinterpretations of a model.
import { isNull, createNull } from '../../logic/null';
import { getFormulas } from '../../logic/problem/rules';
import { isZero } from '../../logic/rational';
import { isPointer } from '../../logic/sort';
import { eq, isGround, not, type Term } from '../../logic/term';
import { collectApplications, containsSubterm, collectSubterms, collectSymbols } from '../../logic/traverse';
import type { TaskState } from '../analysis/task-check';
import type { Snapshot } from '../snapshot';
import { evaluateClaims } from './claims';
import { isStepObligation, getTaskStatements } from './outcome';
import { type TaskModel, getTaskModel } from './task-models';

const UNREACHABLE_STATE_NOTE = 'the state before the step satisfies the invariants, but it need not be reachable';
const INCLUDED_INVARIANTS_NOTE =
  'an `Invariant` of an included file is not assumed: repeat it in this file to rely on it';
const PREMISE_AS_CLAIM_NOTE = 'each clause of a `Prove` is a claim: a premise goes before `-->`';
const MISSING_INIT_NOTE = 'the file has no `Init`, so every state is initial';
const ARBITRARY_STATE_NOTE = 'this task refers to an arbitrary state: it assumes neither `Init` nor an `Invariant`';

/**
 * Returns a note if the goal dereferences a pointer that is null in the model. The axioms do not constrain the fields
 * of null, so such a model usually indicates a missing guard.
 */
function getNullDereferenceNote({ print }: Snapshot, taskModel: TaskModel): string | undefined {
  const { task, evaluate } = taskModel;
  const dereferencedTerms = collectApplications(getFormulas(task.goal)).flatMap(({ args }) => args);
  const pointer = dereferencedTerms.find(
    (term) =>
      isPointer(term.sort) &&
      isGround(term) &&
      !isNull(term) &&
      evaluate(term) !== undefined &&
      evaluate(term) === evaluate(createNull(term.sort)),
  );
  const hasNullTest = (claim: Term): boolean =>
    pointer !== undefined && containsSubterm(claim, eq(pointer, createNull(pointer.sort)));
  if (!pointer || getFormulas(task.goal).some(hasNullTest)) return undefined;
  const guard = print(not(eq(pointer, createNull(pointer.sort))));
  return `the goal dereferences \`${print(pointer)}\`, which is null in this model, and no axiom constrains the fields of null: the goal may need the guard \`${guard}\``;
}

/**
 * Returns a note if a `Prove` appears to list its premises as separate clauses, which is correct only in a `Query` or a
 * `Step`.
 */
function getPremiseNote(snapshot: Snapshot, taskModel: TaskModel): string | undefined {
  const claims = taskModel.task.kind === 'prove' ? evaluateClaims(snapshot, taskModel) : [];
  const resemblesRule = claims.every(
    ({ statement }) => isGround(statement.formula) && statement.formula.op !== 'implies',
  );
  const hasViolatedPremise = claims
    .slice(0, -1)
    .some(({ isViolated, statement }) => isViolated && collectApplications([statement.formula]).length === 0);
  return resemblesRule && hasViolatedPremise ? PREMISE_AS_CLAIM_NOTE : undefined;
}

/**
 * Returns a note if the model divides by zero. The quotient is underspecified, and a model has no definition for it.
 */
function getDivisionByZeroNote({ print }: Snapshot, { task, result, model, evaluate }: TaskModel): string | undefined {
  if (model.total || result.verdict !== 'sat') return undefined;
  const isZeroValue = (value: Term | undefined): boolean => value?.op === 'numeral' && isZero(value.value);
  const quotient = collectSubterms(getFormulas(getTaskStatements(task))).find(
    (term) => ['divide', 'div', 'mod'].includes(term.op) && isGround(term) && isZeroValue(evaluate(term.args[1])),
  );
  return (
    quotient && `\`${print(quotient)}\` divides by zero here, so its value is underspecified, and the model is partial`
  );
}

export function getModelNotes(snapshot: Snapshot, state: Pick<TaskState, 'task' | 'result'>): string[] {
  const { task, result } = state;
  const taskModel = getTaskModel(state);
  const { state: stateSymbols = [] } = snapshot.specification.system ?? {};
  const ignoresSystem =
    task.kind === 'prove' && collectSymbols(getFormulas(task.goal)).some((symbol) => stateSymbols.includes(symbol));
  return [
    taskModel && isStepObligation(task) && UNREACHABLE_STATE_NOTE,
    taskModel &&
      isStepObligation(task) &&
      snapshot.specification.system?.hasIncludedInvariants &&
      INCLUDED_INVARIANTS_NOTE,
    taskModel &&
      task.kind === 'invariant' &&
      !isStepObligation(task) &&
      !snapshot.specification.system?.initHeader &&
      MISSING_INIT_NOTE,
    taskModel && ignoresSystem && ARBITRARY_STATE_NOTE,
    taskModel && !result?.trace && task.expected === 'unsat' && getNullDereferenceNote(snapshot, taskModel),
    taskModel && getPremiseNote(snapshot, taskModel),
    (taskModel && getDivisionByZeroNote(snapshot, taskModel)) ?? result?.modelNote,
  ].filter((note) => typeof note === 'string');
}
