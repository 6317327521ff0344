// The task kinds that compute a formula in addition to their verdict.

import type { Deadline } from '../../base/deadline';
import { getAllFormulas, type Problem } from '../../logic/problem/problem';
import { hasTheories } from '../../logic/theories/index';
import type { Answer, Elimination, Interpolants } from '../decision/results';
import { findDefinition } from '../definability/define';
import { synthesizeConstraint } from '../elimination/constrain';
import { projectGoal } from '../elimination/project';
import { checkEntailment, eliminateRelations } from '../hiding/tasks';
import { computeInterpolants } from '../interpolation/interpolate';
import { decideTask, getLanes } from './decision';
import type { TaskKind, TaskOf, TaskOptions } from './task-kind';

/** The fraction of the deadline for the verdict, if an elimination follows it. */
const SEARCH_FRACTION = 0.5;

type EliminationResult = Elimination | { readonly failure: string };

const toEliminationAnswer = (result: EliminationResult): Partial<Answer> =>
  'failure' in result ? { eliminationFailure: result.failure } : { elimination: result };

/** The formula is the result of such a task, so its verdict is not published on its own. */
const solveByElimination = (
  problem: Problem,
  deadline: Deadline,
  options: TaskOptions,
  eliminate: () => EliminationResult,
): Answer =>
  decideTask(
    problem,
    deadline,
    { ...options, onPartialResult: undefined },
    () => toEliminationAnswer(eliminate()),
    SEARCH_FRACTION,
  );

export const constrainTask: TaskKind<'constrain'> = {
  solve: (problem, deadline, options) =>
    solveByElimination(problem, deadline, options, () =>
      synthesizeConstraint(problem, problem.question.parameters, deadline),
    ),
  hasCertificate: () => true,
};

export const projectTask: TaskKind<'project'> = {
  solve: (problem, deadline, options) =>
    solveByElimination(problem, deadline, options, () =>
      projectGoal(problem, problem.question.retainedSymbols, deadline),
    ),
  hasCertificate: () => true,
};

export const eliminateTask: TaskKind<'eliminate'> = {
  solve: (problem, deadline, options) =>
    solveByElimination(problem, deadline, options, () =>
      eliminateRelations(problem, problem.question.hidden, deadline),
    ),
  hasCertificate: () => false,
};

export const defineTask: TaskKind<'define'> = {
  solve(problem, deadline, options) {
    const computeDefinition = ({ verdict }: Answer): Partial<Answer> | false =>
      verdict === 'unsat' && toEliminationAnswer(findDefinition(problem, problem.question, deadline));
    return decideTask(problem, deadline, options, computeDefinition, SEARCH_FRACTION);
  },
  hasCertificate: () => false,
};

export const entailTask: TaskKind<'entail'> = {
  solve: (problem, deadline) => checkEntailment(problem, problem.question, deadline),
  hasCertificate: () => false,
};

/** An obligation that fails in a file with parameters also gets the constraint under which it holds. */
export const obligationTask: TaskKind<'obligation'> = {
  hasPreview: true,
  solve(problem, deadline, options) {
    const { parameters } = problem.question;
    if (parameters.length === 0) return decideTask(problem, deadline, options);
    const computeConstraint = ({ verdict }: Answer): Partial<Answer> | false =>
      verdict === 'sat' && toEliminationAnswer(synthesizeConstraint(problem, parameters, deadline, true));
    return decideTask(problem, deadline, options, computeConstraint, SEARCH_FRACTION);
  },
  hasCertificate: () => true,
  getLanes,
};

function interpolatePartitions(problem: TaskOf<'interpolate'>, deadline: Deadline): Interpolants[] {
  const { partitions } = problem.question;
  if (hasTheories(getAllFormulas(problem)))
    return partitions.map(() => ({ failure: 'interpolation supports only numeric and declared sorts' }));
  return partitions.map((partition, index) =>
    computeInterpolants(problem, partition, deadline.createSubDeadline(1 / (partitions.length - index))),
  );
}

export const interpolateTask: TaskKind<'interpolate'> = {
  hasPreview: true,
  solve: (problem, deadline, options) =>
    decideTask(
      problem,
      deadline,
      options,
      ({ verdict }) => verdict === 'unsat' && { interpolants: interpolatePartitions(problem, deadline) },
    ),
  hasCertificate: () => true,
};
