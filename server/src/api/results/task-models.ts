// Finds the task models that apply at a source offset, and evaluates source terms in them.
import type { Specification, Statement, Task } from '../../languages/specification';
import { containsSpan, touchesOffset } from '../../languages/text/span';
import { createModelEvaluator } from '../../logic/evaluate';
import type { Interpretation, Model, Point } from '../../logic/model';
import { renameToNextState } from '../../logic/problem/problem';
import { getFormulas } from '../../logic/problem/rules';
import { apply, isGround, isQuantification, type Term, type Variable } from '../../logic/term';
import { collectApplications, substitute, collectSubterms } from '../../logic/traverse';
import type { TaskResult } from '../../reasoning/decision/results';
import type { TaskState } from '../analysis/file-analysis';
import type { Snapshot } from '../snapshot';
import { getTaskStatements } from './outcome';

export interface TaskModel {
  readonly task: Task;
  readonly result: TaskResult;
  /** For a run, the model of its last state. */
  readonly model: Model;
  readonly evaluate: (term: Term) => Term | undefined;
}

export function getTaskModel({ task, result }: Pick<TaskState, 'task' | 'result'>): TaskModel | undefined {
  const model = result?.trace?.at(-1)?.model ?? result?.model;
  return result && model && { task, result, model, evaluate: createModelEvaluator(model) };
}

/**
 * Returns the model with points added to each function that has only a definition, so that it can be displayed as a
 * table. The points are the task's ground applications.
 */
export function addAppliedPoints({ task, model, evaluate }: TaskModel): Model {
  const hasOnlyDefinition = ({ points, definition }: Interpretation): boolean =>
    definition !== undefined && points.length === 0;
  if (!model.interpretations.some(hasOnlyDefinition)) return model;
  const applications = Map.groupBy(
    collectApplications(getFormulas(getTaskStatements(task))).filter(isGround),
    ({ symbol }) => symbol,
  );
  const computePoints = ({ symbol }: Interpretation): Point[] =>
    (applications.get(symbol) ?? []).flatMap((application) => {
      const [value, ...args] = [application, ...application.args].map(evaluate);
      return value && args.every((arg) => arg !== undefined) ? { args, value } : [];
    });
  return {
    ...model,
    interpretations: model.interpretations.map((interpretation) =>
      hasOnlyDefinition(interpretation) ? { ...interpretation, points: computePoints(interpretation) } : interpretation,
    ),
  };
}

/** Returns the clauses of `task` as they appear in the source, before negation or priming. */
export const getSourceStatements = ({ statements }: Specification, task: Task): readonly Statement[] =>
  ['check', 'template', 'precondition'].includes(task.kind)
    ? task.goal
    : statements.filter(({ span }) => containsSpan(task.span, span));

const isInGoal = (task: Task, offset: number): boolean =>
  (task.goal.length > 0 && touchesOffset(task.span, offset)) ||
  task.goal.some(({ span }) => touchesOffset(span, offset));

/** Returns the tasks whose goal contains `offset`, or all tasks if there are none. */
export function findTasksAt({ tasks }: Snapshot, offset: number): TaskState[] {
  const enclosingTasks = tasks.filter(({ task }) => isInGoal(task, offset));
  return enclosingTasks.length > 0 ? enclosingTasks : [...tasks];
}

/** Returns the variables of `formula` that are existential under `polarity` and become Skolem constants. */
function collectSkolemizedVariables(formula: Term, polarity = true): Variable[] {
  const { op, args } = formula;
  if (isQuantification(formula))
    return (op === 'exists') === polarity ? [...formula.bound, ...collectSkolemizedVariables(args[0], polarity)] : [];
  if (!formula.quantified || !['not', 'implies', 'and', 'or'].includes(op)) return [];
  return args.flatMap((arg, index) =>
    collectSkolemizedVariables(arg, op === 'not' || (op === 'implies' && index === 0) ? !polarity : polarity),
  );
}

/**
 * Replaces the free variables of `term` by the Skolem constants of the same name. A variable whose name is ambiguous is
 * not replaced.
 */
function substituteSkolemConstants({ task, model }: TaskModel, term: Term, offset: number): Term {
  if (term.free.length === 0) return term;
  const hasUniqueName = ({ name }: Variable, variables: readonly Variable[]): boolean =>
    variables.filter((variable) => variable.name === name).length === 1;
  const taskVariables = getTaskStatements(task).flatMap(({ formula }) => collectSkolemizedVariables(formula));
  const statementVariables = task.goal
    .filter(({ span }) => touchesOffset(span, offset))
    .flatMap(({ formula }) => {
      const bound = collectSubterms([formula]).flatMap((subterm) => (isQuantification(subterm) ? subterm.bound : []));
      return collectSkolemizedVariables(formula).filter(
        (variable) => hasUniqueName(variable, bound) && hasUniqueName(variable, taskVariables),
      );
    });
  const constants = model.interpretations
    .map(({ symbol }) => symbol)
    .filter(({ kind, domain }) => kind === 'generated' && domain.length === 0);
  const pairs = statementVariables.flatMap((variable) => {
    const constant = constants.find(({ name, range }) => name === variable.name && range === variable.sort);
    return constant ? [[variable, apply(constant)] as const] : [];
  });
  return substitute(term, new Map(pairs));
}

/** Returns the value of `term`, which occurs at `offset`, or `undefined` if the model does not determine it. */
export function evaluateAtOffset(taskModel: TaskModel, term: Term, offset: number): Term | undefined {
  const instance = substituteSkolemConstants(taskModel, term, offset);
  return instance.free.length === 0 ? taskModel.evaluate(instance) : undefined;
}

/**
 * Returns the post-state value of `term` in a violated invariant, or `undefined` if the step changes none of its
 * symbols.
 */
export function evaluateAfterStep(taskModel: TaskModel, term: Term, offset: number): Term | undefined {
  const { question, span } = taskModel.task;
  if (question.kind !== 'obligation' || !touchesOffset(span, offset)) return undefined;
  const primed = renameToNextState(term, question.changes);
  return primed === term ? undefined : evaluateAtOffset(taskModel, primed, offset);
}
