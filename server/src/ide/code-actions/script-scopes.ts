// A repair is validated against the axioms of one check. Other checks of the script may assert only some of those
// axioms.
import type { Group } from '../../api/analysis/file-analysis';
import type { Repair } from '../../api/results';
import { getTaskStatements } from '../../api/results/outcome';
import type { Snapshot } from '../../api/snapshot';
import type { Statement, Task } from '../../languages/specification';
import { applyEdits } from '../../languages/text/edits';
import { areSpansEqual, type TextEdit } from '../../languages/text/span';
import { haveSameCanonicalForm } from '../../logic/canonical';
import { getFormulas } from '../../logic/problem/rules';
import { type Term, TRUE } from '../../logic/term';
import { getConjuncts } from '../../logic/traverse';

/**
 * Returns the sets of statements that `task` conjoins: all of them and, for interpolation, the background alone and
 * with each part.
 */
function getAssertionSets(task: Task): Statement[][] {
  const allStatements = getTaskStatements(task);
  const partitions = task.question.kind === 'interpolate' ? task.question.partitions : [];
  const sides = partitions.flatMap(({ parts }) => {
    const partIndices = new Set(parts.flatMap(({ formulas }) => formulas));
    const background = allStatements.filter((_, index) => !partIndices.has(index));
    return [
      background,
      ...parts.map(({ formulas }) => [...background, ...formulas.map((index) => allStatements[index])]),
    ];
  });
  return [allStatements, ...sides];
}

function isConjunctSubset(formulas: readonly Term[], superset: readonly Term[]): boolean {
  const availableConjuncts = new Set([TRUE, ...superset.flatMap(getConjuncts)]);
  return formulas
    .flatMap(getConjuncts)
    .every(
      (conjunct) =>
        availableConjuncts.has(conjunct) ||
        [...availableConjuncts].some((candidate) => haveSameCanonicalForm(conjunct, candidate)),
    );
}

/**
 * Returns true if `after` is `before` with only `repair` applied where all its premises are asserted, and is unchanged
 * otherwise.
 */
function isRepaired(before: readonly Statement[], after: readonly Term[], group: Group, repair: Repair): boolean {
  const { replace, add, basis = [] } = repair;
  const assertedFormulas = new Set(getFormulas(before));
  const isAsserted = ({ formula }: Statement): boolean => assertedFormulas.has(formula);
  const premises = basis.length === 0 ? [] : [...basis, ...replace.map(({ axiom }) => axiom)];
  if (!premises.every((axiom) => isAsserted(group.statements[axiom])))
    return isConjunctSubset([...assertedFormulas], after) && isConjunctSubset(after, [...assertedFormulas]);
  const rewritten = before.flatMap(
    ({ span, formula }) =>
      replace.find(({ axiom }) => areSpansEqual(group.statements[axiom].span, span))?.replacements ?? [formula],
  );
  const allowed = [...rewritten, ...add];
  return (
    isConjunctSubset(after, allowed) &&
    isConjunctSubset(group.statements.every(isAsserted) ? allowed : rewritten, after)
  );
}

/** Returns true if `edits` change each check of an SMT-LIB script exactly as `repair` specifies. */
export function isValidForEveryCheck(
  snapshot: Snapshot,
  edits: readonly TextEdit[],
  group: Group,
  repair: Repair,
): boolean {
  const { language, tasks } = snapshot.specification;
  if (language !== 'smtlib') return true;
  const editedTasks = snapshot.source.readAlternativeText(applyEdits(snapshot.text, edits)).tasks;
  const isValidForTask = (task: Task, editedTask: Task): boolean => {
    if (task.question.kind !== editedTask.question.kind) return false;
    // The assertions of an opaque check are unknown, so only a repair that depends on no other axiom may change it.
    if (task.question.kind === 'opaque' && editedTask.question.kind === 'opaque')
      return !repair.basis?.length || task.question.script === editedTask.question.script;
    const after = getAssertionSets(editedTask);
    return getAssertionSets(task).every((before, index) =>
      isRepaired(before, getFormulas(after[index]), group, repair),
    );
  };
  return editedTasks.length === tasks.length && tasks.every((task, index) => isValidForTask(task, editedTasks[index]));
}
