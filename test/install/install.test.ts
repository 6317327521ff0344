// Tests that each installation method yields a product that works outside the checkout.
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/build';
import { createTempDirectory, runProcess } from '../support/command';
import { LanguageClient } from '../support/language-client';
import { packageExtension } from '../support/package';
import { installEditor } from '../support/tools';

const PROJECT = {
  'package.json': '{ "private": true }',
  'a.loc': 'Extension_functions := {(f, 1)} Clauses := (FORALL x). f(x) > x; Prove claim := f(f(0)) > 1;',
  'b.smt2': '(declare-const n Int) (assert (< n n)) (check-sat)',
};

async function runSuccessfully(program: string, args: string[], cwd: string): Promise<string> {
  const { code, stdout, stderr } = await runProcess(program, args, cwd);
  expect(code, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

async function expectCheckPasses(command: string, project: string): Promise<void> {
  expect(await runSuccessfully('node', [command, 'check', 'a.loc', 'b.smt2'], project)).toContain(
    '2 tasks in 2 files: 2 passed',
  );
}

async function installAndCheck(source: string): Promise<void> {
  const project = createTempDirectory(PROJECT);
  await runSuccessfully('npm', ['install', '--prefer-offline', '--no-audit', source], project);
  const command = join(project, 'node_modules/.bin/loclens');
  expect(await runSuccessfully(command, ['--version'], project)).toMatch(/^\d+\.\d+\.\d+/);
  await expectCheckPasses(command, project);
  const program = "require('loclens').check('Prove p := a = a;').then(({ tasks }) => console.log(tasks[0].verdict))";
  expect(await runSuccessfully('node', ['--eval', program], project)).toContain('unsat');
}

test('the VSIX contains the files of its manifest and no sources, and runs without installed dependencies', async () => {
  const directory = createTempDirectory(PROJECT);
  await runSuccessfully('unzip', ['-q', packageExtension(directory)], directory);
  const extension = join(directory, 'extension');
  await expectCheckPasses(join(extension, 'dist/cli.js'), directory);

  const manifestMatches = readFileSync(join(extension, 'package.json'), 'utf8').matchAll(
    /"(?:main|icon|path|configuration|markdown)": "([\w.][^"]+)"/g,
  );
  const paths = [...manifestMatches].map(([, path]) => path);
  expect(paths).toContain('dist/extension.js');
  expect(paths.filter((path) => !existsSync(join(extension, path)))).toEqual([]);

  const files = readdirSync(extension, { recursive: true, encoding: 'utf8' });
  expect(
    files.filter((file) => /node_modules|\.(map|c|tmp)$|(?<!\.d)\.ts$|^(test|server|scripts|grammar)\b/.test(file)),
  ).toEqual([]);
  expect(statSync(join(directory, 'loclens.vsix')).size).toBeLessThan(12 * 2 ** 20);
});

test("the packaged server, started as Electron on VS Code's own Node, checks a file and shows its model", async () => {
  const directory = createTempDirectory();
  await runSuccessfully('unzip', ['-q', packageExtension(directory)], directory);
  const client = await LanguageClient.start(
    join(directory, 'extension/dist/cli.js'),
    { experimental: { loclensViews: true } },
    { timeout: 600 },
    join(installEditor('vscode'), 'bin/node'),
  );
  onTestFinished(() => client.stop());
  const uri = 'file:///c%3A/Users/a%20b/specification.loc';
  const document = client.open(uri, `${PROJECT['a.loc']} Prove refuted := f(0) > 5;`);
  const { tasks } = await document.waitForStatus(({ tasks }) =>
    tasks.every(({ result, running }) => result && !running),
  );
  expect(tasks.map(({ result }) => result?.label)).toEqual(['proved', 'counter-model']);
  expect(await client.sendRequest('loclens/model', { uri, task: 'refuted' })).toMatchObject({
    heading: 'Counter-model',
  });
});

test('from the tarball of npm pack', async () => {
  const directory = createTempDirectory();
  await runSuccessfully('npm', ['pack', '--pack-destination', directory], ROOT);
  await installAndCheck(join(directory, readdirSync(directory)[0]));
});

test('from a git URL', async () => {
  // Commit the working tree to a new repository, so that uncommitted changes are tested too.
  const repository = createTempDirectory();
  const fileList = await runSuccessfully('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], ROOT);
  for (const file of fileList
    .split('\0')
    .filter(Boolean)
    .map((name) => join(ROOT, name))
    .filter(existsSync)) {
    cpSync(file, join(repository, relative(ROOT, file)));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Test']])
    await runSuccessfully('git', args, repository);
  await installAndCheck(`git+${pathToFileURL(repository).href}`);
});
