// Tests which results an edit preserves, which it invalidates, and which jobs it causes.
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { FileAnalysis } from '../../server/src/api/analysis/file-analysis';
import { getFormulaSpans } from '../../server/src/api/results/outcome';
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import { JobRunner } from '../../server/src/runtime/job-runner';
import { Pool } from '../../server/src/runtime/pool';
import { DIST } from '../support/build';

const TIMEOUT_SECONDS = 60;
const TEXT = `Extension_functions := {(f, 1), (g, 1)}
Clauses := (FORALL x, y). x <= y --> f(x) <= f(y); (FORALL x). g(x) >= 0;
Query refuted := a <= b; c = 7; f(b) < f(a);
Query satisfied := g(d) = 3;`;

const pool = new Pool({ script: join(DIST, 'solver.js') });
beforeAll(loadParsers);
afterAll(() => pool.dispose());

/**
 * Checks `TEXT` and replaces it by each of `texts` in order. Returns the remaining verdicts and the jobs that a save
 * then starts.
 */
async function analyseEdits(
  ...texts: string[]
): Promise<{ verdicts: unknown[]; jobs: string[]; analysis: FileAnalysis }> {
  const jobRunner = new JobRunner(pool);
  const analysis = new FileAnalysis(jobRunner);
  const saveFile = (): Promise<void> => {
    void analysis.checkLocality(TIMEOUT_SECONDS);
    analysis.checkTasks(TIMEOUT_SECONDS);
    return analysis.waitForJobs();
  };
  analysis.update(readSpecification('loc', TEXT));
  await saveFile();
  for (const text of texts) analysis.update(readSpecification('loc', text));
  const verdicts = analysis.getTaskStates().map(({ result }) => result?.verdict);
  const runSpy = vi.spyOn(jobRunner, 'run');
  await saveFile();
  return { verdicts, jobs: runSpy.mock.calls.map(([{ kind }]) => kind), analysis };
}

test.each([
  ['a comment and spacing', 'Query refuted :=', '% why\nQuery   refuted :=\n', ['unsat', 'sat'], []],
  ['the goal of one task', '= 3', '= 4', ['unsat', undefined], ['task']],
  ['a clause that the proof uses', 'a <= b', 'a >= b', [undefined, 'sat'], ['task']],
  ['a clause that the proof does not use', 'c = 7', 'c = 8', ['unsat', 'sat'], []],
  [
    'an axiom that the proof uses',
    'f(x) <= f(y)',
    'f(x) >= f(y)',
    [undefined, undefined],
    ['locality', 'task', 'task'],
  ],
  // The proof remains valid, but the new axioms might make it vacuous.
  ['an axiom that the proof does not use', '>= 0', '>= 5', ['unsat', undefined], ['locality', 'task', 'task']],
  ['the syntax', 'c = 7', 'c = ', [], []],
])('an edit to %s', async (_, before, after, verdicts, jobs) => {
  const actual = await analyseEdits(TEXT.replace(before, after));
  expect([actual.verdicts, actual.jobs]).toEqual([verdicts, jobs]);
});

test('undoing an edit restores the verdicts without the solver', async () => {
  const { verdicts, jobs } = await analyseEdits(TEXT.replace('<= f(y)', '> f(y)'), TEXT.replace('c = 7', 'c ='), TEXT);
  expect([verdicts, jobs]).toEqual([['unsat', 'sat'], []]);
});

test('a verdict is retained if the solver times out after it, and the missing interpolant reports the timeout', async () => {
  const jobRunner = new JobRunner(pool);
  vi.spyOn(jobRunner, 'run').mockImplementation((_, { onPartialResult }) => {
    onPartialResult?.({
      verdict: 'unsat',
      reason: { code: 'ground-refutation' },
      stats: { instances: 0, milliseconds: 1 },
    });
    return Promise.resolve({ failure: { cause: 'time' } });
  });
  const analysis = new FileAnalysis(jobRunner);
  analysis.update(readSpecification('loc', 'Interpolate cut := { a < b; } { b < a; }'));
  analysis.checkTasks(TIMEOUT_SECONDS);
  await analysis.waitForJobs();
  const failure: unknown = expect.stringContaining('time limit');
  expect(analysis.getTaskStates()[0].result).toMatchObject({ verdict: 'unsat', interpolants: [{ failure }] });
});

test('the core of a reused proof refers to the current spans of its clauses', async () => {
  const text = TEXT.replace('a <= b; c = 7;', 'c = 8; e = 1; a <= b;');
  const [{ task, result }] = (await analyseEdits(text)).analysis.getTaskStates();
  const coreTexts = getFormulaSpans(task, result!.core!.formulas).map(({ start, end }) => text.slice(start, end));
  expect(coreTexts).toEqual(['(FORALL x, y). x <= y --> f(x) <= f(y)', 'a <= b', 'f(b) < f(a)']);
});
