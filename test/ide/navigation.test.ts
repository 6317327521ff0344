import { describe, expect, test } from 'vitest';
import { findDefinitionSpan, findReferences } from '../../server/src/ide/navigation';
import { renameSymbol } from '../../server/src/ide/rename';
import { getSemanticTokens } from '../../server/src/ide/semantic-tokens';
import { getFoldingRanges, getOutline } from '../../server/src/ide/structure';
import { applyEdits } from '../../server/src/languages/text/edits';
import { getTextInSpan } from '../../server/src/languages/text/span';
import { expectMarks, parseSnippet } from './markers';

describe('references', () => {
  async function expectReferences(text: string): Promise<void> {
    const snippet = await parseSnippet(text);
    const references = findReferences(snippet.snapshot, snippet.cursor);
    expectMarks(
      snippet,
      references.map(({ span, isDeclaration }) => ({ span, label: isDeclaration ? 'declares' : '' })),
    );
    expect(findDefinitionSpan(snippet.snapshot, snippet.cursor)).toEqual(snippet.marks[0].span);
  }

  test('of a function, in its declaration, in lists and in formulas', () =>
    expectReferences(`
      Extension_functions := {(f, 1)}
                               ^ declares
      Parameters := {f}
                     ^
      Query := f(1) < $0f(2); % f
               ^        ^
    `));

  test('of a variable stay within its quantifier', () =>
    expectReferences(`
      Clauses := (FORALL x). AND($0x < 1, (EXISTS x). x = 2); (FORALL x). x = x;
                         ^ declares
                                   ^
    `));

  test('of an undeclared constant start at its first use', () =>
    expectReferences(`
      Query := c < 1; 0 < $0c;
               ^            ^
    `));

  test('in a script', () =>
    expectReferences(`
      (declare-const c Int) (assert (< $0c 1))
                     ^ declares          ^
    `));
});

describe('rename', () => {
  async function applyRename(text: string, newName: string): Promise<string> {
    const { snapshot, cursor } = await parseSnippet(text);
    const renaming = renameSymbol(snapshot, cursor, newName);
    return 'edits' in renaming ? applyEdits(snapshot.text, renaming.edits).trim() : renaming.error;
  }

  test('also renames the primed forms', async () => {
    expect(await applyRename("State := {n} Step up := $0n' = n + 1; % n", "count'")).toBe(
      "State := {count} Step up := count' = count + 1; % n",
    );
  });

  test.each([
    ['State := {n: int} Safe $0old := n >= 0; Template t for old := n >= ?a;'],
    ['State := {x: real} Mode $0old := rate(x) = 1; Switch s from old to old := TRUE; Init := mode = old;'],
    ['Fixed := {$0old(real): real, g(real): real} Derivatives := {g of old} Express e := g from old;'],
    ['Fixed := {$0old[int, int]} Query q := reach[old, 0, 1];'],
    ['Fixed := {$0old[int]} Eliminate e hiding old := old[0];'],
  ])('updates the headers and lists of %s', async (text) => {
    expect(await applyRename(text, 'fresh')).toBe(text.replace('$0', '').replaceAll('old', 'fresh'));
  });

  test('a variable changes only in its own clause', async () => {
    expect(await applyRename('Clauses := (FORALL x). $0x = x; (FORALL x). x <= x;', 'y')).toBe(
      'Clauses := (FORALL y). y = y; (FORALL x). x <= x;',
    );
  });

  test.each([
    ['Query := $0a < b;', 'b', 'already in use'],
    ['Clauses := (FORALL x). x < $0c;', 'x', 'already in use'],
    ['Query := $0a < b;', 'a b', 'not a name'],
    ['Query := $0a < b;', 'FORALL', 'not a name'],
    ['Query := $0a < b; a < ;', 'c', 'errors first'],
    ["State := {n} Step up := n' = $0n + 1;", "m'", 'number of primes cannot change'],
  ])('in %s to %s is rejected', async (text, name, reason) => {
    expect(await applyRename(text, name)).toContain(reason);
  });
});

test('semantic tokens include the extension level', async () => {
  const snippet = await parseSnippet(`
    Extension_functions := {(f, 1, 1), (g, 1, 2)}
                             ^ function level1 declaration
                                        ^ function level2 declaration
    Clauses := (FORALL x).
                       ^ parameter
      g(x) = f(c);
      ^ function level2
        ^ parameter
             ^ function level1
               ^ variable
  `);
  expectMarks(
    snippet,
    getSemanticTokens(snippet.snapshot).map(({ span, type, modifiers }) => ({
      span,
      label: [type, ...modifiers].join(' '),
    })),
  );
});

test('the outline has sections, declarations and tasks, and multi-line items have folding ranges', async () => {
  const { snapshot } = await parseSnippet(`
    % two lines
    % of comment
    Extension_functions := {(f, 1)}
    Prove both :=
      f(1) = f(1);
  `);
  expect(getOutline(snapshot)).toMatchObject([
    { name: 'Extension_functions', kind: 'section', children: [{ name: 'f', detail: 'f(int): int' }] },
    { name: 'Prove both', kind: 'task' },
  ]);
  expect(getFoldingRanges(snapshot).map(({ span }) => getTextInSpan(snapshot.text, span))).toEqual([
    'Prove both :=\n  f(1) = f(1);',
    '% two lines\n% of comment',
  ]);
});

describe('in a script, renaming respects scopes', () => {
  test.each([
    ['(define-fun § ((y Int)) Int y) (assert (forall ((old Int)) (> old 0))) (assert (> (§ 1) (§ 2)))'],
    ['(declare-sort § 0) (declare-fun old (§) §) (assert (exists ((x §)) true))'],
    ['(declare-const old Int) (assert (let ((§ (+ old 1))) (and (> § 0) (let ((old §)) (> old 1)))))'],
    ['(declare-const x Int) (assert (! (> x 0) :named §)) (check-sat-assuming (§))'],
    ['(push) (declare-const § Int) (assert (> § 0)) (pop) (declare-const old Bool) (assert old)'],
    [
      '(declare-datatype L ((nil) (§ (tail L)))) (assert ((_ is §) (§ nil))) (assert (match nil (((§ old) (= old nil)) (nil true))))',
    ],
  ])('%s', async (pattern) => {
    const { snapshot } = await parseSnippet(pattern.replaceAll('§', 'old'));
    const renaming = renameSymbol(snapshot, pattern.indexOf('§'), 'fresh');
    expect('edits' in renaming ? applyEdits(snapshot.text, renaming.edits).trim() : renaming).toBe(
      pattern.replaceAll('§', 'fresh'),
    );
  });
});
