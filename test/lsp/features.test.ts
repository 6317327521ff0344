// Tests each feature once over LSP. The detailed tests are in test/ide.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import type { CodeAction, CodeLens, CompletionItem, TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import { MONOTONE, startServer, URI, WITH_VIEWS } from './session';

const TEXT = `${MONOTONE}Query :=\n  a = 7; f(a) = a + 34;\n`;
const FULL_RANGE = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
const createLineMatcher = (line: number): object => ({ range: { start: { line } } });

test('navigation, hover, hint and token requests are answered', async () => {
  const file = (await startServer()).open(URI, TEXT);
  await file.executeCommand('check');
  const position = file.findPosition('f(a)');
  expect(JSON.stringify(await file.sendRequest('hover', { position }))).toContain('f(a) = 41');
  expect(await file.sendRequest('definition', { position })).toMatchObject({ uri: URI, ...createLineMatcher(1) });
  expect(await file.sendRequest('references', { position, context: { includeDeclaration: false } })).toMatchObject(
    [2, 2, 4].map(createLineMatcher),
  );
  expect(await file.sendRequest('documentHighlight', { position })).toMatchObject([1, 2, 2, 4].map(createLineMatcher));
  expect(await file.sendRequest('documentSymbol')).toContainEqual(expect.objectContaining({ name: 'Query' }));
  expect(await file.sendRequest('foldingRange')).toEqual([{ startLine: 3, endLine: 4 }]);
  expect(await file.sendRequest('inlayHint', { range: FULL_RANGE })).toMatchObject([
    { label: 'f(a) = 41', position: { line: 4 } },
  ]);
  expect((await file.sendRequest<{ data: number[] }>('semanticTokens/full')).data.slice(0, 5)).toEqual([
    1, 25, 1, 0, 0b10001,
  ]);
});

test('completion, signature help, rename and formatting requests are answered', async () => {
  const file = (await startServer()).open(URI, TEXT);
  const completions = await file.sendRequest<CompletionItem[]>('completion', { position: file.findPosition('Query') });
  expect(completions.find(({ label }) => label === 'monotone')?.insertText).toBe(
    '(FORALL x, y). x <= y --> f(x) <= f(y);',
  );
  expect(await file.sendRequest('signatureHelp', { position: file.findPosition('a) =') })).toMatchObject({
    signatures: [{ label: 'f(real): real' }],
  });

  const position = file.findPosition('f(a)');
  expect(await file.sendRequest('prepareRename', { position })).toMatchObject({ placeholder: 'f' });
  await expect(file.sendRequest('rename', { position, newName: 'a' })).rejects.toThrow('a is already in use');
  file.applyEdits((await file.sendRequest<WorkspaceEdit>('rename', { position, newName: 'g' })).changes![URI]);
  expect(file.text).toContain('g(a) = a + 34');

  file.replace(' + ', '+');
  file.applyEdits(await file.sendRequest<TextEdit[]>('formatting', { options: { tabSize: 2, insertSpaces: true } }));
  expect(file.text).toContain('g(a) = a + 34');
});

test('a quick fix carries its edit and its diagnostic, which links to its explanation', async () => {
  const file = (await startServer(WITH_VIEWS)).open(
    URI,
    'Extension_functions := {(a, 1)}\nClauses := (FORALL i). a(i) <= a(i + 1);\n',
  );
  const diagnostic = await file.waitForDiagnostic('non-local');
  const link = new URL(diagnostic.codeDescription!.href);
  expect(readFileSync(fileURLToPath(link), 'utf8').split('\n')[Number(link.hash.slice(2)) - 1]).toBe('### non-local');

  const actions = await file.sendRequest<CodeAction[]>('codeAction', {
    range: diagnostic.range,
    context: { diagnostics: [diagnostic] },
  });
  const preferred = actions.filter(({ isPreferred }) => isPreferred);
  expect(preferred).toMatchObject([{ kind: 'quickfix', diagnostics: [diagnostic] }]);
  file.applyEdits(preferred[0].edit!.changes![URI]);
  expect((await file.waitForStatus(({ locality }) => !locality.isChecking)).locality).toMatchObject({
    local: 1,
    other: 0,
  });
});

test.each([
  ['Show model', /Model of main[^]*a = 7/],
  ['Show reduction', /Level 1: f[^]*Definitions/],
])('the lens %s opens a listing in any editor', async (title, content) => {
  const client = await startServer({ window: { showDocument: { support: true } } });
  const file = client.open(URI, TEXT);
  await file.executeCommand('check');
  const { command } = (await file.sendRequest<CodeLens[]>('codeLens')).find((lens) => lens.command?.title === title)!;
  await client.sendRequest('workspace/executeCommand', command!);
  const path = fileURLToPath(client.getMessages<{ uri: string }>('window/showDocument')[0].uri);
  expect(readFileSync(path, 'utf8')).toMatch(content);
  await client.stop();
  expect(() => readFileSync(path)).toThrow('ENOENT');
});

test('the model view gets no model that an edit has invalidated', async () => {
  const client = await startServer(WITH_VIEWS);
  const file = client.open(URI, TEXT);
  const address = { uri: URI, task: 'main' };
  await file.executeCommand('showModel');
  expect(client.getMessages('loclens/showModel')).toEqual([address]);
  expect(await client.sendRequest('loclens/evaluate', { ...address, frame: 0, term: 'f(7) - a' })).toEqual({
    text: '34',
  });
  file.replace('34', '35');
  expect(await client.sendRequest('loclens/model', address)).toBeNull();
  expect(await client.sendRequest('loclens/evaluate', { ...address, frame: 0, term: 'a' })).toHaveProperty('problem');
});

test('the header of a section is outdented when its `:=` is typed', async () => {
  const file = (await startServer()).open(URI, 'Clauses :=\n  a < b;\n  Prove p :=');
  const options = { tabSize: 2, insertSpaces: true };
  file.applyEdits(
    await file.sendRequest<TextEdit[]>('onTypeFormatting', { position: file.findPosition(':=', 2), ch: '=', options }),
  );
  expect(file.text).toBe('Clauses :=\n  a < b;\nProve p :=');
});

test('a task can be renamed, but not to the name of another', async () => {
  const file = (await startServer()).open(URI, 'Prove one := a = a; Prove two := a = a;');
  const position = file.findPosition('two');
  await expect(file.sendRequest('rename', { position, newName: 'one' })).rejects.toThrow('cannot be used');
  file.applyEdits((await file.sendRequest<WorkspaceEdit>('rename', { position, newName: 'three' })).changes![URI]);
  expect(file.text).toContain('Prove three :=');
});

test('a buffer without a file is checked as it changes, and has no task while it is blank', async () => {
  const file = (await startServer(WITH_VIEWS)).open('untitled:1', '% ');
  expect((await file.waitForStatus()).tasks).toEqual([]);
  file.replace('% ', 'Prove p := a <= a;');
  await file.waitForDiagnostic('proved');
});

test('an invariant that assumes a violated one is not reported as passed', async () => {
  const text = "State := {x} Init := x = 0; Step up := x' = x + 1; Invariant zero := x = 0; Invariant small := x <= 5;";
  const file = (await startServer(WITH_VIEWS)).open(URI, text);
  const { tasks } = await file.waitForStatus((status) =>
    status.tasks.every(({ result, running }) => result && !running),
  );
  expect(tasks.at(-1)?.result).toMatchObject({ outcome: 'noted', label: 'proved given zero' });
});
