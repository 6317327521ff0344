// A task that computes a formula passes only if the formula is informative.
import { expect, test } from 'vitest';
import { getOutcome, getVerdictLabel } from '../../server/src/api/results/outcome';
import { TRUE } from '../../server/src/logic/term';
import { solveSnippet } from './markers';

async function getLastOutcome(text: string): Promise<string[]> {
  const { task, result } = (await solveSnippet(text)).snapshot.tasks.at(-1)!;
  return [getOutcome(task, result!), getVerdictLabel(task, result!)];
}

const PARAMETER = 'Parameters := {p: int} Fixed := {a: int}';

test.each([
  [`${PARAMETER} Constrain c := 0 < a; a < p;`, 'passed', 'weakest constraint'],
  [`${PARAMETER} Constrain c := a < p;`, 'undecided', 'unknown'],
  [`${PARAMETER} Axiom large := p > 5; Constrain c := 0 < a; a < p;`, 'undecided', 'unknown'],
  [`${PARAMETER} Axiom none := p > 5; p < 5; Constrain c := a < p;`, 'noted', 'weakest constraint, vacuously'],
  [`${PARAMETER} Project c onto p := a < p;`, 'passed', 'strongest consequence'],
  [
    `${PARAMETER} State := {x: int} Init := x = 0; x = 1; Step s := x' = x + 1; Safe low := x <= 3;
     Precondition c for low := p <= ?k;`,
    'noted',
    'weakest constraint, vacuously',
  ],
  [
    `${PARAMETER} State := {x: int} Init := x = 0; p >= 5; Step s := x' = x + 1; Safe low := x <= 0;
     Precondition c for low := ?{p <= 3};`,
    'undecided',
    'unknown',
  ],
])('%s is %s', async (text, outcome, label) => {
  expect(await getLastOutcome(text)).toEqual([outcome, label]);
});

test('the consequence TRUE is undecided unless it is the strongest', async () => {
  const { task, result } = (await solveSnippet(`${PARAMETER} Project c onto p := a < p;`)).snapshot.tasks[0];
  expect(getOutcome(task, { ...result!, elimination: { formula: TRUE, strength: 'consequence' } })).toBe('undecided');
});
