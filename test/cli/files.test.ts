// Tests the command line with full disks, closed pipes, file permissions and terminal control characters.
import { chmodSync, linkSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI } from '../support/build';
import { createTempDirectory, runLoclens, runProcess, type CommandResult } from '../support/command';

const FAILS = 'Prove p := a < b;\n';
const createUnformattedQuery = (clauseCount: number): string => `Query :=\n${'a<b;\n'.repeat(clauseCount)}`;

/** Runs `commandLine` in Bash, with `loclens` defined as the built command. */
const runShell = (directory: string, commandLine: string): Promise<CommandResult> =>
  runProcess(
    'bash',
    ['-c', `loclens() { "$0" "$CLI" "$@"; }; CLI=$1; ${commandLine}`, process.execPath, CLI],
    directory,
  );

describe.skipIf(process.platform === 'win32')('on a POSIX system', () => {
  // With SIGXFSZ ignored, a file size limit causes the same partial write as a full disk.
  const FULL_DISK = "trap '' XFSZ; ulimit -f 2;";

  test.each(['', 'ln a.loc b.loc;'])('fmt on a full disk fails and changes nothing %s', async (link) => {
    const directory = createTempDirectory({ 'a.loc': createUnformattedQuery(400) });
    const { code, stderr } = await runShell(directory, `${link} ${FULL_DISK} loclens fmt a.loc`);
    expect([code, stderr]).toEqual([2, expect.stringContaining('cannot write a.loc')]);
    expect(readFileSync(join(directory, 'a.loc'), 'utf8')).toBe(createUnformattedQuery(400));
    expect(readdirSync(directory)).toEqual(link ? ['a.loc', 'b.loc'] : ['a.loc']);
  });

  test('output that does not fit on the disk is an error', async () => {
    const directory = createTempDirectory({ 'a.loc': createUnformattedQuery(400) });
    const { code, stderr } = await runShell(directory, `${FULL_DISK} loclens fmt - < a.loc > b.loc`);
    expect([code, stderr]).toEqual([2, expect.stringContaining('cannot write the output')]);
  });

  test.each([
    ['longer', 'Query:=a<b;'],
    ['shorter', 'Query    :=    a    <    b;'],
  ])('fmt preserves hard links and the mode of a file that gets %s', async (_, text) => {
    const directory = createTempDirectory({ 'a.loc': text });
    const [file, link] = [join(directory, 'a.loc'), join(directory, 'b.loc')];
    chmodSync(file, 0o750);
    linkSync(file, link);
    expect((await runLoclens(directory, ['fmt', 'a.loc'])).code).toBe(0);
    expect([readFileSync(link, 'utf8'), statSync(file).mode & 0o777]).toEqual(['Query := a < b;\n', 0o750]);
    expect(readdirSync(directory)).toEqual(['a.loc', 'b.loc']);
  });

  test('a closed pipe changes neither the exit code nor the files written', async () => {
    const directory = createTempDirectory({ 'a.loc': 'Prove p:=a=a;', 'b.loc': 'Prove p:=a<b;' });
    expect(await runShell(directory, 'set -o pipefail; loclens check . | true')).toMatchObject({ code: 1, stderr: '' });
    expect(await runShell(directory, 'set -o pipefail; loclens fmt . | true')).toMatchObject({ code: 0, stderr: '' });
    expect(readFileSync(join(directory, 'b.loc'), 'utf8')).toBe(FAILS);
  });

  // Use a path that is too long, because permissions do not restrict root.
  test('an unreadable subdirectory is reported, a FIFO is skipped, and the other files are checked', async () => {
    const directory = createTempDirectory({ 'z.loc': FAILS });
    const createDeepPath = `for i in {1..20}; do mkdir ${'d'.repeat(250)}; cd ${'d'.repeat(250)}; done`;
    const commandLine = `mkfifo pipe.loc; ln -s pipe.loc link.loc; ln -s /dev/zero device.loc; (${createDeepPath}); loclens check .; code=$?; rm -r d*; exit $code`;
    const { code, stdout, stderr } = await runShell(directory, commandLine);
    expect([code, stdout]).toEqual([2, expect.stringContaining('z.loc')]);
    expect(stderr).toMatch(/^error: cannot read d+\/.*: the path is too long\n$/);
  });
});

test('--task skips another task with the same goal', async () => {
  const directory = createTempDirectory({ 'a.loc': 'Prove chosen := x < y; Prove twin := x < y;' });
  const { stdout } = await runLoclens(directory, ['check', '--task', 'chosen', 'a.loc']);
  expect([stdout.includes('chosen'), stdout.includes('twin')]).toEqual([true, false]);
});

test('control characters in a name are printed unescaped only in scripts for other solvers', async () => {
  const name = 'a\x1b[31m\x9b\u202eb';
  const directory = createTempDirectory({
    'a.smt2': `(declare-const |${name}| Int) (assert (> |${name}| 7)) (check-sat)`,
  });
  const getOutput = async (...args: string[]): Promise<string> =>
    (await runLoclens(directory, [...args, 'a.smt2'])).stdout;
  expect(await getOutput('reduce')).toContain('a�[31m��b');
  expect(await getOutput('reduce', '--unreduced')).toContain(name);
  expect(await getOutput('check', '--json')).toContain(String.raw`a\u001b[31m\u009b\u202eb`);
});
