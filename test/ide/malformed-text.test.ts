// Text is malformed for most of the time that it is being edited, and the editor still requests every feature.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { getDiagnostics } from '../../server/src/api/diagnostics';
import type { Snapshot } from '../../server/src/api/snapshot';
import { getCodeActions } from '../../server/src/ide/code-actions';
import { getCodeLenses } from '../../server/src/ide/code-lenses';
import { getCompletions } from '../../server/src/ide/completion';
import { getHover } from '../../server/src/ide/hover';
import { findDefinitionSpan, findReferences } from '../../server/src/ide/navigation';
import { renameSymbol } from '../../server/src/ide/rename';
import { getSemanticTokens } from '../../server/src/ide/semantic-tokens';
import { getSignatureHelp } from '../../server/src/ide/signature-help';
import { getFoldingRanges, getOutline } from '../../server/src/ide/structure';
import { getLanguageFromPath } from '../../server/src/languages/source';
import { createEmptySpan, containsSpan, type Span } from '../../server/src/languages/text/span';
import { ROOT } from '../support/build';
import { createTextSnapshot } from './markers';

const EXAMPLES_DIRECTORY = join(ROOT, 'examples');
const EXAMPLES = readdirSync(EXAMPLES_DIRECTORY, { recursive: true, encoding: 'utf8' })
  .filter(getLanguageFromPath)
  .sort();

function collectFeatureSpans(snapshot: Snapshot, offset: number): Span[] {
  getCompletions(snapshot, offset);
  getSignatureHelp(snapshot, offset);
  const renaming = renameSymbol(snapshot, offset, 'renamed');
  const results = [
    ...getDiagnostics(snapshot),
    ...getCodeLenses(snapshot),
    ...getSemanticTokens(snapshot),
    ...getOutline(snapshot),
    ...getFoldingRanges(snapshot),
    ...findReferences(snapshot, offset),
    ...getCodeActions(snapshot, createEmptySpan(offset)).flatMap(({ edits }) => edits ?? []),
    ...('edits' in renaming ? renaming.edits : []),
    getHover(snapshot, offset),
  ];
  return [...results.map((result) => result?.span), findDefinitionSpan(snapshot, offset)].filter(
    (span) => span !== undefined,
  );
}

test('no feature throws on a mutated example or returns a span outside its text', async () => {
  const mutation = fc.record({
    name: fc.constantFrom(...EXAMPLES),
    offsetPermille: fc.noBias(fc.integer({ min: 0, max: 1000 })),
    removed: fc.constantFrom(0, 1, 3, 20, Infinity),
    inserted: fc.constantFrom('', '(', ')', ';', '}', ':=', "'", '|', '"', 'x', 'FORALL', '\n', '𝔸'),
  });
  const property = fc.property(mutation, async ({ name, offsetPermille, removed, inserted }) => {
    const originalText = readFileSync(join(EXAMPLES_DIRECTORY, name), 'utf8');
    const offset = Math.floor((originalText.length * offsetPermille) / 1000);
    const text = originalText.slice(0, offset) + inserted + originalText.slice(offset + removed);
    const snapshot = await createTextSnapshot(getLanguageFromPath(name)!, text);
    const invalidSpans = collectFeatureSpans(snapshot, offset).filter(
      (span) => span.start > span.end || !containsSpan({ start: 0, end: text.length }, span),
    );
    expect(invalidSpans).toEqual([]);
    // An editor rejects the entire outline if the name span of one item lies outside the span of that item.
    expect(
      getOutline(snapshot).filter(({ span, nameSpan, name }) => !containsSpan(span, nameSpan) || name === ''),
    ).toEqual([]);
  });
  await fc.assert(property, { seed: 9, numRuns: 400 });
});
