// Specifications whose files are held in memory.
import { readSpecification } from '../../server/src/languages/source';
import type { SourceResolver } from '../../server/src/languages/includer';
import { hasErrors, createTaskProblem, type Specification } from '../../server/src/languages/specification';
import { runTask } from '../../server/src/runtime/jobs';
import { TEST_TIMEOUT_SECONDS } from '../support/engine';
import { posix } from 'node:path';

/** File texts by path, relative to `/`. */
export type Files = Record<string, string>;

export const ROOT_NAME = 'main.loc';

export const createMemoryResolver = (files: Files, name = ROOT_NAME): SourceResolver => ({
  path: `/${name}`,
  readFile: (path) => (Object.hasOwn(files, path.slice(1)) ? files[path.slice(1)] : { code: 'missing' }),
  pathApi: posix,
});

export const readRoot = (files: Files): Specification =>
  readSpecification('loc', files[ROOT_NAME], createMemoryResolver(files));

/** Returns the verdict of each task, keyed by task name, or an empty record if `specification` has errors. */
export function getVerdicts(specification: Specification): Record<string, string> {
  const tasks = hasErrors(specification) ? [] : specification.tasks;
  return Object.fromEntries(
    tasks.map((task) => [
      task.name,
      runTask(createTaskProblem(specification, task), { seconds: TEST_TIMEOUT_SECONDS }).verdict,
    ]),
  );
}
