// A preferred fix must write what the original text meant, or not be preferred.
import { beforeAll, expect, test } from 'vitest';
import { loadParsers, readSpecification } from '../../server/src/languages/source';
import type { Language } from '../../server/src/languages/specification';
import { applyEdits } from '../../server/src/languages/text/edits';

beforeAll(loadParsers);

/** Returns the text after each preferred fix of the diagnostic with `code`, which must exist. */
function applyPreferredFixes(text: string, code: string, language: Language = 'loc'): string[] {
  const diagnostic = readSpecification(language, text).diagnostics.find((candidate) => candidate.code === code);
  expect(diagnostic).toBeDefined();
  return (diagnostic?.fixes ?? []).filter(({ preferred }) => preferred).map(({ edits }) => applyEdits(text, edits));
}

test.each([
  [
    'bad-update',
    'Fixed := {leader[int]} State := {idle[int]} Init := (FORALL n). leader[n] --> idle[n] := FALSE;',
    'leader[n] --> (idle[n] <--> FALSE);',
  ],
  ['bad-update', 'State := {ready: bool, p: bool, q: bool} Init := ready := p & (q | p);', 'ready = (p & (q | p));'],
  ['missing-frame', "State := {key(int): int} Step set(n: int) := key'(n) = 1; Safe r := key(n) <= 1;", 'i != n -->'],
  ['syntax', 'Query := x = 0x10;', 'x = 16;'],
  ['syntax', 'Query := a < b & f(x) == y + 1 -> c > 0;', 'f(x) = y + 1'],
  [
    'missing-frame',
    `Sorts := {node} State := {next(node): node, count(int): int} Fixed := {a: node}
     Step set := count'(0) = 1; Step walk := reach[next, a, a];`,
    "count'(0) = 1; (FORALL i)",
  ],
  ['syntax', "State := {pc(int): int} Step s(n: int) := pc(n)' = 1;", "pc'(n) = 1"],
])('the preferred fix for %s in %s writes %s', (code, text, expected) =>
  expect(applyPreferredFixes(text, code)).toEqual([expect.stringContaining(expected)]),
);

test.each([
  ['bad-prime', "State := {x: int} Define reset := x' = -1; Step crash := reset;"],
  ['syntax', 'Query := x > 0 == y > 0;'],
  ['chained-disequation', 'Query := a != 0 != b;'],
  ['integer-fraction', 'Query := x < 0.5;'],
  ['undeclared-name', 'Fixed := {min_level: int} Parameters := {max_level} Query := min_level > 0;'],
  ['bad-automaton', 'State := {x: real} Mode gear1 := rate(x) = 1; Switch up from gear1 to gear2 := x > 1;'],
  ['syntax', "State := {turn: int, pc(int): int} Step s := pc(turn)' = 1;"],
])('%s has no preferred fix in %s', (code, text) => expect(applyPreferredFixes(text, code)).toEqual([]));

test.each([
  ['min_levle', 1],
  ['max_level', 0],
])('in SMT-LIB, %s has %i preferred respellings', (name, fixCount) =>
  expect(
    applyPreferredFixes(`(declare-const min_level Int) (assert (> 0 ${name}))`, 'unknown-symbol', 'smtlib'),
  ).toHaveLength(fixCount),
);

test.each([
  ["State := {x: int} Step s(n: int) := x' = n / 2; Safe r := x <= n;", ['div(n, 2)']],
  ['Fixed := {n: int, a: int} Define last := n - 1; Prove e := (FORALL n: int). a != n != last;', []],
])('a rewritten term in %s uses source names, and captures none', (text, expected) => {
  const [{ fixes = [] }] = readSpecification('loc', text).diagnostics;
  expect(fixes.map(({ edits }) => edits[0].text)).toEqual(expected);
});
