// Evaluates the clauses of a task in its model, to find which clauses are violated and at which witnesses.
import { cartesianProduct, unique } from '../../base/collections';
import type { Statement, Task } from '../../languages/specification';
import { renameToNextState, type StatePair } from '../../logic/problem/problem';
import { isAbstract } from '../../logic/sort';
import { apply, FALSE, getFixedValues, type Term, type Variable } from '../../logic/term';
import { createSubstitution, isApplication, substitute } from '../../logic/traverse';
import type { Snapshot } from '../snapshot';
import { getSourceStatements, type TaskModel } from './task-models';
import { formatModelValue } from './values';

export interface Claim {
  readonly statement: Statement;
  /** Values of the clause's variables that falsify it. Empty if none were found. */
  readonly witnesses: ReadonlyMap<Term, Term>;
  /** The state symbols that the task's step changes. Empty if the task has no step. */
  readonly changes: readonly StatePair[];
  /** True if the model falsifies the clause. For a step obligation, the clause is evaluated in the post-state. */
  readonly isViolated: boolean;
  /** Returns the value of `term` with `witnesses` substituted for its variables. */
  readonly evaluateTerm: (term: Term, phase?: 'before' | 'after') => Term | undefined;
}

const MAX_TUPLES = 1000;

export const isClaimTask = ({ kind }: Task): boolean =>
  ['prove', 'invariant', 'safe', 'template', 'precondition'].includes(kind);

export const getMatrix = (formula: Term): Term => (formula.op === 'forall' ? getMatrix(formula.args[0]) : formula);

/**
 * Returns the Skolem constants of the variable, which have its name and an optional numeric suffix. If there are none,
 * returns all elements of its sort in a total model.
 */
function getCandidateWitnesses({ model }: TaskModel, { name, sort }: Variable): Term[] {
  const elements = model.total
    ? (getFixedValues(sort) ?? model.universes.find((universe) => universe.sort === sort)?.elements ?? [])
    : [];
  const skolemConstants = model.interpretations
    .map(({ symbol }) => symbol)
    .filter(({ kind, domain, range }) => kind === 'generated' && domain.length === 0 && range === sort)
    .filter((symbol) => symbol.name === name || symbol.name.replace(/_\d+$/, '') === name)
    .map((symbol) => apply(symbol));
  return skolemConstants.length > 0 ? skolemConstants : [...elements];
}

function evaluateClaim(taskModel: TaskModel, statement: Statement): Claim {
  const { question } = taskModel.task;
  const changes = question.kind === 'obligation' ? question.changes : [];
  const matrix = getMatrix(statement.formula);
  const instantiateClaim = (witnesses: ReadonlyMap<Term, Term>): Claim => {
    const evaluateTerm: Claim['evaluateTerm'] = (term, phase = 'after') => {
      const instance = substitute(phase === 'after' ? renameToNextState(term, changes) : term, witnesses);
      return instance.free.length === 0 ? taskModel.evaluate(instance) : undefined;
    };
    return { statement, witnesses, changes, evaluateTerm, isViolated: evaluateTerm(matrix) === FALSE };
  };
  let tupleCount = 0;
  for (const tuple of isClaimTask(taskModel.task)
    ? cartesianProduct(matrix.free.map((variable) => getCandidateWitnesses(taskModel, variable)))
    : []) {
    const claim = instantiateClaim(createSubstitution(matrix.free, tuple));
    if (claim.isViolated) return claim;
    if (++tupleCount === MAX_TUPLES) break;
  }
  return instantiateClaim(new Map());
}

export const evaluateClaims = ({ specification }: Snapshot, taskModel: TaskModel): Claim[] =>
  getSourceStatements(specification, taskModel.task).map((statement) => evaluateClaim(taskModel, statement));

function formatEquation({ print }: Snapshot, term: Term, value: Term | undefined): string[] {
  const [left, right] = [print(term), value && formatModelValue(value, print)];
  return right === undefined || left === right ? [] : [`${left} = ${right}`];
}

/** Returns equations such as `i = 3`. A witness that has the same name as its variable is omitted. */
export const formatWitnesses = (snapshot: Snapshot, { witnesses, evaluateTerm }: Claim): string[] =>
  [...witnesses.keys()].flatMap((variable) => formatEquation(snapshot, variable, evaluateTerm(variable)));

/**
 * Returns equations such as `i = 3` and `a(i) = 0`: first for the witnesses, then for the applications in the clause,
 * using the model's element names.
 */
export function formatClaimValues(snapshot: Snapshot, claim: Claim): string[] {
  const { statement, witnesses, changes, evaluateTerm } = claim;
  const elements = new Map([...witnesses].filter(([{ sort }]) => isAbstract(sort)));
  const applications = unique(statement.occurrences.map(({ term }) => term).filter(isApplication));
  return [
    ...formatWitnesses(snapshot, claim),
    ...applications.flatMap((application) =>
      formatEquation(
        snapshot,
        substitute(renameToNextState(application, changes), elements),
        evaluateTerm(application),
      ),
    ),
  ];
}
