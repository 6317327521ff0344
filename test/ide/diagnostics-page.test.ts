// docs/diagnostics.md is generated from `SOURCE_CODES` and `ANALYSIS_CODES`. After changing either, run `npm test --
// --update`.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ANALYSIS_CODES } from '../../server/src/api/diagnostics/codes';
import { type CodeEntry, SOURCE_CODES } from '../../server/src/languages/text/codes';
import { ROOT } from '../support/build';

const INTRODUCTION = `# Diagnostics

Each message has one of these codes. An \`error\` means that the input cannot be checked, and then no task of the file gets a verdict.
A failed proof is a \`warning\`.
`;

const renderSection = (title: string, codes: Record<string, CodeEntry>): string[] => [
  `## ${title}\n`,
  ...Object.entries(codes).map(([code, { severity, explanation }]) => `### ${code}\n\n*${severity}.* ${explanation}\n`),
];

test('the page explains every code', async () => {
  const page = [
    INTRODUCTION,
    ...renderSection('About the text', SOURCE_CODES),
    ...renderSection('From the solver', ANALYSIS_CODES),
  ];
  await expect(page.join('\n')).toMatchFileSnapshot(join(ROOT, 'docs/diagnostics.md'));
});
