// Tests the quick fixes that an editor offers for the first error of a file in the declared style.
import { describe, expect, test } from 'vitest';
import { selectFixes } from '../../server/src/ide/code-actions/select-fixes';
import { SourceFile } from '../../server/src/languages/source';
import { getErrorDiagnostics } from '../../server/src/languages/specification';
import type { Fix } from '../../server/src/languages/text/diagnostic';
import { applyEdits } from '../../server/src/languages/text/edits';
import { parseSnippet } from './markers';

const HEADER = 'Sorts := {node} State := {holds[node], x: int, y: int} ';

function getFixes(text: string): readonly Fix[] {
  const source = new SourceFile('loc', text);
  try {
    return selectFixes({ source, text }, getErrorDiagnostics(source.getSpecification())[0]);
  } finally {
    source.dispose();
  }
}

const getTitles = (body: string): string[] => getFixes(HEADER + body).map(({ title }) => title);

/**
 * Asserts that the first fix makes the edits that are written as `«before|after»` in `marked`, and has the flag
 * `preferred`.
 */
function expectFirstFix(marked: string, preferred: boolean): void {
  const [before, after] = ['$1', '$2'].map((side) => marked.replace(/«([^|»]*)\|([^»]*)»/g, side));
  const [fix] = getFixes(before);
  expect(applyEdits(before, fix.edits)).toBe(after);
  expect(fix.preferred).toBe(preferred);
}

describe('the preferred fix', () => {
  test.each([
    "Step grab«|(n: node)» := ~holds[n]; holds'[n] := TRUE;",
    "Step grab(«|n: node») := ~holds[n]; holds'[n] := TRUE;",
    "Step add(n: node«|, d: int») := holds[n]; x' := x + d;",
    'Init := «|(FORALL n: node). »~holds[n];',
    'Safe s := (FORALL n«|, m: node»). holds[n] & holds[m] --> n = m;',
    'Safe s := ~((EXISTS n«|, m: node»). holds[n] & holds[m] & n != m);',
    "Step grab(n«|: node») := holds'[n] := TRUE;",
    "Step grab(n«|:» node) := holds'[n] := TRUE;",
    "Step grab(«node n|n: node») := holds'[n] := TRUE;",
    'Safe s := (FORALL n«|,» m). holds[n] & holds[m] --> n = m;',
    "«Stpe|Step» grab(n: node) := holds'[n] := TRUE;",
    "«Action|Step» grab(n: node) := holds'[n] := TRUE;",
    '«Sate|Safe» s := x = 0;',
    "Step grab(n: node)«| :=»\n holds'[n] := TRUE;",
    "Step grab(n: node) := holds«[n]'|'[n]» := TRUE;",
    "Step grab(n: node) := holds'[n] := «TURE|TRUE»;",
    "Step grab(n: node) := «hold'|holds'»[n] := TRUE;",
    "Init := «x'|x» = 0;",
    'Fixed := {«limit|limit: int»} Step s := x < limit;',
    'Fixed := {next(node): node} Safe s := (FORALL a, b). reach[«nxet|next», a, b];',
  ])('%s', (marked) => expectFirstFix(HEADER + marked, true));

  test.each([
    "Sorts := {node} State := {x: int«|, done: bool»} Init := ~done; Step s := done' := TRUE;",
    "Sorts := {node} State := {x: int«|, seen[node]»} Step s(n: node) := seen'[n] := TRUE;",
    'Fixed := {f(int): int«|, k: int»} Axiom zero := f(k) = 0; Prove p := f(k) >= 0;',
    'Sorts := {cell: pointer} Fixed := {next(cell): cell} Axiom a := (FORALL p). next(p) != «nil|null_cell»;',
  ])('%s', (marked) => expectFirstFix(marked, true));

  test('infers the sort of an input in its own step', () => {
    expectFirstFix(`${HEADER}Step a«|(v: node)» := ~holds[v]; holds'[v] := TRUE; Step b(v: int) := x' := v;`, true);
  });
});

describe('an ambiguous use gets a first fix that is not preferred', () => {
  test.each([
    "Step grab«|(n: node)» := holds'[n] := TRUE;",
    "Step grab«|(client: node)» := holds'[client] := TRUE; Init := ~holds[client];",
    "Step grab«|(n: node)» := (FORALL m). holds'[m] <--> OR(m = n, holds[m]);",
    "Step grab(n: node) := «|(FORALL m: node). »~holds[m]; holds'[n] := TRUE;",
    "Step grab(n: node) := «|(FORALL m: node). »holds'[m] <--> OR(m = n, holds[m]);",
    'Safe s := «|(FORALL m: node). »(EXISTS n). holds[n] & holds[m] & n != m;',
    'Safe s := (FORALL n, k). holds[n] & holds[«m|k»] --> n = «m|k»;',
    'Define busy«|[n: node]» := holds[n]; Safe s := (FORALL n). ~busy[n];',
  ])('%s', (marked) => expectFirstFix(HEADER + marked, false));

  test.each([
    'Fixed := {f(int): int} Axiom zero := «|(FORALL n: int). »f(n) = 0;',
    "Fixed := {«limit: int, |»k: int} State := {x: int«|, limit: int»} Step s := limit' = limit + 1;",
    "Sorts := {phase = {idle«|, done»}} State := {p: phase} Step s := p' := done;",
    'Sorts := {node«|, interval»} Fixed := {span: interval}',
    'Sorts := {t} State := {l(t): real} Mode up(i: t) := rate(l(i)) = 1; Switch s«|(i: t)» from up to up := l(i) > 3;',
  ])('%s', (marked) => expectFirstFix(marked, false));
});

test('a variable is not offered a `Fixed` declaration', () => {
  expect(getTitles("Step grab := holds'[n] := TRUE;")).toEqual([
    'Add the input `n: node` to `grab`',
    'Add `(FORALL n: node).`',
  ]);
});

test.each([
  'Sorts := {node} State := {count: «Int|int»} Init := cuont = 0; other = 0;',
  `${HEADER}Step s := «z|z'» := z + 1;`,
  `${HEADER}Safe s := x «==|=» 0 & y < ;`,
])('a fix is offered even if it exposes another error: %s', (marked) => expectFirstFix(marked, true));

test.each([
  "Safe s := x' >= x;",
  "Safe s := x' - x >= 0;",
  "Invariant i := (FORALL n). holds[n] --> holds'[n];",
  "Define d := x; Safe s := d' >= x;",
])('no fix removes the primes of a two-state claim: %s', (body) => expect(getTitles(body)).toEqual([]));

test.each([
  ['has another sort', "Fixed := {count: node} Step s := x' := cuont + 1;", 'count'],
  ['has another arity', 'Fixed := {count(int): int} Init := cuont = 0;', 'count'],
  ['is out of scope', 'Init := ((FORALL item). ~holds[item]) & ~holds[itme];', 'item'],
  ['is state, in an axiom', 'Axiom a := (FORALL n). hodls[n];', 'holds'],
  ['is fixed, in an update', "Fixed := {count: int} Step s := cuont' := 1;", "count'"],
  ['is the other operand of the comparison', 'Fixed := {count: int} Safe s := cuont >= count;', 'count'],
])('a similar name is not suggested if it %s', (_, body, name) => {
  const fixes = getFixes(HEADER + body);
  expect(fixes.length).toBeGreaterThan(0);
  expect(fixes.map(({ title }) => title)).not.toContain(`Write \`${name}\``);
});

test('a file that is not strict gets no ill-sorted suggestion either', () => {
  const text = 'Extension_functions := {(speed, 1, 1, int, pointer)} Query := sped(1) > 2;';
  const titles = parseSnippet(text).diagnostics.flatMap(({ fixes = [] }) => fixes.map(({ title }) => title));
  expect(titles).toEqual(['Declare `(sped, 1)`']);
});

test.each([
  ['min_level', 'Fixed := {min_level: int, v: int} Axiom a := v >= min_level; Prove p := v >= max_level;'],
  ["count'", "State := {count: int} Step s := count' := count + 1; mount' := 0; Safe p := count <= 0;"],
  ['mount', 'Fixed := {mount: int} Axiom a := mount > 0; Prove p := amount > 0;'],
  ['a_to_b', 'Fixed := {a_to_b: int} Axiom a := a_to_b > 0; Prove p := b_to_a > 0;'],
])('the respelling %s of a plausible new name is last, and no fix is preferred', (name, text) => {
  const fixes = getFixes(text);
  expect(fixes.length).toBeGreaterThan(1);
  expect(fixes.at(-1)?.title).toBe(`Write \`${name}\``);
  expect(fixes.filter(({ preferred }) => preferred)).toEqual([]);
});

test('a respelling that updates a symbol twice is not preferred', () =>
  expectFirstFix("State := {count: int} Step s := count' := count + 1; «cuont|count»' := 0;", false));
