import { describe, expect, test } from 'vitest';
import { getCompletions } from '../../server/src/ide/completion';
import { expandPlaceholders } from '../../server/src/ide/completion/snippets';
import { AXIOM_CLASSES, SMTLIB_AXIOM_CLASSES } from '../../server/src/ide/completion/vocabulary';
import { getSignatureHelp } from '../../server/src/ide/signature-help';
import { parseSnippet, solveSnippet } from './markers';

describe('completion', () => {
  test.each([
    ['an empty file', '$0', ['Clauses', 'Prove'], ['FORALL']],
    ['a declaration', 'Constants := {(c, $0', ['real', 'pointer'], ['Prove']],
    [
      'a malformed clause',
      'Extension_functions := {(speed, 1)} Clauses := (FORALL x). sp$0 <',
      ['x', 'speed', 'abs'],
      ['sp', 'Prove'],
    ],
    ['the start of an axiom', 'Clauses := a < b; $0', ['monotone', 'a', 'Query'], []],
    ['the start of a goal', 'Query := $0', ['FORALL'], ['monotone']],
    ['a comment', 'Query := a < b; % $0 so', [], ['a', 'Query']],
    ['a command', '(declare-const c Int) ($0', ['assert', 'monotone'], ['c']],
    ['an assertion', '(declare-const c Int) (assert (forall ((y Int)) (< $0', ['c', 'y'], ['check-sat']],
  ])('in %s', async (_, text, expectedNames, excludedNames) => {
    const { snapshot, cursor } = await parseSnippet(text);
    const names = getCompletions(snapshot, cursor).map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(expectedNames));
    expect(names.filter((name) => excludedNames.includes(name))).toEqual([]);
  });

  const DECLARATIONS =
    'Default_sort := real; Extension_functions := {(f, 1), (g, 1), (d, 2), (a, 1, int), (next, 1, pointer), (prev, 1, pointer)}';
  const createMonotonicityAxiom = (name: string): string => `(FORALL x, y). x <= y --> ${name}(x) <= ${name}(y);`;
  const ROLES = `Default_sort := poset; Extension_functions := {(f, 1), (g, 1), (h, 1)} Base := ${['f', 'g', 'h'].map(createMonotonicityAxiom).join('')}`;

  test.each([
    ...AXIOM_CLASSES.map(({ name, snippet }) => [
      name,
      `${name === 'role inclusion' ? ROLES : DECLARATIONS} Clauses := ${expandPlaceholders(snippet!)}`,
    ]),
    ...SMTLIB_AXIOM_CLASSES.map(({ name, snippet }) => [
      name,
      `(declare-fun f (Real) Real) (${expandPlaceholders(snippet!)}) (check-sat)`,
    ]),
  ])('the snippet for %s is local', async (_, text) => {
    const { snapshot } = await solveSnippet(text);
    expect(snapshot.specification.diagnostics).toEqual([]);
    expect(new Set(snapshot.groups.map(({ status }) => status.status))).toEqual(new Set(['local']));
  });

  test('a snippet offers the functions of the file', async () => {
    const { snapshot, cursor } = await parseSnippet(
      'Extension_functions := {(cost, 1), (gain, 1), (d, 2)} Clauses := $0',
    );
    const { snippet } = getCompletions(snapshot, cursor).find(({ name }) => name === 'monotone')!;
    expect(snippet).toContain('|cost,gain|');
    expect(expandPlaceholders(snippet!)).toBe('(FORALL x, y). x <= y --> cost(x) <= cost(y);');
  });
});

describe('signature help', () => {
  test.each([
    ['Extension_functions := {(f, 2, 1, (int, real), real)} Query := f(abs(1), $0', 'real', 'f(int, real): real'],
    ['Extension_functions := {(f, 1), (g, 1, $0', 'level', '(name, arity, level, domain, range)'],
    ['Extension_functions := {(g, 2, (int, real), $0', 'range', '(name, arity, level, domain, range)'],
    ['Constants := {(c, $0', 'sort', '(name, sort)'],
    ['Query := 1 < mod(7 + (1 + $0', 'dividend', 'mod(dividend, divisor)'],
    ['(declare-fun f (Int Real) Real) (assert (< (f 1 $0', 'Real', '(f Int Real): Real'],
  ])('in %s', async (text, parameter, label) => {
    const { snapshot, cursor } = await parseSnippet(text);
    const help = getSignatureHelp(snapshot, cursor)!;
    const { start, end } = help.parameters[help.active];
    expect([help.label, help.label.slice(start, end)]).toEqual([label, parameter]);
  });
});
