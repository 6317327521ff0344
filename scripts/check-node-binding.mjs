// Installs each grammar as an npm package, and checks that the `tree-sitter` Node binding produces the same trees as
// the wasm parser, for every example and every corpus test.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Language, Parser } from 'web-tree-sitter';
import { GRAMMARS } from './grammar-tools.mjs';

const BINDING = 'tree-sitter@0.25.1';

const readFiles = (directory, extension) =>
  readdirSync(directory, { recursive: true })
    .filter((path) => path.endsWith(extension))
    .map((path) => readFileSync(join(directory, path), 'utf8'));

function collectSamples({ directory, extension }) {
  const corpus = readFiles(join(directory, 'test/corpus'), '.txt').join('\n');
  const inputs = [...corpus.matchAll(/^=+\n.*\n=+\n([^]*?)^-{4,}$/gm)].map(([, input]) => input);
  return [...inputs, ...readFiles(join(import.meta.dirname, '../examples'), extension)];
}

const getTreeShape = ({ type, startIndex, endIndex, children }) => [
  type,
  startIndex,
  endIndex,
  ...children.map(getTreeShape),
];

/** Installs the binding and the grammars in `tempDirectory`, and returns a `require` function that resolves them. */
function installPackages(tempDirectory) {
  // Use the headers of the installed Node, so that node-gyp does not download them.
  const prefix = dirname(dirname(process.execPath));
  const env = { ...process.env, ...(existsSync(join(prefix, 'include/node')) && { npm_config_nodedir: prefix }) };
  const runNpm = (...args) =>
    execFileSync('npm', [...args, '--loglevel=error'], { cwd: tempDirectory, env, encoding: 'utf8' });
  writeFileSync(join(tempDirectory, 'package.json'), '{ "private": true }\n');
  runNpm('install', BINDING, ...GRAMMARS.map(({ directory }) => `./${runNpm('pack', directory).trim()}`));
  return createRequire(join(tempDirectory, 'package.json'));
}

await Parser.init();
const tempDirectory = mkdtempSync(join(tmpdir(), 'loclens-binding-'));
try {
  const require = installPackages(tempDirectory);
  const NativeParser = require('tree-sitter');
  for (const grammar of GRAMMARS) {
    const native = new NativeParser();
    native.setLanguage(require(`tree-sitter-${grammar.name}`));
    const wasm = new Parser().setLanguage(
      await Language.load(join(grammar.directory, `tree-sitter-${grammar.name}.wasm`)),
    );
    const samples = collectSamples(grammar);
    assert.ok(samples.length > 0);
    for (const text of samples)
      assert.deepEqual(getTreeShape(native.parse(text).rootNode), getTreeShape(wasm.parse(text).rootNode));
    console.log(`The ${grammar.name} grammar gives the same trees under ${BINDING} for ${samples.length} texts.`);
  }
} finally {
  rmSync(tempDirectory, { recursive: true, force: true });
}
