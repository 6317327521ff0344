// Replacing a file that another process has open, with a stand-in for Windows.
import { readdirSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { replaceFile } from '../../server/src/cli/replace-file';
import { createTempDirectory } from '../support/command';

vi.mock('node:fs/promises', async (importOriginal) => {
  const original = await importOriginal<typeof import('node:fs/promises')>();
  return { ...original, rename: vi.fn(original.rename) };
});

const ORIGINAL_PLATFORM = process.platform;
const setPlatform = (value: string): unknown => Object.defineProperty(process, 'platform', { value });

afterEach(() => {
  setPlatform(ORIGINAL_PLATFORM);
  vi.mocked(rename).mockReset();
});

test.each([
  ['is retried on Windows', 'win32', 2, 3, 'new text'],
  ['falls back to overwriting on Windows', 'win32', 5, 5, 'new text'],
  ['is an error that changes nothing elsewhere', 'linux', 1, 1, 'old'],
])('a refused rename %s', async (_, platform, failureCount, expectedCallCount, expectedText) => {
  const directory = createTempDirectory({ file: 'old' });
  for (let count = 0; count < failureCount; count++)
    vi.mocked(rename).mockRejectedValueOnce(Object.assign(new Error('refused'), { code: 'EPERM' }));
  setPlatform(platform);
  const result = replaceFile(join(directory, 'file'), Buffer.from('new text'));
  await (expectedText === 'old' ? expect(result).rejects.toThrow('refused') : result);
  expect(rename).toHaveBeenCalledTimes(expectedCallCount);
  expect(readFileSync(join(directory, 'file'), 'utf8')).toBe(expectedText);
  expect(readdirSync(directory)).toEqual(['file']);
});
