// Runs the listings of the docs. A `loc` or `smtlib` listing starts a file, a `diff` listing patches it, and a
// `console` listing runs a command on it.
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/build';
import { createTempDirectory, runLoclens, runProcess } from '../support/command';

const listPages = (directory: string): string[] =>
  readdirSync(join(ROOT, directory))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${directory}/${name}`);
const PAGES = ['README.md', 'client/README.md', ...listPages('docs'), ...listPages('client/walkthrough')];
const readPage = (page: string): string => readFileSync(join(ROOT, page), 'utf8');

const extractListings = (page: string): { kind: string; body: string }[] =>
  [...readPage(page).matchAll(/^```(loc|smtlib|diff|console|js)\n([^]*?)^```/gm)].map(([, kind, body]) => ({
    kind,
    body,
  }));

/** Inserts the added lines of `diff` after its context line, or at the end of `text` if it has none. */
function applyDiff(text: string, diff: readonly string[]): string {
  const added = diff
    .filter((line) => line.startsWith('+'))
    .map((line) => `${line.slice(1)}\n`)
    .join('');
  const context = diff.find((line) => line.startsWith(' '))?.slice(1);
  return context ? text.replace(`${context}\n`, (line) => line + added) : text + added;
}

/**
 * Returns false for an ellipsis, and for the deeply indented model values and invariant clauses, which can vary between
 * searches.
 */
const isDeterministic = (line: string): boolean => line.trim() !== '…' && !line.startsWith(' '.repeat(8));

async function expectSession(directory: string, text: string, [command, ...output]: readonly string[]): Promise<void> {
  const [, , ...args] = command.split(' ');
  writeFileSync(
    join(
      directory,
      args.find((arg) => /\.(loc|smt2)$/.test(arg))!,
    ),
    text,
  );
  const { code, stdout } = await runLoclens(directory, [...args, '--timeout', '120']);
  const outputLines = stdout.split('\n').map((line) => line.replace(/ \((un)?sat, .*\)$/, ''));
  expect(
    output.filter((line) => isDeterministic(line) && !outputLines.includes(line)),
    stdout,
  ).toEqual([]);
  expect(code, stdout).toBe(Number(output.some((line) => line.includes('✗'))));
}

/**
 * Checks listings that have no console session: every task must meet its expectation, and print the formula of any `%
 * gives` comment.
 */
async function expectPassing(directory: string, texts: readonly string[]): Promise<void> {
  const names = texts.map(
    (text, index) => `${index}.${text.startsWith('(de') || text.startsWith('(set') ? 'smt2' : 'loc'}`,
  );
  texts.forEach((text, index) => writeFileSync(join(directory, names[index]), text));
  const { code, stdout } = await runLoclens(directory, ['check', '--timeout', '120', ...names]);
  expect(code, stdout).toBe(0);
  for (const [, formula] of texts.join('').matchAll(/^% gives (.*)$/gm)) expect(stdout).toContain(` ${formula}\n`);
}

async function expectProgram(text: string): Promise<void> {
  const directory = createTempDirectory({ 'main.mjs': text, 'node_modules/.keep': '' });
  symlinkSync(ROOT, join(directory, 'node_modules/loclens'));
  expect((await runProcess(process.execPath, ['main.mjs'], directory)).stdout).toBe(
    `${/; \/\/ (.*)/.exec(text)![1]}\n`,
  );
}

describe.each(PAGES)('%s', (page) => {
  const listings = extractListings(page);

  if (listings.length > 0)
    test('has listings that produce the documented output', async () => {
      const directory = createTempDirectory();
      const uncheckedListings = new Set<string>();
      let [text, original] = ['', ''];
      for (const { kind, body } of listings) {
        const lines = body.trimEnd().split('\n');
        if (kind === 'js') await expectProgram(body);
        else if (kind === 'diff') text = applyDiff(text, lines);
        else if (kind !== 'console') uncheckedListings.add((text = original = body));
        else {
          uncheckedListings.delete(original);
          await expectSession(directory, text, lines);
        }
      }
      if (uncheckedListings.size > 0) await expectPassing(directory, [...uncheckedListings]);
    });

  test('has no dead links', () => {
    const extractAnchors = (file: string): string[] =>
      [...readPage(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const prose = readPage(page).replace(/`[^`]*`/g, '');
    const deadLinks = [...prose.matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
      const target = path === '' ? page : join(page === 'client/README.md' ? '.' : dirname(page), path);
      return !existsSync(join(ROOT, target)) || (anchor !== undefined && !extractAnchors(target).includes(anchor));
    });
    expect(deadLinks.map(([link]) => link)).toEqual([]);
  });
});
