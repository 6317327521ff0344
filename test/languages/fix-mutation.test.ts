// Mutates each example in the declared style once, and checks that the quick fixes restore an equivalent file.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES } from './example-files';
import { applyFirstFixes, createMutants, getFingerprint, type MutationKind } from './fix-mutants';
import { parseSnippet } from './markers';

const MAX_MUTANT_COUNT = 200;

const MUTANTS = EXAMPLES.filter(({ language, text }) => language === 'loc' && !/^Include/m.test(text)).flatMap(
  ({ name, text }) => {
    const specification = parseSnippet(text);
    const expected = getFingerprint(specification);
    return specification.strict
      ? createMutants(text, specification).map((mutant) => ({ ...mutant, name, expected }))
      : [];
  },
);

// `minRate` is below 1 if the mutation loses information, such as whether a constant was in `Fixed` or `Parameters`.
test.each<[MutationKind, number]>([
  ['binder', 0.95],
  ['input', 1],
  ['input sort', 1],
  ['declaration', 0.85],
  ['name typo', 1],
  ['sort typo', 1],
  ['keyword typo', 1],
])('%s: preferred fixes always restore the meaning, and first fixes at a rate of %d', async (kind, minRate) => {
  const mutants = MUTANTS.filter((mutant) => mutant.kind === kind);
  const sampleSize = Math.min(MAX_MUTANT_COUNT, mutants.length);
  const subsets = fc.subarray(mutants, { minLength: sampleSize, maxLength: sampleSize });
  const [sample] = await fc.sample(subsets, { seed: 24, numRuns: 1 });
  // A mutant without errors has no fixes, as when an unused declaration is dropped.
  const results = sample
    .map((mutant) => ({ ...mutant, ...applyFirstFixes(mutant.text) }))
    .filter(({ fixes, fingerprint }) => fixes.length > 0 || fingerprint === undefined);
  const failures = results.filter(({ fingerprint, expected }) => fingerprint !== expected);
  const formatFailure = ({ name, label, fixes }: (typeof results)[number]): string =>
    `${name}: ${label} => ${fixes.map(({ title }) => title).join(', ')}`;
  expect(results.length).toBeGreaterThan(10);
  expect(
    failures.filter(({ fixes }) => fixes.length > 0 && fixes.every(({ preferred }) => preferred)).map(formatFailure),
  ).toEqual([]);
  expect(1 - failures.length / results.length, failures.map(formatFailure).join('\n')).toBeGreaterThanOrEqual(minRate);
});
