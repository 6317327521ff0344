import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { type Language, Query } from 'web-tree-sitter';
import { type GrammarName, loadParsers, getParser } from '../../../server/src/languages/parsing/parsers';

await loadParsers();

/** Maps the text of each captured node in `text` to the capture name of the last pattern that matches it. */
function getHighlights(grammar: GrammarName, grammarDirectory: string, text: string): Record<string, string> {
  const parser = getParser(grammar);
  const query = new Query(
    parser.language as Language,
    readFileSync(`${grammarDirectory}/queries/highlights.scm`, 'utf8'),
  );
  const tree = parser.parse(text);
  const captures = tree
    ? query.captures(tree.rootNode).sort((left, right) => left.patternIndex - right.patternIndex)
    : [];
  const captureNames = Object.fromEntries(captures.map(({ node, name }) => [node.text, name]));
  tree?.delete();
  query.delete();
  return captureNames;
}

test('the queries of .loc', () => {
  const text = 'Default_sort := real; Prove claim := (FORALL x). f(abs(Init)) <= 1 --> TRUE; % why';
  expect(getHighlights('loc', 'grammar', text)).toMatchObject({
    ...{ Prove: 'keyword', claim: 'label', real: 'type', FORALL: 'keyword.operator', x: 'variable.parameter' },
    ...{ f: 'function', abs: 'function.builtin', Init: 'variable', '-->': 'operator', TRUE: 'constant.builtin' },
    ...{ 1: 'number', '% why': 'comment' },
  });
});

test('the queries of SMT-LIB', () => {
  const text = '(assert (! (forall ((x Int)) (<= (f c) 1)) :named A)) (get-model)';
  expect(getHighlights('smtlib', 'grammar/smtlib', text)).toMatchObject({
    ...{ assert: 'keyword', 'get-model': 'keyword', forall: 'keyword.operator', x: 'variable.parameter', Int: 'type' },
    ...{ '<=': 'function.builtin', f: 'function', c: 'variable', ':named': 'attribute' },
  });
});
