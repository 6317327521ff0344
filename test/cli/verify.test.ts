// `verify` as a gate, and the certificates that `check --certificates` stores for it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { TaskVerification } from '../../server/src/api/certificates/verify';
import { FIXTURE_DIRECTORY } from '../checker/fixtures';
import { createTempDirectory, runLoclens } from '../support/command';

interface FileReport {
  readonly path: string;
  readonly tasks: readonly TaskVerification[];
  readonly uncovered: readonly string[];
  readonly diagnostics: readonly { readonly code: string }[];
  readonly reasonCode?: string;
}

const CERTIFICATES = 'proofs/a.loc.cert.json';
const TWO_TASKS = 'Prove first := a < a + 1;\nProve second := b < b + 2;\n';
const COUNTER = "State := {x: int, y: int} Init := x = 0; y = 0; Step up := x' := x + 1; y' := y + x;\n";

const runCheck = (directory: string, ...args: string[]): ReturnType<typeof runLoclens> =>
  runLoclens(directory, ['check', '--timeout', '120', '--certificates', 'proofs', ...args]);

/** Returns a directory with `text` in `a.loc`, and with its certificates. */
async function runCertify(text: string, ...args: string[]): Promise<string> {
  const directory = createTempDirectory({ 'a.loc': text });
  await runCheck(directory, ...args, 'a.loc');
  return directory;
}

async function runVerify(
  directory: string,
  ...args: string[]
): Promise<FileReport & { code: number; summary: string[] }> {
  const { code, stdout } = await runLoclens(directory, ['verify', '--json', ...args, 'a.loc', CERTIFICATES]);
  const report = JSON.parse(stdout) as FileReport;
  const summary = report.tasks.map(({ name, outcome, reasonCode }) => `${name} ${reasonCode ?? outcome}`);
  return { ...report, code, summary };
}

const writeSpecification = (directory: string, text: string): void => writeFileSync(join(directory, 'a.loc'), text);

const readStoredNames = (directory: string): string[] =>
  (JSON.parse(readFileSync(join(directory, CERTIFICATES), 'utf8')) as FileReport).tasks.map(({ name }) => name);

describe('verify', () => {
  test('accepts every certificate of format 1', async () => {
    const { stdout } = await runLoclens(FIXTURE_DIRECTORY, ['verify', '--json', '.', '.']);
    const tasks = (JSON.parse(stdout) as { files: FileReport[] }).files.flatMap((file) => file.tasks);
    expect(tasks).toHaveLength(16);
    expect(tasks.filter(({ holds, outcome }) => !holds || outcome === 'undecided')).toEqual([]);
  });

  test('fails for a certified violation, unless --task excludes it', async () => {
    const directory = await runCertify(`${COUNTER} Safe small := x < 2; Prove fine := 1 = 1;`);
    expect(await runVerify(directory)).toMatchObject({
      code: 1,
      tasks: [
        { name: 'small', verdict: 'sat', expected: 'unsat', holds: true, outcome: 'failed' },
        { name: 'fine', holds: true, outcome: 'passed' },
      ],
    });
    expect(await runLoclens(directory, ['verify', 'a.loc', 'proofs'])).toMatchObject({
      code: 1,
      stdout: '✗ small: sat is confirmed, but the task expects unsat\n✓ fine: unsat is confirmed\n',
    });
    expect(await runVerify(directory, '--task', 'fine')).toMatchObject({ code: 0, summary: ['fine passed'] });
    expect((await runVerify(directory, '--task', 'fine', '--task', 'misspelt')).code).toBe(2);
  });

  test('fails for a task without a certificate, for a changed task, and for a removed one', async () => {
    const directory = await runCertify(TWO_TASKS);
    writeSpecification(directory, 'Prove first := a < a; Prove third := 1 = 1;');
    expect(await runVerify(directory)).toMatchObject({
      code: 1,
      summary: ['first obligation-not-refuted', 'third missing-certificate', 'second unknown-task'],
      uncovered: ['third'],
    });
  });

  test('--task includes exactly the invariants that a proof assumes', async () => {
    const invariants = 'Invariant base := x >= 0; Invariant sum := y >= 0; Invariant wrong := x < 5;';
    const directory = await runCertify(COUNTER + invariants);
    expect(await runVerify(directory, '--task', 'sum')).toMatchObject({
      code: 0,
      summary: ['base/init passed', 'base/up passed', 'sum/init passed', 'sum/up passed'],
    });
    writeSpecification(directory, COUNTER + invariants.replace('x >= 0', 'x >= 1'));
    expect((await runVerify(directory, '--task', 'sum')).code).toBe(1);
  });

  test.each([
    ['vacuous', 'Clauses := a < 0; a > 0; Prove p := 1 = 1;', 'noted'],
    ['unsatisfiable-init', "State := {x: int} Init := x < x; Step up := x' := x + 1; Safe p := x = 0;", 'noted'],
    ['unsatisfiable-premises', 'Prove p := a < b, b < a --> c = 0;', 'passed'],
  ])('warns of %s', async (code, text, outcome) => {
    expect(await runVerify(await runCertify(text))).toMatchObject({
      code: 0,
      tasks: [{ outcome }],
      diagnostics: [{ code }],
    });
  });

  test('fails for a constraint that contradicts the axioms', async () => {
    const task = 'Default_sort := real; Parameters := {a, b} Constrain empty := a < x; x < b;';
    const directory = await runCertify(task);
    expect((await runVerify(directory)).code).toBe(0);
    writeSpecification(directory, `${task} Clauses := a < b;`);
    expect(await runVerify(directory)).toMatchObject({ code: 1, summary: ['empty missing-formula'] });
  });

  test.each([
    ['{"format":1,"tasks":[', 'invalid-json'],
    ['{"format":2}', 'unsupported-format'],
    ['{"format":1,"tasks":[null]}', 'malformed-data'],
  ])('fails for the certificate file %s', async (text, reasonCode) => {
    expect(await runVerify(createTempDirectory({ 'a.loc': TWO_TASKS, [CERTIFICATES]: text }))).toMatchObject({
      code: 1,
      reasonCode,
    });
  });

  test('fails if there is nothing to verify', async () => {
    const directory = createTempDirectory({
      'a.smt2': '(assert false)',
      'a.smt2.cert.json': '{"format":1,"tasks":[]}',
    });
    expect((await runLoclens(directory, ['verify', '.', '.'])).code).toBe(1);
  });

  test('accepts only a single unsat without an error from --solver', async () => {
    const directory = await runCertify('Prove p := 1 = 1;');
    for (const [output, expected] of [
      ['success\r\nunsat\r\n', 'passed'],
      ['sat', 'obligation-not-refuted'],
      ['unknown', 'solver-unknown'],
      ['(error "x")\nunsat', 'solver-failure'],
      ['unsat\nsat', 'solver-failure'],
      ['', 'solver-failure'],
    ]) {
      writeFileSync(join(directory, 'solver.mjs'), `console.log(${JSON.stringify(output)});`);
      const { summary } = await runVerify(directory, '--solver', `"${process.execPath}" solver.mjs`);
      expect(summary, output).toEqual([`p ${expected}`]);
    }
  });
});

describe('check --certificates', () => {
  const TREE = { 'specs/a.loc': TWO_TASKS, 'specs/inner/a.loc': 'Prove other := 1 = 1;' };

  test('mirrors a tree, which verify checks file by file', async () => {
    const directory = createTempDirectory(TREE);
    expect((await runCheck(directory, 'specs')).code).toBe(0);
    expect(readdirSync(join(directory, 'proofs'), { recursive: true }).sort()).toEqual([
      'a.loc.cert.json',
      'inner',
      join('inner', 'a.loc.cert.json'),
    ]);
    expect((await runLoclens(directory, ['verify', 'specs', 'proofs'])).code).toBe(0);
    writeFileSync(join(directory, 'specs/inner/new.loc'), TWO_TASKS);
    expect(await runLoclens(directory, ['verify', 'specs', 'proofs'])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('[missing-certificate]') as string,
    });
  });

  test('refuses to store two files under one name, and reports the verdicts of both', async () => {
    const directory = createTempDirectory(TREE);
    const { code, stdout } = await runCheck(directory, ...Object.keys(TREE));
    expect([code, stdout]).toEqual([2, expect.stringContaining('other: proved')]);
    expect(readStoredNames(directory)).toEqual(['first', 'second']);
  });

  test('retains a certificate that holds, and drops one that does not', async () => {
    const directory = await runCertify(`${TWO_TASKS} Prove third := c = c; Prove fourth := d = d;`);
    writeSpecification(directory, `${TWO_TASKS} Prove third := c = d;`);
    await runCheck(directory, '--task', 'first', 'a.loc');
    expect(readStoredNames(directory)).toEqual(['first', 'second']);
  });

  test('retains the certificate of a task that the run leaves undecided', async () => {
    const directory = await runCertify(`${COUNTER} Safe natural := y >= 0;`);
    expect((await runCheck(directory, '--budget', '1', 'a.loc')).code).toBe(3);
    expect((await runVerify(directory)).code).toBe(0);
  });

  test.each([
    ['a file in place of the directory', 'proofs'],
    ['a later format', CERTIFICATES],
  ])('reports the verdicts and changes nothing after %s', async (_, path) => {
    const directory = createTempDirectory({ 'a.loc': TWO_TASKS, [path]: '{"format":2}' });
    const { code, stdout, stderr } = await runCheck(directory, 'a.loc');
    expect([code, stdout]).toEqual([2, expect.stringContaining('second: proved')]);
    expect(stderr).toContain('cannot write the certificates of a.loc');
    expect(readFileSync(join(directory, path), 'utf8')).toBe('{"format":2}');
  });

  test('replaces a damaged file', async () => {
    const directory = createTempDirectory({ 'a.loc': TWO_TASKS, [CERTIFICATES]: '<<<<<<<' });
    expect((await runCheck(directory, 'a.loc')).code).toBe(0);
    expect(readStoredNames(directory)).toEqual(['first', 'second']);
  });
});

describe('a valid certificate of a different task', () => {
  test('does not pass a template that has no suitable instance', async () => {
    const createText = (template: string): string =>
      `State := {x: int, y: int} Init := x = 0; y = 0; Step s := x' := x + 1; Safe p := x >= 0; Template t for p := ${template};`;
    const directory = await runCertify(createText('x >= ?a'));
    expect(await runVerify(directory)).toMatchObject({ code: 0, summary: ['p passed', 't passed'] });
    writeSpecification(directory, createText('y = ?a'));
    expect(await runVerify(directory)).toMatchObject({ code: 1, summary: ['p passed', 't no-template-instance'] });
  });

  test('passes the projection TRUE only if it is the strongest', async () => {
    const createText = (names: string): string =>
      `Fixed := {a: int, b: int, c: int} Project k onto ${names} := a < c; c < b;`;
    const directory = await runCertify(createText('a'));
    expect(await runVerify(directory)).toMatchObject({ code: 0, summary: ['k passed'] });
    writeSpecification(directory, createText('a, b'));
    expect(await runVerify(directory)).toMatchObject({ code: 1, summary: ['k trivial-formula'] });
  });

  test('passes an interpolation task with a note that the interpolant is missing', async () => {
    const directory = await runCertify('Query i := a < c; c < a;');
    writeSpecification(directory, 'Interpolate i := { a < c; } { c < a; }');
    expect(await runLoclens(directory, ['verify', 'a.loc', 'proofs'])).toMatchObject({
      code: 0,
      stdout: '✓ i: unsat is confirmed, but the certificate lacks an interpolant\n',
    });
  });
});
