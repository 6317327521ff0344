// Applies random edits to the examples. No edit may throw, and an incremental parse must equal a parse from scratch.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSource, loadParsers, readSpecification, SourceFile } from '../../server/src/languages/source';
import type { Language } from '../../server/src/languages/specification';
import type { TextEdit } from '../../server/src/languages/text/span';
import { TermNode } from '../../server/src/logic/term';
import { EXAMPLES } from './example-files';
import { scaleRunCount } from '../support/runs';

await loadParsers();

const RUN_COUNT = scaleRunCount(400);

const FRAGMENTS = [
  ...`( ) [ ] { } , ; . := --> <--> - ' % | " ! _ # \\ 0 0.5 x null real bool ∀ 𝑥 \0`.split(' '),
  ...['', ' ', '\n', '\r', 'NOT(', '(FORALL x).', 'forall', 'write', 'Query := ', 'State := {a}', 'Interval := 0 < x;'],
  ...['(pop)', '(push)', '(exit)', ':named', 'let', '(as ', '(_ ', '#b0', '(get-interpolant ', '(declare-datatypes '],
];

/** A random edit. Its offsets are taken modulo the current text length, or the word count for the kind `word`. */
const mutation = fc.record({
  kind: fc.constantFrom('type', 'type', 'type', 'copy', 'copy', 'word', 'word', 'truncate'),
  targetOffset: fc.noBias(fc.nat(100_000)),
  sourceOffset: fc.noBias(fc.nat(100_000)),
  length: fc.nat(12),
  fragment: fc.constantFrom(...FRAGMENTS),
});

type Mutation = typeof mutation extends fc.Arbitrary<infer Value> ? Value : never;

function createEdit({ kind, targetOffset, sourceOffset, length, fragment }: Mutation, text: string): TextEdit {
  const words = [...text.matchAll(/[\w']+/g)];
  if (kind === 'word' && words.length > 0) {
    const { index, 0: word } = words[targetOffset % words.length];
    return { span: { start: index, end: index + word.length }, text: words[sourceOffset % words.length][0] };
  }
  const start = targetOffset % (text.length + 1);
  if (kind === 'truncate') return { span: { start, end: text.length }, text: '' };
  if (kind === 'copy')
    return { span: { start, end: start }, text: text.slice(sourceOffset % (text.length + 1)).slice(0, 5 * length) };
  return { span: { start, end: Math.min(start + (length % 4), text.length) }, text: fragment };
}

/** Serializes `value` as JSON. Terms are interned, so each term is represented by its id. */
const serializeValue = (value: unknown): string =>
  JSON.stringify(value, (_, member: unknown) =>
    member instanceof TermNode ? member.id : member instanceof Map ? [...member] : member,
  );

function getTokenTexts(language: Language, text: string): string[] {
  const source = new SourceFile(language, text);
  return source.getTokens().map((token) => token.text.trimEnd());
}

function checkFormatting(language: Language, text: string): void {
  const result = formatSource(language, text);
  if ('problem' in result) return;
  expect(getTokenTexts(language, result.text)).toEqual(getTokenTexts(language, text));
  expect(formatSource(language, result.text)).toEqual(result);
}

function checkEditedSource(source: SourceFile): void {
  const { language, text } = source;
  const [edited, fresh] = [source.getSpecification(), readSpecification(language, text)];
  expect(serializeValue(edited)).toBe(serializeValue(fresh));
  const spans = edited.diagnostics.flatMap(({ span, fixes = [] }) => [
    span,
    ...fixes.flatMap(({ edits }) => edits.map((edit) => edit.span)),
  ]);
  spans.push(...source.getOutline().sections.map(({ span }) => span));
  expect(spans.filter(({ start, end }) => !(0 <= start && start <= end && end <= text.length))).toEqual([]);
  checkFormatting(language, text);
}

/**
 * Returns a long comment. An edit that is small relative to the file takes a different code path in the incremental
 * reader.
 */
const createPadding = (language: Language): string => `\n${language === 'loc' ? '%' : ';'}${'-'.repeat(20_000)}\n`;

test.each(['loc', 'smtlib'] as const)('mutated %s examples', async (language) => {
  const texts = EXAMPLES.filter((example) => example.language === language).map(({ text }) =>
    text.replace(/^[%;].*\n/gm, ''),
  );
  const property = fc.property(
    fc.constantFrom(...texts),
    fc.array(mutation, { minLength: 1, maxLength: 4 }),
    fc.constantFrom('', createPadding(language)),
    (example, mutations, suffix) => {
      const text = example + suffix;
      const source = new SourceFile(language, text);
      const original = source.getSpecification();
      for (const nextMutation of mutations) {
        source.applyEdits([createEdit(nextMutation, source.text.slice(0, source.text.length - suffix.length))]);
        checkEditedSource(source);
      }
      source.applyEdits([{ span: { start: 0, end: source.text.length }, text }]);
      expect(serializeValue(source.getSpecification())).toBe(serializeValue(original));
      source.dispose();
    },
  );
  await fc.assert(property, { seed: 9, numRuns: RUN_COUNT });
});
