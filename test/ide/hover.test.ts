import { describe, expect, test } from 'vitest';
import { getCodeLenses } from '../../server/src/ide/code-lenses';
import { getHover } from '../../server/src/ide/hover';
import { formatCode, formatCodeBlock, escapeMarkdown } from '../../server/src/ide/hover/markdown';
import { getInlayHints } from '../../server/src/ide/inlay-hints';
import { MONOTONE, parseSnippet, solveSnippet } from './markers';

async function getHoverMarkdown(text: string): Promise<string> {
  const { snapshot, cursor } = await solveSnippet(text);
  return getHover(snapshot, cursor)?.markdown ?? '';
}

test('control characters are replaced in a hover', () => {
  const name = 'a\x1b[31m';
  expect([formatCode(name), escapeMarkdown(name), formatCodeBlock([name], 'loc')]).toEqual([
    '`a�[31m`',
    'a�\\[31m',
    '```loc\na�[31m\n```',
  ]);
});

describe('hover', () => {
  test.each([
    ['a term shows its value', 'Query := a = 7; f(a) = 41; f(a) $0+ 1 > 0;', ['`f(a) + 1 = 42`']],
    ['an atom shows its truth value', 'Query := a = 7; OR(a $0< 0, a > 0);', ['is **false**']],
    [
      'a function shows its table and definition',
      'Query := $0f(1) = 2; f(3) = 4;',
      ['f(1) = 2\nf(3) = 4', 'Everywhere'],
    ],
    ['a Skolem constant has the name of its variable', 'Prove claim := (FORALL z). $0z != 5;', ['`z = 5`']],
    ['an irrational value shows a decimal approximation', 'Query := $0r * r = 2; r > 0;', ['≈ 1.41']],
    [
      'a rigid constant in a step is described as not being an input',
      "Clauses := k > 0; State := {n} Step up := n' = n + $0k;",
      ['same at every step'],
    ],
    ['a task shows its unsat core', '\n$0Prove p := f(1) <= f(2);', ['**proved**', 'line 1:', 'f(1) <= f(2)']],
    [
      'a cut shows the shared symbols',
      'Interpolate i := { v <= f(c); $0} { c <= b; f(b) < v; }',
      ['Shared symbols', '`c`'],
    ],
  ])('%s', async (_, text, expectedParts) => {
    const markdown = await getHoverMarkdown(`${MONOTONE} ${text}`);
    for (const part of expectedParts) expect(markdown).toContain(part);
  });

  test('a value that is a row of the table is shown once', async () => {
    expect((await getHoverMarkdown('Query := $0g(1) = 2;')).match(/g\(1\) = 2/g)).toHaveLength(1);
  });

  test('an axiom shows its locality class and its instances', async () => {
    const markdown = await getHoverMarkdown(`${MONOTONE.replace('-->', '$0-->')} Prove p := f(a) <= f(a + 1);`);
    expect(markdown).toMatch(/\*\*Local\*\*.*Monotone/);
    expect(markdown).toContain('The proof of `p` uses 1 instance');
  });

  test('a goal shows only the model of its task, and an axiom labels each model with its task', async () => {
    const tasks = 'Query one := c = 1; Query two := c = 2;';
    expect(await getHoverMarkdown(`Clauses := c > 0; ${tasks.replace('c = 2', '$0c = 2')}`)).not.toContain('`one`');
    expect(await getHoverMarkdown(`Clauses := $0c > 0; ${tasks}`)).toMatch(/`one`[^]*`c = 1`[^]*`two`[^]*`c = 2`/);
  });

  test('a term of a violated invariant shows its value before and after the step', async () => {
    const system = "State := {n} Init := n = 0; Step up := n' = n + 1; Invariant small := $0n <= 3;";
    expect(await getHoverMarkdown(system)).toContain('`3` before the step, and `4` after it');
  });

  test('a quantified invariant is evaluated at the value that violates it', async () => {
    const system = `Extension_functions := {(a, 1)} State := {a} Init := (FORALL i). a(i) = 0;
      Step set := (FORALL i). a'(i) = ite(i = 4, 9, a(i)); Invariant zero := (FORALL i). $0a(i) = 0;`;
    expect(await getHoverMarkdown(system)).toContain('`a(i)` is `0` before the step, and `9` after it');
  });

  test('a universal variable does not show the value of an existential variable with the same name', async () => {
    expect(await getHoverMarkdown('Query := (EXISTS z). z = 5; (FORALL z). $0z = z;')).not.toContain('z = 5');
  });

  test.each(['constructor', 'toString', 'assert'])('%s is an ordinary identifier', async (name) => {
    expect(await getHoverMarkdown(`Query := $0${name} = 3;`)).toContain(`\`${name} = 3\``);
  });

  test('a name that looks like Markdown stays inside its code span', async () => {
    const name = '|`[x](y)` __proto__|';
    expect(await getHoverMarkdown(`(declare-const ${name} Int) (assert (= $0${name} 3)) (check-sat)`)).toContain(
      `\`\` ${name} = 3 \`\``,
    );
  });

  test('text cannot inject markup or close its code fence', () => {
    expect(escapeMarkdown('[a](b) <i> *c*')).toBe('\\[a\\](b) \\<i\\> \\*c\\*');
    expect(formatCode('a `` b')).toBe('``` a `` b ```');
    expect(formatCodeBlock(['```'], 'loc')).toBe('````loc\n```\n````');
  });
});

describe('inlay hints', () => {
  const TEXT = `${MONOTONE}\nQuery := a = 7; f(a) = a + 1;\nInterpolate i := { u < w; } { w < u; }`;

  test.each([
    [{ values: true, formulas: false }, [/^f\(a\) = 8$/]],
    [{ values: false, formulas: true }, [/^⟹ (u <=? w|w >=? u)$/]],
  ])('with %o', async (hintOptions, labels) => {
    const { snapshot } = await solveSnippet(TEXT);
    const hints = getInlayHints(snapshot, { start: 0, end: snapshot.text.length }, hintOptions);
    expect(hints.map(({ label }) => label)).toEqual(labels.map((label): unknown => expect.stringMatching(label)));
  });
});

describe('code lenses', () => {
  const getLensTitles = async (load: typeof parseSnippet, text: string): Promise<string[]> =>
    getCodeLenses((await load(text)).snapshot).map(({ title }) => title.replace(/[\d.]+ m?s\)/, 'time)'));

  test('offer to check a task that has no verdict', async () => {
    expect(await getLensTitles(parseSnippet, 'Prove claim := unchecked <= 1;')).toEqual(['Check', 'Show reduction']);
  });

  test('show the locality and the verdict', async () => {
    expect(await getLensTitles(solveSnippet, `${MONOTONE} Prove claim := f(a) <= f(b);`)).toEqual([
      '✓ local: f (monotone)',
      '✗ counter-model (certified, time)',
      'Rerun',
      'Show model',
      'Show reduction',
    ]);
  });
});
