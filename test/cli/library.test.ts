import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/build';
import { createTempDirectory, runProcess } from '../support/command';

function createProject(files: Record<string, string>): string {
  const directory = createTempDirectory({ ...files, 'node_modules/.keep': '' });
  symlinkSync(ROOT, join(directory, 'node_modules/loclens'));
  return directory;
}

const CLIENT_SCRIPT = `(async () => {
  const proved = await check('Prove p := a < a + 1;', { language: 'loc', timeout: 60 });
  const script = await check('(declare-const x Int) (check-sat)');
  const broken = await check('Prove p := ;');
  const controller = new AbortController();
  const pending = check("State := {x: int} Init := x = 0; Step go := x' := x + 1; Safe s := x != 100000;", { signal: controller.signal, timeout: 9999 });
  setTimeout(() => controller.abort(), 100);
  const failures = await Promise.all([pending, check('', { timeout: -1 })].map((each) => each.catch(({ name }) => name)));
  console.log(proved.tasks[0].verdict, script.tasks[0].verdict, broken.diagnostics[0].severity, ...failures);
})();`;

test.each([
  ['main.mjs', `import { check } from 'loclens';\n${CLIENT_SCRIPT}`],
  ['main.cjs', `const { check } = require('loclens');\n${CLIENT_SCRIPT}`],
])('%s gets its reports, and then exits without being killed', async (name, text) => {
  expect(await runProcess(process.execPath, [name], createProject({ [name]: text }))).toEqual({
    code: 0,
    stdout: 'unsat sat error AbortError RangeError\n',
    stderr: '',
  });
});

test('the type declarations reject an invalid verdict', async () => {
  const text =
    "import { check } from 'loclens';\nexport const wrong = (await check('')).tasks[0].verdict === 'proved';";
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  const { stdout } = await runProcess(
    process.execPath,
    [compiler, '--noEmit', '--strict', '--module', 'nodenext', 'main.mts'],
    createProject({ 'main.mts': text }),
  );
  expect(stdout.trim().split('\n')).toEqual([expect.stringMatching(/^main.mts\(2,.*no overlap/)]);
});
