// Runs the analyses in the test process, on the text of a `.loc` file.
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import { type Language, createTaskProblem } from '../../server/src/languages/specification';
import type { TaskProblem, Theory } from '../../server/src/logic/problem/problem';
import type { GroupStatus } from '../../server/src/reasoning/locality/status';
import { type Limits, runLocalityJob, runTask, startSolver } from '../../server/src/runtime/jobs';

/** Far longer than any test needs, so that a slow machine does not change a result. */
export const TEST_TIMEOUT_SECONDS = 60;
const DEFAULT_LIMITS: Limits = { seconds: TEST_TIMEOUT_SECONDS };

export const initializeAnalyses = async (): Promise<unknown> => Promise.all([loadParsers(), startSolver()]);

export function parseProblem(text: string, language: Language = 'loc'): TaskProblem {
  const specification = readSpecification(language, text);
  const error = specification.diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`${error.message} in\n${text}`);
  return createTaskProblem(specification, specification.tasks[0]);
}

export const solveText = (text: string, seconds = TEST_TIMEOUT_SECONDS): ReturnType<typeof runTask> =>
  runTask(parseProblem(text), { seconds });

export const getGroupStatuses = (theory: Theory | string, limits = DEFAULT_LIMITS): GroupStatus[] =>
  runLocalityJob(typeof theory === 'string' ? parseProblem(theory) : theory, limits);

export function getGroupStatus(theory: Theory | string, name = 'f', limits = DEFAULT_LIMITS): GroupStatus {
  const status = getGroupStatuses(theory, limits).find(({ symbols }) => symbols.some((symbol) => symbol.name === name));
  if (!status) throw new Error(`no axiom group contains the symbol ${name}`);
  return status;
}

/**
 * Solves a task that may stay undecided. `budget` is in resource units, so the search stops at the same point on every
 * machine.
 */
export const solveWithBudget = (text: string, budget: number, language: Language = 'loc'): ReturnType<typeof runTask> =>
  runTask(parseProblem(text, language), { seconds: Infinity, budget });
