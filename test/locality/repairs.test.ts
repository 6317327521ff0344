import { beforeAll, describe, expect, test } from 'vitest';
import { printLoc } from '../../server/src/languages/loc/print';
import { overrideLevels } from '../../server/src/logic/problem/levels';
import type { Repair } from '../../server/src/reasoning/locality/status';
import { parseProblem, initializeAnalyses, getGroupStatuses, getGroupStatus } from '../support/engine';

beforeAll(initializeAnalyses);

const INT = 'Extension_functions := {(f, 1)} Clauses :=';
const REAL = `Default_sort := real; ${INT}`;
const MONOTONE = '(FORALL x, y). x <= y --> f(x) <= f(y);';

const formatRepair = ({ replace, add, levels }: Repair): string[] => [
  ...[...replace.flatMap(({ replacements }) => replacements), ...add].map(printLoc),
  ...levels.map(({ symbol, level }) => `${symbol.name}: ${level}`),
];

function getStatusesAfterRepair(text: string, repair: Repair): string[] {
  const { axioms, levels } = parseProblem(text);
  const repairedAxioms = axioms.flatMap(
    (axiom, index) => repair.replace.find((entry) => entry.axiom === index)?.replacements ?? [axiom],
  );
  return getGroupStatuses({
    axioms: [...repairedAxioms, ...repair.add],
    levels: overrideLevels(levels, repair.levels),
  }).map(({ status }) => status);
}

describe('the first repair is equivalent and local', () => {
  test.each([
    [`${INT} (FORALL i). f(i) <= f(i + 1);`, ['(FORALL i, j). i <= j --> f(i) <= f(j)']],
    [`${INT} (FORALL i). lo <= i < hi --> f(i) >= f(i + 1);`, ['(FORALL i, j). lo <= i <= j <= hi --> f(j) <= f(i)']],
    [
      `${INT} (FORALL i). 1 <= i <= n --> f(i - 1) >= f(i) + 3;`,
      ['(FORALL i, j). 0 <= i < j <= n --> 3 * (j - i) <= f(i) - f(j)'],
    ],
    [`${INT} (FORALL i). f(i + 1) > f(i) + 1;`, ['(FORALL i, j). i < j --> 2 * (j - i) <= f(j) - f(i)']],
    [`${INT} (FORALL i). f(i + 2) >= f(i);`, ['(FORALL i, j). i <= j, mod(j - i, 2) = 0 --> f(i) <= f(j)']],
    [
      'Extension_functions := {(f, 1, 1, int, real)} Clauses := (FORALL i). f(i) < f(i + 1);',
      ['(FORALL i, j). i < j --> f(i) < f(j)'],
    ],
    [
      `${INT} (FORALL i). i != k --> f(i) <= f(i + 1);`,
      ['(FORALL i, j). i <= j <= k --> f(i) <= f(j)', '(FORALL i, j). k < i <= j --> f(i) <= f(j)'],
    ],
    [
      'Relations := {(f, 1)} Clauses := (FORALL i). i >= 0, f[i] --> f[i + 1];',
      ['(FORALL i, j). 0 <= i <= j, f[i] --> f[j]'],
    ],
    [`${INT} (FORALL i, j). i < j --> f(i) < f(j);`, ['(FORALL i, j). i < j --> j - i <= f(j) - f(i)']],
    [`${REAL} (FORALL x). lo <= f(x) <= hi;`, ['lo <= hi']],
    [`${REAL} ${MONOTONE} (FORALL x). 0 <= x <= 4 --> f(x) <= 5 - x;`, ['(FORALL x). x <= 4 --> f(x) <= 1']],
    [`${REAL} (FORALL x, e). e > 0 --> f(x) <= x + e;`, ['(FORALL x). f(x) <= x']],
    [
      `Default_sort := real; Extension_functions := {(f, 1, 1), (g, 1, 1)} Clauses := ${MONOTONE} (FORALL x). g(x) = f(x - 1);`,
      ['g: 2'],
    ],
    [
      'Default_sort := real; Extension_functions := {(f, 1), (g, 1)} Clauses := (FORALL x). f(g(x)) = x;',
      ['(FORALL x, y). g(x) = g(y) --> x = y'],
    ],
    [
      'Default_sort := poset; Extension_functions := {(f, 2)} Clauses := (FORALL x, y, z). x <= y --> f(x, z) <= f(y, z); (FORALL x, y, z). x <= y --> f(z, y) <= f(z, x);',
      ['(FORALL x1, x2, y1, y2). x1 <= y1, y2 <= x2 --> f(x1, x2) <= f(y1, y2)'],
    ],
  ])('%s', (text, expected) => {
    const [repair] = getGroupStatus(text).repairs;
    expect(formatRepair(repair)).toEqual(expected);
    expect(repair).toMatchObject({
      equivalent: true,
      makesLocal: true,
      title: expect.stringContaining('preserves the meaning') as string,
    });
    expect(new Set(getStatusesAfterRepair(text, repair))).toEqual(new Set(['local']));
  });
});

test('making guards disjoint changes the meaning, and either case may take precedence', () => {
  const { repairs } = getGroupStatus(`${REAL} (FORALL x). x <= 1 --> f(x) = 0; (FORALL x). x >= 1 --> f(x) = 2;`);
  expect(repairs.map(formatRepair)).toEqual([['(FORALL x). x > 1 --> f(x) = 2'], ['(FORALL x). x < 1 --> f(x) = 0']]);
  expect(repairs.every(({ equivalent, title }) => !equivalent && title.includes('changes the meaning'))).toBe(true);
});

test('a step axiom over the reals has no closed form, so only flattening is offered, which does not make it local', () => {
  const { repairs } = getGroupStatus(`${REAL} (FORALL x). f(x) <= f(x + 1);`, 'f', { seconds: Infinity, budget: 5000 });
  expect(repairs.map(({ title, makesLocal }) => [title, makesLocal])).toEqual([
    ['Flatten and linearise (preserves the meaning)', false],
  ]);
});

test('changing levels is not a repair if it only makes another function non-local', () => {
  const text = `Default_sort := real; Extension_functions := {(g, 1, 1), (f, 1, 2)}
    Clauses := (FORALL x). f(x) <= g(x); (FORALL x). f(x) >= 0; ${MONOTONE}`;
  const getRepairTitles = (extraAxiom: string): string[] =>
    getGroupStatus(`${text} ${extraAxiom}`).repairs.map(({ title }) => title);
  expect(getRepairTitles('')).toEqual(['Put f on level 1, g on level 2 (preserves the meaning)']);
  // With `g` above `f`, an upper bound on `g` constrains `f`, so the level change alone is not offered.
  expect(getRepairTitles('(FORALL x). g(x) <= 1;')).toEqual([
    'Put f on level 1, g on level 2, and add the missing consequence (preserves the meaning)',
  ]);
});

test('complementary quantified guards need no repair', () => {
  const text =
    'Extension_functions := {(g, 1, 1), (f, 1, 2)} Clauses := (FORALL i). ((FORALL j). g(j) <= g(i)) --> f(i) = 1; (FORALL i). NOT((FORALL j). g(j) <= g(i)) --> f(i) = 0;';
  expect(getGroupStatus(text)).toMatchObject({ status: 'local', repairs: [] });
});
