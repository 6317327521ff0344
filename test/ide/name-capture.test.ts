// Source identifiers that have the same spelling as a next-state symbol or a generated symbol.
import { expect, test } from 'vitest';
import { parseSnippet, solveSnippet } from './markers';

async function getVerdict(text: string): Promise<string | undefined> {
  const { snapshot } = await solveSnippet(text);
  return snapshot.tasks.find(({ task }) => task.name === 'goal')?.result?.verdict;
}

const getDiagnosticCodes = async (text: string): Promise<string[]> =>
  (await parseSnippet(text)).snapshot.specification.diagnostics.map(({ code }) => code);

const COUNTERS = 'State := {x: int, y: int} Init := x = 0; y = 0;';

test.each([
  ['a primed input', `${COUNTERS} Step s(x': int) := y' = x'; Safe goal := y = 0;`],
  [
    'two inputs that differ only by a prime',
    `${COUNTERS} Step s(x: int, x': int) := y' = x - x'; Step t := x' = x; Safe goal := y = 0;`,
  ],
  ['a primed variable', `${COUNTERS} Step s := (EXISTS x'). x' = 5 & y' = x'; x' = x; Safe goal := y = 0;`],
  ['a primed parameter', `${COUNTERS} Define d(x': int) := x' + x; Step s := x' = 1; d'(5) = 6; Safe goal := x = 0;`],
  [
    'an input named like a null',
    `Sorts := {cell: pointer} Fixed := {key(cell): int} ${COUNTERS} Axiom zero := (FORALL p). key(p) = 0;
     Step s(null_cell: cell) := (EXISTS p). p = null_cell & key(p) = 0; y' := 1; Safe goal := y = 0;`,
  ],
  [
    'an input named like unused state',
    "State := {d, y} Init := y = 0; Step s(d: int) := y' := y + d; y = 0 | y = 1 & d = 5; d = 1 | d = 5; Safe goal := y != 6;",
  ],
])('%s is a distinct symbol, so the violation is found', async (_, text) => {
  expect(await getVerdict(text)).toBe('sat');
});

test('the duration of a flow is distinct from a parameter of that name', async () => {
  const { snapshot } = await parseSnippet(
    'Default_sort := real; Parameters := {duration} State := {x: real} Mode m := rate(x) = 1; Safe goal := x <= 0;',
  );
  const { system, parameters } = snapshot.specification;
  expect(parameters).toHaveLength(1);
  expect(system?.steps[0].inputs).not.toContain(parameters[0]);
});

test.each([
  ["State := {x: int} Fixed := {x': int}", ['bad-prime']],
  ["Sorts := {phase = {idle, x'}} State := {x: phase}", ['bad-prime']],
  ["State := {x: real} Mode x' := rate(x) = 1;", ['bad-prime', 'bad-system']],
  ["State := {x: int} Define d := x; Fixed := {d': int}", ['bad-prime']],
  ["State := {x: int} Define d := x; Constants := {(d', int)}", ['bad-prime']],
  [`${COUNTERS} Step s(x': int) := y' = x';`, ['shadowed-state']],
  [`${COUNTERS} Step s := (EXISTS x'). y' = x';`, ['shadowed-state']],
  [`${COUNTERS} Step s(d': int) := y' = d';`, []],
  ["State := {x} Constants := {(x, int), (x', int)} Step s := x' = x;", []],
])('%s reports %j', async (text, expected) => {
  expect(await getDiagnosticCodes(text)).toEqual(expected);
});

test('the flow of a family preserves state at arguments that are not members', async () => {
  const family = 'State := {level(real): real} Mode run(i: int) := rate(level(i)) = 1;';
  const getStepVerdict = async (argument: string): Promise<string | undefined> => {
    const { snapshot } = await solveSnippet(`${family} Invariant goal := level(${argument}) = 0;`);
    return snapshot.tasks.find(({ task }) => task.name === 'goal/flow')?.result?.verdict;
  };
  expect(await getStepVerdict('0.5')).toBe('unsat');
  expect(await getStepVerdict('1')).not.toBe('unsat');
});
