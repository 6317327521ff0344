// Helpers that parse and run tasks for the tests of interpolation, elimination and transition systems.
import { afterEach, beforeAll, expect } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import { printLoc } from '../../server/src/languages/loc/print';
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import { type Language, createTaskProblem, type Specification } from '../../server/src/languages/specification';
import type { TaskProblem } from '../../server/src/logic/problem/problem';
import { decideProblem } from '../../server/src/reasoning/decision/decide';
import type { Elimination, Interpolants, Verdict } from '../../server/src/reasoning/decision/results';
import { synthesizeConstraint } from '../../server/src/reasoning/elimination/constrain';
import { projectGoal } from '../../server/src/reasoning/elimination/project';
import { resetSolvers } from '../../server/src/reasoning/ground/queries';
import { computeInterpolants } from '../../server/src/reasoning/interpolation/interpolate';
import { loadZ3 } from '../../server/src/solver/z3/library';

type PrintedElimination = Omit<Elimination, 'formula'> & { readonly formula: string };

export function useSolver(): void {
  beforeAll(() => Promise.all([loadParsers(), loadZ3()]));
  afterEach(resetSolvers);
}

/** Returns a deadline that is long enough that no result depends on machine speed. */
export const createTestDeadline = (): Deadline => Deadline.fromTimeout(120_000);

export const createExpiredDeadline = (): Deadline => Deadline.fromTimeout(0);

export function parseValidSpecification(text: string, language: Language = 'loc'): Specification {
  const specification = readSpecification(language, text);
  expect(specification.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return specification;
}

/** Returns the problem of the task `name` in `text`, or of the first task if `name` is omitted. */
export function parseTaskProblem(text: string, name?: string, language: Language = 'loc'): TaskProblem {
  const specification = parseValidSpecification(text, language);
  const task = specification.tasks.find((candidate) => name === undefined || candidate.name === name);
  if (!task) throw new Error(`the specification has no task named ${name}`);
  return createTaskProblem(specification, task);
}

export const createMonotonicityAxioms = (...names: string[]): string =>
  names.map((name) => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`).join(' ');

export const getVerdict = (text: string): Verdict =>
  decideProblem(parseTaskProblem(text), createTestDeadline()).verdict;

export function runInterpolation(problem: TaskProblem, deadline = createTestDeadline()): Interpolants {
  if (problem.question.kind !== 'interpolate')
    throw new Error(`expected an interpolate task, got ${problem.question.kind}`);
  return computeInterpolants(problem, problem.question.partitions[0], deadline);
}

/**
 * Runs elimination on a `Constrain` task, a `Project` task or a proof obligation, and returns the result with its
 * formula printed.
 */
export function runElimination(
  problem: TaskProblem,
  deadline = createTestDeadline(),
): PrintedElimination | { failure: string } {
  const { question } = problem;
  if (question.kind !== 'project' && !('parameters' in question))
    throw new Error(`expected a project task or a task with parameters, got ${question.kind}`);
  const result =
    question.kind === 'project'
      ? projectGoal(problem, question.retainedSymbols, deadline)
      : synthesizeConstraint(problem, question.parameters, deadline);
  return 'failure' in result ? result : { ...result, formula: printLoc(result.formula) };
}

export function assertSuccess<T extends object>(result: T, context = ''): Exclude<T, { failure: unknown }> {
  if ('failure' in result) throw new Error(`${String(result.failure)} ${context}`);
  return result as Exclude<T, { failure: unknown }>;
}
