import { describe, expect, test } from 'vitest';
import { readSpecification, SourceFile } from '../../server/src/languages/source';
import { applyEdits } from '../../server/src/languages/text/edits';
import { getTextInSpan, type FileSpan } from '../../server/src/languages/text/span';
import { initializeAnalyses } from '../support/engine';
import { createMemoryResolver, getVerdicts, readRoot, ROOT_NAME, type Files } from './memory-files';

await initializeAnalyses();

const createFiles = (library: string, root: string): Files => ({
  'lib.loc': library,
  [ROOT_NAME]: `Include "lib.loc"; ${root}`,
});

function getCleanVerdicts(files: Files): Record<string, string> {
  const specification = readRoot(files);
  expect(specification.diagnostics).toEqual([]);
  return getVerdicts(specification);
}

const getCodes = (files: Files): string[] => readRoot(files).diagnostics.map(({ code }) => code);

describe('an included file contributes', () => {
  test.each([
    [
      'its steps',
      "State := {x: int} Step bump := x' := x + 1;",
      "Init := x = 0; Step idle := x' := x; Safe s := x = 0;",
      { s: 'sat' },
    ],
    ['its Init', 'State := {x: int} Init := x = 0;', "Step bump := x' := x + 1; Safe s := x >= 0;", { s: 'unsat' }],
    [
      'a step on state that the root declares',
      "Step bump := x' := x + 1;",
      'State := {x: int} Init := x = 0; Invariant zero := x = 0;',
      { 'zero/init': 'unsat', 'zero/bump': 'sat' },
    ],
    [
      'its modes and switches',
      'State := {t: real} Mode hold := rate(t) = 0; Switch start from hold to heat := t >= 0;',
      'Mode heat := rate(t) = 1; Init := mode = hold; t = 0; Safe s within 2 := t <= 1;',
      { s: 'sat' },
    ],
    ['its default sort', 'Default_sort := real;', 'Query q := 0 < c; c < 1;', { q: 'sat' }],
    ['its interval', 'Default_sort := real; Interval := 0 <= x <= 1;', 'Prove p := c <= 1;', { p: 'unsat' }],
    [
      'none of its tasks, whose names stay local',
      'Axiom a := c > 0; Query q := FALSE; Prove p := n(1) > 0;',
      'Fixed := {c: int, n: int} Query q := n = c;',
      { q: 'sat' },
    ],
  ])('%s', (_, library, root, expected) => {
    expect(getCleanVerdicts(createFiles(library, root))).toEqual(expected);
  });

  test('once, if it is reached along two paths', () => {
    const files = {
      [ROOT_NAME]: 'Include "left.loc"; Include "b/../b/base.loc"; Safe s := x >= 0;',
      'left.loc': 'Include "b\\base.loc"; Init := x = 0;',
      'b/base.loc': "State := {x: int} Step bump := x' := x + 1;",
    };
    expect(getCleanVerdicts(files)).toEqual({ s: 'unsat' });
    expect(readRoot(files).system?.steps.map(({ name }) => name)).toEqual(['bump']);
  });

  test('its levels and parameters', () => {
    const { levels, parameters } = readRoot(
      createFiles('Extension_functions := {(f, 1, 2)} Parameters := {p}', 'Query := f(p) > 0;'),
    );
    expect(levels.map(({ symbol, level }) => [symbol.name, level])).toEqual([['f', 2]]);
    expect(parameters.map(({ name }) => name)).toEqual(['p']);
  });
});

test('an included Invariant is a hint for Safe, and neither a task nor an assumption', () => {
  const files = createFiles(
    "State := {x: int, y: int} Init := x = 0; y = 0; Step move := x' := x - 1; y' := x; Invariant wrong := x >= 0;",
    'Invariant own := y >= 0; Safe s := y >= 0;',
  );
  expect(getCleanVerdicts(files)).toEqual({ 'own/init': 'unsat', 'own/move': 'sat', s: 'sat' });
  const { tasks, system } = readRoot(files);
  expect(tasks.at(-1)?.question).toMatchObject({ system: { invariants: { length: 2 } } });
  // Strengthening omits the clauses in `system.invariants`, because the obligations assume them.
  expect(system?.invariants).toHaveLength(1);
});

describe('semantic checks apply across files', () => {
  test.each([
    ['state-in-axiom', 'Fixed := {} Axiom a := x >= 0;', 'State := {x: int}'],
    ['state-in-axiom', 'Define positive := x > 0;', 'State := {x: int} Axiom a := positive;'],
    ['bad-system', 'Parameters := {x: int}', 'State := {x}'],
    ['bad-system', 'Fixed := {x: int}', 'State := {x}'],
    ['undeclared-name', 'Sorts := {node}', 'Query := typo > 0;'],
    ['undeclared-name', 'Axiom a := typo > 0;', 'Sorts := {node}'],
    ['duplicate', "State := {x: int} Step a := x' := 1;", "Step a := x' := 2;"],
    ['duplicate', 'Default_sort := real;', 'Default_sort := int;'],
    ['duplicate', 'Interval := 0 <= x;', 'Interval := 0 < x;'],
    ['fixed-input', "State := {x} Step add := x' = x + amount;", 'Query := amount > 0;'],
    ['ignored-section', 'Ground_Formulas := a > 0;', 'Query := a < 0;'],
    ['missing-semicolon', 'Query q := a > 0 b > 0;', ''],
  ])('%s: %s | %s', (code, library, root) => {
    expect(getCodes(createFiles(library, root))).toEqual([code]);
  });

  test('two files may state the same default sort and interval', () => {
    const settings = 'Default_sort := real; Interval := 0 <= x <= 1;';
    expect(getCodes(createFiles(settings, settings.replace('x', 'y')))).toEqual([]);
  });
});

describe('locations', () => {
  const describeSpan = (files: Files, span: FileSpan): string =>
    `${span.file ?? 'root'}: ${getTextInSpan(files[span.file?.slice(1) ?? ROOT_NAME], span)}`;

  test('a diagnostic in a nested file is at the outer Include, links to its text, and has no fix', () => {
    const files = { ...createFiles('Include "b.loc";', 'Fixed := {limit: int}'), 'b.loc': '\nAxiom a := limt > 0;' };
    const [{ code, span, related = [], fixes }] = readRoot(files).diagnostics;
    expect([code, fixes]).toEqual(['undeclared-name', []]);
    expect([span, ...related.map((entry) => entry.span)].map((entry) => describeSpan(files, entry))).toEqual([
      'root: Include "lib.loc"',
      '/b.loc: limt',
    ]);
  });

  test('a fix in the root file edits that file, although the section it extends is included', () => {
    const files = createFiles('State := {x}', "Step s := total' = x;");
    const [{ fixes = [] }] = readRoot(files).diagnostics;
    expect(fixes).toHaveLength(1);
    expect(getCodes({ ...files, [ROOT_NAME]: applyEdits(files[ROOT_NAME], fixes[0].edits) })).toEqual([]);
  });

  test('the root file lists only its own statements, and an included one names its origin', () => {
    const files = createFiles('Fixed := {c: int} Axiom a := c > 0;', 'Prove p := c >= 0;');
    const { statements, tasks, symbols } = readRoot(files);
    const spans = [...statements.map(({ span }) => span), tasks[0].axioms[0].included, symbols.get('c')?.declaration];
    expect(spans.map((span) => span && describeSpan(files, span))).toEqual([
      'root: c >= 0',
      '/lib.loc: c > 0',
      '/lib.loc: c',
    ]);
  });
});

describe('a failed Include is the only error', () => {
  test.each([
    [{}, 'cannot include "b.loc": there is no such file'],
    [
      { 'b.loc': 'Include "main.loc";' },
      'cannot include "main.loc": the files form a cycle: main.loc → b.loc → main.loc',
    ],
    [{ 'b.loc': 'Include "b.loc";' }, 'cannot include "b.loc": the files form a cycle: b.loc → b.loc'],
  ])('%j', (files, message) => {
    const { diagnostics } = readRoot({ ...files, [ROOT_NAME]: 'Include "b.loc"; Fixed := {} Step s := x\' = y;' });
    expect(diagnostics).toMatchObject([{ code: 'bad-include', span: { start: 0, end: 15 }, message }]);
  });

  test('in a text without a path', () => {
    expect(readSpecification('loc', 'Include "b.loc";').diagnostics).toMatchObject([{ code: 'bad-include' }]);
  });

  test('in a chain that is too deep', () => {
    const chain = Array.from({ length: 60 }, (_, index) => [`${index}.loc`, `Include "${index + 1}.loc";`] as const);
    const { diagnostics } = readRoot({ ...Object.fromEntries(chain), [ROOT_NAME]: 'Include "0.loc";' });
    expect(diagnostics.map(({ message }) => message)).toEqual([
      'cannot include "50.loc": includes are nested more than 50 deep',
    ]);
  });
});

test('a change of the included declarations invalidates all cached clauses', () => {
  const files = createFiles('Fixed := {c: int}', 'Query q := 0 < c; c < 1;');
  const source = new SourceFile('loc', files[ROOT_NAME], createMemoryResolver(files));
  expect([getVerdicts(source.getSpecification()), source.refreshIncludes()]).toEqual([{ q: 'unsat' }, false]);
  files['lib.loc'] = 'Fixed := {c: real}';
  expect([source.refreshIncludes(), getVerdicts(source.getSpecification())]).toEqual([true, { q: 'sat' }]);
  // The file changes while it is not included, so no refresh is requested.
  source.applyEdits([{ span: { start: 0, end: 0 }, text: '%' }]);
  source.getSpecification();
  files['lib.loc'] = 'Fixed := {c: int}';
  source.applyEdits([{ span: { start: 0, end: 1 }, text: '' }]);
  expect(getVerdicts(source.getSpecification())).toEqual({ q: 'unsat' });
  source.dispose();
});
