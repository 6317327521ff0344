import { describe, expect, test, vi } from 'vitest';
import type { Snapshot } from '../../server/src/api/snapshot';
import { findDefinitionSpan, findReferences } from '../../server/src/ide/navigation';
import { renameSymbol, findRenameTarget } from '../../server/src/ide/rename';
import type { IncluderLookup } from '../../server/src/ide/shared-names';
import { loadParsers } from '../../server/src/languages/source';
import { applyEdits } from '../../server/src/languages/text/edits';
import { createFileSystem, EditorFixture } from './editor-fixture';

await loadParsers();

/** File texts by path relative to the workspace. */
type Files = Record<string, string>;

/** Opens only the file `name`, and calls `request` with its snapshot. */
function sendRequest<Result>(
  files: Files,
  name: string,
  request: (snapshot: Snapshot, neighbours: IncluderLookup) => Result,
  { rootUris = ['file:///work'], maxSearchEntries = 100, onTruncated = (): void => undefined } = {},
): Result {
  const entries = Object.entries(files).map(([path, text]) => [`/work/${path}`, text] as const);
  const editor = new EditorFixture(createFileSystem('darwin', Object.fromEntries(entries)), rootUris, {
    maxSearchEntries,
  });
  const snapshot = editor.open(`file:///work/${name}`, files[name]);
  return editor.includedFiles.withIncluders(
    snapshot.source,
    (neighbours) => request(snapshot, neighbours),
    onTruncated,
  );
}

/**
 * Returns the file texts after renaming the symbol at `offset` in file `name` to `newName`, or the error message if the
 * rename is rejected.
 */
function renameSymbolAtOffset(
  files: Files,
  name: string,
  offset: number,
  newName: string,
  options = {},
): Files | string {
  const renaming = sendRequest(
    files,
    name,
    (snapshot, neighbours) => renameSymbol(snapshot, offset, newName, neighbours),
    options,
  );
  if ('error' in renaming) return renaming.error;
  return Object.fromEntries(
    Object.entries(files).map(([path, text]) => [
      path,
      applyEdits(
        text,
        renaming.edits.filter(({ span }) => (span.file ?? `/work/${name}`) === `/work/${path}`),
      ),
    ]),
  );
}

const fillTemplate = (template: Files, name: string): Files =>
  Object.fromEntries(Object.entries(template).map(([path, text]) => [path, text.replaceAll('$', name)]));

// `$` marks the occurrences of one name. A literal `old` is another entity with the same spelling.
describe.each<[string, Files]>([
  [
    'an undeclared constant',
    {
      'lib/bound.loc': 'Axiom a := $ > 0;',
      'first.loc': 'Include "lib/bound.loc"; Prove p := $ >= 0;',
      'sub/second.loc': 'Include "../lib/bound.loc"; Prove p := $ >= 1;',
      'unrelated.loc': 'Query := old > 0;',
    },
  ],
  [
    'state that only the including file declares',
    {
      'steps.loc': "Step bump := $' := $ + 1;",
      'init.loc': 'Init := $ = 0;',
      'main.loc': 'Include "steps.loc"; Include "init.loc"; State := {$: int} Safe s := $ >= 0;',
    },
  ],
  [
    'a symbol in the tasks of an included file',
    {
      'lib.loc': 'Fixed := {$: int} Prove own := $ = $;',
      'middle.loc': 'Include "lib.loc";',
      'main.loc': 'Include "middle.loc"; Step s(old: int) := old > 0; Query := $ > 0;',
    },
  ],
  [
    'a sort',
    {
      'sorts.loc': 'Sorts := {$}',
      'uses.loc': 'Fixed := {f($): $}',
      'main.loc': 'Include "sorts.loc"; Include "uses.loc"; Fixed := {n: $}',
    },
  ],
  [
    'a definition',
    { 'lib.loc': 'State := {x: int} Define $ := x + 1;', 'main.loc': 'Include "lib.loc"; Step s := x\' > 0; $\' > $;' },
  ],
  [
    'a mode',
    {
      'lib.loc': 'State := {t: real} Mode $ := rate(t) = 1;',
      'main.loc': 'Include "lib.loc"; Mode off := rate(t) = 0; Switch s from $ to off := t > 1; Init := mode = $;',
    },
  ],
  [
    'a constant that two including files do not share',
    {
      'lib.loc': 'Axiom a := c > 0; Query own := old > 0;',
      'first.loc': 'Include "lib.loc"; Query := $ > c;',
      'second.loc': 'Include "lib.loc"; Query := old > c;',
    },
  ],
])('%s', (_, template) => {
  const files = fillTemplate(template, 'old');
  const occurrences = Object.entries(template).flatMap(([name, text]) =>
    [...text.matchAll(/\$('?)/g)].map(({ index, 1: prime }, count) => ({ name, offset: index + 2 * count, prime })),
  );

  test('is renamed in every file, from every occurrence', () => {
    for (const { name, offset, prime } of occurrences) {
      const target = sendRequest(files, name, (snapshot, neighbours) => findRenameTarget(snapshot, offset, neighbours));
      expect(target?.name).toBe(`old${prime}`);
      expect(renameSymbolAtOffset(files, name, offset, `fresh${prime}`), `${name}:${offset}`).toEqual(
        fillTemplate(template, 'fresh'),
      );
    }
  });

  test('has the same references from every occurrence', () => {
    for (const { name, offset } of occurrences) {
      const references = sendRequest(files, name, (snapshot, neighbours) =>
        findReferences(snapshot, offset, neighbours),
      );
      expect(references.map(({ span }) => `${span.file ?? `/work/${name}`}:${span.start}`).sort()).toEqual(
        occurrences.map((occurrence) => `/work/${occurrence.name}:${occurrence.offset}`).sort(),
      );
    }
  });
});

const LIBRARY = 'Axiom a := old > 0;';
const OFFSET = LIBRARY.indexOf('old');

test.each([
  ['Query := fresh < 0;', 'main.loc: fresh is already in use.'],
  ['Query := old > (0;', 'main.loc: Fix the errors first: a use in a malformed clause would be missed.'],
  ['Query := fresh > (0;', 'main.loc: Fix the errors first: a use in a malformed clause would be missed.'],
])('an including file with `%s` blocks the rename', (text, expected) => {
  expect(
    renameSymbolAtOffset({ 'lib.loc': LIBRARY, 'main.loc': `Include "lib.loc"; ${text}` }, 'lib.loc', OFFSET, 'fresh'),
  ).toBe(expected);
});

test('an error in an including file that uses neither name does not block the rename', () => {
  const template = { 'lib.loc': 'Axiom a := $ > 0;', 'main.loc': 'Include "lib.loc"; Query := c > (0;' };
  expect(renameSymbolAtOffset(fillTemplate(template, 'old'), 'lib.loc', OFFSET, 'fresh')).toEqual(
    fillTemplate(template, 'fresh'),
  );
});

test('a step cannot be renamed to the name of a step in an including file', () => {
  const files = {
    'lib.loc': "Step up := x' = 1; State := {x}",
    'main.loc': 'Include "lib.loc"; Step down := x\' = 0;',
  };
  expect(renameSymbolAtOffset(files, 'lib.loc', 5, 'down')).toBe('down cannot be used here.');
  expect(renameSymbolAtOffset(files, 'lib.loc', 5, 'left')).toMatchObject({
    'lib.loc': "Step left := x' = 1; State := {x}",
  });
});

test('without a workspace, an including file in a parent directory is found', () => {
  const template = { 'lib/a.loc': 'Axiom a := $ > 0;', 'main.loc': 'Include "lib/a.loc"; Query := $ > 1;' };
  expect(renameSymbolAtOffset(fillTemplate(template, 'old'), 'lib/a.loc', OFFSET, 'fresh', { rootUris: [] })).toEqual(
    fillTemplate(template, 'fresh'),
  );
});

test('a search that reaches its limit is reported', () => {
  const onTruncated = vi.fn();
  const files = { 'lib.loc': LIBRARY, 'other.loc': '' };
  renameSymbolAtOffset(files, 'lib.loc', OFFSET, 'fresh', { maxSearchEntries: 2, onTruncated });
  expect(onTruncated).not.toHaveBeenCalled();
  renameSymbolAtOffset(files, 'lib.loc', OFFSET, 'fresh', { maxSearchEntries: 1, onTruncated });
  expect(onTruncated).toHaveBeenCalledOnce();
});

test('the definition is found in an included file, and in an including file', () => {
  const files = {
    'lib.loc': `${LIBRARY} Constants := {(d, int)}`,
    'main.loc': 'Include "lib.loc"; Constants := {(old, int)} Query := d > 0;',
  };
  const findDefinition = (name: keyof typeof files, offset: number): unknown =>
    sendRequest(files, name, (snapshot, neighbours) => findDefinitionSpan(snapshot, offset, neighbours));
  expect(findDefinition('lib.loc', OFFSET)).toMatchObject({
    file: '/work/main.loc',
    start: files['main.loc'].indexOf('old'),
  });
  expect(findDefinition('main.loc', files['main.loc'].indexOf('d >'))).toMatchObject({
    file: '/work/lib.loc',
    start: files['lib.loc'].indexOf('d,'),
  });
});

describe('a rename that would change the meaning is refused:', () => {
  const SYSTEM = "State := {x: int} Init := x = 0; Step s(k: int) := k > 0; x' := cap; Safe p := x >= 0;";
  const DEFINITION = 'Fixed := {c: int} Define d(m: int) := c; Prove p := d(1) = 1;';
  const GROUND = 'Fixed := {a: int} Ground_Formulas := a > 0; Query main := a < 0; Query other := a < 1;';
  test.each<[string, Files, string, string]>([
    ['a constant to an input', { 'a.loc': `Fixed := {cap: int} ${SYSTEM}` }, 'cap', 'k'],
    ['an input to a constant', { 'a.loc': `Fixed := {cap: int} ${SYSTEM}` }, 'k:', 'cap'],
    [
      'an included constant to an input',
      { 'a.loc': 'Fixed := {cap: int}', 'b.loc': `Include "a.loc"; ${SYSTEM}` },
      'cap',
      'k',
    ],
    ['a constant to a parameter', { 'a.loc': DEFINITION }, 'c:', 'm'],
    ['a parameter to a constant', { 'a.loc': DEFINITION }, 'm:', 'c'],
    [
      'a function to a built-in',
      { 'a.loc': 'Fixed := {f(int): int} Axiom a := f(0) = 1; Prove p := abs(0) = 1;' },
      'f(',
      'abs',
    ],
    ['the task with the ground formulas', { 'a.loc': GROUND }, 'main', 'first'],
  ])('%s', (_, files, marker, newName) => {
    const [[name, text]] = Object.entries(files);
    expect(renameSymbolAtOffset(files, name, text.indexOf(marker), newName)).toMatch(/would change the meaning/);
  });

  test('but not that of an input whose name another step also uses', () => {
    const text = "State := {x: int} Step s($: int) := x' := $; Step t(k: int) := x' := -k; Safe p := x >= 0;";
    const files = { 'a.loc': text };
    expect(renameSymbolAtOffset(fillTemplate(files, 'k'), 'a.loc', text.indexOf('$'), 'j')).toEqual(
      fillTemplate(files, 'j'),
    );
  });
});
