import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const MINUTE_MS = 60_000;

const getTestGlobs = (...directories: string[]): string[] =>
  directories.map((directory) => `test/${directory}/**/*.test.{ts,mjs}`);

const BUILT_TESTS = getTestGlobs('runtime', 'ide', 'cli', 'lsp');
const PROPERTY_TESTS = ['test/**/{properties,mutation,labels}.test.ts'];
const EXTERNAL_TOOL_PROJECTS = ['vscode', 'neovim', 'emacs', 'helix', 'install', 'why3'];

/**
 * Creates a test project. No test asserts a duration; `timeoutMs` only ends a test that hangs, so it allows for a slow
 * machine.
 */
const createProject = (name: string, timeoutMs: number, test: object): TestProjectInlineConfiguration => ({
  test: {
    name,
    testTimeout: timeoutMs,
    chaiConfig: { truncateThreshold: 600 },
    hookTimeout: timeoutMs,
    expect: { poll: { timeout: MINUTE_MS } },
    ...test,
  },
});

export default defineConfig({
  test: {
    // The default leaves one core idle, which is half the capacity of a small machine.
    maxWorkers: '100%',
    // Only code that runs in a test process is measured, not the built command line or server.
    coverage: { include: ['server/src/**/*.ts'], reporter: ['text-summary', 'html'] },
    projects: [
      createProject('unit', 3 * MINUTE_MS, {
        include: ['test/**/*.test.{ts,mjs}'],
        exclude: [...BUILT_TESTS, ...PROPERTY_TESTS, ...getTestGlobs('manual', ...EXTERNAL_TOOL_PROJECTS)],
        // Share Z3 between test files: it takes seconds to load and warm up, and each job resets it anyway.
        isolate: false,
      }),
      // The property tests of the analyses and the checker. Those of verdicts are among the unit tests.
      createProject('properties', 10 * MINUTE_MS, { include: PROPERTY_TESTS, isolate: false }),
      createProject('built', 3 * MINUTE_MS, { include: BUILT_TESTS, globalSetup: 'test/support/build.ts' }),
      // Runs every listing of the docs and every example, which takes half as long as all other tests together.
      createProject('manual', 3 * MINUTE_MS, { include: getTestGlobs('manual'), globalSetup: 'test/support/build.ts' }),
      // These need external tools, and each has its own npm script.
      ...EXTERNAL_TOOL_PROJECTS.map((name) =>
        createProject(name, 10 * MINUTE_MS, {
          include: getTestGlobs(name),
          globalSetup: 'test/support/build.ts',
          fileParallelism: false,
        }),
      ),
    ],
  },
});
