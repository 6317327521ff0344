import { describe, expect, test } from 'vitest';
import { getMostSevereCode } from '../../server/src/cli/exit';
import { createTempDirectory, runLoclens, type CommandResult } from '../support/command';

const AXIOMS =
  'Default_sort := real;\nExtension_functions := {(f, 1)}\nClauses := (FORALL x, y). x <= y --> f(x) <= f(y);\n';
const HOLDS = 'Prove holds := f(1) <= f(2);\n';
const FAILS = 'Prove fails := f(2) <= f(1);\n';
const NONTERMINATING =
  'Constants := {(x, int), (y, int), (z, int)} Query endless := x * x * x + y * y * y + z * z * z = 42;\n';

interface FileReport {
  path: string;
  diagnostics: { code: string }[];
  tasks: { name: string; verdict: string }[];
}

const runCheck = (text: string | Uint8Array, ...options: string[]): Promise<CommandResult> =>
  runLoclens(createTempDirectory({ 'a.loc': text }), ['check', '--timeout', '60', ...options, 'a.loc']);

const getFileReports = ({ stdout }: CommandResult): FileReport[] =>
  (JSON.parse(stdout) as { files: FileReport[] }).files;
const getVerdicts = (run: CommandResult): string[] =>
  getFileReports(run).flatMap(({ tasks }) => tasks.map(({ verdict }) => verdict));

describe('the exit code', () => {
  test.each([
    ['0 if every expectation holds', HOLDS + 'Query free := f(0) = 1;', 0],
    ['1 if one fails', HOLDS + FAILS, 1],
    ['2 if the input has errors', FAILS + 'Query := <;', 2],
  ])('is %s', async (_, tasks, code) => {
    expect((await runCheck(AXIOMS + tasks)).code).toBe(code);
  });

  test('is 3 if a task is undecided', async () => {
    const run = await runCheck(NONTERMINATING, '--timeout', '0.5');
    expect([run.code, run.stdout]).toEqual([3, expect.stringContaining('time limit')]);
  });

  test('is the most severe of the individual codes', () => {
    expect([getMostSevereCode([0, 3]), getMostSevereCode([3, 1, 0]), getMostSevereCode([3, 1, 2])]).toEqual([3, 1, 2]);
  });
});

test('a function that no axiom constrains is listed as local', async () => {
  const run = await runCheck('Extension_functions := {(g, 1)} Query := g(0) = 1;', '--json');
  expect(JSON.parse(run.stdout)).toMatchObject({ files: [{ locality: [{ symbols: ['g'], status: 'local' }] }] });
});

test('the JSON report has the documented fields', async () => {
  const run = await runCheck(AXIOMS + HOLDS + FAILS, '--json');
  const expectLine = (lineNumber: number): object => ({ start: { line: lineNumber } });
  const expectAny = (type: unknown): unknown => expect.any(type);
  expect(JSON.parse(run.stdout)).toMatchObject({
    format: 1,
    files: [
      {
        path: 'a.loc',
        diagnostics: [
          { code: 'proved', severity: 'hint', range: expectLine(3) },
          { code: 'counter-model', severity: 'warning', message: expectAny(String), range: expectLine(4) },
        ],
        locality: [{ symbols: ['f'], level: 1, status: 'local', reason: expectAny(String) }],
        tasks: [
          {
            name: 'holds',
            verdict: 'unsat',
            core: [expectLine(2), expectLine(3)],
            stats: { instances: expectAny(Number), milliseconds: expectAny(Number) },
          },
          {
            name: 'fails',
            verdict: 'sat',
            reason: expectAny(String),
            model: { total: true, text: expectAny(Array), smtlib: expectAny(String) },
          },
        ],
      },
    ],
  });
});

test('the readable report has excerpts, cores and models', async () => {
  const { stdout } = await runCheck(`${AXIOMS}${HOLDS}Prove fails := a = 2 --> f(a) <= g(1);\n`);
  expect(stdout).toMatch(/warning\[undeclared-function\].*\n +a\.loc:5:34\n5 \| Prove fails.*\n +\| {34}\^\n/);
  expect(stdout).toMatch(/✓ holds: proved[^]*line 3: \(FORALL x, y\)[^]*✗ fails: counter-model[^]*a = 2/);
  expect(stdout).toContain('2 tasks in 1 file: 1 passed, 1 failed');
});

describe('inputs', () => {
  test('a directory expands to the specifications in it, whatever their names', async () => {
    const directory = createTempDirectory({
      'my specs/é.loc': AXIOMS + HOLDS,
      'my specs/deep/b.smt2': '(check-sat)',
      'my specs/notes.txt': '<',
    });
    const run = await runLoclens(directory, ['check', '--json', 'my specs']);
    expect(getFileReports(run).map(({ path }) => path)).toEqual(['my specs/deep/b.smt2', 'my specs/é.loc']);
    expect(getVerdicts(run)).toEqual(['sat', 'unsat']);
  });

  test.each([AXIOMS + HOLDS, '; a script\n(assert false) (check-sat)'])('- is standard input', async (text) => {
    expect(getVerdicts(await runLoclens(createTempDirectory(), ['check', '--json', '-'], text))).toEqual(['unsat']);
  });

  test('encoding, line endings, whitespace and keyword case do not change the verdicts', async () => {
    const text = `% café\n${AXIOMS}${HOLDS}Prove fails := f(a' - 1) <= f(-1);\n`;
    const files = {
      'mark.loc': `\ufeff${text}`,
      'utf16le.loc': Buffer.from(`\ufeff${text}`, 'utf16le'),
      'utf16be.loc': Buffer.from(text, 'utf16le').swap16(),
      'latin1.loc': Buffer.from(text, 'latin1'),
      'crlf.loc': text.replaceAll('\n', '\r\n'),
      'cr.loc': text.replaceAll('\n', '\r'),
      'spaces.loc': text.replaceAll(' := ', '\t:=\u00a0').trimEnd(),
      'pasted.loc': text.replace("a' - 1", 'a′ − 1'),
      'case.loc': text.replace('FORALL', 'forall').replace('Prove', 'prove'),
    };
    const run = await runLoclens(createTempDirectory(files), ['check', '--json', '.']);
    expect(getVerdicts(run)).toEqual(Object.keys(files).flatMap(() => ['unsat', 'sat']));
  });

  test('an empty file has no errors', async () => {
    const run = await runCheck('', '--json');
    expect([run.code, getVerdicts(run)]).toEqual([0, ['sat']]);
  });
});

describe('bad input gets a message and no stack trace', () => {
  const FILES = {
    'binary.loc': Buffer.from([0x1b, 0x5b, 0x32, 0x4a, 0xff, 0x01, 0x02]),
    'deep.loc': `Query := ${'('.repeat(100_000)}a${')'.repeat(100_000)} < 1;`,
    'empty/notes.txt': '',
  };

  test.each([
    [['check', 'missing.loc'], 'there is no such file'],
    [['check', 'empty'], 'contains no .loc'],
    [['check', 'binary.loc'], 'error[syntax]'],
    [['check', 'deep.loc'], 'error[limit]'],
    [['check', '--timeout', 'soon', 'deep.loc'], 'positive number'],
    [['check'], 'missing required argument'],
    [['prove'], 'unknown command'],
    [['reduce', 'empty'], 'it is a directory'],
  ])('%j', async (args, message) => {
    const { code, stdout, stderr } = await runLoclens(createTempDirectory(FILES), args);
    expect([code, stdout + stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stdout + stderr).not.toMatch(/^\s+at /m);
    expect(stdout).not.toContain('\u001b');
  });

  test('a file that cannot be read does not stop the others, and the report is still JSON', async () => {
    const run = await runLoclens(createTempDirectory({ 'a.loc': AXIOMS + HOLDS }), [
      'check',
      '--json',
      'missing.loc',
      'a.loc',
    ]);
    expect(getFileReports(run)).toMatchObject([
      { diagnostics: [{ code: 'unreadable' }] },
      { tasks: [{ verdict: 'unsat' }] },
    ]);
    expect(run.code).toBe(2);
  });
});

describe('options', () => {
  test('--task checks only the named task', async () => {
    const run = await runCheck(AXIOMS + HOLDS + FAILS + NONTERMINATING, '--json', '--task', 'holds');
    expect([run.code, getVerdicts(run)]).toEqual([0, ['unsat']]);
    const unknown = await runCheck(AXIOMS + HOLDS, '--task', 'other');
    expect([unknown.code, unknown.stderr]).toEqual([2, expect.stringContaining('the file has holds')]);
  });

  test('--task also checks the invariants that a proof assumes', async () => {
    const system =
      "State := {x} Init := x = 0; Step up := x' = x + 1; Invariant low := x <= 5; Invariant lie := x < 0;";
    const run = await runCheck(`${system} Invariant other := x = x;`, '--task', 'low');
    expect([run.code, run.stdout.includes('lie/init'), run.stdout.includes('other')]).toEqual([1, true, false]);
  });

  test('--brief still reports that every run is stuck', async () => {
    const system = "State := {x} Init := x = 0; Step down := x > 0; x' = x - 1; Safe s within 9 := x >= 0;";
    expect((await runCheck(system, '--brief')).stdout).toContain('no step is enabled');
  });

  test('--strict fails on contradictory axioms, and not on axioms that are not local', async () => {
    const vacuous = 'Clauses := n > 0; n < 0; Prove p := 1 = 2;';
    expect([(await runCheck(vacuous)).code, (await runCheck(vacuous, '--strict')).code]).toEqual([0, 1]);
    const steps = 'Extension_functions := {(a, 1)} Clauses := (FORALL i). a(i) <= a(i + 1); Prove p := a(0) <= a(2);';
    expect((await runCheck(steps, '--strict')).code).toBe(0);
  });

  test('--strengthen reports why it found no clauses', async () => {
    const { stdout } = await runCheck(
      "State := {x} Init := x = 0; Step up := x' = x + 1; Invariant low := x < 2;",
      '--strengthen',
    );
    expect(stdout).toContain('low was not strengthened: the invariant is false after the steps up, up');
  });

  test('--strengthen uses the bounds that an Interval puts on constants', async () => {
    const system = "State := {x, y} Init := x = 0; y = 0; Step copy := x' = y; Invariant low := x <= n;";
    const { stdout } = await runCheck(`Interval := 0 <= x <= 10; ${system}`, '--strengthen');
    expect(stdout).toContain('inductive together with');
  });
});

describe('a model is explained', () => {
  test.each([
    ['by a hypothesis that was written as a claim', 'Prove p := a >= 0; a + 1 > 0;', /a premise goes before `-->`/],
    ['by a missing Init', 'State := {x} Invariant up := x >= 0;', /has no `Init`/],
    ['by its inputs', "State := {x} Init := x = 0; Step up := x' = k; Safe s within 2 := x = 0;", /up\(k = -?\d+\)/],
    ['by a division by zero', 'Default_sort := real; Prove p := x / x = 1;', /`x \/ x` divides by zero here/],
    [
      'with the names of its witnesses, after a step',
      "Extension_functions := {(pc, 1, free, int)} State := {pc} Step go := pc'(p) = 1; Invariant idle := (FORALL p). pc(p) <= 1;",
      /where p = p_1, pc'\(p_1\) = \d/,
    ],
    ['by the clause that it violates', 'Prove p :=\n  a = a;\n  a < b;', /false in it:\s+line 3: a < b\n\n/],
    [
      'by the witness of the clause that it violates',
      'Extension_functions := {(f, 1)} Clauses := (FORALL i). f(i) = ite(i = 7, 0, 1); Prove p := (FORALL i). f(i) >= 0; (FORALL i). f(i) > 0;',
      /line 1: \(FORALL i\)\. f\(i\) > 0\s+where i = 7, f\(i\) = 0/,
    ],
    [
      'by a pointer that is null',
      'Extension_functions := {(key, 1, pointer, int)} Clauses := (FORALL p). key(p) > 0; Prove p := key(a) > 0;',
      /the goal may need the guard `a != null`/,
    ],
    [
      'by the sections that the task does not assume',
      'State := {x} Init := x = 0; Prove p := x = 0;',
      /assumes neither `Init`/,
    ],
    [
      'with the members of an enumeration',
      `Default_sort := scalar; State := {light} Clauses := red != green;
       Init := light = red; Step go := light' = green; Safe s within 2 := light = red;`,
      /initially\s+light = red[^]*go\s+light = green/,
    ],
    [
      'by the values that get-value requests',
      '(declare-const n Int) (assert (= n 3)) (check-sat) (get-value (n (+ n 1)))',
      /n = 3\s+\(\+ n 1\) = 4/,
    ],
    [
      'by an array that get-value requests',
      '(declare-const a (Array Int Int)) (assert (= (select a 1) 7)) (check-sat) (get-value (a))',
      /get-value:\s+.*\ba\b.*7/,
    ],
  ])('%s', async (_, text, expected) => {
    expect((await runLoclens(createTempDirectory(), ['check', '--timeout', '60', '-'], text)).stdout).toMatch(expected);
  });
});

test('a proof about a step that is never taken is vacuous', async () => {
  const { stdout } = await runCheck(
    'State := {x} Init := x = 0; Step up := x = x + 1; Invariant low := x < 2; Safe s within 9 := x < 2;',
  );
  expect(stdout).toMatch(/the step has no primed symbol[^]*• low\/up: proved vacuously[^]*no step is enabled/);
});

test('a script whose assertions are all universal is not vacuous', async () => {
  const script =
    '(declare-fun f (Int) Int) (assert (forall ((x Int)) (< x (f x) 0))) (set-info :status unsat) (check-sat)';
  expect((await runLoclens(createTempDirectory(), ['check', '--timeout', '60', '-'], script)).stdout).toContain(
    '1 passed',
  );
});
