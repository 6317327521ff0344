import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { getCanonicalPath, DISK, readFromDisk } from '../../server/src/api/disk';
import type { Snapshot } from '../../server/src/api/snapshot';
import { loadParsers } from '../../server/src/languages/source';
import { createFileSystem, EditorFixture } from './editor-fixture';

await loadParsers();

const getMessages = ({ specification }: Snapshot): string[] => specification.diagnostics.map(({ message }) => message);

const OUTSIDE = expect.stringContaining('it is outside the workspace') as string;

describe('on Windows', () => {
  const files = {
    'C:\\Work\\Lib\\Base.loc': 'Fixed := {c: int}',
    'C:\\Work\\Main.loc': '',
    'C:\\Workshop\\other.loc': '',
    'D:\\Work\\other.loc': '',
  };
  const [ROOT_URI, MAIN_URI] = ['file:///c%3A/work', 'file:///c%3A/work/main.loc'];
  const createEditor = (): EditorFixture => new EditorFixture(createFileSystem('win32', files), [ROOT_URI]);

  test('paths that differ in separators, letter case or drive letter resolve to one file', () => {
    const text = 'Include "lib\\base.loc"; Include "LIB/BASE.LOC"; Include "c:/work/lib/base.loc"; Query := c > 0;';
    const { diagnostics, includes } = createEditor().open(MAIN_URI, text).specification;
    expect([diagnostics, includes]).toEqual([[], ['C:\\Work\\Lib\\Base.loc']]);
  });

  test('a cycle is detected through a path in different letter case', () => {
    expect(getMessages(createEditor().open(MAIN_URI, 'Include "MAIN.loc";'))).toEqual([
      'cannot include "MAIN.loc": the files form a cycle: Main.loc → Main.loc',
    ]);
  });

  test.each(['file:///c%3A/work/lib/base.loc', 'file:///C:/Work/Lib/Base.loc'])(
    'the buffer %s overrides the disk',
    (uri) => {
      const editor = createEditor();
      editor.open(uri, 'Fixed := {unsaved: int}');
      expect(getMessages(editor.open(MAIN_URI, 'Include "Lib/base.loc"; Query := unsaved > 0;'))).toEqual([]);
    },
  );

  test('a missing file has the path that it will have once it is created', () => {
    const fileSystem = createFileSystem('win32', files);
    expect(getCanonicalPath('c:\\work\\new\\a.loc', fileSystem)).toBe('C:\\Work\\new\\a.loc');
    expect(getCanonicalPath('e:/a.loc', fileSystem)).toBe('E:\\a.loc');
  });

  test.each(['../Workshop/other.loc', 'D:\\Work\\other.loc', '\\\\host\\share\\a.loc'])(
    'an untrusted workspace rejects %s without accessing it',
    (path) => {
      const fileSystem = createFileSystem('win32', files);
      const editor = new EditorFixture(fileSystem, [ROOT_URI], { isTrusted: false });
      expect(getMessages(editor.open(MAIN_URI, `Include "lib/base.loc"; Include "${path}";`))).toEqual([OUTSIDE]);
      expect(fileSystem.accessedPaths.filter((accessed) => !/^c:\\work(\\|$)/i.test(accessed))).toEqual([]);
    },
  );
});

test('on macOS, a workspace below a symbolic link contains its files and preserves its URI', () => {
  const files = { '/private/tmp/work/Base.loc': '', '/private/tmp/work/main.loc': '' };
  const fileSystem = createFileSystem('darwin', files, { '/tmp': '/private/tmp' });
  const editor = new EditorFixture(fileSystem, ['file:///tmp/work'], { isTrusted: false });
  const { specification } = editor.open(
    'file:///tmp/work/main.loc',
    'Include "base.loc"; Include "/tmp/work/BASE.loc";',
  );
  expect(specification.diagnostics).toEqual([]);
  expect(specification.includes.map((path) => editor.roots.toUri(path))).toEqual(['file:///tmp/work/Base.loc']);
});

describe.skipIf(process.platform === 'win32')('on disk', () => {
  function createTempDirectory(): string {
    const directory = realpathSync(mkdtempSync(join(tmpdir(), 'loclens-include-')));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    return directory;
  }

  test('a failed load returns its error', () => {
    const directory = createTempDirectory();
    execFileSync('mkfifo', [join(directory, 'fifo')]);
    symlinkSync('loop', join(directory, 'loop'));
    writeFileSync(join(directory, 'large'), '');
    truncateSync(join(directory, 'large'), 40_000_000);
    expect(
      ['missing', 'large/a.loc', '.', 'fifo', 'large', 'loop'].map((name) => readFromDisk(join(directory, name))),
    ).toEqual([
      { code: 'missing' },
      { code: 'missing' },
      { code: 'directory' },
      { code: 'special-file' },
      { code: 'too-large' },
      { code: 'unreadable', systemCode: 'ELOOP' },
    ]);
  });

  test.each([
    ['../outside.loc', [OUTSIDE]],
    ['file-link.loc', [OUTSIDE]],
    ['directory-link/outside.loc', [OUTSIDE]],
    ['forwarding.loc', [OUTSIDE]],
    ['..inside.loc', []],
    ['inside-link.loc', []],
  ])('an untrusted workspace includes %s only if it resolves inside the workspace', (path, expected) => {
    const directory = createTempDirectory();
    const root = join(directory, 'work');
    mkdirSync(root);
    writeFileSync(join(directory, 'outside.loc'), '');
    writeFileSync(join(root, '..inside.loc'), '');
    writeFileSync(join(root, 'forwarding.loc'), 'Include "../outside.loc";');
    symlinkSync('../outside.loc', join(root, 'file-link.loc'));
    symlinkSync('..inside.loc', join(root, 'inside-link.loc'));
    symlinkSync('..', join(root, 'directory-link'));
    const messages = [false, true].map((isTrusted) => {
      const editor = new EditorFixture(DISK, [pathToFileURL(root).href], { isTrusted });
      return getMessages(editor.open(pathToFileURL(join(root, 'main.loc')).href, `Include "${path}";`));
    });
    expect(messages).toEqual([expected, []]);
  });
});
