// Each rule of the checker has certificates that it rejects, and that are accepted when only that rule is disabled.
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { formatCertificateError } from '../../server/src/checker/error-messages';
import * as errors from '../../server/src/checker/errors';
import { readCertificate } from '../../server/src/checker/read-certificate';
import { parseCertificateFile } from '../../server/src/checker/stored';
import { verifyCertificate } from '../../server/src/runtime/jobs';
import { parseProblem, TEST_TIMEOUT_SECONDS, initializeAnalyses } from '../support/engine';
import { CLAIM_CASES } from './rules/claims';
import { MODEL_CASES } from './rules/models';
import { READER_CASES } from './rules/reader';
import { REFUTATION_CASES } from './rules/refutations';
import { formatCertificate, type RuleCase } from './rules/support';

beforeAll(initializeAnalyses);
afterEach(() => vi.restoreAllMocks());

/** The type requires an entry for every rule. */
const CASES: Record<errors.RuleCode, readonly RuleCase[]> = {
  ...READER_CASES,
  ...CLAIM_CASES,
  ...REFUTATION_CASES,
  ...MODEL_CASES,
};

function getError({ problem, certificate }: RuleCase): errors.CertificateError | undefined {
  const text = typeof certificate === 'string' ? certificate : formatCertificate(certificate);
  const task = typeof problem === 'string' ? parseProblem(problem) : problem;
  return errors.catchRejection(() => {
    const { error } = verifyCertificate(task, readCertificate(parseCertificateFile(text)[0]), {
      seconds: TEST_TIMEOUT_SECONDS,
    });
    if (error) throw new errors.Rejection(error);
  });
}

function disableRule(code: string): void {
  vi.spyOn(errors, 'assertRule').mockImplementation((condition, error) => {
    if (!condition && error.code !== code) throw new errors.Rejection(error);
  });
}

describe.each(Object.entries(CASES))('%s', (code, cases) => {
  test.each(cases)('rejects case %#', (ruleCase) => {
    const error = getError(ruleCase);
    expect(error?.code).toBe(code);
    expect(formatCertificateError(error!)).toMatch(/^(\S+: )?expected (?!.*(undefined|\[object)).+, found .+/);
  });

  test.each(cases.filter(({ isGuard }) => !isGuard))('is the only rule that rejects case %#', (ruleCase) => {
    disableRule(code);
    expect(getError(ruleCase)).toBeUndefined();
  });
});

test('an error names its step, the expected sort and the actual sort', () => {
  expect(formatCertificateError(getError(CASES['term-sort'][0])!)).toBe(
    'claims[0].refutations[0].instances[0]: expected sort int for `x`, found real',
  );
});
