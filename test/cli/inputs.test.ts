import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expandWildcards } from '../../server/src/cli/inputs';
import { createTempDirectory } from '../support/command';

test('wildcards are expanded on Windows only, and a pattern without a match is kept for the error message', () => {
  const directory = createTempDirectory({ 'b.loc': '', 'a.loc': '', 'c.smt2': '' });
  const [pattern, unmatchedPattern] = [join(directory, '*.loc'), join(directory, '*.vmt')];
  expect(expandWildcards(pattern, 'win32')).toEqual([join(directory, 'a.loc'), join(directory, 'b.loc')]);
  expect(expandWildcards(unmatchedPattern, 'win32')).toEqual([unmatchedPattern]);
  expect(expandWildcards(pattern, 'darwin')).toEqual([pattern]);
});
