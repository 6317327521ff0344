import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createTempDirectory, runLoclens } from '../support/command';

const UNFORMATTED = '% café\nQuery:=a<b;\n';
const FORMATTED = '% café\nQuery := a < b;\n';

test('--check changes nothing and lists the unformatted files', async () => {
  const directory = createTempDirectory({ 'untidy.loc': UNFORMATTED, 'tidy.loc': FORMATTED });
  expect(await runLoclens(directory, ['fmt', '--check', '.'])).toMatchObject({
    code: 1,
    stdout: 'untidy.loc is not formatted\n',
  });
  expect(readFileSync(join(directory, 'untidy.loc'), 'utf8')).toBe(UNFORMATTED);
});

test.each([
  ['UTF-8', (text: string) => Buffer.from(text)],
  ['Latin-1', (text: string) => Buffer.from(text, 'latin1')],
  ['UTF-16 with CRLF', (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
])('a file in %s keeps its encoding', async (_, encode) => {
  const directory = createTempDirectory({ 'a.loc': encode(UNFORMATTED) });
  expect((await runLoclens(directory, ['fmt', 'a.loc'])).code).toBe(0);
  expect(readFileSync(join(directory, 'a.loc'))).toEqual(encode(FORMATTED));
  expect(readdirSync(directory)).toEqual(['a.loc']);
});

test('a file is replaced atomically, and a symbolic link to it is preserved', async () => {
  const directory = createTempDirectory({ 'a.loc': UNFORMATTED });
  const [file, link] = [join(directory, 'a.loc'), join(directory, 'link.loc')];
  symlinkSync(file, link);
  const originalStats = lstatSync(file);
  await runLoclens(directory, ['fmt', 'link.loc']);
  expect(lstatSync(file).ino).not.toBe(originalStats.ino);
  expect([lstatSync(file).mode, lstatSync(link).isSymbolicLink(), readFileSync(file, 'utf8')]).toEqual([
    originalStats.mode,
    true,
    FORMATTED,
  ]);
});

test('a file with a syntax error is left unchanged', async () => {
  const directory = createTempDirectory({ 'a.loc': 'Query:=a<;' });
  const { code, stderr } = await runLoclens(directory, ['fmt', 'a.loc']);
  expect([code, readFileSync(join(directory, 'a.loc'), 'utf8')]).toEqual([2, 'Query:=a<;']);
  expect(stderr).toContain('left unchanged');
});

test('standard input is formatted to standard output', async () => {
  expect(await runLoclens(createTempDirectory(), ['fmt', '-'], UNFORMATTED)).toMatchObject({
    code: 0,
    stdout: FORMATTED,
  });
});
