import { expect, test } from 'vitest';
import { createTempDirectory, runLoclens, type CommandResult } from '../support/command';

const TEXT = `Extension_functions := {(f, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y);
Query first := f(a) < f(b);
Query second := c <= d; f(d) < f(c);
`;

const runReduce = (text: string, ...options: string[]): Promise<CommandResult> =>
  runLoclens(createTempDirectory(), ['reduce', ...options, '-'], text);

test('lists the instances, definitions and congruences of the first task', async () => {
  const { code, stdout } = await runReduce(TEXT);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /Level 1: f.*\n {2}Instances[^]*f\(a\) <= f\(b\)[^]*Definitions[^]*Congruences[^]*Base theory/,
  );
});

test.each([
  ['--smt2', false],
  ['--unreduced', true],
])('%s gives a script with the same verdict', async (option, isQuantified) => {
  const { stdout } = await runReduce(TEXT, '--task', 'second', option);
  expect(stdout.includes('forall')).toBe(isQuantified);
  expect((await runLoclens(createTempDirectory(), ['check', '-'], stdout)).stdout).toContain('check1: unsatisfiable');
});

test.each([
  [TEXT, ['--task', 'third'], 'there is no task third; the file has first and second'],
  [TEXT, ['--smt2', '--unreduced'], 'cannot be used with'],
  ['Query := a <;', [], 'error[syntax]'],
])('rejects invalid options and input with exit code 2', async (text, options, message) => {
  expect(await runReduce(text, ...options)).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message) as unknown,
  });
});

test('a script in a theory that is not analysed is printed unchanged, and never as an empty problem', async () => {
  const script = '(declare-const v Int) (assert (= (seq.len (seq.unit v)) 5)) (check-sat)';
  const { stdout } = await runReduce(script, '--unreduced');
  expect((await runLoclens(createTempDirectory(), ['check', '-'], stdout)).stdout).toContain('check1: unsatisfiable');
  expect(await runReduce(script, '--smt2')).toMatchObject({ code: 2, stdout: '' });
});

test.each([
  [2, 'unsatisfiable'],
  [3, 'model'],
  [5, 'model'],
])('a Safe task within %i steps is unrolled, and its runs may get stuck', async (depth, verdict) => {
  const system = `State := {n, m} Init := n = 0; m = 0; Step up := n < 3; n' = n + 1; Safe s within ${depth} := n < 3; m = 0;`;
  const { stdout } = await runReduce(system, '--unreduced');
  expect((await runLoclens(createTempDirectory(), ['check', '-'], stdout)).stdout).toContain(`check1: ${verdict}`);
});

test('a script renames a sort and a function that a theory of SMT-LIB predefines', async () => {
  const directory = createTempDirectory({ 'a.loc': 'Sorts := {String} Fixed := {exp: String} Query := exp = exp;' });
  const { stdout } = await runLoclens(directory, ['reduce', '--unreduced', 'a.loc']);
  expect(stdout).toContain('(declare-fun exp! () String!)');
});
