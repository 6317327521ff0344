// Generates a C parser and a wasm parser from a tree-sitter grammar.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installTools } from './tools.mjs';

/** Editors with tree-sitter older than 0.25 cannot load a newer ABI version. */
const PARSER_ABI = '14';

export const GRAMMARS = [
  { name: 'loc', extension: '.loc', directory: join(import.meta.dirname, '../grammar') },
  { name: 'smtlib', extension: '.smt2', directory: join(import.meta.dirname, '../grammar/smtlib') },
];

export function runTool(command, args, cwd, env = process.env) {
  execFileSync(join(installTools('grammar'), 'bin', command), args, { cwd, env, stdio: 'inherit' });
}

function compileToWasm(name, buildDirectory) {
  // The parser includes this header but calls no C library function, and the freestanding target has no C library.
  writeFileSync(join(buildDirectory, 'stdlib.h'), '#include <stddef.h>\n');
  const compilerFlags = ['--target=wasm32-unknown-emscripten', '-fPIC', '-Os', '-ffreestanding', '-fvisibility=hidden'];
  runTool('clang-21', [...compilerFlags, '-I.', '-c', 'src/parser.c', '-o', 'parser.o'], buildDirectory);
  const linkerFlags = ['--shared', '--experimental-pic', '--strip-all', `--export=tree_sitter_${name}`];
  runTool('wasm-ld', [...linkerFlags, 'parser.o', '-o', 'parser.wasm'], buildDirectory);
  return readFileSync(join(buildDirectory, 'parser.wasm'));
}

/**
 * Returns the generated files of a grammar, keyed by their paths relative to `directory`. Does not modify the checkout.
 */
export function generateParser({ name, directory }) {
  const buildDirectory = mkdtempSync(join(tmpdir(), 'loclens-grammar-'));
  try {
    for (const file of ['grammar.js', 'package.json', 'tree-sitter.json']) {
      copyFileSync(join(directory, file), join(buildDirectory, file));
    }
    runTool('tree-sitter', ['generate', '--abi', PARSER_ABI], buildDirectory);
    const paths = readdirSync(join(buildDirectory, 'src'), { recursive: true }).filter((path) =>
      /\.(c|h|json)$/.test(path),
    );
    const generated = new Map(paths.map((path) => [`src/${path}`, readFileSync(join(buildDirectory, 'src', path))]));
    return generated.set(`tree-sitter-${name}.wasm`, compileToWasm(name, buildDirectory));
  } finally {
    rmSync(buildDirectory, { recursive: true, force: true });
  }
}
