// Runs a terminal editor with the configuration from the docs.
import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect } from 'vitest';
import { CLI, ROOT } from './build';
import { createTempDirectory, runProcess } from './command';

const SPECIFICATION = `Extension_functions := {(a, 1)}
Clauses := (FORALL i). a(i) <= a(i + 1);
Prove late := a(7) = 41 --> a(9) >= 50;
`;

/** Returns the first listing in `language` from docs/other-editors.md. */
export function readDocsListing(language: string): string {
  const page = readFileSync(join(ROOT, 'docs/other-editors.md'), 'utf8');
  return new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(page)![1];
}

/**
 * Creates a home directory with `configFile`, `a.loc` and the `loclens` command. Also returns the `env` arguments that
 * select it.
 */
export function createHomeDirectory(
  configFile: string,
  language: string,
): { directory: string; environment: string[] } {
  const directory = createTempDirectory({ [configFile]: readDocsListing(language), 'a.loc': SPECIFICATION });
  symlinkSync(CLI, join(directory, 'loclens'));
  const path = `${directory}${delimiter}${process.env.PATH}`;
  return { directory, environment: ['--ignore-environment', `PATH=${path}`, `HOME=${directory}`, 'LANG=C.UTF-8'] };
}

/**
 * Runs `command` and checks its JSON output. The command must open `a.loc`, hover, apply the repair, and save a valid
 * claim.
 */
export async function expectSession(configFile: string, language: string, command: readonly string[]): Promise<void> {
  const { directory, environment } = createHomeDirectory(configFile, language);
  const { stdout, stderr } = await runProcess('env', [...environment, ...command], directory);
  expect(JSON.parse(stdout || '{}'), stderr).toEqual({
    hover: expect.stringContaining('a(7) = 41') as unknown,
    axiom: expect.stringMatching(/\(FORALL \w+, \w+\)/) as unknown,
    proof: expect.stringContaining('late is proved') as unknown,
  });
}
