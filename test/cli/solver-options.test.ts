// Tests the options of `check` that limit or report the solver's work.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Deadline } from '../../server/src/base/deadline';
import { loadZ3 } from '../../server/src/solver/z3/library';
import { withScript } from '../../server/src/solver/z3/z3-solver';
import { createTempDirectory, runLoclens } from '../support/command';

const SPECIFICATION = `Default_sort := real; Extension_functions := {(f, 1), (g, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);
(FORALL x). g(x) >= 0;
Prove holds := f(1) <= f(2);
Prove fails := f(2) <= f(1);
`;
const SUM_OF_CUBES =
  'Constants := {(x, int), (y, int), (z, int)} Query cubes := x * x * x + y * y * y + z * z * z = 42;';

interface Report {
  files: { tasks: { verdict: string; reasonCode?: string; stats: object }[] }[];
}

/** Returns the JSON report for `text`, without its `milliseconds` fields. */
async function getReport(text: string, ...options: string[]): Promise<Report> {
  const { stdout } = await runLoclens(createTempDirectory({ 'a.loc': text }), ['check', '--json', ...options, 'a.loc']);
  return JSON.parse(stdout, (key, value: unknown) => (key === 'milliseconds' ? undefined : value)) as Report;
}

test.each([
  ['decided tasks', SPECIFICATION, [{ verdict: 'unsat' }, { verdict: 'sat' }]],
  ['a task that uses up the budget', SUM_OF_CUBES, [{ verdict: 'unknown', reasonCode: 'timeout' }]],
])('two runs with --budget give the same report for %s', async (_, text, expectedTasks) => {
  const options = ['--budget', '200', '--explain'];
  const report = await getReport(text, ...options);
  expect(report.files[0].tasks).toMatchObject(expectedTasks);
  expect(await getReport(text, ...options)).toEqual(report);
});

test('--explain prints the methods and the instance count of each axiom', async () => {
  const args = ['check', '--budget', '2000', '--explain', '--task', 'fails', 'a.loc'];
  const { stdout } = await runLoclens(createTempDirectory({ 'a.loc': SPECIFICATION }), args);
  expect(stdout).toMatch(/methods:\n +instances +exhausted +1 turn, work \d+, .*\n +locality +decided +1 turn/);
  expect(stdout).toMatch(/instances of each axiom:\n +1 +line 2: .*\n +0 +line 3: /);
});

test('the JSON report has methods and axioms only with --explain', async () => {
  const getStats = async (...options: string[]): Promise<object> =>
    (await getReport(SPECIFICATION, '--budget', '2000', '--task', 'holds', ...options)).files[0].tasks[0].stats;
  expect(await getStats()).toEqual({ instances: 1 });
  expect(await getStats('--explain')).toMatchObject({
    methods: [{ name: 'instances', turns: 1, ended: 'decided' }],
    axioms: [
      { range: { start: { line: 1 } }, instances: 1 },
      { range: { start: { line: 2 } }, instances: 0 },
    ],
  });
});

test('--dump creates the directory and writes scripts that Z3 parses and decides', async () => {
  const directory = createTempDirectory({ 'a.loc': SPECIFICATION });
  const { code } = await runLoclens(directory, ['check', '--budget', '2000', '--dump', 'out/queries', 'a.loc']);
  expect(code).toBe(1);
  await loadZ3();
  const dumpDirectory = join(directory, 'out/queries');
  const answers = readdirSync(dumpDirectory).map((name) => {
    const script = readFileSync(join(dumpDirectory, name), 'utf8');
    expect(name).toMatch(/\.smt2$/);
    expect(script, name).toMatch(/\(check-sat\)\s*$/);
    // `withScript` throws a `SolverError` if Z3 rejects the script.
    return withScript(script, (solver) => solver.check(Deadline.fromBudget(2000)));
  });
  expect(new Set(answers)).toEqual(new Set(['sat', 'unsat']));
});
