// The specifications in `format-1/`, with certificates that release 0.1.0 wrote. Never regenerate those.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addSymbolNamespaces } from '../../server/src/api/certificates/namespaces';
import { parseCertificateFile, type StoredTask } from '../../server/src/checker/stored';
import { getLanguageFromPath, readSpecification } from '../../server/src/languages/source';
import { createTaskProblem } from '../../server/src/languages/specification';
import type { TaskProblem } from '../../server/src/logic/problem/problem';

export const FIXTURE_DIRECTORY = join(import.meta.dirname, 'format-1');

export interface Fixture {
  readonly problem: TaskProblem;
  readonly stored: StoredTask;
}

export const loadFixtures = (): Fixture[] =>
  readdirSync(FIXTURE_DIRECTORY)
    .sort()
    .flatMap((name) => {
      const [language, path] = [getLanguageFromPath(name), join(FIXTURE_DIRECTORY, name)];
      if (!language) return [];
      const specification = readSpecification(language, readFileSync(path, 'utf8'));
      return parseCertificateFile(readFileSync(`${path}.cert.json`, 'utf8')).map((stored) => {
        const problem = createTaskProblem(
          specification,
          specification.tasks.find((task) => task.name === stored.name)!,
        );
        return { problem, stored: addSymbolNamespaces(stored, problem) };
      });
    });
